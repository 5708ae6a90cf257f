package mdb

import (
	"encoding/binary"
	"math"
	"slices"
	"unsafe"
)

// DecodeFloats is [Decoder.Decode] for a caller who wants only the raw values,
// as a row for a table or a plot. It appends them to dst in the order of
// [Record.All], and returns the packet's container too. Text and bytes give NaN,
// and a whole number past 2⁵³ is rounded. After an error it appends nothing.
//
// It allocates when it first meets a container. The last record is no longer valid.
func (d *Decoder) DecodeFloats(dst []float64, b []byte) ([]float64, *Container, error) {
	w := d.rowFor(b)
	if w == nil {
		return d.decodeEach(dst, b)
	}
	n := len(dst)
	dst = slices.Grow(dst, w.width)[:n+w.width]
	if w.read(unsafe.Pointer(&dst[n]), unsafe.Pointer(&b[0])); len(w.others) > 0 {
		w.readOthers(dst[n:], b, &d.record)
	}
	return dst, w.c, nil
}

func (d *Decoder) decodeEach(dst []float64, b []byte) ([]float64, *Container, error) {
	r, err := d.Decode(b)
	if err == nil {
		for f := range r.All {
			dst = append(dst, floatOrNaN(f.Raw()))
		}
	}
	return dst, r.container, err
}

func floatOrNaN(v Value) float64 {
	if f, ok := v.Float(); ok {
		return f
	}
	return math.NaN()
}

// rowFor returns the row that reads b, or nil if that takes a call of Decode.
func (d *Decoder) rowFor(b []byte) *row {
	for i := range d.sources {
		s := &d.sources[i]
		if s.apids != nil && !s.takes(b) {
			continue
		}
		if !s.direct || len(b) < 8 || len(b) > maxBits/8 {
			break
		}
		c := s.recognize(b) // which checks that b holds all its fields
		if c == nil || c.CRC && checkCRC(b) != nil {
			break
		}
		if d.row == nil || d.row.c != c {
			if d.row = d.rows[c]; d.row == nil {
				d.row = newRow(c)
				d.rows[c] = d.row
			}
		}
		if d.row.width == 0 {
			break
		}
		return d.row
	}
	return nil
}

// A row reads the fields of a static container straight into floats. It sorts
// them by the work that they need, so that nothing is chosen field by field.
type row struct {
	c       *Container
	width   int
	plain   [][4]placing // unsigned numbers that leave the top bit of their word alone
	shifted []placing    // other whole numbers
	singles [][4]placing // floats of four whole bytes
	others  []struct{ cell, column int }
}

// A placing is a load, and where in a row its value goes.
type placing struct {
	load
	sign   uint64  // the sign bit, if there is one
	scale  float64 // takes the place of the shift in a plain number, being quicker
	column uintptr
}

func newRow(c *Container) *row {
	w := &row{c: c}
	var plain, singles []placing
	for i, cell := range c.whole.cells {
		if cell.hidden {
			continue
		}
		at, bits, e := int(c.whole.at[i]), cell.t.bits, &cell.t.Encoding
		s := placing{load: newLoad(at, bits), column: uintptr(w.width)}
		switch simple := bits <= 56 && !e.LittleEndian && !e.ReverseBits; {
		case simple && cell.mark == markSingle && at%8 == 0:
			s.offset = uint32(at / 8)
			singles = append(singles, s)
		case simple && cell.kind == KindUint && int(s.shift)+bits < 64:
			s.mask, s.scale = s.mask<<s.shift, math.Ldexp(1, -int(s.shift))
			plain = append(plain, s)
		case simple && cell.kind == KindInt:
			s.sign = 1 << (bits - 1)
			fallthrough
		case simple && cell.kind == KindUint:
			w.shifted = append(w.shifted, s)
		default:
			w.others = append(w.others, struct{ cell, column int }{i, w.width})
		}
		w.width++
	}
	w.plain, w.singles = inFours(plain), inFours(singles)
	return w
}

// inFours fills the last group with repeats, which only write a value again.
func inFours(list []placing) [][4]placing {
	groups := make([][4]placing, (len(list)+3)/4)
	for i := range 4 * len(groups) {
		groups[i/4][i%4] = list[min(i, len(list)-1)]
	}
	return groups
}

// read checks no bounds. out must have room for the row, and b must hold all
// the container's bytes and at least eight.
func (w *row) read(out, b unsafe.Pointer) {
	shifted, plain, singles := w.shifted, w.plain, w.singles
	for i := range shifted {
		s := &shifted[i]
		s.put(out, float64(int64((s.field(b)^s.sign)-s.sign)))
	}
	for i := range plain {
		s := &plain[i]
		s[0].putPlain(out, b)
		s[1].putPlain(out, b)
		s[2].putPlain(out, b)
		s[3].putPlain(out, b)
	}
	for i := range singles {
		s := &singles[i]
		s[0].putSingle(out, b)
		s[1].putSingle(out, b)
		s[2].putSingle(out, b)
		s[3].putSingle(out, b)
	}
}

func (w *row) readOthers(out []float64, b []byte, r *Record) {
	for _, k := range w.others {
		c := &w.c.whole.cells[k.cell]
		out[k.column] = floatOrNaN(r.raw(c, c.get(b, int(w.c.whole.at[k.cell]))))
	}
}

func (s *placing) put(out unsafe.Pointer, x float64) { *(*float64)(unsafe.Add(out, 8*s.column)) = x }

func (s *placing) putPlain(out, b unsafe.Pointer) {
	s.put(out, float64(int64(s.word(b)&s.mask))*s.scale)
}

func (s *placing) putSingle(out, b unsafe.Pointer) {
	s.put(out, float64(math.Float32frombits(binary.BigEndian.Uint32((*[4]byte)(unsafe.Add(b, s.offset))[:]))))
}
