package report

import (
	"encoding/hex"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode/utf16"
)

// Int writes a signed number.
func (w *Writer) Int(key string, v int64) {
	w.key(key)
	w.buf = strconv.AppendInt(w.buf, v, 10)
}

// Rare is Int for a number that is nearly always zero, which text then leaves out.
func (w *Writer) Rare(key string, n int64) {
	if n != 0 || w.JSON() {
		w.Int(key, n)
	}
}

// Counts writes a group of the counts that are above zero, each under its index.
func (w *Writer) Counts(key string, counts []int64) {
	w.Group(key)
	for i, n := range counts {
		if n > 0 {
			w.Int(strconv.Itoa(i), n)
		}
	}
	w.Close()
}

// Uint writes an unsigned number.
func (w *Writer) Uint(key string, v uint64) {
	w.key(key)
	w.buf = strconv.AppendUint(w.buf, v, 10)
}

// Hex writes a number that text shows with at least that many hex digits.
func (w *Writer) Hex(key string, v uint64, digits int) {
	w.key(key)
	w.number(v, digits)
}

// Numbers writes a list of numbers. Text shows them with at least that many
// hex digits, or in decimal if digits is 0.
func Numbers[T ~uint8 | ~uint16 | ~uint32 | ~uint64](w *Writer, key string, vs []T, digits int) {
	w.values(key, len(vs), func(i int) { w.number(uint64(vs[i]), digits) })
}

// Float writes a number with that many decimals, or as many as it needs if
// decimals is -1. Only text shows the unit. JSON has no NaN or infinity, so
// there they are the strings "NaN", "+Inf" and "-Inf".
func (w *Writer) Float(key string, v float64, decimals int, unit string) {
	w.key(key)
	switch {
	case math.IsNaN(v) || math.IsInf(v, 0):
		w.string(strconv.FormatFloat(v, 'g', -1, 64))
	case decimals < 0 && v != 0 && (math.Abs(v) < 1e-6 || math.Abs(v) >= 1e21):
		w.buf = strconv.AppendFloat(w.buf, v, 'e', -1, 64)
	default:
		w.buf = strconv.AppendFloat(w.buf, v, 'f', decimals, 64)
	}
	if !w.json && unit != "" {
		if w.top().rows {
			w.pad(1)
		}
		w.buf = append(w.buf, unit...)
	}
}

// Bool writes true or false.
func (w *Writer) Bool(key string, v bool) {
	w.key(key)
	w.buf = strconv.AppendBool(w.buf, v)
}

// String writes text. It is quoted unless it is plainly harmless.
func (w *Writer) String(key, v string) {
	w.key(key)
	w.string(v)
}

// Strings writes a list of names.
func (w *Writer) Strings(key string, vs []string) {
	w.values(key, len(vs), func(i int) { w.string(vs[i]) })
}

// Bytes writes b as one run of hex digits.
func (w *Writer) Bytes(key string, b []byte) {
	w.key(key)
	if w.json || len(b) == 0 {
		w.buf = append(hex.AppendEncode(append(w.buf, '"'), b), '"')
	} else {
		w.buf = hex.AppendEncode(w.buf, b)
	}
}

// Remark adds, in text only, a note in brackets to the field just written,
// such as the raw count behind a voltage. The note is trusted.
func (w *Writer) Remark(note string) {
	if !w.json {
		w.buf = append(append(append(w.buf, " ("...), note...), ')')
	}
}

func (w *Writer) values(key string, n int, value func(i int)) {
	w.key(key)
	if w.json {
		w.buf = append(w.buf, '[')
	} else if n == 0 {
		w.buf = append(w.buf, "none"...)
	}
	for i := range n {
		if i > 0 {
			w.buf = append(w.buf, ',')
		}
		value(i)
	}
	if w.json {
		w.buf = append(w.buf, ']')
	}
}

func (w *Writer) number(v uint64, hexDigits int) {
	if w.json || hexDigits == 0 {
		w.buf = strconv.AppendUint(w.buf, v, 10)
		return
	}
	var room [16]byte
	digits := strconv.AppendUint(room[:0], v, 16)
	w.buf = append(w.buf, "0x"...)
	for range hexDigits - len(digits) {
		w.buf = append(w.buf, '0')
	}
	w.buf = append(w.buf, digits...)
}

func (w *Writer) string(s string) {
	if w.json {
		w.buf = appendJSON(w.buf, s)
		return
	}
	rows := w.top().rows
	odd := func(r rune) bool { return r < ' ' || r > '~' || r == '"' || r == ' ' && !rows }
	if s == "" || strings.ContainsFunc(s, odd) {
		w.buf = strconv.AppendQuote(w.buf, s)
	} else {
		w.buf = append(w.buf, s...)
	}
}

// appendJSON quotes s in printable ASCII, since JSON reaches terminals too.
func appendJSON(dst []byte, s string) []byte {
	dst = append(dst, '"')
	for _, r := range s {
		switch {
		case r == '"' || r == '\\':
			dst = append(dst, '\\', byte(r))
		case r >= ' ' && r <= '~':
			dst = append(dst, byte(r))
		default:
			for _, u := range utf16.AppendRune(nil, r) {
				dst = fmt.Appendf(dst, `\u%04x`, u)
			}
		}
	}
	return append(dst, '"')
}
