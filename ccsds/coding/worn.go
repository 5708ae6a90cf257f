package coding

import "github.com/tmtc/tmtc/internal/scan"

// A worn marker has wrong bits in its first two bytes. That is how a Viterbi
// decoder leaves one that follows noise or a lost symbol. Noise has such a marker
// about once in a million bits, so only the stronger Reed-Solomon code can vouch for it.

// wornLen is the number of bytes at the start of a marker that may be worn.
const wornLen = 2

// newTailFinder returns a finder of the marker's end, or nil if markers must be
// exact. Another marker's end might match at two bits of one byte.
func (f *framer) newTailFinder() *finder {
	if f.marker != standardMarker || !f.checked() || f.Code.ParityLen() != ParityLen {
		return nil
	}
	return newFinder(f.marker[wornLen:])
}

// findMarker returns where the first marker in b starts, exact or worn, or -1.
func (f *framer) findMarker(b []byte) (int, phase) {
	if f.tails == nil {
		return f.finder.find(b)
	}
	for at := 0; at+len(f.marker) <= len(b); at++ {
		i, p := f.tails.find(b[at+wornLen:])
		if i < 0 {
			break
		}
		if at += i; f.marker.matches(b[at:], p) {
			return at, p
		}
	}
	return -1, phase{}
}

// cutWorn is cutMarked for a worn marker, which is noise unless a good block follows.
func (f *framer) cutWorn(rec []byte, end bool) scan.Cut {
	b, whole := rec[f.prefix:], f.phase.span(f.size)
	switch {
	case len(b) < whole && !end:
		return scan.Need(f.prefix+whole, errShort)
	case len(b) >= whole:
		// Looking inside before decoding keeps a flood of markers cheap.
		if inner, _ := f.findMarker(b[1:whole]); inner < 0 && f.decode(b) == nil {
			return f.cutMarked(rec, end)
		}
	}
	return f.skip(f.prefix + 1)
}
