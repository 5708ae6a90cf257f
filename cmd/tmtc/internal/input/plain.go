package input

import (
	"strings"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/internal/text"
)

// nibble holds the value of each hex digit, and 0xff for every other byte.
var nibble = func() (t [256]byte) {
	for c := range t {
		t[c] = 0xff
	}
	for v := range byte(16) {
		t["0123456789abcdef"[v]], t["0123456789ABCDEF"[v]] = v, v
	}
	return t
}()

// digits returns how many hex digits s starts with.
func digits(s string) int {
	n := 0
	for n < len(s) && nibble[s[n]] < 16 {
		n++
	}
	return n
}

// appendDigits appends the bytes that an even number of hex digits spell.
func appendDigits(dst []byte, s string) []byte {
	for ; len(s) >= 2; s = s[2:] {
		dst = append(dst, nibble[s[0]]<<4|nibble[s[1]])
	}
	return dst
}

func cut0x(s string) (string, bool) {
	if len(s) > 2 && s[0] == '0' && s[1]|0x20 == 'x' {
		return s[2:], true
	}
	return s, false
}

// A wordError says why a word is not hex. Its text is made only if needed.
type wordError struct{ word, why string }

func (e wordError) Error() string { return "hex: " + text.Quote(e.word) + " " + e.why }
func (e wordError) Unwrap() error { return tmtc.ErrSyntax }

func badWord(word string) error {
	if s, _ := cut0x(word); digits(s) == len(s) {
		return wordError{word, "has an odd number of digits"}
	}
	return wordError{word, "is not hex"}
}

var errZeroByte = errs.New(tmtc.ErrSyntax, "hex: line holds a zero byte, so this is not UTF-8 or UTF-16 text")

// plain reads hex that has no offsets: words of whole bytes among spaces,
// commas and comments, and arrays in the style of C.
type plain struct {
	array   bool // inside brackets
	comment int  // the line on which an open /* stands
	skip    int  // the line whose rest is a comment
}

// decode appends the bytes of ln to dst. A bad line gives none, since what is
// left of it would put every later record out of step. A line too long to hold
// is likely the whole input, and loses only its bad words.
func (p *plain) decode(dst []byte, ln line) (_ []byte, err error) {
	s, start, wasArray := ln.text, len(dst), p.array
	if !ln.later && p.comment == 0 {
		s = cutDeclaration(s)
	}
	var words int
	var joined string // a word such as 08:81:c0
	for s != "" && p.skip != ln.number {
		if n := p.punctuation(s, ln.number); n > 0 {
			s = s[n:]
			continue
		}
		word := s[:wordLen(s)]
		s = s[len(word):]
		words++
		var bad error
		if b, ok := appendJoined(dst, word); ok {
			dst, joined = b, word
		} else if dst, bad = p.appendWord(dst, word); err == nil {
			err = bad
		}
	}
	if err == nil && joined != "" && words > 1 {
		err = wordError{joined, "may be a time or a date; bytes that are joined like this must be alone on their line"}
	}
	if err != nil && strings.Contains(ln.text, "\x00") {
		err = errZeroByte
	}
	if err != nil && !ln.later && !ln.more {
		dst, p.array = dst[:start], p.array && wasArray
	}
	return dst, err
}

// punctuation returns how many bytes at the start of s are no part of a word.
func (p *plain) punctuation(s string, number int) int {
	if p.comment > 0 {
		i := strings.Index(s, "*/")
		if i < 0 {
			return len(s)
		}
		p.comment = 0
		return i + 2
	}
	switch s[0] {
	case ' ', '\t', ',', ';':
		return 1
	case '{', '[', '}', ']':
		p.array = s[0] == '{' || s[0] == '['
		return 1
	case '#', '/':
		if isComment(s) {
			p.skip = number
			return len(s)
		}
		if strings.HasPrefix(s, "/*") {
			p.comment = number
			return 2
		}
	}
	return 0
}

func wordLen(s string) int {
	for i := 1; i < len(s); i++ {
		switch s[i] {
		case ' ', '\t', ',', ';', '{', '[', '}', ']', '#':
			return i
		case '/':
			if i+1 < len(s) && (s[i+1] == '/' || s[i+1] == '*') {
				return i
			}
		}
	}
	return len(s)
}

func (p *plain) appendWord(dst []byte, word string) ([]byte, error) {
	s, marked := cut0x(word)
	switch {
	case digits(s) < len(s):
	case p.array && !marked:
		return dst, wordError{word, "is in brackets without 0x, so it may be decimal"}
	case len(s)%2 == 0:
		return appendDigits(dst, s), nil
	case len(s) == 1 && marked:
		return append(dst, nibble[s[0]]), nil
	}
	return dst, badWord(word)
}

// appendJoined reads bytes that are joined by colons or by hyphens.
func appendJoined(dst []byte, word string) ([]byte, bool) {
	if len(word) < 3 || word[2] != ':' && word[2] != '-' {
		return nil, false
	}
	for s := word; s != ""; s = s[min(len(s), 3):] {
		if digits(s) != 2 || len(s) > 2 && s[2] != word[2] {
			return nil, false
		}
		dst = appendDigits(dst, s[:2])
	}
	return dst, true
}

// cutDeclaration removes the source code around an array's numbers:
// "unsigned char a[] =", "a := []byte" and "unsigned int a_len = 12;".
func cutDeclaration(s string) string {
	if c := s[0] | 0x20; s[0] != '_' && s[0] != '[' && (c < 'a' || c > 'z') {
		return s
	}
	code := s
	if i := strings.IndexAny(s, "#/"); i >= 0 {
		code = strings.TrimSpace(s[:i])
	}
	if before, _, ok := strings.Cut(code, "{"); ok && strings.ContainsAny(before, "=]") {
		return s[len(before):]
	}
	name, value, ok := strings.Cut(code, "=")
	name, value = strings.TrimSpace(name), strings.TrimSpace(value)
	switch {
	case !ok:
	case strings.HasPrefix(value, "["):
		return s[strings.IndexByte(s, '=')+1:]
	case value == "" && strings.HasSuffix(name, "]"),
		strings.HasSuffix(value, ";") && strings.HasSuffix(text.Fold(name), "-len"):
		return s[len(code):]
	}
	return s
}
