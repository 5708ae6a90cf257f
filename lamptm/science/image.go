package science

import "encoding/binary"

// An Image sums the photons of any number of frames by pixel. The zero Image is
// empty. It takes 256 KiB, so pass it by pointer.
type Image struct{ counts [words]uint64 }

// Add adds a frame: it bins the photons of a pixel list, or sums the counts of a
// histogram.
func (m *Image) Add(f Frame) {
	if !f.is(KindHistogram) {
		m.bin(f.list())
		return
	}
	for i := range liveWords {
		m.counts[i] += uint64(f.b.word(i))
	}
}

// bin has no branch on the kind of entry, which no processor can predict: a
// time hack adds 0 to some cell.
func (m *Image) bin(list []byte) {
	const cell = words - 1
	c := &m.counts
	for ; len(list) >= 8; list = list[8:] {
		w := binary.BigEndian.Uint64(list)
		photon := ^w
		c[w>>48&cell] += photon >> 63
		c[w>>32&cell] += photon >> 47 & 1
		c[w>>16&cell] += photon >> 31 & 1
		c[w&cell] += photon >> 15 & 1
	}
	for ; len(list) >= 2; list = list[2:] {
		w := binary.BigEndian.Uint16(list)
		c[w&cell] += uint64(^w >> 15)
	}
	c[0] = 0 // a zero word is no photon
}

// At returns the photons at a pixel, or 0 off the detector.
func (m *Image) At(row, column int) uint64 {
	if uint(row) >= Rows || uint(column) >= Columns {
		return 0
	}
	return m.counts[row*Columns+column]
}

// Spectrum returns the photons in each column. [Wavelength] gives its scale.
func (m *Image) Spectrum() (columns [Columns]uint64) {
	for i := range m.counts {
		columns[i%Columns] += m.counts[i]
	}
	return columns
}

// Total returns the number of photons in the image.
func (m *Image) Total() (n uint64) {
	for i := range m.counts {
		n += m.counts[i]
	}
	return n
}

// Totals returns the photons in a frame of either kind, as an [Image] would
// count them, and the time hacks in a pixel list.
func (f Frame) Totals() (photons, hacks int) {
	if f.is(KindHistogram) {
		for i := range liveWords {
			photons += int(f.b.word(i))
		}
	}
	for e := range f.Entries {
		hacks += int(e >> 15)
		if e-1 < hackBit-1 {
			photons++
		}
	}
	return photons, hacks
}
