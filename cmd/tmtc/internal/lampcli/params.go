package lampcli

import (
	"errors"
	"fmt"
	"io/fs"
	"math/bits"
	"strings"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/text"
	"github.com/tmtc/tmtc/lampcmd"
)

func paramCommands(e *cli.Env, a *args.Args) ([]lampcmd.Command, error) {
	fromName := a.String("from")
	toName := a.StringOr("to", fromName)
	values := make(map[lampcmd.Param]uint16)
	for _, key := range a.Keys() {
		if f, ok := lampcmd.LookupParam(key); ok {
			if _, twice := values[f]; twice {
				a.Fail(key, "sets "+f.String()+" a second time")
			}
			values[f] = uint16(a.Uint(key, bits.Len16(f.Max())))
		} else if !text.SameName(key, "from") && !text.SameName(key, "to") {
			a.Fail(key, "is given to an unknown parameter"+text.Suggest(key, paramNames()))
		}
	}
	if err := a.Err(); err != nil {
		return nil, err
	}
	from, err := readParams(e, fromName)
	to := from
	if err == nil && toName != fromName {
		to, err = readParams(e, toName)
	}
	for f, v := range values {
		err = errors.Join(err, to.Set(f, v))
	}
	if err != nil {
		return nil, err
	}
	commands, err := lampcmd.AppendParamChanges(nil, &from, &to)
	if err != nil {
		return nil, cli.Refuse(fmt.Errorf("the sets differ in the spare bytes, which no LAPARAMSET reaches: %w", err))
	}
	if len(commands) == 0 {
		e.Note("the two parameter sets are the same")
	}
	return commands, nil
}

// readParams returns the parameter set that has a name or is in a file.
func readParams(e *cli.Env, set string) (p lampcmd.Params, err error) {
	switch strings.ToLower(set) {
	case "default":
		return lampcmd.DefaultParams(), nil
	case "hardcoded":
		return lampcmd.HardcodedParams(), nil
	}
	b, name, err := readFile(e, set)
	if errors.Is(err, fs.ErrNotExist) {
		return p, fmt.Errorf("%w%s", err, text.Suggest(set, []string{"default", "hardcoded"}))
	} else if err != nil {
		return p, err
	}
	if b, err = decodeBytes(b, lampcmd.ParamsLen); err != nil {
		return p, cli.Refuse(fmt.Errorf("%s: %w", name, err))
	}
	return lampcmd.Params(b), nil
}

func paramNames() (names []string) {
	for f := range new(lampcmd.Params).All {
		names = append(names, f.String())
	}
	return names
}
