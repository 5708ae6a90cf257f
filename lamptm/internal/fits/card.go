package fits

import (
	"bytes"
	"math"
)

const (
	cardLen    = 80
	keywordLen = 8
)

// A card is one line of a header: a keyword, and perhaps "= " and a value.
type card []byte

func (c card) keyword() []byte { return bytes.TrimRight(c[:keywordLen], " ") }

func (c card) hasValue() bool { return c[keywordLen] == '=' }

// indexed splits a keyword such as TFORM12 into its root and its number, which is
// 0 if there is none.
func (c card) indexed() (root []byte, n int) {
	key := c.keyword()
	root = bytes.TrimRight(key, "0123456789")
	for _, digit := range key[len(root):] {
		n = 10*n + int(digit-'0')
	}
	return root, n
}

// text returns a string value without its padding, or nothing. It ends at the
// first quote, as no name that matters here has one inside.
func (c card) text() []byte {
	v, quoted := bytes.CutPrefix(bytes.TrimLeft(c[keywordLen+1:], " "), []byte("'"))
	v, _, closed := bytes.Cut(v, []byte("'"))
	if !quoted || !closed {
		return nil
	}
	return bytes.Trim(v, " ")
}

// number returns a numeric value, or NaN. Package strconv would allocate for a bad
// one, and does not know the exponent D.
func (c card) number() float64 {
	v, _, _ := bytes.Cut(c[keywordLen+1:], []byte("/"))
	sign, v := cutSign(bytes.Trim(v, " "))
	n, whole, v := cutDigits(0, v)
	decimals := 0
	if len(v) > 0 && v[0] == '.' {
		n, decimals, v = cutDigits(n, v[1:])
	}
	power := -decimals
	if len(v) > 1 && (v[0]|0x20 == 'e' || v[0]|0x20 == 'd') {
		sign, digits := cutSign(v[1:])
		var e float64
		e, _, v = cutDigits(0, digits)
		power += int(sign * min(e, 999))
	}
	switch {
	case len(v) > 0 || whole+decimals == 0:
		return math.NaN()
	case power < 0:
		return sign * n / math.Pow10(-power)
	}
	return sign * n * math.Pow10(power)
}

func cutSign(b []byte) (sign float64, rest []byte) {
	if rest, negative := bytes.CutPrefix(b, []byte("-")); negative {
		return -1, rest
	}
	return 1, bytes.TrimPrefix(b, []byte("+"))
}

// cutDigits appends the digits that start b to the number n.
func cutDigits(n float64, b []byte) (_ float64, count int, rest []byte) {
	for ; count < len(b) && '0' <= b[count] && b[count] <= '9'; count++ {
		n = 10*n + float64(b[count]-'0')
	}
	return n, count, b[count:]
}

// count returns a value that is a whole number and not negative, or NaN.
func (c card) count() float64 {
	if n := c.number(); n >= 0 && n == math.Trunc(n) {
		return n
	}
	return math.NaN()
}

func sameName(b []byte, name string) bool { return name != "" && bytes.EqualFold(b, []byte(name)) }
