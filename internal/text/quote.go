package text

import (
	"strconv"
	"unicode/utf8"
)

// maxQuoted is how many bytes of its argument Quote shows.
const maxQuoted = 48

// Quote returns s in double quotes for a message, with all that a terminal
// would act on escaped. A long s is cut, and "..." follows the closing quote.
func Quote(s string) string {
	if len(s) <= maxQuoted {
		return strconv.Quote(s)
	}
	n := maxQuoted
	for n > maxQuoted-utf8.UTFMax && !utf8.RuneStart(s[n]) {
		n--
	}
	return strconv.Quote(s[:n]) + "..."
}

// Escape returns all of s, without quotes, with each control character,
// invisible character and byte that is not UTF-8 written as a Go escape.
// Backslashes stay as they are, so that a Windows path reads as it was typed.
func Escape(s string) string {
	b := make([]byte, 0, len(s))
	for len(s) > 0 {
		c, n := utf8.DecodeRuneInString(s)
		if strconv.IsPrint(c) && (c != utf8.RuneError || n > 1) {
			b = append(b, s[:n]...)
		} else {
			q := strconv.Quote(s[:n])
			b = append(b, q[1:len(q)-1]...)
		}
		s = s[n:]
	}
	return string(b)
}
