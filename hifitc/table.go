package hifitc

import (
	"slices"
	"strings"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/internal/text"
)

// A Function is the head of a TC(8,4): the numbers that say which command it is.
type Function struct {
	ID, Activity uint8
	SID          uint16 // structure id
}

// A Param is a parameter of a function command. Parameters are unsigned, and are
// packed most significant bit first with no gaps.
type Param struct {
	Name string // a letter, then letters, digits and underscores
	Bits int    // 1 to 64

	// Fixed marks a constant, such as a spare field. It always holds Value and takes no argument.
	Fixed bool
	Value uint64
}

// An Arg gives a parameter its value. Names are compared as by [LookupOpcode].
type Arg struct {
	Name  string
	Value uint64
}

const (
	functionLen  = 4
	maxParamBits = 8 * (MaxCommandLen - commandOverhead - functionLen)
	maxNameLen   = 64
)

// facts is a set of the things that a table may know of a command.
type facts uint8

const (
	knowsID facts = 1 << iota
	knowsActivity
	knowsParams
	knowsAll = knowsID | knowsActivity | knowsParams
)

// A definition is what is known of one function command. Its errors are made
// beforehand, so that they can name things and still cost nothing to return.
type definition struct {
	known    facts
	function Function
	params   []Param
	size     int // of the parameters, in bytes

	errIncomplete      error
	errMissing, errBig []error // for each parameter
	errExtra           error
}

// A Table defines function commands, TC(8,4), beyond the built-in ones. The zero
// value and nil know just the built-in numbers. Once filled, a Table may be shared
// between goroutines.
type Table struct {
	defs [numCommands]*definition
}

// public holds the numbers that public sources gave us. The structure ids other than that of
// HIFI_Set_OBS_ID, the two empty lists of parameters and the notice's function are assumed.
var public = func() (t Table) {
	known := [numCommands]definition{
		OpSetOBSID:        {known: knowsAll, function: Function{ID: 1}, params: []Param{{Name: "bbid", Bits: 32}, {Name: "obsid", Bits: 32}}},
		OpReset:           {known: knowsAll, function: Function{ID: 16, Activity: 3}},
		OpGotoSafe:        {known: knowsID | knowsParams, function: Function{ID: 17}},
		OpNotifyPDUStatus: {known: knowsID, function: Function{ID: 2}},
	}
	for c := OpForceBoot; c < numCommands; c++ {
		t.defs[c] = known[c].finish(c)
	}
	return t
}()

func (t *Table) lookup(c Opcode) *definition {
	if t != nil && t.defs[c] != nil {
		return t.defs[c]
	}
	return public.defs[c]
}

// Define gives a function command its numbers and parameters, in place of any
// that it had. The parameters must fill whole 16-bit words.
//
// OpCopyMemory needs parameters named direction, destination and length, and defines
// OpCopyMemToHigh and OpCopyMemToLow too. OpCheckPMMemory needs start, end and crc.
func (t *Table) Define(c Opcode, f Function, params ...Param) error {
	return t.define(c, definition{known: knowsAll, function: f, params: slices.Clone(params)})
}

func (t *Table) define(c Opcode, d definition) error {
	switch {
	case c == OpCopyMemToHigh || c == OpCopyMemToLow:
		return badTable(c, "follows from HIFI_copy_memory; define that instead")
	case !c.isFunction():
		return badTable(c, "is not a function command, so no table defines it")
	}
	if d.known&knowsParams != 0 {
		if err := checkParams(c, d.params); err != nil {
			return err
		}
	}
	t.defs[c] = d.finish(c)
	if c != OpCopyMemory {
		return nil
	}
	i := paramIndex(d.params, "direction")
	for direction, c := range [...]Opcode{OpCopyMemToHigh, OpCopyMemToLow} {
		if d.params = slices.Clone(d.params); i >= 0 {
			d.params[i].Fixed, d.params[i].Value = true, uint64(direction+1)
		}
		t.defs[c] = d.finish(c)
	}
	return nil
}

func badTable(c Opcode, problem string) error {
	return errs.New(tmtc.ErrConfig, "hifitc: "+c.String()+" "+problem)
}

// neededParams are those that the procedures of package eeprom fill in.
var neededParams = [numCommands][]Param{
	OpCopyMemory:    {{Name: "direction", Bits: 2}, {Name: "destination"}, {Name: "length"}},
	OpCheckPMMemory: {{Name: "start"}, {Name: "end"}, {Name: "crc"}},
}

func checkParams(c Opcode, params []Param) error {
	bits := 0
	for i, p := range params {
		bad := func(problem string) error { return badTable(c, "has a parameter "+text.Quote(p.Name)+" "+problem) }
		switch bits += p.Bits; {
		case !validName(p.Name):
			return bad("whose name is not a letter followed by up to 63 letters, digits and underscores")
		case p.Bits < 1 || p.Bits > 64:
			return bad("that is not 1 to 64 bits wide")
		case p.Value>>p.Bits != 0 || !p.Fixed && p.Value != 0:
			return bad("whose value does not fit, or is not marked as fixed")
		case !p.Fixed && paramIndex(params[:i], p.Name) >= 0:
			return bad("twice")
		case bits > maxParamBits:
			return badTable(c, "has more than the 232 bytes of parameters that a packet holds")
		}
	}
	if bits%16 != 0 {
		return badTable(c, "has parameters that do not fill whole 16-bit words; add a fixed spare field")
	}
	for _, need := range neededParams[c] {
		if i := paramIndex(params, need.Name); i < 0 || params[i].Bits < need.Bits {
			return badTable(c, "needs a parameter named "+need.Name+", not fixed and wide enough")
		}
	}
	if need := neededParams[c]; need != nil && len(freeNames(params)) > len(need) {
		return badTable(c, "has a parameter that the manual does not give it; make that one fixed")
	}
	return nil
}

func validName(s string) bool {
	for i := range len(s) {
		c := lower(s[i])
		if !('a' <= c && c <= 'z' || i > 0 && (c == '_' || '0' <= c && c <= '9')) {
			return false
		}
	}
	return s != "" && len(s) <= maxNameLen
}

// paramIndex finds the parameter that takes the argument name, or returns -1.
func paramIndex(params []Param, name string) int {
	for i := range params {
		if !params[i].Fixed && sameName(params[i].Name, name) {
			return i
		}
	}
	return -1
}

func freeNames(params []Param) (names []string) {
	for _, p := range params {
		if !p.Fixed {
			names = append(names, p.Name)
		}
	}
	return names
}

// finish works out the size and the errors.
func (d definition) finish(c Opcode) *definition {
	prefix := "hifitc: " + c.String()
	var missing []string
	for i, fact := range [...]string{"function id", "activity id", "parameter widths"} {
		if d.known&(1<<i) == 0 {
			missing = append(missing, fact)
		}
	}
	if missing != nil {
		row := "a command table"
		if c == OpCopyMemToHigh || c == OpCopyMemToLow {
			row += " that defines HIFI_copy_memory"
		}
		d.errIncomplete = errs.New(tmtc.ErrConfig, prefix+" lacks numbers that are not available to us ("+strings.Join(missing, ", ")+"); supply them in "+row)
	}
	bits := 0
	for _, p := range d.params {
		bits += p.Bits
		d.errMissing = append(d.errMissing, errs.New(tmtc.ErrValue, prefix+" needs a value for "+p.Name))
		d.errBig = append(d.errBig, errs.New(tmtc.ErrValue, prefix+": "+p.Name+" does not fit its field"))
	}
	d.size = bits / 8
	d.errExtra = errs.New(tmtc.ErrUnknown, prefix+" got an argument twice, or one that it does not take; it takes ["+strings.Join(freeNames(d.params), " ")+"]")
	return &d
}

// Lookup returns the definition of a function command, with its parameters
// appended to dst. The error names the numbers that are missing.
func (t *Table) Lookup(c Opcode, dst []Param) (Function, []Param, error) {
	if !c.isFunction() {
		return Function{}, dst, errNotFunction
	}
	d := t.lookup(c)
	if d.errIncomplete != nil {
		return Function{}, dst, d.errIncomplete
	}
	return d.function, append(dst, d.params...), nil
}
