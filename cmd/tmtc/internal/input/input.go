// Package input turns the forms in which people keep link data, which are
// binary, gzip and hex text, into the bytes that they stand for.
package input

import (
	"io"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/internal/text"
)

// A Form is a way of storing bytes. A *Form is a flag.Value.
type Form uint8

// The forms of input.
const (
	Auto   Form = iota // whichever the first bytes show
	Binary             // the bytes themselves
	Gzip               // gzip of binary or of hex text
	Hex                // hex text
)

var formNames = [...]string{"auto", "binary", "gzip", "hex"}

// String returns the name that Set takes.
func (f Form) String() string { return enum.Name(formNames[:], "form", f) }

// Set sets f to the form with the given name.
func (f *Form) Set(name string) error {
	i, err := args.ParseChoice(name, formNames[:])
	if err != nil {
		return errs.New(err, text.Quote(name)+" "+err.Error())
	}
	*f = Form(i)
	return nil
}

// Open returns a reader of the bytes that r stands for, and the form of r,
// which it detects if form is Auto.
//
// Damage to the form itself, such as a bad line of hex or a cut gzip stream,
// goes to fault, which may be nil, during Open or a Read; all that can be read
// is still delivered. Errors from Open and Read are those of r.
func Open(r io.Reader, form Form, fault func(tmtc.Fault)) (io.Reader, Form, error) {
	if fault == nil {
		fault = func(tmtc.Fault) {}
	}
	if form == Auto {
		h := &head{source: source{r: r}}
		if form = h.form(); len(h.b) == 0 && h.err != io.EOF {
			return nil, Auto, h.err
		}
		r = h
	}
	switch form {
	case Gzip:
		h := &head{source: source{r: newGunzip(r, fault)}}
		if h.isText() {
			return newHexReader(h, fault), Gzip, nil
		}
		return h, Gzip, nil
	case Hex:
		return newHexReader(r, fault), Hex, nil
	}
	return r, Binary, nil
}
