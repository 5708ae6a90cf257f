package mdb

import (
	"bytes"
	"unicode/utf16"
	"unicode/utf8"
)

// accept checks one value of p, notes it for references, and returns its raw value.
func (e *Encoder) accept(p *Parameter, t *Type, v Value, from origin) (Value, error) {
	x, err := e.convert(p, t, v, from)
	if err != nil {
		return Value{}, err
	}
	if fixed := e.slot(p).fixed; fixed != nil && from == fromCaller {
		if want, err := e.convert(p, t, fixed.Value, fromCommand); err != nil || !want.raw.Equal(x.raw) {
			return Value{}, blame[isFixed](p)
		}
	}
	s := e.slot(p)
	s.last, s.known = x, true
	return x.raw, nil
}

// convert works out a raw value that fits t. The result refers to nothing in v.
func (e *Encoder) convert(p *Parameter, t *Type, v Value, from origin) (sample, error) {
	x := sample{t: t}
	if !t.numeric() {
		ok := t.Class == String || t.Class == Binary || v.IsRaw()
		if !ok {
			return x, blame[oneWay](p)
		}
		if x.raw, ok = e.content(t, v); !ok || !t.allows(x.raw, x.raw) {
			return x, blame[misfit](p)
		}
		return x, nil
	}
	e.scope.unknown = nil
	cal, labels, convertible := e.scope.conversion(t)
	if !v.IsRaw() {
		if e.scope.unknown != nil { // another context might be the right one
			return x, blame[noValue](e.scope.unknown)
		}
		if !convertible {
			return x, blame[oneWay](p)
		}
		if v = t.engineering(v, labels); v.kind == KindNone {
			return x, blame[misfit](p)
		}
	}
	var eng Value
	if v.IsRaw() {
		x.raw = toNumber(v)
		eng = e.scope.convert(t, x.raw)
	} else {
		raw, ok := t.rawOf(v, cal, labels)
		if !ok {
			return x, blame[oneWay](p)
		}
		if x.raw = toNumber(raw); t.Class == Number || t.Class == Time {
			eng = Value{head: v.head, n: v.n}
			x.eng = eng
		}
	}
	_, fits := t.Encoding.bitsOf(x.raw)
	// The database may send a raw value that has no label, or whose engineering
	// value is not known. The caller may not, or Raw would get past every range.
	unknown := v.IsRaw() && eng.kind == KindNone
	switch {
	case !fits, unknown && from == fromCaller && t.Class == Enumerated:
		return x, blame[misfit](p)
	case unknown && !t.ValidRaw && t.Class != Enumerated && len(t.Valid) > 0:
		if from == fromCaller {
			return x, blame[oneWay](p)
		}
	case !t.allows(x.raw, eng):
		return x, blame[misfit](p)
	}
	return x, nil
}

// content copies bytes or text into e.text, reading hex for a binary argument.
func (e *Encoder) content(t *Type, v Value) (Value, bool) {
	start, s := len(e.text), v.view()
	e.scope.work -= len(s) / 16
	switch {
	case v.kind == KindText && t.Encoding.Form == Octets && t.Class != String:
		for s = hexDigits(s); s != ""; s = s[2:] {
			for len(s) > 1 && s[0] == ' ' {
				s = s[1:]
			}
			if len(s) < 2 || hexDigit(s[0])|hexDigit(s[1]) > 15 {
				return Value{}, false
			}
			e.text = append(e.text, hexDigit(s[0])<<4|hexDigit(s[1]))
		}
	case v.kind == KindText, v.kind == KindBytes:
		e.text = append(e.text, s...)
	default:
		return Value{}, false
	}
	raw := Bytes(e.text[start:])
	if t.Encoding.Form != Octets {
		raw.kind = KindText
	}
	return raw, true
}

// put places a raw value that has been accepted.
func (e *Encoder) put(p *Parameter, enc *Encoding, raw Value) error {
	at := e.at
	if enc.Form < Octets {
		bits, _ := enc.bitsOf(raw)
		err := e.moveTo(at + enc.Size.N)
		if err == nil {
			enc.put(e.buf, at, enc.Size.N, bits)
		}
		return err
	}
	b, ok := e.transcode(enc, raw)
	if !ok || len(b) > enc.room() || enc.beforeTerminator(b) != len(b) {
		return blame[misfit](p)
	}
	need := enc.LengthBits + 8*len(b)
	box, err := e.scope.count(&enc.Size)
	switch {
	case err != nil:
		return err
	case enc.Size.Rest, enc.Size.fixed() && box == 0 && enc.delimited():
		if box = need; enc.LengthBits == 0 {
			box += 8 * len(enc.Terminator)
		}
	case enc.Form == Octets && !enc.delimited(): // padding would change the meaning
		if spare := need - box; spare < 0 || spare > 7 || spare > 0 && b[0]>>(8-spare) != 0 {
			return blame[wrongSize](p)
		}
		return e.putBytes(b, box)
	case need > box:
		return blame[wrongSize](p)
	}
	if err := e.putBytes(nil, box); err != nil {
		return err
	}
	if enc.LengthBits > 0 {
		enc.put(e.buf, at, enc.LengthBits, uint64(len(b)))
	} else if need+8*len(enc.Terminator) <= box { // text that fills its field needs none
		copyBits(e.buf, at+need, enc.Terminator)
	} else if need < box && bytes.Count(enc.Terminator, []byte{0}) != len(enc.Terminator) {
		return blame[wrongSize](p)
	}
	copyBits(e.buf, at+enc.LengthBits, b)
	return nil
}

// room returns the most bytes of content that any field of this encoding holds.
func (e *Encoding) room() int {
	n := maxBits / 8
	if e.Size.fixed() && (e.Size.N > 0 || !e.delimited()) {
		n = (e.Size.N - e.LengthBits + 7) / 8
	}
	if e.MaxBits > 0 {
		n = min(n, (e.MaxBits+7)/8)
	}
	if e.LengthBits > 0 {
		n = min(n, int(ones(min(e.LengthBits, 30))))
	}
	return n
}

// transcode returns raw bytes or text as the packet holds them.
func (e *Encoder) transcode(enc *Encoding, raw Value) ([]byte, bool) {
	s := raw.view()
	if raw.kind = KindBytes; enc.Form == Octets || enc.Form == UTF8 {
		return raw.Bytes(), true
	}
	start := len(e.text)
	for _, c := range s {
		if enc.Form == Latin1 {
			if e.text = append(e.text, byte(c)); c > 0xff {
				return nil, false
			}
			continue
		}
		var units [2]uint16
		for _, u := range utf16.AppendRune(units[:0], c) {
			if enc.LittleEndian {
				u = u<<8 | u>>8
			}
			e.text = append(e.text, byte(u>>8), byte(u))
		}
	}
	return e.text[start:], utf8.ValidString(s)
}

// putBytes places the last n bits of b, with zeros in front if b is too short.
func (e *Encoder) putBytes(b []byte, n int) error {
	at := e.at
	e.scope.work -= n / 128
	if err := e.moveTo(at + n); err != nil {
		return err
	}
	for i := len(b) - 1; n > 0; i-- {
		var c byte
		if i >= 0 {
			c = b[i]
		}
		take := min(n, 8)
		n -= take
		putBits(e.buf, at+n, take, uint64(c))
	}
	return nil
}

func copyBits(dst []byte, at int, b []byte) {
	for i, c := range b {
		putBits(dst, at+8*i, 8, uint64(c))
	}
}
