package downlink

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tmtc/tmtc/ccsds/conv"
	"github.com/tmtc/tmtc/internal/evidence"
)

// maxSample is the most that Detect reads.
const maxSample = 4 << 20

// A Detection is the settings that explain a recording, and the evidence for them.
type Detection struct {
	Config Config
	Skip   int // bytes to pass over first: a file header, or the rest of a cut frame

	// Bits weighs the evidence: noise would give as much about once in 2^Bits tries.
	Bits    int
	Faults  int      // that a Receiver finds in the sample with these settings
	Reasons []string // what was found, for people
	Guesses []string // settings that the data allows and does not prove
}

// Detect finds the settings of a link from the start of a recording, of which it
// reads up to 4 MiB. cut says that the recording goes on after the sample.
//
// It runs a [Receiver] with each likely Config. ok is false unless one explains the
// sample better than chance and than any other. Config.Symbols may then still be
// set, with Config.Conv, if the sample is coded symbols in which no frames are found.
//
// Detect cannot tell fields that have the same effect, such as an insert zone and a
// security header. Unlike the rest of the package, it allocates.
func Detect(sample []byte, cut bool) (d Detection, ok bool) {
	if len(sample) > maxSample {
		sample, cut = sample[:maxSample], true
	}
	s := search{sample: sample, cut: cut}
	if s.marked(sample, Config{}); len(s.found) == 0 {
		s.variable(sample, Config{})
	}
	if len(s.found) == 0 {
		s.bare()
	}
	if len(s.found) == 0 {
		s.symbols()
	}
	if len(s.found) == 0 {
		return s.code, false
	}
	slices.SortStableFunc(s.found, func(a, b *reading) int { return cmp.Compare(b.Bits, a.Bits) })
	best := s.found[0]
	for _, rival := range s.found[1:] {
		switch lead := s.found[0].Bits - rival.Bits; {
		case lead < evidence.Enough && rival.packets > 0 && rival.packets == best.packets:
			// Where the counts are stuck, a header can seem to start a byte early.
			if cmp.Or(cmp.Compare(rival.Config.InsertLen, best.Config.InsertLen), cmp.Compare(rival.Faults, best.Faults)) < 0 {
				best = rival
			}
		case lead < evidence.Enough/4:
			return s.code, false
		}
	}
	if best.Config.Raw && s.framed { // it has won only because a better reading was not borne out
		return s.code, false
	}
	return best.Detection, true
}

// A search holds the readings of a sample that have stood up so far.
type search struct {
	sample []byte
	cut    bool
	found  []*reading
	framed bool      // under some reading, the headers' counts have run
	code   Detection // the convolutional code alone
}

// A grid is a guess at where frames start.
type grid struct {
	link    Config   // what is known: the symbols, and the marker or the randomiser
	cells   [][]byte // the bytes from the start of each frame to the next
	first   int      // the offset of the first frame or its marker
	stride  int      // the bytes from each to the next, or 0 if that varies
	regular bool     // nearly all frames keep to the stride
	aligned bool     // first and stride count whole bytes of the input itself
}

// size returns the most that frame and parity can take.
func (g *grid) size() int {
	if g.stride > 0 {
		return g.stride - len(g.link.marker())
	}
	return maxCell
}

func (c *Config) marker() string {
	if c.Marker {
		return standardMarker
	}
	return c.OtherMarker
}

// A reading is a Detection in the making.
type reading struct {
	Detection
	grid    *grid
	frames  [][]byte // with the coding undone; they may still run on past their end
	sized   bool     // a check or a length field has shown Config.FrameLen
	counts  counts
	packets uint32  // a digest of those in the sample, or 0 if there are none
	inside  [64]int // by channel, the weight of the packet headers that the pointers lead to
}

func (r *reading) because(bits int, format string, a ...any) {
	r.Bits += bits
	r.Reasons = append(r.Reasons, fmt.Sprintf(format, a...))
}

func (r *reading) guess(format string, a ...any) {
	r.Guesses = append(r.Guesses, fmt.Sprintf(format, a...))
}

// try works a grid out into settings, from the outside in, and keeps them if the
// whole sample bears them out.
func (s *search) try(g *grid, link Config) {
	r, ok := s.read(g, link, 0)
	if ok {
		s.found = append(s.found, r)
	}
	// A last frame that seems cut may be whole, and the bytes that it lacks the next one's prefix.
	if r.sized || s.cut || !g.aligned || g.stride == 0 {
		return
	}
	if lack := g.stride - (len(s.sample)-g.first)%g.stride; lack <= g.first && g.size()-lack >= minCell {
		if r, ok := s.read(g, link, lack); ok && r.Faults == 0 && r.packets != 0 {
			s.found = append(s.found, r)
		}
	}
}

// read is one attempt of try, in which the last spare bytes of each cell are no part of its frame.
func (s *search) read(g *grid, link Config, spare int) (_ *reading, ok bool) {
	r := &reading{Detection: Detection{Config: link}, grid: g}
	if link.TakesSymbols() && link.Conv.Variant != conv.Uncoded {
		r.because(0, "the symbols fit the convolutional code")
	}
	if link.Marked() {
		r.because(16*len(g.cells), "the sync marker %X is found", link.marker())
	}
	if !r.decode() {
		return r, false
	}
	r.Config.FrameLen -= spare
	r.findEnd()
	s.framed = s.framed || r.counts.running()
	return r, r.findLayout() && r.place(len(s.sample), s.cut) && r.confirm(s.sample, s.cut) && r.Bits >= evidence.Enough
}

// place accounts for the bytes before the first frame, and between frames.
func (r *reading) place(size int, cut bool) bool {
	c, g := &r.Config, r.grid
	const maxMargin = 4096
	if gap := g.stride - c.Coding().Len(); g.regular && !g.aligned && gap <= maxMargin {
		c.Trailer = gap
	}
	if g.aligned && g.stride > 0 {
		n := c.Coding().Len()
		rest := (size - g.first - n) % g.stride
		if cut {
			rest = -1
		}
		if gap := g.stride - n; gap <= maxMargin {
			r.Skip, c.Prefix, c.Trailer = evidence.Margins(gap, g.first, rest)
		} else if !c.Marked() {
			return false
		}
		if r.Skip%g.stride == 0 && r.checked() {
			r.Skip = 0 // these are damaged frames, and not a header
		}
	}
	return c.Check() == nil
}

func (r *reading) checked() bool { return r.Config.Depth > 0 || r.Config.FECF || r.Config.CRC32 }
