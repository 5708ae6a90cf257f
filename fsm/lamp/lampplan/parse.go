package lampplan

import (
	"math/bits"
	"strconv"
	"strings"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/internal/text"
	"github.com/tmtc/tmtc/lampcmd"
)

// ParseCommand returns the command that a mnemonic and its key=value arguments
// give, as on a line of a plan.
//
// A value is a number, a name, or a quantity with its [Unit], such as 4.95kV. Any number that fits its field is taken;
// whether the instrument would take it is for Command.Check to say. The length
// of a LAMEMLD is that of its data unless given.
func ParseCommand(mnemonic string, arguments ...string) (lampcmd.Command, error) {
	return readCommand(mnemonic, args.Parse(arguments))
}

// readCommand ends with a.Err, so a caller with keys of its own asks for them first.
func readCommand(mnemonic string, a *args.Args) (lampcmd.Command, error) {
	op, ok := lampcmd.LookupOpcode(mnemonic)
	if !ok {
		return lampcmd.Command{}, errs.New(tmtc.ErrUnknown,
			"unknown command "+text.Quote(mnemonic)+text.Suggest(mnemonic, mnemonics()))
	}
	c := lampcmd.Command{Op: op}
	for arg := range op.Args {
		if isLoadLength(op, arg) {
			continue
		}
		if err := arg.Set(&c, readArg(a, arg)); err != nil {
			return lampcmd.Command{}, err
		}
	}
	if op == lampcmd.OpLoadMemory {
		loadData(&c, a)
	}
	if err := a.Err(); err != nil {
		return lampcmd.Command{}, err
	}
	return c, nil
}

func readArg(a *args.Args, arg lampcmd.Arg) uint32 {
	return args.Get(a, arg.Name(), func(s string) (uint32, error) { return argValue(arg, s) })
}

func argNamed(op lampcmd.Opcode, name string) (found lampcmd.Arg) {
	for arg := range op.Args {
		if arg.Name() == name {
			found = arg
		}
	}
	return found
}

// isLoadLength reports whether arg is the length of a memory load, which is read
// with its data and not as a key like the others.
func isLoadLength(op lampcmd.Opcode, arg lampcmd.Arg) bool {
	return op == lampcmd.OpLoadMemory && arg.Name() == "length"
}

// loadData reads the data and the length of a memory load.
func loadData(c *lampcmd.Command, a *args.Args) {
	var data []byte
	if a.Has("data") || !a.Has("length") {
		data = a.Bytes("data")
	}
	if len(data) > lampcmd.MaxLoadLen {
		a.Fail("data", "is longer than 128 bytes")
		return
	}
	copy(c.Data[:], data)
	c.Length = uint32(a.UintOr("length", 16, uint64(len(data))))
	// A length above 128 is the instrument's to refuse.
	if c.Length <= lampcmd.MaxLoadLen && int(c.Length) != len(data) {
		a.Fail("length", "is not the "+strconv.Itoa(len(data))+" bytes of data")
	}
}

// mnemonics returns the 25 mnemonics in order of op-code.
func mnemonics() (names []string) {
	for op := range lampcmd.Opcodes {
		names = append(names, op.String())
	}
	return names
}

// paramNames returns the names of the parameter file's fields.
func paramNames() (names []string) {
	for f := range new(lampcmd.Params).All {
		names = append(names, f.String())
	}
	return names
}

// Usage returns a command's keys with the values they take, for help.
func Usage(op lampcmd.Opcode) string {
	var words []string
	for arg := range op.Args {
		switch names := valueNames(arg); {
		case isLoadLength(op, arg):
		case op == lampcmd.OpConfirm:
			words = append(words, arg.Name()+"=MNEMONIC")
		case names != nil:
			words = append(words, arg.Name()+"="+strings.Join(names, "|"))
		default:
			words = append(words, arg.Name()+"=N")
		}
	}
	if op == lampcmd.OpLoadMemory {
		words = append(words, "data=HEX")
	}
	return strings.Join(words, " ")
}

// valueNames returns the names to offer for an argument.
func valueNames(arg lampcmd.Arg) (names []string) {
	if arg.Name() == "code_memory" {
		return []string{"eeprom-1", "eeprom-2", "eeprom-3", "eeprom-4", "prom"}
	}
	for _, name := range arg.Names {
		names = append(names, name)
	}
	return names
}

// argValue reads a number, a quantity, or one of the argument's names.
func argValue(arg lampcmd.Arg, s string) (uint32, error) {
	if c, ok := Unit(arg); ok {
		counts, err := parseLevel(c, s)
		return uint32(counts), err
	}
	for v, name := range arg.Names {
		if text.SameName(s, name) {
			return v, nil
		}
	}
	names := valueNames(arg)
	switch arg.Name() {
	case "opcode":
		if op, ok := lampcmd.LookupOpcode(s); ok {
			return uint32(op), nil
		}
	case "code_memory":
		if text.SameName(s, "prom") {
			return uint32(lampcmd.MemoryCode), nil
		}
	case "parameter_index":
		if f, ok := lampcmd.LookupParam(s); ok {
			return paramIndex(f)
		} else if looksLikeName(s) {
			return 0, errs.New(tmtc.ErrValue, "is not an index or a parameter's name"+text.Suggest(s, paramNames()))
		}
	}
	if names != nil && looksLikeName(s) {
		_, err := args.ParseChoice(s, names)
		return 0, err
	}
	v, err := args.ParseUint(s, bits.Len32(arg.Max()))
	return uint32(v), err
}

// looksLikeName reports whether s was meant as a name rather than a number, so
// that the error can speak of the right one. Digits and signs sort before letters.
func looksLikeName(s string) bool { return s != "" && s[0] > '9' }

// paramIndex lets a name stand for an index only where the field is the whole
// byte. Otherwise the value would land on other fields, or on half of this one.
func paramIndex(f lampcmd.Param) (uint32, error) {
	i := int(f.Index())
	switch {
	case f.Max() > 0xff:
		return 0, errs.New(tmtc.ErrValue, "takes two bytes: set indices "+strconv.Itoa(i)+" and "+strconv.Itoa(i+1))
	case f.Max() < 0xff:
		return 0, errs.New(tmtc.ErrValue, "is only part of a byte: set all of index "+strconv.Itoa(i))
	}
	return uint32(i), nil
}
