package mdb

import (
	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/internal/text"
)

// ErrUnrecognized means that no container fits a packet. It matches [tmtc.ErrUnknown].
var ErrUnrecognized = errs.New(tmtc.ErrUnknown, "mdb: no container fits the packet")

var (
	errWork  = errs.New(tmtc.ErrLimit, "mdb: layout takes more than 2097152 steps")
	errLarge = errs.New(tmtc.ErrLimit, "mdb: packet or command is over 16 MiB")
	errPlace = errs.New(tmtc.ErrLength, "mdb: an entry lies before the start of the packet")
	errShort = errs.New(tmtc.ErrShort, "mdb: packet ends before its container does")
	errCRC   = errs.New(tmtc.ErrChecksum, "mdb: packet's CRC is wrong")
)

// A ParameterError is an error that one parameter or argument is the cause of.
// Find it with [errors.As].
type ParameterError interface {
	error
	Parameter() *Parameter
}

// A fault is a parameter seen as an error. The cause is in the type, so that
// an error can name its parameter and yet not be allocated.
type fault[C cause] Parameter

type cause interface {
	class() error
	text(p *Parameter) string
}

func blame[C cause](p *Parameter) error { return (*fault[C])(p) }

func (f *fault[C]) Parameter() *Parameter { return (*Parameter)(f) }

func (f *fault[C]) Error() string {
	var c C
	return "mdb: " + text.Escape(f.Name+" "+c.text(f.Parameter()))
}

func (f *fault[C]) Unwrap() error {
	var c C
	return c.class()
}

type (
	cutShort   struct{}
	badSize    struct{}
	badLength  struct{}
	noValue    struct{}
	notDeduced struct{}
	missing    struct{}
	misfit     struct{}
	wrongSize  struct{}
	wrongCount struct{}
	isFixed    struct{}
	givenTwice struct{}
	oneWay     struct{}
)

func (cutShort) class() error   { return tmtc.ErrShort }
func (badSize) class() error    { return tmtc.ErrLength }
func (badLength) class() error  { return tmtc.ErrLength }
func (noValue) class() error    { return tmtc.ErrConfig }
func (notDeduced) class() error { return tmtc.ErrValue }
func (missing) class() error    { return tmtc.ErrValue }
func (misfit) class() error     { return tmtc.ErrValue }
func (wrongSize) class() error  { return tmtc.ErrValue }
func (wrongCount) class() error { return tmtc.ErrValue }
func (isFixed) class() error    { return tmtc.ErrValue }
func (givenTwice) class() error { return tmtc.ErrValue }
func (oneWay) class() error     { return tmtc.ErrValue }

func (cutShort) text(*Parameter) string  { return "reaches past the end of the packet" }
func (badSize) text(*Parameter) string   { return "gives an impossible size, count or place" }
func (badLength) text(*Parameter) string { return "has a length that its field cannot hold" }
func (noValue) text(*Parameter) string   { return "has no value, and something else depends on it" }
func (notDeduced) text(*Parameter) string {
	return "has no type that its selector names and its slot holds"
}
func (missing) text(p *Parameter) string  { return "is needed: give " + p.Type.Allowed() }
func (misfit) text(p *Parameter) string   { return "must be " + p.Type.element().Allowed() }
func (isFixed) text(*Parameter) string    { return "is fixed at another value by the command" }
func (givenTwice) text(*Parameter) string { return "is given twice" }
func (oneWay) text(*Parameter) string {
	return "has a calibration that cannot be applied to it that way round"
}

func (wrongSize) text(p *Parameter) string {
	if z := &p.Type.element().Encoding.Size; z.Of != nil {
		return "does not have the size that " + z.Of.target.Name + " gives"
	}
	return misfit{}.text(p)
}

func (wrongCount) text(p *Parameter) string {
	if p.Type.Class == Array {
		return "must be " + p.Type.Allowed()
	}
	return "must have one value for each time that the command holds it"
}
