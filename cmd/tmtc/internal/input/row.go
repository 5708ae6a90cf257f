package input

import (
	"slices"
	"strconv"
	"strings"
)

// maxTextColumn is the most bytes that a row with a text column can hold. It
// is xxd's limit.
const maxTextColumn = 256

// A label is the first word of a line, taken as an offset.
type label struct {
	digits string
	colon  bool
	rest   string // the line after it
}

func cutLabel(s string) (l label, ok bool) {
	s, marked := cut0x(s)
	n := digits(s)
	l.digits = s[:n]
	l.rest, l.colon = strings.CutPrefix(s[n:], ":")
	if n == 0 || n > 16 || !l.colon && (marked || n < 4) {
		return l, false
	}
	return l, l.rest == "" || isSpace(l.rest[0])
}

func isSpace(c byte) bool { return c == ' ' || c == '\t' }

func trimLeft(s string) string {
	for s != "" && isSpace(s[0]) {
		s = s[1:]
	}
	return s
}

func (l label) isZero() bool { return strings.Trim(l.digits, "0") == "" }

// final reports whether the label is alone, as the length that ends a dump is.
func (l label) final() bool { return l.rest == "" || isComment(trimLeft(l.rest)) }

func (l label) value(radix int) (uint64, bool) {
	v, err := strconv.ParseUint(l.digits, radix, 64)
	return v, err == nil
}

// A row is a dump's line after its offset.
type row struct {
	data    []byte
	words   []word
	hasText bool
	// Whether the text column spells data as it is, and with each word reversed.
	forward, backward bool
	scratch           []byte
}

type word struct {
	end  int    // where its bytes end in data
	rest string // the line after it
}

// width returns the size of the row's first word in bytes.
func (r *row) width() int {
	if len(r.words) == 0 {
		return 0
	}
	return r.words[0].end
}

// regular reports whether all words have one size, but for a shorter last one.
func (r *row) regular() bool {
	for i, w := range r.words {
		if want := (i + 1) * r.width(); w.end > want || w.end < want && i < len(r.words)-1 {
			return false
		}
	}
	return true
}

// reversed returns the row's bytes with each word in the other byte order.
func (r *row) reversed() []byte {
	r.scratch = append(r.scratch[:0], r.data...)
	start := 0
	for _, w := range r.words {
		slices.Reverse(r.scratch[start:w.end])
		start = w.end
	}
	return r.scratch
}

// parse reads the words in s and finds where a text column takes over, which
// may itself look like hex.
func (r *row) parse(s string) error {
	*r = row{data: r.data[:0], words: r.words[:0], scratch: r.scratch}
	for s = trimLeft(s); s != ""; s = trimLeft(s) {
		w, _ := cut0x(s)
		n := digits(w)
		if n == 0 || n%2 != 0 || n < len(w) && !isSpace(w[n]) && w[n] != ',' {
			break
		}
		r.data = appendDigits(r.data, w[:n])
		s = strings.TrimPrefix(w[n:], ",")
		r.words = append(r.words, word{len(r.data), s})
	}
	// A column that spells the bytes is certain. One that only has the right
	// length is what remains when the hex has been edited.
	if r.cutText(func(column string, apart bool) bool { return r.spells(column, apart, s == "") }) ||
		s == "" || isComment(s) || r.cutText(r.fits) {
		return nil
	}
	return badWord(s[:wordLen(s)])
}

// cutText ends the row at the last word after which isColumn holds. It calls
// isColumn with the row cut there.
func (r *row) cutText(isColumn func(column string, apart bool) bool) bool {
	data, words := r.data, r.words
	for i, w := range slices.Backward(words) {
		column := trimLeft(w.rest)
		if column == "" || w.end > maxTextColumn {
			continue
		}
		r.data, r.words = data[:w.end], words[:i+1]
		if isColumn(column, len(w.rest)-len(column) > 1 || w.rest[0] == '\t') {
			r.hasText = true
			return true
		}
	}
	r.data, r.words = data, words
	return false
}

// spells reports whether column is the row's bytes as text, in either order.
// A column that is all hex could be more data, so more is asked of it.
func (r *row) spells(column string, apart, allHex bool) bool {
	if allHex && !(apart && (sameSpaces(column, r.data) || sameSpaces(column, r.reversed()))) {
		return false
	}
	r.forward = spells(column, r.data, apart)
	if r.backward = r.forward; r.width() > 1 {
		r.backward = spells(column, r.reversed(), apart)
	}
	return r.forward || r.backward || allHex && r.width() > 1 && len(column) != 2*r.width()
}

// sameSpaces reports whether column has the length of data, and spaces where
// data has them.
func sameSpaces(column string, data []byte) bool {
	s := strings.Trim(string(data), " ")
	if len(s) != len(column) {
		return false
	}
	for i := range len(s) {
		if (s[i] == ' ') != (column[i] == ' ') {
			return false
		}
	}
	return true
}

// spells reports whether column shows data, bare or between |bars| or
// >brackets<. Spaces do not count, since pasting changes them.
func spells(column string, data []byte, commentMayFollow bool) bool {
	ends := func(s, mark string) bool {
		s, ok := strings.CutPrefix(trimLeft(s), mark)
		return ok && (s == "" || commentMayFollow && isComment(trimLeft(s)))
	}
	if rest, ok := cutSpelling(column, data); ok && ends(rest, "") {
		return true
	}
	rest, ok := cutSpelling(column[1:], data)
	return ok && (column[0] == '|' && ends(rest, "|") || column[0] == '>' && ends(rest, "<"))
}

func cutSpelling(s string, data []byte) (rest string, ok bool) {
	for _, c := range data {
		if c == ' ' {
			continue
		}
		if c < ' ' || c > '~' {
			c = '.'
		}
		if s = trimLeft(s); s == "" || s[0] != c {
			return "", false
		}
		s = s[1:]
	}
	return s, true
}

// fits reports whether column is set apart and about as long as the row's text.
func (r *row) fits(column string, apart bool) bool {
	n := 0
	for _, c := range column {
		if c != ' ' {
			n++
		}
	}
	for _, c := range r.data {
		if c != ' ' {
			n--
		}
	}
	return apart && -2 <= n && n <= 2
}
