package link

import (
	"math/bits"

	"github.com/tmtc/tmtc/fsm/hifi"
	"github.com/tmtc/tmtc/hifitc"
	"github.com/tmtc/tmtc/hifitc/eeprom"
)

// ProgramWords is the size of program memory (section 9.4.3.1).
const ProgramWords = 0x7ffff

// FitsHigh reports whether the high side of a copy lies in program memory, with
// room between it and the low side for the copying routine (section 9.4.3.1).
func FitsHigh(r hifitc.Range) bool {
	return r.Address > 0 && r.Count > 0 && eeprom.Update{High: r.Address, CopyLen: r.Count}.Check() == nil
}

// Loads is the set of the words of program memory that the application has loaded
// and no check has covered since. The zero value is empty.
type Loads struct {
	set [(ProgramWords + 63) / 64]uint64
	n   int

	// first and end bound all that was loaded since the last copy, checked or not.
	first, end uint32
}

// Clear empties the set.
func (l *Loads) Clear() {
	if l.n > 0 || l.end > 0 {
		*l = Loads{}
	}
}

// Note takes account of a command that was carried out in the state s.
func (l *Loads) Note(s hifi.State, r *Reading) {
	if r.Op == hifitc.OpCopyMemToHigh || r.Op == hifitc.OpCopyMemToLow {
		l.first, l.end = 0, 0
	}
	switch {
	case s.Mode() <= hifi.Rescue:
		l.Clear()
	case r.Range.Memory != hifitc.PRAM:
	case r.Op == hifitc.OpLoadPRAM:
		if l.end == 0 || r.Range.Address < l.first {
			l.first = r.Range.Address
		}
		l.end = max(l.end, r.Range.Address+r.Range.Count)
		l.each(r.Range, func(cell *uint64, mask uint64) {
			l.n += bits.OnesCount64(mask &^ *cell)
			*cell |= mask
		})
	case r.Op == hifitc.OpCheckMemory, r.Op == hifitc.OpCheckPMMemory, r.Op == hifitc.OpCopyMemToHigh:
		l.each(r.Range, func(cell *uint64, mask uint64) {
			l.n -= bits.OnesCount64(mask & *cell)
			*cell &^= mask
		})
	}
}

// outside reports whether the set has a word that is not in r.
func (l *Loads) outside(r hifitc.Range) bool {
	left := l.n
	l.each(r, func(cell *uint64, mask uint64) { left -= bits.OnesCount64(mask & *cell) })
	return left > 0
}

// missedBy reports whether a copy of r would leave out a word loaded since the last copy.
func (l *Loads) missedBy(r hifitc.Range) bool {
	return l.end > 0 && (l.first < r.Address || uint64(l.end) > uint64(r.Address)+uint64(r.Count))
}

// Span returns the least range that holds the set, or false if that is empty.
func (l *Loads) Span() (r hifitc.Range, ok bool) {
	for i := 0; i < len(l.set) && l.n > 0; i++ {
		if cell := l.set[i]; cell != 0 {
			if !ok {
				r.Address, ok = uint32(64*i+bits.TrailingZeros64(cell)), true
			}
			r.Count = uint32(64*i+bits.Len64(cell)) - r.Address
		}
	}
	return r, ok
}

// each visits the cells that r touches, with the bits of r in each.
func (l *Loads) each(r hifitc.Range, visit func(cell *uint64, mask uint64)) {
	end := min(uint64(r.Address)+uint64(r.Count), ProgramWords)
	for at := uint64(r.Address); at < end; {
		n := min(64-at%64, end-at)
		visit(&l.set[at/64], (1<<n-1)<<(at%64))
		at += n
	}
}
