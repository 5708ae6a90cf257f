package testkit

import (
	"encoding/binary"
	"strconv"
	"strings"
	"testing"
	"unicode/utf16"
	"unicode/utf8"
)

// SaveText returns s as one of many editors would save it. The bits of how
// choose the line ends, stray marks and encoding.
func SaveText(s string, how byte) []byte {
	s = strings.ReplaceAll(s, "\n", []string{"\n", "\r\n", "\r", "\u2028"}[how&3])
	if how&4 != 0 {
		s = "\ufeff" + strings.ReplaceAll(s, " ", "\u00a0\u200b") + "\x1a"
	}
	if how&8 == 0 {
		return []byte(s)
	}
	b, _ := binary.Append(nil, []binary.ByteOrder{binary.LittleEndian, binary.BigEndian}[how>>4&1], utf16.Encode([]rune(s)))
	return b
}

// Printable fails unless message is safe to show on a terminal.
func Printable(t testing.TB, message string) {
	t.Helper()
	if !utf8.ValidString(message) || strings.ContainsFunc(message, func(c rune) bool { return !strconv.IsPrint(c) }) {
		t.Fatalf("%q is not safe for a terminal", message)
	}
}
