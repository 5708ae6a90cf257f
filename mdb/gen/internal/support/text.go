//lint:file-ignore U1000 generated code uses these

package support

import (
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// Text is a string in UTF-8, held as bytes so that its buffer can be used again.
// It may hold anything that a packet does, so quote it for a terminal.
type Text []byte

func (t Text) String() string { return string(t) }

// Deduced is a value whose type another field selects. The one field that
// suits that type is used, and the others are empty.
type Deduced struct {
	Uint  uint64
	Int   int64
	Float float64
	Bytes []byte
}

// A format says how bytes or text lie in a packet.
type format struct {
	charset          charset
	little, reversed bool
	trimZeros        bool
	lengthBits       int // of a count of bytes that comes first
	maxBits          int
	terminator       string
}

type charset uint8

const (
	octets charset = iota
	inUTF8
	inUTF16
	inLatin1
)

// asNeeded is the size of a field that its content decides.
const asNeeded = -1

func (f *format) unit() int { return either(f.charset == inUTF16, 2, 1) }

// exact reports whether the content is the whole field.
func (f *format) exact() bool { return f.charset == octets && f.lengthBits == 0 && f.terminator == "" }

// find returns how many of the n bytes at a place come before the terminator, or -1.
func (f *format) find(b []byte, at, n int) int {
	for i := 0; f.terminator != "" && f.lengthBits == 0 && i+len(f.terminator) <= n; i += f.unit() {
		same := true
		for j := range len(f.terminator) {
			same = same && byte(bitsAt(b, at+8*(i+j), 8)) == f.terminator[j]
		}
		if same {
			return i
		}
	}
	return -1
}

// read replaces *dst with the content of a field of size bits at *at, and moves
// past it. It reports whether the packet holds such a field.
func (f *format) read(dst *[]byte, b []byte, at *int, size int) bool {
	left, start, content := 8*len(b)-*at, *at+f.lengthBits, size-f.lengthBits
	if max(size, f.lengthBits) > left {
		return false
	}
	if f.lengthBits > 0 {
		n := either(f.little, littleAt, bitsAt)(b, *at, f.lengthBits)
		content = 8 * int(min(either(f.reversed, reverse(n, f.lengthBits), n), maxBits/8+1))
		size = either(size == asNeeded, f.lengthBits+content, size)
	} else if size == asNeeded {
		content = 8 * f.find(b, start, left/8)
		size = content + 8*len(f.terminator)
	}
	if content < 0 || size > left || content > size-f.lengthBits ||
		f.maxBits > 0 && content > f.maxBits || content%8 != 0 && !f.exact() {
		return false
	}
	*at += size
	if n := f.find(b, start, content/8); n >= 0 {
		content = 8 * n
	}
	for unit := 8 * f.unit(); f.trimZeros && content >= unit && bitsAt(b, start+content-unit, unit) == 0; {
		content -= unit
	}
	*dst = f.decode((*dst)[:0], b, start, start+content)
	return true
}

func (f *format) decode(dst, b []byte, at, end int) []byte {
	if f.charset == inUTF16 {
		return decodeUTF16(dst, b, at, end, f.little)
	}
	if f.charset != inLatin1 && (at|end)&7 == 0 {
		return append(dst, b[at/8:end/8]...)
	}
	for n := (end-at+7)%8 + 1; at < end; at, n = at+n, 8 {
		if c := bitsAt(b, at, n); f.charset == inLatin1 {
			dst = utf8.AppendRune(dst, rune(c))
		} else {
			dst = append(dst, byte(c))
		}
	}
	return dst
}

func decodeUTF16(dst, b []byte, at, end int, little bool) []byte {
	unit := func(at int) rune {
		if at+16 > end {
			return utf8.RuneError
		}
		u := uint16(bitsAt(b, at, 16))
		return rune(either(little, u<<8|u>>8, u))
	}
	if mark := unit(at); mark == 0xfeff || mark == 0xfffe {
		little, at = little != (mark == 0xfffe), at+16
	}
	for ; at < end; at += 16 {
		c := unit(at)
		if pair := utf16.DecodeRune(c, unit(at+16)); pair != utf8.RuneError {
			c, at = pair, at+16
		}
		dst = utf8.AppendRune(dst, c)
	}
	return dst
}

// encode yields the bytes that stand for v, and reports whether all of v has some.
func (f *format) encode(v []byte, yield func(byte)) bool {
	if f.charset <= inUTF8 {
		for _, c := range v {
			yield(c)
		}
		return true
	}
	for _, c := range string(v) {
		if f.charset == inLatin1 {
			if yield(byte(c)); c > 0xff {
				return false
			}
			continue
		}
		for _, u := range utf16.AppendRune(make([]uint16, 0, 2), c) {
			yield(byte(either(f.little, u, u>>8)))
			yield(byte(either(f.little, u>>8, u)))
		}
	}
	return utf8.Valid(v)
}

// write places v in a field of size bits, or fails with refusal.
func (f *format) write(w *writer, v []byte, size int, refusal error) {
	n := 0
	fits := len(v) <= maxBits/8 && f.encode(v, func(byte) { n++ })
	need := f.lengthBits + 8*n
	ending := either(f.lengthBits == 0, f.terminator, "")
	if size == asNeeded {
		size = need + 8*len(ending)
	}
	spare := 0 // zero bits at the front of v that the field has no room for
	if f.exact() {
		spare = need - size
		fits = fits && spare >= 0 && spare < 8 && (spare == 0 || v[0]>>(8-spare) == 0)
	}
	if need+8*len(ending) > size { // text that fills its field needs no terminator
		fits = fits && (need >= size || strings.Trim(ending, "\x00") == "")
		ending = ""
	}
	if !fits || need-spare > size || f.maxBits > 0 && n > (f.maxBits+7)/8 {
		w.fail(refusal)
		return
	}
	start := w.at
	if f.lengthBits > 0 {
		x := unsigned(uint64(n), f.lengthBits)
		x.little = f.little
		w.put(either(f.reversed, x.reversed(), x), refusal)
	}
	put := func(c byte) {
		w.put(unsigned(uint64(c), 8-spare), refusal)
		spare = 0
	}
	if f.encode(v, put); w.err == nil && !f.exact() && f.find(w.buf[w.start:], start, n) >= 0 {
		w.fail(refusal)
	}
	for i := range len(ending) {
		put(ending[i])
	}
	for w.err == nil && w.at < start+size {
		w.put(unsigned(0, min(64, start+size-w.at)), refusal)
	}
}
