package table

import (
	"errors"
	"fmt"
	"strings"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/text"
	"github.com/tmtc/tmtc/mdb"
)

// primaryHeader has CCSDSPy's names for the fields that have no rows.
var primaryHeader = []struct {
	name         string
	offset, bits int
}{
	{"CCSDS_VERSION_NUMBER", 0, 3}, {"CCSDS_PACKET_TYPE", 3, 1}, {"CCSDS_SECONDARY_FLAG", 4, 1}, {"CCSDS_APID", 5, 11},
	{"CCSDS_SEQUENCE_FLAG", 16, 2}, {"CCSDS_SEQUENCE_COUNT", 18, 14}, {"CCSDS_PACKET_LENGTH", 32, 16},
}

// A layout turns rows into a container.
type layout struct {
	cfg     Config
	db      *mdb.Database
	c       *mdb.Container
	byName  map[string]*mdb.Parameter
	offsets bool // the table has them
	phase   int  // the position within a byte, or unknown
	warned  bool // of a row inside the header

	expanding *mdb.Size // the dimension of the array that fills the packet
	footer    []int     // the sizes of the rows after it
}

const unknown = -1

func newLayout(name string, at mdb.Place, cfg Config) *layout {
	c := &mdb.Container{Name: name, Place: at}
	l := &layout{cfg: cfg, c: c, byName: map[string]*mdb.Parameter{}}
	l.db = &mdb.Database{Name: name, Containers: []*mdb.Container{c}, Root: c}
	for _, h := range primaryHeader {
		t := &mdb.Type{Encoding: mdb.Encoding{Size: mdb.Size{N: h.bits}}}
		l.add(mdb.Entry{Parameter: &mdb.Parameter{Name: h.name, Place: at, Type: t}})
	}
	return l
}

func (l *layout) add(e mdb.Entry) {
	if p := e.Parameter; !p.Hidden {
		l.db.Parameters, l.byName[p.Name] = append(l.db.Parameters, p), p
	}
	l.c.Entries = append(l.c.Entries, e)
}

func (l *layout) read(s *sheet) error {
	cols, err := readColumns(s, l.db)
	if err != nil {
		return err
	}
	l.offsets = cols.index[colOffset] != 0
	for n := 0; ; n++ {
		cells, at, err := s.row()
		switch {
		case err != nil:
			return err
		case cells == nil && n == 0:
			return refuse(tmtc.ErrSyntax, l.c.Place, "the table has no fields")
		case cells == nil:
			l.placeFooter()
			return nil
		case n == maxRows:
			return refuse(tmtc.ErrLimit, at, "a table may have at most 131072 rows")
		}
		r, err := cols.row(cells)
		if strings.HasPrefix(cells[0], "#") {
			if _, notField := whole("", r[colLength], 1); notField != nil {
				continue // a comment
			}
			// To drop it or to keep it would each be a guess at where the next field lies.
			err = errors.New("the field seems to be commented out: delete the row, or make it fill")
		}
		if err == nil {
			err = l.field(&r, at)
		}
		if err != nil {
			why := strings.TrimPrefix(r[colName]+": "+err.Error(), ": ")
			if p := l.db.Report(at, why); l.c.Unusable == nil {
				l.c.Unusable = p
			}
		}
	}
}

func (l *layout) field(r *row, at mdb.Place) error {
	kind, shape, isArray := strings.Cut(r[colType], "(")
	kind = strings.ToLower(strings.TrimSpace(kind))
	t, err := scalar(kind, r)
	if err != nil {
		return err
	}
	p := &mdb.Parameter{Name: r[colName], Description: r[colDescription], Place: at, Type: t, Hidden: kind == "fill"}
	e, width := mdb.Entry{Parameter: p}, t.Encoding.Size.N
	size := width
	if isArray {
		if p.Type, size, err = l.array(t, shape, r); err != nil {
			return err
		}
	}
	if l.offsets {
		if e.Offset.N, err = whole("bit_offset", r[colOffset], 0); err != nil {
			return err
		}
		if e.From = mdb.Start; l.cfg.OffsetsFromData {
			e.Offset.N += headerBits
		}
		l.phase = e.Offset.N % 8
	}
	if err := l.advance(t, size); err != nil {
		return err
	}
	switch first := l.byName[p.Name]; {
	case p.Hidden:
	case p.Name == "":
		return errors.New("the row has no name")
	case first != nil && l.offsets && kind == "uint" && !isArray && isHeader(p.Name, e.Offset.N, width):
		return nil
	case first != nil && first.Place == l.c.Place:
		return errors.New("the name belongs to the primary header, which needs no rows")
	case first != nil:
		return fmt.Errorf("line %d has the same name", first.Place.Line)
	}
	if l.offsets && e.Offset.N < headerBits && !l.warned {
		l.warned = true
		l.db.Report(at, fmt.Sprintf("%s lies inside the primary header, at bit %d: do the offsets count from the data field?", p.Name, e.Offset.N))
	}
	if err := l.noteFooter(p, size); err != nil {
		return err
	}
	l.add(e)
	return nil
}

func isHeader(name string, offset, bits int) bool {
	for _, h := range primaryHeader {
		if h.name == name {
			return h.offset == offset && h.bits == bits
		}
	}
	return false
}

// advance moves past a field, which must be whole bytes if it is little-endian.
func (l *layout) advance(t *mdb.Type, size int) error {
	phase, width := l.phase, t.Encoding.Size.N
	switch {
	case size == unknown && width%8 != 0:
		l.phase = unknown
	case size != unknown && phase != unknown:
		l.phase = (phase + size) % 8
	}
	if t.Encoding.LittleEndian && (phase != 0 || width%8 != 0) {
		return errors.New("a little-endian field must start on a byte and fill whole bytes")
	}
	return nil
}

func (l *layout) noteFooter(p *mdb.Parameter, size int) error {
	switch t := p.Type; {
	case l.expanding == nil && t.Class == mdb.Array && t.Dims[0].Rest:
		l.expanding = &t.Dims[0]
	case l.expanding == nil:
	case l.offsets:
		return errors.New("in a table with offsets, no row may follow an array that expands")
	case size == unknown:
		return errors.New("a row after an array that expands must have a fixed size")
	case l.expanding.N+size > packetBits:
		return errTooLarge
	default:
		l.expanding.N += size
		l.footer = append(l.footer, size)
	}
	return nil
}

// placeFooter puts the rows after an array that expands at the end of the packet.
func (l *layout) placeFooter() {
	after := 0
	for i := range l.footer {
		e := &l.c.Entries[len(l.c.Entries)-1-i]
		e.From, e.Offset.N = mdb.End, after
		after += l.footer[len(l.footer)-1-i]
	}
}

func scalar(kind string, r *row) (*mdb.Type, error) {
	bits, err := whole("bit_length", r[colLength], 1)
	t := &mdb.Type{Unit: r[colUnit], Encoding: mdb.Encoding{Size: mdb.Size{N: bits}}}
	e, fits, sizes := &t.Encoding, bits <= 64, "at most 64"
	switch kind {
	case "uint":
	case "int":
		e.Form = mdb.TwosComplement
	case "float":
		e.Form, fits, sizes = mdb.IEEE754, bits == 16 || bits == 32 || bits == 64, "16, 32 or 64"
	case "str":
		t.Class, e.Form, e.TrimZeros, fits, sizes = mdb.String, mdb.UTF8, true, bits%8 == 0, "a multiple of 8"
	case "fill":
		if !fits {
			t.Class, e.Form, fits = mdb.Binary, mdb.Octets, true
		}
	default:
		return nil, fmt.Errorf("data_type must be uint, int, float, str or fill, not %s", text.Quote(r[colType]))
	}
	if err != nil {
		return nil, err
	}
	if !fits {
		return nil, fmt.Errorf("the bit_length of %s must be %s, not %d", kind, sizes, bits)
	}
	switch strings.ToLower(r[colByteOrder]) {
	case "", "big":
	case "little":
		e.LittleEndian = kind != "str" && kind != "fill" && bits > 8
	default:
		return nil, fmt.Errorf("byte_order must be big or little, not %s", text.Quote(r[colByteOrder]))
	}
	return t, nil
}

var errTooLarge = errors.New("it is larger than any packet")

// array reads a shape, and returns the size of the array if that is fixed.
func (l *layout) array(element *mdb.Type, shape string, r *row) (*mdb.Type, int, error) {
	shape, closed := strings.CutSuffix(shape, ")")
	if !closed {
		return nil, 0, fmt.Errorf("data_type %s does not end in a bracket", text.Quote(r[colType]))
	}
	t := &mdb.Type{Class: mdb.Array, Element: element}
	switch shape = strings.TrimSpace(shape); {
	case shape == "expand":
		t.Dims = []mdb.Size{{Rest: true}}
		return t, unknown, nil
	case l.byName[shape] != nil && strings.Trim(shape, "0123456789") != "":
		p := l.byName[shape]
		if p.Type.Class != mdb.Number || p.Type.Encoding.Form == mdb.IEEE754 {
			return nil, 0, fmt.Errorf("its size is %s, which is not a whole number", shape)
		}
		t.Dims = []mdb.Size{{Of: &mdb.Ref{Parameter: p, Raw: true}, Times: 1}}
		return t, unknown, nil
	}
	size := int64(element.Encoding.Size.N)
	for dim := range strings.SplitSeq(strings.TrimSuffix(shape, ","), ",") {
		n, err := whole("", strings.TrimSpace(dim), 1)
		if err != nil {
			return nil, 0, fmt.Errorf("its shape must be numbers, expand or the name of an earlier field, not %s", text.Quote(shape))
		}
		if size *= int64(n); size > packetBits {
			return nil, 0, errTooLarge
		}
		t.Dims = append(t.Dims, mdb.Size{N: n})
	}
	if order := r[colArrayOrder]; len(t.Dims) > 1 && order != "" && !strings.EqualFold(order, "C") {
		return nil, 0, fmt.Errorf("array_order %s is not supported", text.Quote(order))
	}
	return t, int(size), nil
}
