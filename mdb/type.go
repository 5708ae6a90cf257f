package mdb

import (
	"github.com/tmtc/tmtc/ccsds/timecode"
	"github.com/tmtc/tmtc/internal/enum"
)

// A Type says how bits become a raw value, and that an engineering value.
// Parameters may share one.
type Type struct {
	Name     string
	Place    Place
	Class    Class
	Encoding Encoding // of all but arrays and aggregates
	Unit     string

	// Calibrator, if set, turns the raw value of a Number into its
	// engineering value. Inverse says that it goes the other way, as in most
	// types of arguments.
	Calibrator Calibrator
	Inverse    bool

	// Labels name the raw values of an Enumerated; the first that fits counts.
	// A Boolean may have labels for 0 and 1.
	Labels []Label

	// The first of Contexts that holds replaces Calibrator and Labels. With
	// ContextOnly there is no engineering value when none holds.
	Contexts    []Context
	ContextOnly bool

	Clock Clock // of a Time

	// Valid, unless empty, holds the values that an argument may have and
	// that [Field.Valid] accepts. One range is enough. They are engineering
	// values unless ValidRaw is set. For a String or Binary they are lengths in bytes.
	Valid    []Range
	ValidRaw bool

	Alarms []Alarm

	Element *Type    // of an Array
	Dims    []Size   // of an Array: how many elements in each dimension, the last running fastest
	Members []Member // of an Aggregate

	// Selector, for a Deduced, gives the key into [Database.Deduced]. If
	// Encoding.Size.N is not 0, the value lies at the end of that many bits.
	Selector *Ref

	// Unusable, if set, spoils each parameter of this type.
	Unusable *Problem

	typePlan
}

// A Class says what a type's engineering values are.
type Class uint8

const (
	// Number is the raw number, calibrated if there is a calibrator.
	Number Class = iota
	// Enumerated is a label. A raw value with no label has no engineering value.
	Enumerated
	// Boolean is false for a raw 0, and otherwise true.
	Boolean
	// String is text. A raw number becomes its decimal digits.
	String
	// Binary is the raw bytes.
	Binary
	// Time is an instant or, if the Clock has no epoch, a number of seconds.
	Time
	// Array is elements of one type, with nothing between them.
	Array
	// Aggregate is named members, with nothing between them.
	Aggregate
	// Deduced takes the type that another parameter's value selects.
	Deduced
)

var classNames = []string{"number", "enumerated", "boolean", "string", "binary", "time", "array", "aggregate", "deduced"}

func (c Class) String() string { return enum.Name(classNames, "class", c) }

// A Member is one part of an aggregate.
type Member struct {
	Name    string
	Type    *Type
	Default Value // as a Parameter's
}

// An Encoding says how a raw value lies in a packet.
type Encoding struct {
	Form Form

	// Size is in bits, and for a number is fixed, from 1 to 64. Bytes and text
	// take all of it even when Terminator or LengthBits ends them sooner; if
	// one of those is set, Size may be left zero, to take just what is needed.
	Size Size

	// LittleEndian puts the least significant byte of a number, a length or a
	// UTF-16 unit first. Where such a number does not fill whole bytes, bits
	// are counted from the low end of each byte, as in a C bit field.
	LittleEndian bool

	// ReverseBits puts the least significant bit of a number first.
	ReverseBits bool

	// XOR marks a checksum in a command, which must be an Unsigned of 32 bits
	// that follows whole 32-bit words. The encoder sends the exclusive or of
	// the words that it has placed before it, and takes no other value.
	XOR bool

	Terminator []byte // ends bytes or text
	LengthBits int    // the width of a count of bytes that leads bytes or text
	MaxBits    int    // the most that bytes or text may take; 0 for no limit
	TrimZeros  bool   // zero bytes at the end of text are not part of it
}

// A Form is a way of writing a raw value in bits.
type Form uint8

// The forms.
const (
	Unsigned Form = iota
	TwosComplement
	OnesComplement
	SignMagnitude
	BCD       // a decimal digit in each byte
	PackedBCD // a decimal digit in each four bits
	IEEE754   // of 16, 32 or 64 bits
	MIL1750A  // of 32 or 48 bits
	Octets    // bytes; if the bits do not fill them, zeros are put in front
	UTF8      // or ASCII
	UTF16
	Latin1
)

var formNames = []string{"unsigned", "two's complement", "ones' complement", "sign and magnitude",
	"BCD", "packed BCD", "IEEE 754", "MIL-STD-1750A", "octets", "UTF-8", "UTF-16", "Latin-1"}

func (f Form) String() string { return enum.Name(formNames, "form", f) }

// A Label names the raw values from Min to Max, both included. A command sends
// Min. For an Unsigned of 64 bits, both are read as a uint64.
type Label struct {
	Min, Max int64
	Text     string
}

// A Context is a conversion that applies only when a condition holds.
type Context struct {
	When       *Condition
	Calibrator Calibrator
	Labels     []Label
}

// A Clock says what the raw value of a Time means.
type Clock struct {
	Epoch *timecode.Epoch // nil if the database does not say
	Code  TimeCode

	// A Count is Offset + Tick × raw seconds. A Tick of 0 is taken as 1.
	Tick, Offset float64
}

// A TimeCode is the way in which a raw value holds a time.
type TimeCode uint8

const (
	// Count is a number of ticks. A CCSDS unsegmented code is one.
	Count TimeCode = iota
	// DaySegmented is 16 bits of days and 32 of milliseconds, and in a field
	// of 64 bits a further 16 of microseconds.
	DaySegmented
	// SecondsMicros is 32 bits of seconds and 32 of microseconds.
	SecondsMicros
)

// A Range is the numbers from Min to Max. An end left zero is no limit, and an
// open end is not itself in the range.
type Range struct {
	Min, Max         Value
	MinOpen, MaxOpen bool
}

// An Alarm is a set of limits. Of a type's alarms with the same Group, the
// first whose When holds, or is nil, applies. The worst level reached counts.
type Alarm struct {
	When   *Condition
	Group  uint8 // from 0 to 63
	Raw    bool  // the limits are on the raw value
	Limits []Limit
}

// A Limit raises Level when a value is in none of Ranges and is none of
// Labels. With Inside it is the other way round. For an enumerated or boolean
// value, Ranges are of the raw value.
type Limit struct {
	Level  Level
	Ranges []Range
	Labels []string
	Inside bool
}

// A Level is the state of a value against its limits. A greater one is worse.
type Level uint8

// The levels. Unchecked means that no limits apply.
const (
	Unchecked Level = iota
	Normal
	Watch
	Warning
	Distress
	Critical
	Severe
)

var levelNames = []string{"unchecked", "normal", "watch", "warning", "distress", "critical", "severe"}

func (l Level) String() string { return enum.Name(levelNames, "level", l) }
