package lyrawire

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/internal/text"
)

// String returns the command as [ParseCommand] reads it, such as
// "heater-power unit=2 heater=cd on=true".
func (c Command) String() string {
	s := c.Op.String()
	if c.Op > OpLoopHK {
		return s
	}
	k := &opKeys[c.Op]
	for _, f := range [...][2]string{
		{k.unit, strconv.Itoa(int(c.Unit))},
		{k.heater, c.Heater.String()},
		{k.on, strconv.FormatBool(c.On)},
		{k.time, c.Integration.String()},
		{k.input, strconv.Itoa(int(c.Input))},
	} {
		if f[0] != "" {
			s += " " + f[0] + "=" + f[1]
		}
	}
	return s
}

// ParseCommand reads a command's name and its key=value parameters, in any case
// and order. Whether the instrument takes the values is for [Command.Check] to
// say: unit=7 is read, and so is time=3s, as a code without a name.
func ParseCommand(s string) (Command, error) {
	words := strings.Fields(s)
	if len(words) == 0 {
		return Command{}, errs.New(tmtc.ErrSyntax, "lyrawire: the command's name is missing")
	}
	op := slices.Index(opNames[:], text.Fold(words[0]))
	if op < 0 {
		return Command{}, errs.New(tmtc.ErrUnknown,
			"lyrawire: no atomic command is called "+text.Quote(words[0])+text.Suggest(words[0], opNames[1:]))
	}
	c, k, a := Command{Op: Opcode(op)}, &opKeys[op], args.Parse(words[1:])
	if k.unit != "" {
		c.Unit = uint8(a.Uint(k.unit, 8))
	}
	if k.heater != "" {
		c.Heater = Heater(a.Choice(k.heater, heaterNames[:]))
	}
	if k.on != "" {
		c.On = a.Bool(k.on)
	}
	if k.time != "" {
		var ok bool
		if c.Integration, ok = IntegrationOf(a.Duration(k.time)); !ok {
			c.Integration = 15
		}
	}
	if k.input != "" {
		c.Input = uint8(a.Uint(k.input, 8))
	}
	if err := a.Err(); err != nil {
		return Command{}, fmt.Errorf("lyrawire: %v: %w", c.Op, err)
	}
	return c, nil
}
