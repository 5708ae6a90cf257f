package science

const (
	segmentRows    = 4
	segmentColumns = 32
)

// Wavelength returns the wavelength of a column in nanometres (appendix I). The
// columns that see light are about 150 to 900: 65 to 199 nm.
func Wavelength(column int) float64 { return 0.179*float64(column) + 38.1 }

// A HotSegment is a block of 4 rows by 32 columns whose photons the instrument
// can be told to drop (section 2.1.1.4). Its value is that of the parameter: the
// top three bits give the rows and the other five the columns.
//
// Segment 0, the corner that holds a frame's header and pulse heights, is always
// dropped.
type HotSegment uint8

// HotSegmentAt returns the segment that covers a pixel, or false if the pixel is
// off the detector.
func HotSegmentAt(row, column int) (HotSegment, bool) {
	if uint(row) >= Rows || uint(column) >= Columns {
		return 0, false
	}
	return HotSegment(row/segmentRows<<5 | column/segmentColumns), true
}

// Corner returns the segment's first row and column.
func (s HotSegment) Corner() (row, column int) {
	return int(s>>5) * segmentRows, int(s&0x1f) * segmentColumns
}

// A Mask is the eight hot segments of the parameter file. The zero Mask is the
// one that the instrument starts with.
type Mask [8]HotSegment

// Passes reports whether the instrument would keep a photon at a pixel.
func (m Mask) Passes(row, column int) bool {
	s, _ := HotSegmentAt(row, column)
	for _, hot := range m {
		if s == hot {
			return false
		}
	}
	return s != 0
}

// live reports whether a photon can ever be recorded at a pixel.
func live(row, column int) bool {
	s, _ := HotSegmentAt(row, column)
	return s != 0
}

// firstLive returns the first column of a row that is not in the reserved corner.
func firstLive(row int) int {
	if row < segmentRows {
		return segmentColumns
	}
	return 0
}

// liveWords yields the address of each histogram cell outside the reserved corner.
func liveWords(yield func(int) bool) {
	for row := range Rows {
		for i := row*Columns + firstLive(row); i < (row+1)*Columns; i++ {
			if !yield(i) {
				return
			}
		}
	}
}
