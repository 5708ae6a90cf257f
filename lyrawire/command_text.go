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

// Keys returns the names of the command's parameters in text, in their usual order.
func (o Opcode) Keys() []string {
	if o > OpLoopHK {
		return nil
	}
	k := &opKeys[o]
	return slices.DeleteFunc([]string{k.unit, k.heater, k.on, k.time, k.input}, func(key string) bool { return key == "" })
}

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

// noIntegration is a code without a name, for a time that the instrument does not have.
const noIntegration Integration = 15

var errKey = errs.New(tmtc.ErrUnknown, "is not for a key that the command has")

// Set reads the value of one of c.Op's [Opcode.Keys] as [ParseCommand] does. The
// text of an error reads on from the value, as in "is not a whole number".
func (c *Command) Set(key, value string) error {
	if !slices.Contains(c.Op.Keys(), key) {
		return errKey
	}
	var (
		next = *c
		n    uint64
		err  error
	)
	switch k := &opKeys[c.Op]; key {
	case k.unit:
		n, err = args.ParseUint(value, 8)
		next.Unit = uint8(n)
	case k.input:
		n, err = args.ParseUint(value, 8)
		next.Input = uint8(n)
	case k.on:
		next.On, err = args.ParseBool(value)
	case k.heater:
		var i int
		i, err = args.ParseChoice(value, heaterNames[:])
		next.Heater = Heater(i)
	case k.time:
		next.Integration, err = parseIntegration(value)
	}
	if err == nil {
		*c = next
	}
	return err
}

func parseIntegration(s string) (Integration, error) {
	d, err := args.ParseDuration(s)
	if i, ok := IntegrationOf(d); ok {
		return i, err
	}
	return noIntegration, err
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
	c, a := Command{Op: Opcode(op)}, args.Parse(words[1:])
	for _, key := range c.Op.Keys() {
		args.Get(a, key, func(value string) (string, error) { return value, c.Set(key, value) })
	}
	if err := a.Err(); err != nil {
		return Command{}, fmt.Errorf("lyrawire: %v: %w", c.Op, err)
	}
	return c, nil
}
