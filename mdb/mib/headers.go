package mib

import (
	"cmp"
	"encoding/binary"
	"encoding/hex"
	"math/bits"
	"strings"

	"github.com/tmtc/tmtc/mdb"
)

// A header is the rows of pcdf.dat for one kind of command.
type header struct {
	fields []headerField
	bits   int
	bad    *mdb.Problem
}

// A headerField is an entry, or a place for a number from a command's row.
type headerField struct {
	entry mdb.Entry // for a place, its own VALUE
	kind  byte
	bits  int
	room  int // the bits that the whole number may have
	shift int // how many bits of the number go in later fields
}

// headerNumbers gives the column of ccf.dat that fills each kind of field.
var headerNumbers = map[byte]column{'A': {9, "APID"}, 'T': {7, "TYPE"}, 'S': {8, "STYPE"}, 'K': {20, "ACK"}}

// The places of the sequence count and the length, which the encoder fills.
const countBit, lengthBit, primaryBits = 18, 32, 48

// newHeader reads rows of pcdf.dat. parameters are the rows of pcpc.dat.
func newHeader(rows []*row, parameters map[string]*row) *header {
	h := &header{bad: ordered(rows, column{5, "BIT"})}
	for _, r := range rows {
		f := headerField{kind: r.needLetter(column{3, "TYPE"}, "FATSKPO"), bits: int(r.need(column{4, "LEN"}, 1, 64))}
		if r.order < int64(h.bits) || r.order > maxBits {
			r.fail("the field overlaps the one before it, or lies beyond any packet")
		}
		if h.bad = cmp.Or(h.bad, r.bad); h.bad != nil {
			break
		}
		base, v := 16, mdb.Uint(0)
		if f.kind != 'F' {
			base = r.radix(8, 16)
		}
		if r.text(7) != "" {
			v = r.value(column{7, "VALUE"}, base)
		}
		switch {
		case f.kind == 'O', f.kind == 'P' && r.order >= primaryBits:
			f.entry.Parameter = headerArgument(r, f.bits, v, parameters[r.text(6)])
		case f.kind == 'F', f.kind == 'K', f.kind == 'P' && r.order != countBit && r.order != lengthBit:
			u, ok := v.Uint()
			if f.entry.Fixed = constant(u, f.bits); !ok || bits.Len64(u) > f.bits {
				r.fail("VALUE does not fit in LEN bits")
			}
		}
		f.entry, f.room = at(int(r.order), f.entry), f.bits
		h.fields, h.bits, h.bad = append(h.fields, f), int(r.order)+f.bits, r.bad
	}
	h.spread('K', func(int) bool { return true })
	h.spread('A', func(total int) bool { return total == 11 })
	return h
}

// headerArgument returns a field, such as the source ID, that the sender may set.
func headerArgument(r *row, bits int, v mdb.Value, defined *row) *mdb.Parameter {
	p := &mdb.Parameter{Name: cmp.Or(r.text(6), r.text(2), "source"), Description: r.text(2), Place: r.at, Type: unsigned(bits), Default: v}
	if defined != nil && defined.is(3, "I") {
		p.Type.Encoding.Form = mdb.TwosComplement
	}
	return p
}

// spread divides a number among all the fields of its kind, top bits first, if
// their total size shows that they are its parts.
func (h *header) spread(kind byte, parts func(total int) bool) {
	total := 0
	for _, f := range h.fields {
		if f.kind == kind {
			total += f.bits
		}
	}
	if !parts(total) {
		return
	}
	left := total
	for i := range h.fields {
		if f := &h.fields[i]; f.kind == kind {
			left -= f.bits
			f.room, f.shift = total, left
		}
	}
}

// entries returns the header of the command on a row of ccf.dat, with room for more.
func (h *header) entries(r *row, more int) []mdb.Entry {
	entries := make([]mdb.Entry, 0, len(h.fields)+1+more)
	for _, f := range h.fields {
		if c, ok := headerNumbers[f.kind]; ok && (f.kind != 'K' || r.text(c.n) != "") {
			f.entry.Fixed = constant(uint64(r.need(c, 0, 1<<min(f.room, 32)-1))>>f.shift, f.bits)
		}
		entries = append(entries, f.entry)
	}
	return append(entries, at(h.bits, mdb.Entry{}))
}

func constant(u uint64, bits int) *mdb.Bits {
	return &mdb.Bits{Bytes: binary.BigEndian.AppendUint64(nil, u), Len: bits}
}

// fixedArea reads a row of cdf.dat that is constant bits.
func fixedArea(r *row) *mdb.Bits {
	n, c := int(r.need(column{4, "ELLEN"}, 0, maxBits)), column{9, "VALUE"}
	if r.text(c.n) == "" {
		r.note("a fixed area has no VALUE, and is sent as zeros")
	}
	digits := strings.TrimLeft(strings.TrimPrefix(strings.ToLower(r.text(c.n)), "0x"), "0")
	b, err := hex.DecodeString(strings.Repeat("0", len(digits)%2) + digits)
	if err != nil || len(b) > 0 && 8*(len(b)-1)+bits.Len8(b[0]) > n {
		r.refuse(c, "a number in hex that fits in ELLEN bits")
	}
	return &mdb.Bits{Bytes: b, Len: n}
}
