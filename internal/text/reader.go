// Package text reads text however an editor, terminal or spreadsheet saved
// it, and helps to write messages about it.
package text

import (
	"io"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

// NewReader returns a reader of the text in r as plain, valid UTF-8.
//
// The input is UTF-8 or UTF-16 of either byte order, with or without a
// byte-order mark. Every line end becomes "\n", every space but the tab
// becomes " ", and a typeset minus or hyphen becomes "-". Invisible format
// characters, a terminal's colour codes and the ^Z that ends a DOS file are
// dropped. A byte that is not UTF-8 is read as Latin-1, or as U+FFFD where that
// has no printed character, so a comment in any legacy code page is harmless.
//
// Memory is constant, and how r cuts the bytes does not change the result.
func NewReader(r io.Reader) io.Reader { return &reader{r: r} }

type encoding uint8

const (
	undecided encoding = iota
	plain
	utf16LE
	utf16BE
)

// maxEmptyReads is how often a reader may give neither bytes nor an error.
const maxEmptyReads = 100

type reader struct {
	r       io.Reader
	err     error
	enc     encoding
	afterCR bool
	escape  rune   // how far a colour code has got: 0, esc or '['
	held    int    // bytes at the start of in that are not yet decoded
	out     []byte // decoded text
	sent    int    // how much of out has been read
	in      [4096]byte
}

func (d *reader) Read(p []byte) (int, error) {
	for empty := 0; d.sent == len(d.out); {
		if d.err != nil {
			return 0, d.err
		}
		var n int
		n, d.err = d.r.Read(d.in[d.held:])
		if n > 0 {
			empty = 0
		} else if empty++; empty == maxEmptyReads && d.err == nil {
			d.err = io.ErrNoProgress
		}
		d.out, d.sent = d.out[:0], 0
		d.held = copy(d.in[:], d.decode(d.in[:d.held+n], d.err != nil))
	}
	n := copy(p, d.out[d.sent:])
	d.sent += n
	return n, nil
}

// decode appends the text of b to d.out and returns a last, cut character.
func (d *reader) decode(b []byte, last bool) (rest []byte) {
	if d.enc == undecided {
		if len(b) < 2 && !last {
			return b
		}
		d.enc = detect(b)
	}
	for len(b) > 0 {
		if d.enc == plain && d.escape == 0 {
			if n := asciiLen(b); n > 0 {
				d.out, d.afterCR, b = append(d.out, b[:n]...), false, b[n:]
				continue
			}
		}
		c, n := d.enc.next(b, last)
		if n == 0 {
			break
		}
		b = b[n:]
		d.put(c)
	}
	if last {
		d.inColourCode(0)
	}
	return b
}

// asciiLen returns how many of b's first bytes are printable ASCII.
func asciiLen(b []byte) int {
	for i, c := range b {
		if c < ' ' || c > '~' {
			return i
		}
	}
	return len(b)
}

// detect relies on text starting with a byte-order mark or a Latin-1
// character, of which UTF-16 leaves one byte zero.
func detect(b []byte) encoding {
	switch {
	case len(b) < 2:
		return plain
	case b[0] == 0xff && b[1] == 0xfe, b[0] != 0 && b[1] == 0:
		return utf16LE
	case b[0] == 0xfe && b[1] == 0xff, b[0] == 0 && b[1] != 0:
		return utf16BE
	}
	return plain
}

// next returns b's first character and its size, or size 0 if the character
// is cut and more may follow.
func (e encoding) next(b []byte, last bool) (c rune, size int) {
	if e == plain {
		if !last && !utf8.FullRune(b) {
			return 0, 0
		}
		if c, size = utf8.DecodeRune(b); size == 1 && b[0] >= 0xa0 {
			c = rune(b[0])
		}
		return c, size
	}
	switch {
	case len(b) >= 2 && !utf16.IsSurrogate(e.unit(b)):
		return e.unit(b), 2
	case len(b) >= 4:
		if c = utf16.DecodeRune(e.unit(b), e.unit(b[2:])); c != utf8.RuneError {
			return c, 4
		}
		return c, 2
	case !last:
		return 0, 0
	case len(b) == 1 && (b[0] == ctrlZ || b[0] == '\n'):
		// A tool that knows only bytes has ended the file.
		return rune(b[0]), 1
	}
	return utf8.RuneError, min(len(b), 2)
}

func (e encoding) unit(b []byte) rune {
	if e == utf16LE {
		return rune(b[1])<<8 | rune(b[0])
	}
	return rune(b[0])<<8 | rune(b[1])
}

const (
	ctrlZ = 0x1a
	esc   = 0x1b
)

// inColourCode reports whether c is part of a sequence such as ESC [ 1;31 m.
// The start of any other escape sequence leaves a U+FFFD.
func (d *reader) inColourCode(c rune) bool {
	switch {
	case d.escape == esc && c == '[', d.escape == '[' && ('0' <= c && c <= '9' || c == ';'):
		d.escape = '['
		return true
	case d.escape == '[' && (c == 'm' || c == 'K'):
		d.escape = 0
		return true
	case d.escape != 0:
		d.out, d.afterCR, d.escape = utf8.AppendRune(d.out, utf8.RuneError), false, 0
	}
	if c == esc {
		d.escape = esc
	}
	return c == esc
}

// put appends the plain form of c.
func (d *reader) put(c rune) {
	if d.inColourCode(c) || c == ctrlZ || c >= utf8.RuneSelf && unicode.Is(unicode.Cf, c) {
		return
	}
	afterCR := d.afterCR
	d.afterCR = c == '\r'
	switch c {
	case '\n':
		if afterCR {
			return
		}
	case '\r', '\u0085', '\u2028', '\u2029':
		c = '\n'
	case '\u2010', '\u2011', '\u2012', '\u2013', '\u2212':
		c = '-'
	default:
		if c != '\t' && unicode.IsSpace(c) {
			c = ' '
		}
	}
	d.out = utf8.AppendRune(d.out, c)
}
