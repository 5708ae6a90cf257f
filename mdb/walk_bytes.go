package mdb

import (
	"bytes"
	"unicode/utf16"
	"unicode/utf8"
)

// A span is where a field's bytes or text lie: its offset in the high half,
// its length in the low half, and the top bit set if it is in the scratch
// buffer and not the packet.
type span uint64

const inScratch span = 1 << 63

func newSpan(offset, n int) span { return span(offset)<<32 | span(n) }

func (r *Record) resolve(s span) []byte {
	b := r.packet
	if s&inScratch != 0 {
		b = r.scratch
	}
	offset, n := int(s&^inScratch>>32), int(uint32(s))
	return b[offset : offset+n : offset+n]
}

func (s span) cut(n int) span { return s>>32<<32 | span(n) }

// bytes reads a field of bytes or text.
func (r *Record) bytes(c cell) error {
	e := &c.t.Encoding
	left := 8*len(r.packet) - r.at
	box, err := r.box(e, left)
	switch {
	case err != nil:
		return err
	case left < 0 || e.Size.Rest && left < e.Size.N || box > left || e.LengthBits > left:
		return blame[cutShort](c.p)
	}
	start, content := r.at+e.LengthBits, box-e.LengthBits
	switch {
	case e.LengthBits > 0:
		n := min(e.getWidth(r.packet, r.at, e.LengthBits), maxBits/8+1)
		if box == variable {
			box = e.LengthBits + 8*int(n)
		}
		if content = 8 * int(n); content > box-e.LengthBits {
			return blame[badLength](c.p)
		}
	case box == variable:
		if content = r.terminated(e, left); content == variable {
			return blame[cutShort](c.p)
		}
		box = content + 8*len(e.Terminator)
	}
	switch {
	case e.MaxBits > 0 && content > e.MaxBits, content%8 != 0 && (e.Form != Octets || e.delimited()):
		return blame[badLength](c.p)
	case !r.take(box):
		return blame[cutShort](c.p)
	case r.spend(content / 128):
		return errWork
	}
	s := r.gather(start, content)
	s = s.cut(e.textLen(r.resolve(s)))
	if e.Form == UTF16 || e.Form == Latin1 {
		s = r.transcode(e, r.resolve(s))
	}
	r.cells, r.bits = append(r.cells, c), append(r.bits, uint64(s))
	return nil
}

// box returns the bits that a field takes, or variable if its content decides.
func (r *Record) box(e *Encoding, left int) (int, error) {
	switch z := &e.Size; {
	case z.Rest:
		return max(left-z.N, 0), nil
	case z.Of == nil && z.N == 0 && e.delimited():
		return variable, nil
	}
	return r.scope.count(&e.Size)
}

// unit returns the bytes in one unit of text.
func (e *Encoding) unit() int {
	if e.Form == UTF16 {
		return 2
	}
	return 1
}

// terminated returns the bits before the next terminator, or variable if there is none.
func (r *Record) terminated(e *Encoding, left int) int {
	n := 8 * len(e.Terminator)
	want := getBits(e.Terminator, 0, n)
	for i := 0; i+n <= left && !r.spend(1); i += 8 * e.unit() {
		if getBits(r.packet, r.at+i, n) == want {
			return i
		}
	}
	return variable
}

func (e *Encoding) beforeTerminator(b []byte) int {
	for i := 0; len(e.Terminator) > 0 && e.LengthBits == 0 && i < len(b); i += e.unit() {
		if bytes.HasPrefix(b[i:], e.Terminator) {
			return i
		}
	}
	return len(b)
}

// textLen returns how much of a field's content comes before its terminator or padding.
func (e *Encoding) textLen(b []byte) int {
	unit := e.unit()
	b = b[:e.beforeTerminator(b)]
	for e.TrimZeros && len(b) >= unit && b[len(b)-1]|b[len(b)-unit] == 0 {
		b = b[:len(b)-unit]
	}
	return len(b)
}

// gather returns n bits of the packet as bytes, copying them only if it must.
func (r *Record) gather(at, n int) span {
	if at%8 == 0 && n%8 == 0 {
		return newSpan(at/8, n/8)
	}
	s := inScratch | newSpan(len(r.scratch), (n+7)/8)
	for n > 0 {
		take := (n-1)%8 + 1
		r.scratch = append(r.scratch, byte(getBits(r.packet, at, take)))
		at, n = at+take, n-take
	}
	return s
}

// transcode turns text into UTF-8.
func (r *Record) transcode(e *Encoding, b []byte) span {
	start := len(r.scratch)
	if e.Form == Latin1 {
		for _, c := range b {
			r.scratch = utf8.AppendRune(r.scratch, rune(c))
		}
		return inScratch | newSpan(start, len(r.scratch)-start)
	}
	little := e.LittleEndian
	if len(b) >= 2 && (b[0] == 0xfe && b[1] == 0xff || b[0] == 0xff && b[1] == 0xfe) {
		little, b = b[0] == 0xff, b[2:]
	}
	unit := func(b []byte) rune {
		if little {
			return rune(b[1])<<8 | rune(b[0])
		}
		return rune(b[0])<<8 | rune(b[1])
	}
	for ; len(b) >= 2; b = b[2:] {
		c := unit(b)
		if len(b) >= 4 {
			if pair := utf16.DecodeRune(c, unit(b[2:])); pair != utf8.RuneError {
				c, b = pair, b[2:]
			}
		}
		r.scratch = utf8.AppendRune(r.scratch, c)
	}
	if len(b) > 0 {
		r.scratch = utf8.AppendRune(r.scratch, utf8.RuneError)
	}
	return inScratch | newSpan(start, len(r.scratch)-start)
}
