package tmtc

import (
	"errors"
	"strconv"
)

// The error classes. Every error that the library makes matches one of them
// with [errors.Is], and its own text names the field at fault.
var (
	// ErrShort means that the input ends inside a record. More bytes may cure it.
	ErrShort = errors.New("input ends early")
	// ErrSync means that no record starts here.
	ErrSync = errors.New("no record starts here")
	// ErrLength means that a size disagrees with the format or with another size.
	ErrLength = errors.New("wrong length")
	// ErrChecksum means that a checksum, CRC, parity or correcting code fails.
	ErrChecksum = errors.New("wrong checksum")
	// ErrValue means that a value does not fit its field or is not allowed there.
	ErrValue = errors.New("value not allowed")
	// ErrUnknown means that an identifier, such as an op-code or APID, has no meaning here.
	ErrUnknown = errors.New("unknown identifier")
	// ErrSequence means that a part of something larger is lost or out of order.
	ErrSequence = errors.New("out of sequence")
	// ErrLimit means that the input passes a stated size limit.
	ErrLimit = errors.New("limit exceeded")
	// ErrSyntax means that text cannot be read.
	ErrSyntax = errors.New("bad syntax")
	// ErrConfig means that a setting is impossible, or is needed and missing.
	ErrConfig = errors.New("bad or missing setting")
)

// A Fault is an error with its place in the input and the numbers behind it.
//
// Codecs return static errors, so that failing allocates nothing. A scanner
// keeps the details of the error it last yielded in a Fault. Readers of text
// return a Fault as their error, for [errors.As] to find.
type Fault struct {
	Err    error // the cause; it matches one of the error classes
	Offset int64 // where the fault starts, in bytes from the start of the input
	Len    int64 // how many bytes it covers; 0 if it has no extent
	Line   int   // the line of a text, from 1; 0 for binary input

	// Got is the number that the input holds and Want the one that it should
	// hold, or the limit. They are equal if the cause has no numbers.
	Got, Want int64
}

// Error gives the place, the cause and the numbers.
func (f Fault) Error() string {
	if f.Err == nil {
		return "no fault"
	}
	b := make([]byte, 0, 128)
	if f.Line > 0 {
		b = strconv.AppendInt(append(b, "line "...), int64(f.Line), 10)
	} else {
		b = strconv.AppendInt(append(b, "offset "...), f.Offset, 10)
	}
	switch {
	case f.Len == 1:
		b = append(b, " (1 byte)"...)
	case f.Len > 1:
		b = append(strconv.AppendInt(append(b, " ("...), f.Len, 10), " bytes)"...)
	}
	b = append(append(b, ": "...), f.Err.Error()...)
	if f.Got != f.Want {
		b = f.appendNumber(append(b, ": got "...), f.Got)
		b = f.appendNumber(append(b, ", want "...), f.Want)
	}
	return string(b)
}

func (f Fault) appendNumber(b []byte, n int64) []byte {
	if errors.Is(f.Err, ErrChecksum) {
		return strconv.AppendUint(append(b, "0x"...), uint64(n), 16)
	}
	return strconv.AppendInt(b, n, 10)
}

// Unwrap returns the cause.
func (f Fault) Unwrap() error { return f.Err }
