package frame

import (
	"bytes"

	"github.com/tmtc/tmtc/ccsds/coding"
	"github.com/tmtc/tmtc/internal/evidence"
)

const (
	maxSample    = 256 << 10
	maxInsertLen = 64 // the longest insert zone that Guess tries

	// maxBlockLen is the most that can lie between two markers.
	maxBlockLen = MaxLen + 8*coding.ParityLen
)

// Guess works out the settings of a link from the start of a recording, of which
// it reads up to 256 KiB. It needs at least three frames, and ok is false if it
// finds no run of frame counts.
//
// It is meant to explain why frames fail, not to replace the mission's documents.
// In particular it can see an AOS frame's OCF, and an insert zone of up to 64
// bytes, only by how the packets fit. Unlike the rest of the package, it
// allocates. Detect, in package downlink, finds more settings and weighs them with more care.
func Guess(sample []byte) (link coding.Config, c Config, ok bool) {
	sample = sample[:min(len(sample), maxSample)]
	if evidence.ArePackets(sample) {
		return coding.Config{}, Config{}, false // whose counts would pass for those of frames
	}

	// The Reed-Solomon code leaves the frame as it is, so the counts can be read
	// before the depth is known.
	first, last, stream := HeaderLen+1, maxBlockLen, sample
	if n := markerSpacing(sample); n > 0 {
		link.Marker, first, last = true, n, n
		stream = bytes.Join(framesOf(sample, coding.Config{FrameLen: n, Marker: true}), nil)
	}
	var best int64
	for n := first; n <= last; n++ {
		for _, randomized := range []bool{false, true} {
			// A divisor of the true length finds the same runs among more pieces.
			runs := countRuns(stream, n, randomized)
			if score := int64(runs) * int64(runs) * int64(n); score > best && runs >= max(2, len(stream)/n/4) {
				best, link.FrameLen, link.Randomized = score, n, randomized
			}
		}
	}
	if link.FrameLen == 0 {
		return coding.Config{}, Config{}, false
	}

	frames := framesOf(sample, link)
	for depth := 1; depth <= 8; depth++ {
		coded := link
		coded.Depth, coded.FrameLen = depth, link.FrameLen-depth*coding.ParityLen
		if good := framesOf(sample, coded); 2*len(good) > len(frames) {
			link, frames = coded, good
			break
		}
	}
	c = guessFields(frames, link.FrameLen)
	if c.Check() != nil {
		return coding.Config{}, Config{}, false
	}
	return link, c, true
}

// markerSpacing returns the usual number of bytes between two markers, or 0.
func markerSpacing(sample []byte) (spacing int) {
	var seen [maxBlockLen + 1]int
	s := coding.NewScanner(nil, coding.Config{FrameLen: 1, Marker: true})
	s.ResetBytes(sample)
	last := int64(len(sample))
	for _, err := range s.All {
		if err != nil {
			continue
		}
		if n := s.Offset() - last - coding.MarkerLen; n > HeaderLen && n <= maxBlockLen {
			if seen[n]++; seen[n] > max(1, seen[spacing]) {
				spacing = int(n)
			}
		}
		last = s.Offset()
	}
	return spacing
}

// framesOf returns copies of the frames that pass the link's checks.
func framesOf(sample []byte, link coding.Config) (frames [][]byte) {
	s := coding.NewScanner(nil, link)
	s.ResetBytes(sample)
	for u, err := range s.All {
		if err == nil {
			frames = append(frames, bytes.Clone(u.Frame))
		}
	}
	return frames
}

// countRuns cuts b every n bytes, and returns how many of the pieces start with
// a header whose count follows the last on its channel.
func countRuns(b []byte, n int, randomized bool) (runs int) {
	var mask [uslpHeaderLen + maxCountLen]byte
	if randomized {
		coding.Randomize(mask[:])
	}
	var last [maxVCID + 1]Header
	for ; len(b) >= n; b = b[n:] {
		head := mask
		for i, v := range b[:min(n, len(head))] {
			head[i] ^= v
		}
		h, ok := guessHeader(head[:], n)
		if !ok {
			continue
		}
		prev := &last[h.VCID]
		if h.Version == prev.Version && h.SCID == prev.SCID && h.Count == prev.Count+1 {
			runs++
		}
		*prev = h
	}
	return runs
}

// guessHeader reads the identifiers and count of a frame that starts a block of n bytes.
func guessHeader(head []byte, n int) (h Header, ok bool) {
	if Version(head[0]>>6) <= AOS {
		return Frame{b: head}.Header(), true
	}
	c := Config{Variable: true, Len: n}
	if size := c.uslpLen(head); size == 0 || (n-size)%coding.ParityLen != 0 {
		return h, false
	}
	f := Frame{head, layout{extra: uslpHeaderLen + uint32(head[6]&maxCountLen), data: 1, fieldHead: 1}}
	return f.uslpHeader(), true
}

// guessFields returns the checks that most frames pass, and the layout under
// which the most pointers prove right.
func guessFields(frames [][]byte, n int) Config {
	x := NewExtractor(Config{Len: n}) // one for all the trials, as its buffers are large
	try := func(c Config) (passes bool, score int64) {
		x.End()
		x.config, x.valid, x.stats = c, c.Check() == nil, Stats{}
		for _, b := range frames {
			if x.Add(b); x.joined != nil || len(x.starts) > 0 {
				score++
			}
		}
		return 2*x.stats.Good > int64(len(frames)), score - 2*x.stats.BadPointers
	}

	best := Config{Len: n}
	best.FECF, _ = try(Config{Len: n, FECF: true})
	switch Version(frames[len(frames)/2][0] >> 6) {
	case AOS:
		best.HeaderCheck, _ = try(Config{Len: n, HeaderCheck: true})
	case USLP:
		best.CRC32, _ = try(Config{Len: n, CRC32: true})
	default:
		return best
	}
	_, most := try(best)
	for c := best; c.InsertLen <= maxInsertLen; c.InsertLen++ {
		for _, c.OCF = range []bool{false, true} {
			if _, score := try(c); score > most {
				best, most = c, score
			}
		}
	}
	return best
}
