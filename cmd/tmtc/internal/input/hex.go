package input

import (
	"io"
	"strings"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errBareRepeat  = errs.New(tmtc.ErrSyntax, "hex: * stands for repeated lines, but no offset says how many; dump with -v")
	errOpenComment = errs.New(tmtc.ErrSyntax, "hex: /* comment is never closed")
)

// A hexReader reads hex text. Each line is either a row of a dump, which
// starts with an offset, or plain hex.
type hexReader struct {
	lines  lines
	fault  func(tmtc.Fault)
	faulty int // the last line that had a fault
	plain  plain
	dump   dump
	wordy  bool // the last plain line began with a word that looked like an offset

	repeat repeat // bytes to deliver before out
	out    []byte
	buf    []byte // the array behind out
}

func newHexReader(r io.Reader, fault func(tmtc.Fault)) *hexReader {
	return &hexReader{lines: newLines(r), fault: fault}
}

// Read delivers one line at a time, so that it never waits while it holds
// bytes, and so that faults come in order with the records around them.
func (h *hexReader) Read(p []byte) (int, error) {
	for h.repeat.left == 0 && len(h.out) == 0 {
		ln, ok := h.lines.next()
		if !ok {
			h.finish()
			return 0, h.lines.err
		}
		h.take(ln)
	}
	if h.repeat.left > 0 {
		return h.repeat.read(p), nil
	}
	n := copy(p, h.out)
	h.out = h.out[n:]
	return n, nil
}

func (h *hexReader) take(ln line) {
	if !ln.later && h.plain.comment == 0 {
		if ln.text == "*" && h.dump.open {
			h.dump.star = ln.number
			return
		}
		if ln.text == "*" {
			h.report(ln.number, errBareRepeat)
			return
		}
		if !h.plain.array && h.takeRow(ln) {
			return
		}
	}
	var err error
	h.buf, err = h.plain.decode(h.buf[:0], ln)
	h.out = h.buf
	if err != nil {
		h.report(ln.number, err)
		h.dump.lost = true
	} else if len(h.out) > 0 {
		h.endDump()
	}
}

func (h *hexReader) finish() {
	h.endDump()
	if n := h.plain.comment; n > 0 {
		h.fault(tmtc.Fault{Err: errOpenComment, Line: n})
		h.plain.comment = 0
	}
}

// report passes on the first fault of a line.
func (h *hexReader) report(number int, err error) {
	if number != h.faulty {
		h.faulty = number
		h.fault(tmtc.Fault{Err: err, Line: number})
	}
}

func isComment(s string) bool { return strings.HasPrefix(s, "#") || strings.HasPrefix(s, "//") }

// repeat stands for left bytes of a row that comes again and again.
type repeat struct {
	row  []byte
	at   int
	left uint64
}

func (r *repeat) read(p []byte) int {
	p = p[:min(uint64(len(p)), r.left)]
	for rest := p; len(rest) > 0; {
		n := copy(rest, r.row[r.at:])
		rest, r.at = rest[n:], (r.at+n)%len(r.row)
	}
	r.left -= uint64(len(p))
	return len(p)
}
