package fits

import "math"

const (
	maxColumns = 999
	maxData    = 1 << 50 // bytes in one unit; sizes up to this are exact as float64
)

// A Column is where a table keeps one value in each row, and how.
type Column struct {
	Offset, Len int     // in bytes
	Type        byte    // the letter of TFORM, such as 'B' or 'D'; 0 if there is no such column
	Zero, Scale float64 // a value is Zero + Scale * what is stored
}

// In returns the column's part of a row.
func (c Column) In(row []byte) []byte { return row[c.Offset:][:c.Len] }

// A header is what has been read of one unit's header. Its numbers are floats so
// that they cannot overflow, and one that is missing or malformed is NaN.
type header struct {
	primary, binaryTable, named bool // named: it has the name of the table that is wanted

	bitpix, axes, heap, groups float64
	axesSeen                   int
	elements                   float64 // the product of the axes so far
	rowLen, rows               float64

	fields  float64
	columns []field        // from 1
	wanted  [maxWanted]int // the numbers of the columns that are wanted, or 0
}

type field struct {
	size, zero, scale float64
	letter            byte
}

func (h *header) reset(primary bool) {
	nan := math.NaN()
	*h = header{primary: primary, bitpix: nan, axes: nan, fields: nan, groups: 1, elements: 1, columns: h.columns[:0]}
}

func (h *header) column(n int) *field {
	for len(h.columns) <= n {
		h.columns = append(h.columns, field{size: math.NaN(), scale: 1})
	}
	return &h.columns[n]
}

func (h *header) add(c card, t *Table) {
	switch root, n := c.indexed(); {
	case n == 0:
		h.addPlain(c, t)
	case n > maxColumns:
	case string(root) == "NAXIS":
		h.addAxis(n, c.count())
	case string(root) == "TFORM":
		f := h.column(n)
		f.letter, f.size = form(c.text())
	case string(root) == "TZERO":
		h.column(n).zero = c.number()
	case string(root) == "TSCAL":
		h.column(n).scale = c.number()
	case string(root) == "TTYPE":
		for i, name := range t.Columns {
			if h.wanted[i] == 0 && sameName(c.text(), name) {
				h.wanted[i] = n
			}
		}
	}
}

func (h *header) addPlain(c card, t *Table) {
	switch string(c.keyword()) {
	case "XTENSION":
		h.binaryTable = sameName(c.text(), "BINTABLE")
	case "EXTNAME":
		h.named = !h.primary && sameName(c.text(), t.Name)
	case "BITPIX":
		h.bitpix = math.Abs(c.number())
	case "NAXIS":
		h.axes = c.count()
	case "PCOUNT":
		h.heap = c.count()
	case "GCOUNT":
		h.groups = c.count()
	case "TFIELDS":
		h.fields = c.count()
	}
}

// addAxis relies on the standard's order: NAXIS, then each axis in turn.
func (h *header) addAxis(n int, length float64) {
	if n != h.axesSeen+1 || float64(n) > h.axes {
		return
	}
	h.axesSeen, h.elements = n, h.elements*length
	if n == 1 {
		h.rowLen = length
	} else {
		h.rows = length
	}
}

// form reads a TFORM of a binary table, such as "122B". The size is NaN if it cannot.
func form(v []byte) (letter byte, size float64) {
	repeat, digits, v := cutDigits(0, v)
	if digits == 0 {
		repeat = 1
	}
	if len(v) > 0 {
		letter = v[0]
	}
	switch letter {
	case 'X':
		return letter, math.Ceil(repeat / 8)
	case 'L', 'B', 'A':
		return letter, repeat
	case 'I':
		return letter, 2 * repeat
	case 'J', 'E':
		return letter, 4 * repeat
	case 'K', 'D', 'C', 'P':
		return letter, 8 * repeat
	case 'M', 'Q':
		return letter, 16 * repeat
	}
	return letter, math.NaN()
}

// dataLen returns the size of the unit's data with its padding.
func (h *header) dataLen() (int64, error) {
	size := h.bitpix / 8 * h.groups * (h.heap + h.elements)
	switch b := h.bitpix; {
	case b != 8 && b != 16 && b != 32 && b != 64, float64(h.axesSeen) != h.axes, math.IsNaN(size):
		return 0, errSize
	case h.axes == 0:
		return 0, nil
	case size > maxData:
		return 0, errHuge
	}
	return (int64(size) + blockLen - 1) / blockLen * blockLen, nil
}

// layout finds the columns that are wanted.
func (h *header) layout() (found [maxWanted]Column, err error) {
	switch {
	case !h.binaryTable || h.bitpix != 8 || h.axes != 2 || h.groups != 1:
		return found, errNotBinary
	case h.rowLen > MaxRowLen:
		return found, errLongRow
	case !(h.fields <= maxColumns):
		return found, errColumns
	}
	offset := 0.0
	for n := 1; n <= int(h.fields); n++ {
		f := h.column(n)
		if !(offset+f.size <= h.rowLen) {
			return found, errColumns
		}
		for i, wanted := range h.wanted {
			if wanted == n {
				found[i] = Column{int(offset), int(f.size), f.letter, f.zero, f.scale}
			}
		}
		offset += f.size
	}
	if offset != h.rowLen || offset == 0 {
		return found, errColumns
	}
	return found, nil
}
