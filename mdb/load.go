package mdb

import (
	"encoding/binary"
	"slices"
	"unsafe"
)

// A loader reads the cells of a run whose place is at the start of a byte.
type loader struct {
	size   int // the bytes that it reads
	parts  []part
	only   part    // set if loads are all that it takes
	slow   []int32 // the cells that a load cannot read
	signed []int32 // the cells whose signs must be extended once they are loaded
}

// A part is some loads, and then a stretch of fields that are each one byte.
type part struct {
	loads         []load
	shifted       int // the loads after these many need no shift
	offset, bytes int
}

// A load takes one field from the eight bytes at an offset.
type load struct {
	mask   uint64
	offset uint32
	shift  uint8
}

const minStretch = 16

// finish works out the loads. None of them reaches outside the run's bytes.
func (r *run) finish() {
	if r.size = (r.high + 7) / 8; r.low < 0 || r.size < 8 {
		return
	}
	p := part{loads: make([]load, 0, len(r.cells))}
	for i := 0; i < len(r.cells); i++ {
		if n := r.stretch(i); n >= minStretch {
			p.offset, p.bytes = int(r.at[i]/8), n
			r.parts, p, i = append(r.parts, p), part{loads: p.loads[len(p.loads):]}, i+n-1
			continue
		}
		at, t := int(r.at[i]), r.cells[i].t
		offset := max((at+t.bits+7)/8-8, 0) // so that most fields need no shift
		spare := 64 - (at - 8*offset) - t.bits
		switch c := &r.cells[i]; {
		case at < 8*offset || t.Encoding.LittleEndian || t.Encoding.ReverseBits:
			r.slow = append(r.slow, int32(i))
		case c.kind == KindInt:
			r.signed = append(r.signed, int32(i))
		}
		p.loads = append(p.loads, load{mask: ones(t.bits), offset: uint32(offset), shift: uint8(spare)})
		if spare != 0 {
			p.shifted = len(p.loads)
		}
	}
	if r.parts = append(r.parts, p); len(r.parts) == 1 && r.slow == nil {
		r.only = p
	}
}

// stretch returns how many cells from the i'th on are successive unsigned bytes.
func (r *run) stretch(i int) (n int) {
	for i+n < len(r.cells) && r.at[i]%8 == 0 && int(r.at[i+n]-r.at[i]) == 8*n {
		if c := &r.cells[i+n]; c.t.bits != 8 || c.kind != KindUint || c.t.Encoding.ReverseBits {
			break
		}
		n++
	}
	return n
}

// read appends the bits of each cell to dst. The run must lie within b.
func (r *run) read(dst []uint64, b []byte, place int) []uint64 {
	n := len(dst)
	dst = slices.Grow(dst, len(r.cells))[:n+len(r.cells)]
	out := dst[n:]
	if r.parts == nil || place%8 != 0 {
		for i := range r.cells {
			out[i] = r.cells[i].get(b, place+int(r.at[i]))
		}
		return dst
	}
	b = b[place/8:]
	_ = b[r.size-1] // the one check that the loads rely on
	rest := out
	for i := range r.parts {
		p := &r.parts[i]
		p.load(rest, unsafe.Pointer(&b[0]))
		if rest = rest[len(p.loads):]; p.bytes > 0 {
			widen(rest, b[p.offset:][:p.bytes])
			rest = rest[p.bytes:]
		}
	}
	for _, i := range r.slow {
		out[i] = r.cells[i].get(b, int(r.at[i]))
	}
	r.extend(out)
	return dst
}

// extend extends the signs of loaded bits.
func (r *run) extend(bits []uint64) {
	for _, i := range r.signed {
		bits[i] = uint64(signExtend(bits[i], r.cells[i].t.bits))
	}
}

// load is most of the time that decoding takes, so it does not check that the
// bytes at b are there: its callers have.
func (p *part) load(dst []uint64, b unsafe.Pointer) {
	loads := p.loads
	dst = dst[:len(loads)]
	i := 0
	for ; i < len(loads)-3; i += 4 {
		d, l := (*[4]uint64)(unsafe.Pointer(&dst[i])), (*[4]load)(unsafe.Pointer(&loads[i]))
		if i < p.shifted {
			d[0] = l[0].field(b)
			d[1] = l[1].field(b)
			d[2] = l[2].field(b)
			d[3] = l[3].field(b)
		} else {
			d[0] = l[0].word(b) & l[0].mask
			d[1] = l[1].word(b) & l[1].mask
			d[2] = l[2].word(b) & l[2].mask
			d[3] = l[3].word(b) & l[3].mask
		}
	}
	for ; i < len(loads); i++ {
		dst[i] = loads[i].field(b)
	}
}

func (l *load) word(b unsafe.Pointer) uint64 {
	return binary.BigEndian.Uint64((*[8]byte)(unsafe.Add(b, l.offset))[:])
}

func (l *load) field(b unsafe.Pointer) uint64 { return l.word(b) >> (l.shift & 63) & l.mask }

func widen(dst []uint64, b []byte) {
	dst = dst[:len(b)]
	i := 0
	for ; i+8 <= len(b); i += 8 {
		d, s := (*[8]uint64)(dst[i:i+8]), (*[8]byte)(b[i:i+8])
		d[0], d[1], d[2], d[3] = uint64(s[0]), uint64(s[1]), uint64(s[2]), uint64(s[3])
		d[4], d[5], d[6], d[7] = uint64(s[4]), uint64(s[5]), uint64(s[6]), uint64(s[7])
	}
	for ; i < len(b); i++ {
		dst[i] = uint64(b[i])
	}
}

// readWhole reads a packet that a shortcut has recognized.
func (r *Record) readWhole(c *Container, b []byte) {
	w := c.whole
	r.packet, r.container, r.cells, r.high, r.index.stage = b, c, w.cells, c.high, stale
	if n := len(w.only.loads); n > 0 && n <= cap(r.bits) && w.size <= len(b) {
		r.bits = r.bits[:n]
		w.only.load(r.bits, unsafe.Pointer(&b[0]))
		w.extend(r.bits)
	} else {
		r.bits = w.read(r.bits[:0], b, 0)
	}
}
