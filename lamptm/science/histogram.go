package science

import (
	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

const (
	// MaxCount is where a histogram's counters stop. A counter that holds it is
	// saturated: the true count may be higher.
	MaxCount = 1<<16 - 1
	// PulseBins is the number of bins in the pulse height distribution.
	PulseBins = 64
)

var (
	errPulseHeight = errs.New(tmtc.ErrValue, "science: pulse height is not 0 to 63")
	errCorner      = errs.New(tmtc.ErrValue, "science: histogram has counts in the reserved corner")
)

// pulseWord returns the address of a pulse height bin. The bins fill the start
// of the second and third rows.
func pulseWord(bin int) int { return (1+bin/segmentColumns)*Columns + bin%segmentColumns }

// Count returns the photons that a histogram counted at a pixel. It is 0 for a
// pixel list, off the detector, and in the corner of 4 rows by 32 columns that
// holds the header and the pulse heights.
func (f Frame) Count(row, column int) uint16 {
	if !f.is(KindHistogram) || !live(row, column) {
		return 0
	}
	return f.b.word(row*Columns + column)
}

// Saturated returns how many pixels of a histogram hold [MaxCount].
func (f Frame) Saturated() int {
	if !f.is(KindHistogram) {
		return 0
	}
	n := 0
	for i := range liveWords {
		if f.b.word(i) == MaxCount {
			n++
		}
	}
	return n
}

// PulseHeights returns a histogram's count of photons by pulse height. It is all
// zero for a pixel list.
func (f Frame) PulseHeights() (bins [PulseBins]uint16) {
	if f.is(KindHistogram) {
		for i := range bins {
			bins[i] = f.b.word(pulseWord(i))
		}
	}
	return bins
}

// A Histogram is an exposure being built, for [AppendHistogram]. The zero
// Histogram is empty.
type Histogram struct {
	Counts       [Rows][Columns]uint16
	PulseHeights [PulseBins]uint16
}

// Add counts one photon as the instrument does, stopping at [MaxCount]. It
// refuses a pixel that is off the detector or in the reserved corner.
func (h *Histogram) Add(row, column, pulseHeight int) error {
	switch {
	case !live(row, column):
		return errPixel
	case uint(pulseHeight) >= PulseBins:
		return errPulseHeight
	}
	for _, n := range [...]*uint16{&h.Counts[row][column], &h.PulseHeights[pulseHeight]} {
		if *n < MaxCount {
			*n++
		}
	}
	return nil
}

// AppendHistogram appends a frame that holds hist. On error it returns dst as it
// was.
func AppendHistogram(dst []byte, h Header, hist *Histogram) ([]byte, error) {
	if h.Kind != KindHistogram {
		return dst, errWrongKind
	}
	for row := range segmentRows {
		if [segmentColumns]uint16(hist.Counts[row][:]) != [segmentColumns]uint16{} {
			return dst, errCorner
		}
	}
	dst, m, err := appendBlank(dst, h)
	if err != nil {
		return dst, err
	}
	for i := range liveWords {
		m.set(i, hist.Counts[i/Columns][i%Columns])
	}
	for i, n := range hist.PulseHeights {
		m.set(pulseWord(i), n)
	}
	return dst, nil
}
