package science

import "encoding/binary"

// MaxEntries is the number of entries in a full pixel list.
const MaxEntries = 32767

const (
	hackBit    = 1 << 15
	hackPeriod = 1 << 15 // the counter wraps after this many ticks
)

// An Entry is one word of a pixel list: a photon or a time hack.
//
//	 15  14 .. 10  9 .. 0       15  14 .. 0
//	+---+---------+--------+   +---+---------+
//	| 0 |   row   | column |   | 1 | counter |
//	+---+---------+--------+   +---+---------+
//
// The manual gives the widths of row and column but not their order. The order
// assumed here makes a photon the address of its cell in a histogram; should it
// be wrong, the Entry is the word itself and can be taken apart another way.
type Entry uint16

// PhotonEntry returns the entry for a photon. It refuses a pixel that is off the
// detector or in the reserved corner.
func PhotonEntry(row, column int) (Entry, error) {
	if !live(row, column) {
		return 0, errPixel
	}
	return Entry(row*Columns + column), nil
}

// HackEntry returns the time hack for a tick count, of which the counter keeps
// the low 15 bits.
func HackEntry(ticks int64) Entry { return Entry(ticks) | hackBit }

// IsHack reports whether the entry is a time hack.
func (e Entry) IsHack() bool { return e&hackBit != 0 }

// Counter returns a time hack's counter.
func (e Entry) Counter() uint16 { return uint16(e &^ hackBit) }

// Pixel returns where a photon struck.
func (e Entry) Pixel() (row, column int) { return int(e) / Columns % Rows, int(e) % Columns }

// list returns the used part of a pixel list. The last frame of an acquisition
// ends in zero words, which are no photons: pixel (0, 0) is always masked.
func (f Frame) list() []byte {
	if !f.is(KindPixelList) {
		return nil
	}
	b := f.Data()
	for len(b) >= 8 && binary.LittleEndian.Uint64(b[len(b)-8:]) == 0 {
		b = b[:len(b)-8]
	}
	for len(b) >= 2 && b[len(b)-1]|b[len(b)-2] == 0 {
		b = b[:len(b)-2]
	}
	return b
}

// Len returns the number of entries in a pixel list, up to the zero words that
// end a partly filled one. It is 0 for a histogram.
func (f Frame) Len() int { return len(f.list()) / 2 }

// Entries yields the [Frame.Len] entries of a pixel list in order. A zero entry
// among them is yielded too, though it is no photon.
func (f Frame) Entries(yield func(Entry) bool) {
	for b := f.list(); len(b) >= 2; b = b[2:] {
		if !yield(Entry(binary.BigEndian.Uint16(b))) {
			return
		}
	}
}

// AppendPixelList appends a frame that holds up to [MaxEntries] entries. On
// error it returns dst as it was.
func AppendPixelList(dst []byte, h Header, entries []Entry) ([]byte, error) {
	switch {
	case h.Kind != KindPixelList:
		return dst, errWrongKind
	case len(entries) > MaxEntries:
		return dst, errDataLen
	}
	dst, m, err := appendBlank(dst, h)
	if err != nil {
		return dst, err
	}
	for i, e := range entries {
		m.set(1+i, uint16(e))
	}
	return dst, nil
}
