package identify

import (
	"bytes"
	"slices"

	"github.com/tmtc/tmtc/ccsds/downlink"
	"github.com/tmtc/tmtc/internal/evidence"
)

// findFrames gives way to packets with margins if nothing checks the frames, and they hide many packets.
func findFrames(s Sample) Result {
	r := findLink(s)
	if c := r.Downlink; r.Format == Frames && !c.Marked() && !c.FECF && c.Depth == 0 && r.Bits < 20*evidence.Plenty {
		if loose := findLoosePackets(s); 2*loose.Bits > 3*r.Bits {
			return loose
		}
	}
	return r
}

// findLink leaves the link to package downlink, and works out how records fit it.
func findLink(s Sample) Result {
	r := detect(s.Data, s.Cut)
	if len(s.Records) == 0 {
		return r
	}
	c := r.Downlink
	if r.Format == Frames && (c.Marked() || c.TakesSymbols() || r.fits(s.Records)) {
		return r
	}
	// A record of the wrong size costs only itself, but upsets the stream.
	if usual := usualRecords(s.Records); len(usual) < len(s.Records) && 2*len(usual) >= len(s.Records) {
		if other := detect(bytes.Join(usual, nil), false); other.Format == Frames && other.fits(usual) && other.Bits >= r.Bits/2 {
			other.Faults += len(s.Records) - len(usual)
			return other
		}
	}
	r.Concat = r.Format == Frames
	return r
}

func detect(data []byte, cut bool) Result {
	d, ok := downlink.Detect(data, cut)
	r := Result{Downlink: d.Config, Skip: d.Skip, Bits: d.Bits, Faults: d.Faults, Reasons: d.Reasons, Guesses: d.Guesses}
	if ok {
		r.Format = Frames
	}
	return r
}

// fits reports whether each record is a whole number of r's frames.
func (r Result) fits(records [][]byte) bool {
	if r.Downlink.Variable {
		return !slices.ContainsFunc(records, func(b []byte) bool { return r.Downlink.Frame().USLPLen(b) == 0 })
	}
	n := r.Downlink.Coding().Len()
	return r.Skip == 0 && !slices.ContainsFunc(records, func(b []byte) bool { return len(b)%n != 0 })
}

// usualRecords returns the records of the commonest size.
func usualRecords(records [][]byte) [][]byte {
	votes, size := map[int]int{}, 0
	for _, b := range records {
		if votes[len(b)]++; votes[len(b)] > votes[size] {
			size = len(b)
		}
	}
	return slices.DeleteFunc(slices.Clone(records), func(b []byte) bool { return len(b) != size })
}
