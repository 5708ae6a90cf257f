package ccsds

import (
	"encoding/binary"

	"github.com/tmtc/tmtc/internal/scan"
)

// A framer finds packets by their length fields, or leaves it to a search.
type framer struct {
	Config
	invalid    error   // what Config.Check said
	careful    bool    // there is more to do than follow the lengths
	backToBack bool    // nothing stands between packets
	search     *search // set with Resync
	lastID     uint16  // the first word of the last packet
	continued  bool    // APID 0 has had a continuation, so leading zeros are no sign of fill
}

func (f *framer) Reset() {
	if f.lastID, f.continued = 0, false; f.search != nil {
		f.search.reset()
	}
}

func (f *framer) Cut(b []byte, end bool) scan.Cut {
	switch {
	case f.invalid != nil:
		return scan.Skip(len(b), f.invalid)
	case f.search != nil:
		return f.search.cut(b, end)
	case isFill(b[min(f.Prefix, len(b)):], end):
		return f.cutFill(b, end)
	}
	if n, need := f.shortFill(b, end); need > len(b) && !end {
		return scan.Need(need, errShortData)
	} else if n > 0 {
		return scan.Skip(n, ErrFill)
	}
	p, n, err := Parse(b[min(f.Prefix, len(b)):])
	n += f.Prefix + f.Trailer
	if err != nil {
		return scan.Need(n, err)
	}
	if n > len(b) {
		return scan.Need(n, errShortTrailer)
	}
	f.lastID, f.continued = p.id(), f.continued || mayBeFill(binary.BigEndian.Uint32(p.b))
	if got, want, err := f.check(p); err != nil {
		return scan.Reject(n, err).With(got, want)
	}
	return scan.Take(n)
}
