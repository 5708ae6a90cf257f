package coding

import (
	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/internal/scan"
)

var errNoFrame = errs.New(tmtc.ErrSync, "coding: no frame starts here")

// witnesses is how many frames after one that a search finds may confirm it. A CRC
// of 16 bits alone would pass by chance in one search of every 60.
const witnesses = 3

// A window finds frames by their CRC, at a cost for each place that does not grow
// with their length. The CRC is linear, so a byte's share can be taken out again.
type window struct {
	want      uint16      // what a good frame, as sent, leaves in a register that starts at 0
	in, leave [256]uint16 // the share of a byte that has just entered, or just left
}

func newWindow(c Config) *window {
	w, zeros := new(window), make([]byte, c.FrameLen)
	for bit := 1; bit < 256; bit *= 2 {
		in := crc.Update(0, []byte{byte(bit)})
		leave := crc.Update(in, zeros)
		for v := range bit {
			w.in[bit+v], w.leave[bit+v] = w.in[v]^in, w.leave[v]^leave
		}
	}
	c.randomize(zeros, zeros)
	w.want = crc.CCITT(zeros)
	return w
}

// cutUnmarked judges the front of a stream that has no markers.
func (f *framer) cutUnmarked(b []byte, end bool) scan.Cut {
	f.prefix = f.Prefix
	n := f.stride
	switch {
	case f.record && f.window == nil && len(b)%n != 0, f.record && len(b) < n-f.Trailer:
		return scan.Reject(len(b), errRecordLen).With(int64(len(b)), int64(n))
	case len(b) < n-f.Trailer || len(b) < n && !end:
		return scan.Need(n, errShort)
	}
	cadu := b[f.prefix:]
	err := f.decode(cadu)
	switch need := (2 + witnesses) * n; {
	case f.window == nil:
	case err == nil && f.passesCRC(cadu):
		f.remember(f.frame(cadu))
	case len(b) < need && !end:
		return scan.Need(need, errShort)
	default:
		if at := f.search(b, end); at > 0 {
			return scan.Skip(at, errNoFrame)
		}
		err = f.decode(cadu) // the search may have used the block
	}
	return f.deliver(b, err)
}

// search returns where a frame starts within the first CADU's length of b, or 0.
func (f *framer) search(b []byte, end bool) int {
	w, n, frames := f.window, f.FrameLen, b[f.Prefix:]
	r := crc.Update(0, frames[:n])
	for at := 1; at < f.stride && at+n <= len(frames); at++ {
		r = r<<8 ^ w.in[byte(r>>8)^frames[at+n-1]] ^ w.leave[frames[at-1]]
		if r == w.want && f.confirmed(frames[at:], end) {
			return at
		}
	}
	return 0
}

// confirmed reports whether anything supports the frame that starts b: it starts
// like the last good one, it ends the stream, or another follows in step.
func (f *framer) confirmed(b []byte, end bool) bool {
	if f.taken && [2]byte(b) == f.lead || end && len(b) == f.stride-f.Prefix {
		return true
	}
	for range witnesses {
		if b = b[min(f.stride, len(b)):]; len(b) >= len(f.block) && f.decode(b) == nil && f.passesCRC(b) {
			return true
		}
	}
	return false
}
