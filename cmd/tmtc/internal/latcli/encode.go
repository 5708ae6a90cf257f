package latcli

import (
	"flag"
	"fmt"
	"slices"
	"strings"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/timecode"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/fsm/lim/limplan"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/text"
	"github.com/tmtc/tmtc/mil1553/lat"
)

// Encoder returns the encoder of the LAT's telecommands.
func Encoder() cli.Encoder {
	return cli.Encoder{
		Name:  "lat",
		About: "Fermi LAT telecommands",
		Help:  encodeHelp,
		Open:  openEncoder,
	}
}

func openEncoder(fs *flag.FlagSet) cli.EncodeFunc {
	var leaps cli.Leaps
	leaps.Flag(fs)
	return func(e *cli.Env, name string, a *args.Args) ([][]byte, error) {
		if err := leaps.Load(e); err != nil {
			return nil, err
		}
		packet, err := encode(name, a, leaps.Table)
		if p, _, _ := ccsds.Parse(packet); a.Has("time") {
			if d, ok := dateOf(p, leaps.Table); ok {
				leaps.Check(e, d)
			}
		}
		return [][]byte{packet}, err
	}
}

func encodeHelp() string {
	var b strings.Builder
	b.WriteString("Commands and their keys:\n")
	for op := range lat.Opcodes {
		keys := slices.DeleteFunc(limplan.Keys(op), func(key string) bool { return key == "count" })
		fmt.Fprintln(&b, strings.TrimRight(fmt.Sprintf("  %-18s %s", op, strings.Join(keys, " ")), " "))
	}
	b.WriteString(`  raw                apid function data

Every command takes count. Keys are required, except count, micros, the flags,
other and the data of boot and raw, which are zero or empty if left out. time=DATE,
in UTC, may stand for seconds and micros. The code of hold-enter is assumed.
`)
	return b.String()
}

func encode(name string, a *args.Args, leaps *timecode.Leaps) ([]byte, error) {
	arguments := a.Words()
	if err := a.Err(); err != nil {
		return nil, err
	}
	packet, err := limplan.Encode(leaps, name, arguments...)
	if _, known := lat.LookupOpcode(name); !known && !text.SameName(name, "raw") {
		err = fmt.Errorf("%w; see tmtc help encode lat", err)
	}
	return packet, err
}
