// Package input turns the forms in which people keep link data into the bytes
// that they stand for. Binary, gzip and hex text hold a stream of bytes. A
// network capture, KISS and lines of hex hold records, whose bounds are known.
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
	Gzip               // gzip of any other form
	Hex                // hex text
	Pcap               // UDP datagrams in a pcap or pcapng capture
	KISS               // the framing of amateur radio modems
	Lines              // a record of hex on each line, perhaps behind a time
)

var formNames = [...]string{"auto", "binary", "gzip", "hex", "pcap", "kiss", "lines"}

// String returns the name that Set takes.
func (f Form) String() string { return enum.Name(formNames[:], "form", f) }

// Set sets f to the form with the given name.
func (f *Form) Set(name string) error {
	if text.Fold(name) == "pcapng" {
		name = "pcap"
	}
	i, err := args.ParseChoice(name, formNames[:])
	if err != nil {
		return errs.New(err, text.Quote(name)+" "+err.Error())
	}
	*f = Form(i)
	return nil
}

// HasRecords reports whether the form keeps the bounds of what it holds.
func (f Form) HasRecords() bool { return f >= Pcap }

// Options say how to open an input. The zero value detects its form.
type Options struct {
	Form Form
	Skip int64 // the size of a file header
	Port Port  // the one UDP or KISS port that is wanted

	// Soft says that the data is soft symbols, which can look like any text or
	// like KISS. Only gzip and captures are then detected.
	Soft bool

	// Datagram, if set, returns the data that a UDP datagram carries. An error
	// is a fault of that datagram, and the data beside it is still used.
	Datagram func(payload []byte) ([]byte, error)

	// Fault, if set, gets damage to the form itself, such as a bad line of hex
	// or a cut gzip stream. All that can be read is still delivered.
	Fault func(tmtc.Fault)

	// Note, if set, gets what the user should know but is no fault, such as
	// traffic that was left out.
	Note func(text string)

	// Idle, if set, gets the time of a line that has +SECONDS and no record, as
	// marks the end of a compiled plan.
	Idle func(Stamp)
}

// Open returns a reader of the bytes that r stands for, and the outermost form
// of r. It is [Options.Open] with only a form and a receiver of faults.
func Open(r io.Reader, form Form, fault func(tmtc.Fault)) (io.Reader, Form, error) {
	s, err := Options{Form: form, Fault: fault}.Open(r)
	switch {
	case err != nil:
		return nil, Auto, err
	case s.Gzip:
		return s, Gzip, nil
	}
	return s, s.Form, nil
}

// Open returns the stream that r stands for. Its errors, and those of the
// stream, are those of r.
func (o Options) Open(r io.Reader) (*Stream, error) {
	if o.Fault == nil {
		o.Fault = func(tmtc.Fault) {}
	}
	if o.Note == nil {
		o.Note = func(string) {}
	}
	s := &Stream{options: o, Form: o.Form}
	h := &head{source: source{r: r}}
	if o.Form == Auto && !h.has(1) && h.err != io.EOF {
		return nil, h.err
	}
	if o.Form == Gzip {
		s.Form, s.Gzip, h = Auto, true, h.gunzip(o.Fault)
	} else {
		h = s.unzip(h)
	}
	left := o.Skip
	if left > 0 && s.Form != Hex && (s.Form == Binary || o.Soft && !h.isCapture() || !h.wrapsHeader(left)) {
		s.skip(h, left)
		h, left = s.unzip(&head{source: source{r: h}}), 0
	}
	if s.Form == Auto && o.Soft && !h.isCapture() {
		s.Form = Binary
	} else if s.Form == Auto {
		s.Form = h.form(o.Note)
	}
	s.unwrap(h)
	s.skip(s, left)
	if o.Port.set && s.Form != Pcap && s.Form != KISS {
		o.Note("-port does not apply: this is not a capture or KISS")
	}
	return s, nil
}

// unzip opens h if it is gzip, unless the form that was given rules that out.
func (s *Stream) unzip(h *head) *head {
	if s.Gzip || s.Form == Binary || s.Form == Hex || !h.isGzip() {
		return h
	}
	s.Gzip = true
	return h.gunzip(s.options.Fault)
}

func (h *head) gunzip(fault func(tmtc.Fault)) *head {
	return &head{source: source{r: newGunzip(h, fault)}}
}

func (s *Stream) unwrap(r io.Reader) {
	switch s.Form {
	case Hex:
		s.bytes = newHexReader(r, s.options.Fault)
	case Pcap:
		s.records = newCapture(r, s)
	case KISS:
		s.records = newKISS(r, s)
	case Lines:
		s.records = newLineRecords(r, s.options)
	default:
		s.bytes = r
	}
}
