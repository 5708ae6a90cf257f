package input

import (
	"slices"
	"strings"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

// surveyLines is how far ahead the layout of a dump is looked for.
const surveyLines = 64

// The widths of the offsets that od and plain hexdump print, and od -Ax.
const (
	odOffsetLen    = 7
	odHexOffsetLen = 6
)

const redo = "; dump it with xxd, hexdump -C or od -Ax -tx1"

var (
	errWords   = errs.New(tmtc.ErrSyntax, "hex: this is a dump of words, which plain hexdump and od print byte-swapped or in octal"+redo)
	errSwapped = errs.New(tmtc.ErrSyntax, "hex: the words of this dump are byte-swapped, as by xxd -e"+redo)
	errOrder   = errs.New(tmtc.ErrSyntax, "hex: nothing shows whether the words of this dump are byte-swapped, as by xxd -e"+redo)
	errRadix   = errs.New(tmtc.ErrSyntax, "hex: this dump is in octal, decimal, bits or characters, not in hex"+redo)
)

// layout is what the rows of one dump have in common.
type layout struct {
	colon   bool
	width   int   // of an offset, in digits
	radix   int   // of the offsets
	forward bool  // a text column has shown that the words are not swapped
	refusal error // why the dump cannot be read
}

// continues reports whether l labels a later row of this dump.
func (y layout) continues(l label) bool {
	if l.colon != y.colon || l.isZero() {
		return false
	}
	// An offset grows a digit only when it must.
	return l.colon || len(l.digits) == y.width || len(l.digits) > y.width && l.digits[0] != '0' && len(l.digits) <= y.width+3
}

// startsDump reports whether l is an offset, and not a first word of data as
// in "1acffc1d 08 81".
func (h *hexReader) startsDump(l label) bool {
	if l.colon || len(l.digits) == odOffsetLen && l.digits[0] == '0' {
		return true
	}
	r := &h.dump.row
	err := r.parse(l.rest)
	narrow := 2*r.width() < len(l.digits)
	switch {
	case r.hasText && r.width() == 1 && len(r.data) > 2:
		return true
	case h.wordy, err != nil && !l.isZero(), err == nil && len(r.data) == 0:
		return false
	case !r.regular() || !narrow && !strings.HasPrefix(l.digits, "00"):
		return false
	case l.isZero() && (r.width() == 1 || len(l.digits) == odHexOffsetLen):
		return true
	}
	// Only the next line can tell. If it says data, that holds for the lines
	// after it too, where some word would sooner or later follow by chance.
	if ln, ok := h.lines.peek(0); ok && err == nil {
		next, ok := cutLabel(ln.text)
		follows := func(radix int) bool { return steps(l, next, radix, len(r.data), false) }
		if ln.text == "*" || ok && len(next.digits) == len(l.digits) && slices.ContainsFunc(radixes[:], follows) {
			return true
		}
	}
	h.wordy = err == nil
	return false
}

var radixes = [...]int{16, 8, 10}

// steps reports whether b is the offset after a row of n bytes at a, or, if
// star is set, after several such rows.
func steps(a, b label, radix, n int, star bool) bool {
	from, ok1 := a.value(radix)
	to, ok2 := b.value(radix)
	if !ok1 || !ok2 || to <= from || n == 0 {
		return false
	}
	return to-from == uint64(n) || star && (to-from)%uint64(n) == 0
}

// A tally is what the first rows of a dump say of its layout.
type tally struct {
	good, bad         int
	forward, backward bool
	width             int  // of the first good row's words, in bytes
	hasText           bool // in that row
	swappable         bool // some row could be from xxd -e, and its order matters
	hex               bool // some row does not look like od's decimal bytes
	notBits           bool // some row does not look like xxd -b
	votes             [len(radixes)]int
}

// survey reads ahead from the first row of a dump until its layout is plain.
func (h *hexReader) survey(first label) layout {
	y := layout{colon: first.colon, width: len(first.digits)}
	var t tally
	r := &h.dump.row
	l, star := first, false
	n := t.count(r, l)
	for i := 0; i < surveyLines && !t.settled(); i++ {
		ln, ok := h.lines.peek(i)
		if ok && (ln.text == "*" || isComment(ln.text)) {
			star = star || ln.text == "*"
			continue
		}
		next, ok := cutLabel(ln.text)
		if !ok || !y.continues(next) {
			break
		}
		for k, radix := range radixes {
			if steps(l, next, radix, n, star) {
				t.votes[k]++
			}
		}
		l, star, n = next, false, t.count(r, next)
	}

	// A tie goes to the default of the tool that prints offsets this wide.
	y.radix = radixes[slices.Index(t.votes[:], slices.Max(t.votes[:]))]
	if !y.colon && y.width == odOffsetLen && t.votes[1] == slices.Max(t.votes[:]) {
		y.radix = 8
	}
	y.forward = t.forward
	y.refusal = t.refusal(y)
	return y
}

// count adds the row at l to the tally and returns its size.
func (t *tally) count(r *row, l label) int {
	t.hex = t.hex || !isDecimal(l.rest)
	t.notBits = t.notBits || !isBits(l)
	if r.parse(l.rest) != nil {
		t.bad++
		return 0
	}
	if len(r.data) == 0 {
		return 0
	}
	if t.good++; t.good == 1 {
		t.width, t.hasText = r.width(), r.hasText
	}
	t.forward = t.forward || r.forward && !r.backward
	t.backward = t.backward || r.backward && !r.forward
	// xxd -e prints words of 4 bytes, and a shorter one right-aligned.
	if r.hasText && (r.width() == 4 || r.width() < 4 && strings.HasPrefix(l.rest, "   ")) {
		t.swappable = t.swappable || !slices.Equal(r.data, r.reversed())
	}
	return len(r.data)
}

// isDecimal reports whether s is laid out as od's decimal bytes are: right-
// aligned in four columns each.
func isDecimal(s string) bool {
	for ; len(s) >= 4; s = s[4:] {
		n := trimLeft(s[:4])
		if s[0] != ' ' || n == "" || strings.Trim(n, "0123456789") != "" || len(n) > 1 && n[0] == '0' {
			return false
		}
	}
	return s == ""
}

// isBits reports whether the row at l starts as one of xxd -b does.
func isBits(l label) bool {
	return l.colon && len(l.digits) == 8 && len(l.rest) >= 9 && strings.Trim(l.rest[1:9], "01") == ""
}

func (t *tally) settled() bool {
	votes := t.votes
	slices.Sort(votes[:])
	return votes[2] >= votes[1]+2 && t.bad == 0 && t.hex && (t.width == 1 || !t.hasText || t.forward || t.backward)
}

func (t *tally) refusal(y layout) error {
	fromOd := !y.colon && y.width == odOffsetLen
	switch {
	case t.bad > t.good && (t.bad > 1 || fromOd),
		fromOd && t.good > 0 && !t.hex,
		!t.notBits && !t.hasText && t.votes[0] == 0:
		return errRadix
	case t.width > 1 && !y.colon:
		return errWords
	case t.backward && !t.forward:
		return errSwapped
	case t.swappable && !t.forward:
		return errOrder
	}
	return nil
}
