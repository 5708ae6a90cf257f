package dbcli

import (
	"errors"
	"flag"

	"github.com/tmtc/tmtc/ccsds/timecode"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/packetcli"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/mdb/mib"
	"github.com/tmtc/tmtc/mdb/table"
	"github.com/tmtc/tmtc/mdb/xtce"
)

const pathHelp = `A database is an XTCE file, a folder of XTCE files, a folder of SCOS-2000 MIB tables,
or a CSV table. APID=PATH uses one only for the packets of that APID.
The path "sample" is a small built-in database.
`

// A loader holds the flags that say which databases to load, and how.
type loader struct {
	paths []string
	xtce  xtce.Config
	mib   mib.Config
	table table.Config

	given []setting
}

// A setting is a flag that was given, and the kind of database that it is for.
type setting struct {
	name string
	kind kind
}

func appendTo(list *[]string) func(string) error {
	return func(s string) error {
		*list = append(*list, s)
		return nil
	}
}

// flags declares -db, and the flags for what databases do not say themselves.
func (l *loader) flags(fs *flag.FlagSet) {
	fs.Func("db", "use the mission database at this `path`, or APID=path; may be repeated", appendTo(&l.paths))
	declare := func(k kind, name, usage string, set func(s string) error) {
		fs.Func(name, usage, func(s string) error {
			l.given = append(l.given, setting{name, k})
			return set(s)
		})
	}
	number := func(field *int) func(string) error {
		return func(s string) error {
			n, err := args.ParseUint(s, 16)
			if *field = int(n); err == nil && n == 0 {
				return errors.New("cannot be 0")
			}
			return err
		}
	}
	declare(kindTable, "offsets-from", "the `place` from which a CSV table's offsets count: packet, the default, or data", func(s string) error {
		i, err := args.ParseChoice(s, []string{"packet", "data"})
		l.table.OffsetsFromData = i == 1
		return err
	})
	declare(kindMIB, "type-offset", "the `byte` of a packet that holds its service type, for a MIB (default 7)", number(&l.mib.TypeOffset))
	declare(kindMIB, "subtype-offset", "the `byte` that holds its subtype (default 8)", number(&l.mib.SubtypeOffset))
	declare(kindMIB, "length-tag", "the `bytes` of the count that leads a MIB's variable strings (default 1)", number(&l.mib.LengthTag))
	declare(kindMIB, "mib-epoch", "the `epoch` of a MIB's times: ccsds, gps, unix, j2000, or one like 2000-01-01T00:00:00/utc", func(s string) (err error) {
		l.mib.Epoch, err = packetcli.ParseEpoch(s)
		return err
	})
	declare(kindXTCE, "epoch-scale", "the time `scale` of an XTCE epoch that is a date: utc, tai, gps, tt or posix", func(s string) error {
		i, err := args.ParseChoice(s, []string{"utc", "tai", "gps", "tt", "posix"})
		if err == nil {
			l.xtce.EpochScale = &[]timecode.Scale{timecode.UTC, timecode.TAI, timecode.GPS, timecode.TT, timecode.POSIX}[i]
		}
		return err
	})
	fs.BoolFunc("strict-bit-order", "let XTCE's bitOrder reverse the bits of little-endian and one-byte numbers too", func(s string) (err error) {
		l.given = append(l.given, setting{"strict-bit-order", kindXTCE})
		l.xtce.StrictBitOrder, err = args.ParseBool(s)
		return err
	})
}

// sampleFlag declares -sample, for a call that reads nothing but a database.
func (l *loader) sampleFlag(fs *flag.FlagSet) {
	fs.BoolFunc("sample", "use a small built-in database", func(s string) error {
		on, err := args.ParseBool(s)
		if on {
			l.paths = append(l.paths, sampleName)
		}
		return err
	})
}

// parse sets the flags of a task of db, whose other arguments are all paths.
func (l *loader) parse(e *cli.Env, fs *flag.FlagSet, words []string) error {
	l.flags(fs)
	l.sampleFlag(fs)
	paths, err := e.Parse(fs, words, pathHelp)
	if l.paths = append(l.paths, paths...); err == nil && len(l.paths) == 0 {
		return errors.New("name a database, or give -sample; see tmtc help " + fs.Name())
	}
	return err
}
