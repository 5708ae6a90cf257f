package limplan

import (
	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds/timecode"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/internal/text"
	"github.com/tmtc/tmtc/mil1553/lat"
)

// Encode returns the packet that a command's name and its key=value arguments give.
// They are those of a plan, but no key that the packet needs may be left out. The
// name "raw" takes apid, function and data. Dates count with leaps, or if that is
// nil with the built-in table.
func Encode(leaps *timecode.Leaps, name string, arguments ...string) ([]byte, error) {
	var c telecommand
	a := args.Parse(arguments)
	switch op, known := lat.LookupOpcode(name); {
	case known:
		c = readCommand(op, a, leaps)
	case text.SameName(name, "raw"):
		c = readRaw(a)
	default:
		names := []string{"raw"}
		for op := range lat.Opcodes {
			names = append(names, op.String())
		}
		return nil, errs.New(tmtc.ErrUnknown, "unknown command "+text.Quote(name)+text.Suggest(name, names))
	}
	if err := a.Err(); err != nil {
		return nil, err
	}
	return c.packet()
}

// Keys returns the keys that [Encode] takes for a command, for help.
func Keys(op lat.Opcode) []string {
	a := args.Parse(nil)
	readCommand(op, a, nil)
	return a.Known()
}
