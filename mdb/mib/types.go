package mib

import (
	"cmp"
	"math"

	"github.com/tmtc/tmtc/ccsds/timecode"
	"github.com/tmtc/tmtc/mdb"
)

// The parameter type codes, or PTCs. The format code, or PFC, gives the size.
const (
	ptcBoolean = 1 + iota
	ptcEnumerated
	ptcUnsigned
	ptcSigned
	ptcReal
	ptcBits
	ptcOctets
	ptcText
	ptcAbsoluteTime
	ptcRelativeTime
	ptcDeduced
	ptcPacket
	ptcSaved
)

// A format is a PTC and a PFC.
type format struct{ ptc, pfc int }

// readFormat reads the PTC in column n, and the PFC after it.
func readFormat(r *row, n int) format {
	return format{int(r.need(column{n, "PTC"}, ptcBoolean, ptcSaved)), int(r.number(column{n + 1, "PFC"}, 0, 0, maxBytes))}
}

func fixed(class mdb.Class, form mdb.Form, bits int) *mdb.Type {
	return &mdb.Type{Class: class, Encoding: mdb.Encoding{Form: form, Size: mdb.Size{N: bits}}}
}

func unsigned(bits int) *mdb.Type { return fixed(mdb.Number, mdb.Unsigned, bits) }

// numeric reports whether t is a plain number in the packet.
func numeric(t *mdb.Type) bool {
	return t.Class != mdb.Deduced && t.Class != mdb.Time && t.Encoding.Form < mdb.Octets
}

// whole reports whether t is a whole number in the packet.
func whole(t *mdb.Type) bool { return numeric(t) && t.Encoding.Form <= mdb.TwosComplement }

// newType returns the type of a format that means the same in telemetry and in
// commands. For any other it spoils the row.
func (m *reader) newType(r *row, f format) *mdb.Type {
	switch pfc := f.pfc; {
	case f.ptc == ptcBoolean && pfc == 0:
		return fixed(mdb.Boolean, mdb.Unsigned, 1)
	case (f.ptc == ptcEnumerated || f.ptc == ptcBits) && pfc >= 1 && pfc <= 64:
		return unsigned(pfc)
	case f.ptc == ptcUnsigned && pfc <= 16:
		return unsigned(integerBits(pfc))
	case f.ptc == ptcSigned && pfc <= 16:
		return fixed(mdb.Number, mdb.TwosComplement, integerBits(pfc))
	case f.ptc == ptcReal && (pfc == 1 || pfc == 2):
		return fixed(mdb.Number, mdb.IEEE754, 32*pfc)
	case f.ptc == ptcReal && (pfc == 3 || pfc == 4):
		return fixed(mdb.Number, mdb.MIL1750A, 16*(pfc-1))
	case f.ptc == ptcOctets:
		return m.tagged(r, fixed(mdb.Binary, mdb.Octets, 8*pfc))
	case f.ptc == ptcText:
		t := fixed(mdb.String, mdb.UTF8, 8*pfc)
		t.Encoding.TrimZeros = pfc > 0
		return m.tagged(r, t)
	case f.ptc == ptcAbsoluteTime && (pfc == 1 || pfc == 2):
		return coded(mdb.DaySegmented, 32+16*pfc, m.cfg.Epoch)
	case f.ptc == ptcAbsoluteTime && pfc == 30:
		return coded(mdb.SecondsMicros, 64, m.cfg.Epoch)
	case f.ptc == ptcAbsoluteTime && pfc >= 3 && pfc <= 18:
		return unsegmented(pfc-3, m.cfg.Epoch)
	case f.ptc == ptcRelativeTime && pfc >= 3 && pfc <= 18:
		t := unsegmented(pfc-3, nil)
		t.Encoding.Form = mdb.TwosComplement
		return t
	}
	r.fail("PTC %d with PFC %d is not supported", f.ptc, f.pfc)
	return unsigned(1)
}

func integerBits(pfc int) int {
	if pfc <= 12 {
		return pfc + 4
	}
	return [...]int{24, 32, 48, 64}[pfc-13]
}

// tagged gives a string of no fixed size its count of bytes.
func (m *reader) tagged(r *row, t *mdb.Type) *mdb.Type {
	if t.Encoding.Size.N > 0 {
		return t
	}
	if m.cfg.LengthTag == 0 {
		r.note("%s has a variable length, and its length tag is assumed to be one byte", r.text(1))
	}
	t.Encoding.LengthBits = 8 * cmp.Or(m.cfg.LengthTag, 1)
	return t
}

func coded(code mdb.TimeCode, bits int, epoch *timecode.Epoch) *mdb.Type {
	t := fixed(mdb.Time, mdb.Unsigned, bits)
	if t.Clock = (mdb.Clock{Epoch: epoch, Code: code}); epoch == nil {
		t.Unit = "s"
	}
	return t
}

// unsegmented returns a CUC time. sizes is as in the low four bits of a P-field:
// two for the bytes of seconds less one, and two for the bytes of fraction.
func unsegmented(sizes int, epoch *timecode.Epoch) *mdb.Type {
	coarse, fine := sizes/4+1, sizes%4
	t := coded(mdb.Count, 8*(coarse+fine), epoch)
	t.Clock.Tick = math.Ldexp(1, -8*fine)
	return t
}

// withPField returns the type of a time that its own P-field leads, and that
// field. The time is deduced from it, under keys that no on-board number has.
func (m *reader) withPField() (*mdb.Type, *mdb.Parameter) {
	const key = maxNumber + 1
	if m.db.Deduced[key+0x10] == nil {
		for sizes := range 16 {
			m.db.Deduced[key+0x10+uint64(sizes)] = unsegmented(sizes, new(timecode.Epoch))
			m.db.Deduced[key+0x20+uint64(sizes)] = unsegmented(sizes, m.cfg.Epoch)
		}
		for micros := range 2 {
			m.db.Deduced[key+0x40+uint64(micros)] = coded(mdb.DaySegmented, 48+16*micros, new(timecode.Epoch))
			m.db.Deduced[key+0x48+uint64(micros)] = coded(mdb.DaySegmented, 48+16*micros, m.cfg.Epoch)
		}
	}
	field := hidden("P-field", 8)
	field.Type.Calibrator = mdb.Polynomial{key, 1}
	return &mdb.Type{Class: mdb.Deduced, Selector: &mdb.Ref{Parameter: field}}, field
}

// littleEndian turns the bytes of t round, where that has a meaning.
func littleEndian(r *row, t *mdb.Type) {
	switch e := &t.Encoding; {
	case e.Form >= mdb.Octets, numeric(t) && e.Size.N <= 8:
	case numeric(t) && e.Size.N%8 == 0:
		e.LittleEndian = true
	default:
		r.fail("ENDIAN L is supported only for numbers of whole bytes")
	}
}

// hidden returns a field that only the layout needs.
func hidden(name string, bits int) *mdb.Parameter {
	return &mdb.Parameter{Name: name, Type: unsigned(bits), Hidden: true}
}

func rawOf(p *mdb.Parameter) *mdb.Ref { return &mdb.Ref{Parameter: p, Raw: true} }

func equals(p *mdb.Parameter, v mdb.Value) *mdb.Condition {
	return &mdb.Condition{Ref: *rawOf(p), Value: v}
}

func all(terms ...*mdb.Condition) *mdb.Condition { return &mdb.Condition{Op: mdb.And, Terms: terms} }

// never is a condition that does not hold.
func never() *mdb.Condition { return &mdb.Condition{Op: mdb.Or} }

// at returns e, placed at a bit of the packet.
func at(bit int, e mdb.Entry) mdb.Entry {
	e.From, e.Offset = mdb.Start, mdb.Size{N: bit}
	return e
}
