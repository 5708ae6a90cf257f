package lampplan

import (
	"errors"
	"math/bits"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/internal/text"
	"github.com/tmtc/tmtc/itf"
	"github.com/tmtc/tmtc/lampcmd"
)

// Files reads the files that the arguments of "params" and "patch" name. Where it
// is nil, naming a file is an error.
type Files interface {
	Params(name string) (lampcmd.Params, error)   // a parameter file
	Image(name string) ([]lampcmd.Segment, error) // what a patch loads
	Base(name string) ([]lampcmd.Segment, error)  // what an EEPROM page holds now
}

var errNoFiles = errs.New(tmtc.ErrConfig, "no files can be read here")

// ParseTime returns the time message that the arguments of "time" give: seconds,
// and perhaps fraction and dump.
func ParseTime(arguments ...string) (itf.TimeMessage, error) {
	a := args.Parse(arguments)
	m := readTime(a, uint32(a.Uint("seconds", 32)))
	return m, a.Err()
}

func readTime(a *args.Args, seconds uint32) itf.TimeMessage {
	return itf.TimeMessage{
		Time: itf.Time{Seconds: seconds, Fraction: uint16(a.UintOr("fraction", 16, 0))},
		Dump: itf.DumpFlag(a.ChoiceOr("dump", enum.Names(itf.DumpHeld), int(itf.DumpAllowed))),
	}
}

// ParamSet returns the parameter set that is named "default" or "hardcoded", or
// else the one in the file of that name.
func ParamSet(files Files, name string) (lampcmd.Params, error) {
	switch {
	case text.SameName(name, "default"):
		return lampcmd.DefaultParams(), nil
	case text.SameName(name, "hardcoded"):
		return lampcmd.HardcodedParams(), nil
	case files == nil:
		return lampcmd.Params{}, errNoFiles
	}
	return files.Params(name)
}

// ParseParams returns the two parameter sets that the arguments of "params" give:
// from, perhaps to, and any fields by name, which change the second.
func ParseParams(files Files, arguments ...string) (from, to lampcmd.Params, err error) {
	return readParams(files, args.Parse(arguments))
}

// readParams, like readCommand, calls a.Err. It opens no file if that fails.
func readParams(files Files, a *args.Args) (from, to lampcmd.Params, err error) {
	fromName := a.String("from")
	toName := a.StringOr("to", fromName)
	known, values := a.Known(), make(map[lampcmd.Param]uint16)
	for _, key := range a.Keys() {
		if f, ok := lampcmd.LookupParam(key); ok {
			if _, twice := values[f]; twice {
				a.Fail(key, "sets "+f.String()+" a second time")
			}
			values[f] = uint16(a.Uint(key, bits.Len16(f.Max())))
		} else if _, err := args.ParseChoice(key, known); err != nil {
			a.Fail(key, "is given to an unknown parameter"+text.Suggest(key, paramNames()))
		}
	}
	if err := a.Err(); err != nil {
		return from, to, err
	}
	from, err = ParamSet(files, fromName)
	if to = from; err == nil && toName != fromName {
		to, err = ParamSet(files, toName)
	}
	for f, v := range values {
		err = errors.Join(err, to.Set(f, v))
	}
	return from, to, err
}

// ParsePatch returns the patch that the arguments of "patch" give: file and
// memory_type, and perhaps base, fill, checksum and checksum_start.
func ParsePatch(files Files, arguments ...string) (lampcmd.Patch, error) {
	return readPatch(files, args.Parse(arguments))
}

func readPatch(files Files, a *args.Args) (p lampcmd.Patch, err error) {
	file, base := a.String("file"), a.StringOr("base", "")
	memory := argNamed(lampcmd.OpLoadMemory, "memory_type")
	p = lampcmd.Patch{
		Memory:        lampcmd.MemoryType(readArg(a, memory)),
		Fill:          a.Has("fill"),
		FillByte:      uint8(a.UintOr("fill", 8, 0)),
		NoChecksum:    !a.BoolOr("checksum", true),
		ChecksumStart: uint16(a.UintOr("checksum_start", 16, 0)),
	}
	switch err := a.Err(); {
	case err != nil:
		return p, err
	case files == nil:
		return p, errNoFiles
	}
	if p.Image, err = files.Image(file); err == nil && base != "" {
		p.Base, err = files.Base(base)
	}
	return p, err
}
