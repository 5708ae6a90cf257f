package science

import (
	"math"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/lampcmd"
)

var (
	errPattern  = errs.New(tmtc.ErrValue, "science: no frame is defined for this test pattern")
	errHackRate = errs.New(tmtc.ErrValue, "science: hack rate is above 7")
)

const (
	constantWord = 0xa5c3

	hackSpacing = 31
	maxHackRate = 7
	maxScatter  = 3

	spectrumFirst, spectrumLast = 98, 916
	darkRows                    = 2
	pulseMean, pulseDeviation   = 23, 12
	pulseArea, pulseLimit       = 8000 * 251, 64005
)

var (
	sources = [...]struct{ row, column int }{{2, 112}, {24, 112}, {30, 358}, {14, 420}, {9, 585}, {5, 716}, {5, 718}, {14, 912}}
	scatter = [...]int{0, 1, -2, -1, 0, 1, 2, -1, 0, -2, 1, -1, 0, 2, 1, 0, -1, -3, -2, 1, 2, -1, 0, 1, 3, -1}
)

// AppendPattern appends a frame that holds a test pattern (section 4.5.4). A
// frame of either kind can carry any of them. The manual defines only the
// constant one to the last word; for the others this is assumed:
//
//   - [lampcmd.ModeIncrementing] and [lampcmd.ModeDecrementing] count from a 0
//     that the header hides.
//   - [lampcmd.ModeHistogram] is one spectrum in columns 98 to 916, scaled for
//     each of rows 2 to 29, and a bell of pulse heights. The manual gives neither
//     the spectrum, the scales nor the places of the stimulator's spots. The first
//     two are made up here, and the spots are left out.
//   - [lampcmd.ModePixelList] starts with hack 0 and has a hack in every 31st
//     entry, 1<<hackRate ticks apart. The eight sources and the 26 offsets each
//     advance with every photon.
//
// The other modes define no frame and are refused. On error it returns dst as it
// was.
func AppendPattern(dst []byte, h Header, p lampcmd.Mode, hackRate uint8) ([]byte, error) {
	switch {
	case p == lampcmd.ModeDetector || p == lampcmd.ModeUnchanged || p > lampcmd.ModePixelList:
		return dst, errPattern
	case p == lampcmd.ModePixelList && hackRate > maxHackRate:
		return dst, errHackRate
	}
	dst, m, err := appendBlank(dst, h)
	if err != nil {
		return dst, err
	}
	switch p {
	case lampcmd.ModeIncrementing:
		m.fillRamp(1, 1)
	case lampcmd.ModeDecrementing:
		m.fillRamp(0xffff, 0xffff)
	case lampcmd.ModeConstant:
		m.fillRamp(constantWord, 0)
	case lampcmd.ModeHistogram:
		m.fillHistogram()
	case lampcmd.ModePixelList:
		m.fillPixelList(hackRate)
	}
	return dst, nil
}

// Pattern returns the test pattern that the frame holds, or [lampcmd.ModeDetector].
// It goes by what the manual does define, so it does not depend on the assumptions
// of [AppendPattern].
func (f Frame) Pattern() lampcmd.Mode {
	if f.b == nil {
		return lampcmd.ModeDetector
	}
	switch first := f.b.word(1); {
	case first <= 1 && f.b.isRamp(1):
		return lampcmd.ModeIncrementing
	case -first <= 1 && f.b.isRamp(0xffff):
		return lampcmd.ModeDecrementing
	case first == constantWord && f.b.isRamp(0):
		return lampcmd.ModeConstant
	case f.b.isHistogram():
		return lampcmd.ModeHistogram
	case f.b.isPixelList():
		return lampcmd.ModePixelList
	}
	return lampcmd.ModeDetector
}

func (m *memory) fillRamp(w, step uint16) {
	for i := 1; i < words; i++ {
		m.set(i, w)
		w += step
	}
}

func (m *memory) isRamp(step uint16) bool {
	for i := 2; i < words; i++ {
		if m.word(i)-m.word(i-1) != step {
			return false
		}
	}
	return true
}

func (m *memory) fillHistogram() {
	const lymanAlpha = 466 // the column of 121.6 nm
	for row := darkRows; row < Rows-darkRows; row++ {
		scale := min(255, 51*min(row-darkRows+1, Rows-darkRows-row))
		for column := spectrumFirst; column <= spectrumLast; column++ {
			line := 255 - 15*max(column-lymanAlpha, lymanAlpha-column)
			m.set(row*Columns+column, uint16(scale*max(line, 8+column/64)))
		}
	}
	for bin := range PulseBins {
		z := float64(bin-pulseMean) / pulseDeviation
		n := pulseArea * math.Exp(-z*z/2) / (pulseDeviation * math.Sqrt(2*math.Pi))
		m.set(pulseWord(bin), uint16(min(n, pulseLimit)))
	}
}

// isHistogram looks for the clipped pulse heights, and for rows that are all
// multiples of one spectrum. It leaves out three rows at each edge, where the
// stimulator's spots may lie.
func (m *memory) isHistogram() bool {
	const edge = 3
	if m.word(pulseWord(pulseMean)) != pulseLimit {
		return false
	}
	at := func(row, column int) uint32 { return uint32(m.word(row*Columns + column)) }
	var peakRow, peakColumn int
	var peak uint32
	for row := edge; row < Rows-edge; row++ {
		for column := firstLive(row); column < Columns; column++ {
			if at(row, column) > peak {
				peakRow, peakColumn, peak = row, column, at(row, column)
			}
		}
	}
	for row := edge; row < Rows-edge; row++ {
		for column := spectrumFirst; column <= spectrumLast; column++ {
			if at(row, column)*peak != at(row, peakColumn)*at(peakRow, column) {
				return false
			}
		}
	}
	return peakColumn >= spectrumFirst && peakColumn <= spectrumLast
}

func (m *memory) fillPixelList(hackRate uint8) {
	photons := 0
	for i := range MaxEntries {
		if i%hackSpacing == 0 {
			m.set(1+i, uint16(HackEntry(int64(i/hackSpacing)<<hackRate)))
			continue
		}
		s := sources[photons%len(sources)]
		m.set(1+i, uint16(s.row*Columns+s.column+scatter[photons%len(scatter)]))
		photons++
	}
}

// isPixelList looks for photons near the eight sources only, and for a time hack
// after every 30 or 31 of them, the two readings of "every 31 entries".
func (m *memory) isPixelList() bool {
	run, hacks := 0, 0
	for i := 1; i < words; i++ {
		e := Entry(m.word(i))
		if e.IsHack() {
			if hacks > 0 && run < hackSpacing-1 {
				return false
			}
			run, hacks = 0, hacks+1
		} else if run++; run > hackSpacing || !nearSource(e.Pixel()) {
			return false
		}
	}
	return true
}

func nearSource(row, column int) bool {
	for _, s := range sources {
		if row == s.row && column >= s.column-maxScatter && column <= s.column+maxScatter {
			return true
		}
	}
	return false
}
