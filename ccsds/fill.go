package ccsds

import (
	"encoding/binary"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/internal/scan"
)

// ErrFill is the fault that a [Scanner] yields for a run of zeros where a packet
// was due, as in a padded file. No data is lost by it. It matches [tmtc.ErrSync].
var ErrFill = errs.New(tmtc.ErrSync, "ccsds: zero fill in place of a packet")

// A real header starts with two zeros at most, bar a continuation on APID 0.
const maxLeadingZeros = 2

// zeros returns how many zeros b starts with.
func zeros(b []byte) (n int) {
	for len(b)-n >= 8 && binary.LittleEndian.Uint64(b[n:]) == 0 {
		n += 8
	}
	for n < len(b) && b[n] == 0 {
		n++
	}
	return n
}

// isFill reports whether zeros stand in b where a header is due.
func isFill(b []byte, end bool) bool {
	if len(b) >= HeaderLen {
		return binary.BigEndian.Uint32(b) == 0 && b[offLength]|b[offLength+1] == 0
	}
	return end && len(b) > maxLeadingZeros && zeros(b) == len(b)
}

// mayBeFill reports whether a header that starts with w is zeros, or has fill at its
// front. It then reads as a continuation on APID 0.
func mayBeFill(w uint32) bool { return w < 1<<segmentShift }

// shortFill returns how many bytes at the front of b are fill that is shorter than a
// header, and how many it takes to tell. Such fill is known only by the packet behind it.
func (f *framer) shortFill(b []byte, end bool) (n, need int) {
	if f.Prefix > 0 || f.lastID == 0 || f.continued || len(b) < HeaderLen || !mayBeFill(binary.BigEndian.Uint32(b)) {
		return 0, 0
	}
	fits := func(at int) (h head, ok bool) {
		need = max(need, at+HeaderLen)
		h = f.head(b, at)
		return h, h.id != 0 && h.whole() && h.version() == uint8(f.lastID>>versionShift)
	}
	last := zeros(b[:HeaderLen])
	for _, at := range [...]int{last, last - 1} {
		if h, ok := fits(at); ok && h.id == f.lastID {
			return at, need
		}
	}
	for _, at := range [...]int{last, last - 1} {
		if h, ok := fits(at); ok {
			behind := at + int(h.size)
			if _, ok := fits(behind); ok || leadsToZeros(b, behind, end) {
				return at, need
			}
		}
	}
	return 0, need
}

// leadsToZeros reports whether b has two zeros at the given offset, or ends there or in one.
func leadsToZeros(b []byte, at int, end bool) bool {
	if at > len(b) {
		return false
	}
	b = b[at:min(at+maxLeadingZeros, len(b))]
	return zeros(b) == len(b) && (end || len(b) == maxLeadingZeros)
}

// cutFill passes over the zeros at the front of b.
func (f *framer) cutFill(b []byte, end bool) scan.Cut {
	n, keep := zeros(b), f.Prefix+HeaderLen
	switch {
	case n == len(b) && end:
		return scan.Skip(n, ErrFill)
	case n < keep: // only the prefix is not zeros
		if size := f.Prefix + MinLen + f.Trailer; size <= len(b) || end {
			return scan.Skip(size, ErrFill)
		}
		return scan.Need(f.Prefix+MinLen+f.Trailer, ErrFill)
	case n > 2*keep: // enough is kept to be known for fill again
		return scan.Skip(n-keep, ErrFill)
	}
	start, need := f.afterFill(b, n, end)
	if need > len(b) && !end {
		return scan.Need(need, ErrFill)
	}
	return scan.Skip(start, ErrFill)
}

// afterFill returns where the packet behind n zeros starts, which is in doubt
// because it may begin with zeros itself, and how many bytes it takes to tell.
func (f *framer) afterFill(b []byte, n int, end bool) (start, need int) {
	headAt := func(at int) head {
		need = max(need, at+f.Prefix+HeaderLen)
		return f.head(b, at)
	}
	first := n - f.Prefix - maxLeadingZeros
	for at := n; at >= first; at-- {
		if h := headAt(at); h.size > 0 && h.id == f.lastID && h.id != 0 {
			return at, need
		}
	}
	start = n
	for at, best := n, -1; at >= first; at-- {
		h, points := headAt(at), 0
		if h.size == 0 || h.id|h.sequence == 0 {
			continue
		}
		if h.version() == uint8(f.lastID>>versionShift) {
			points += 2
		}
		if h.whole() {
			points += 2
		}
		behind := at + int(h.size)
		switch next := headAt(behind); {
		case end && behind == len(b), next.follows(h):
			points += 4
		case next.size > 0 && next.version() == h.version() && next.whole(), leadsToZeros(b, behind, end):
			points += 3
		}
		if points > best {
			start, best = at, points
		}
	}
	return start, need
}
