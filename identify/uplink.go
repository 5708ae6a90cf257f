package identify

import (
	"bytes"

	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/ccsds/uplink"
	"github.com/tmtc/tmtc/internal/evidence"
)

const cltuStart = "\xEB\x90"

// An uplinkTrial is what a Receiver makes of a sample.
type uplinkTrial struct {
	uplink.Stats
	faults    int
	following int // frames that are of the last one's spacecraft, and not the same frame
	runs      int // those whose number is the next
	packets   evidence.Packets
	channels  [frame.IdleVCID + 1]struct{ frames, faults int }
}

func tryUplink(s Sample, c uplink.Config) *uplinkTrial {
	t, r, pieces := new(uplinkTrial), uplink.NewReceiver(nil, c), s.pieces()
	if c.CLTU {
		pieces = [][]byte{s.Data}
	}
	var last frame.TCHeader
	var lastBytes []byte
	for _, piece := range pieces {
		r.ResetBytes(piece)
		for f, err := range r.Frames {
			if err != nil {
				t.faults++
				continue
			}
			h := f.Header()
			if lastBytes != nil && h.SCID == last.SCID && string(f.Bytes()) != string(lastBytes) {
				if t.following++; h.Sequence == last.Sequence+1 {
					t.runs++
				}
			}
			last, lastBytes = h, append(lastBytes[:0], f.Bytes()...)
			ch := &t.channels[h.VCID]
			ch.frames++
			for p, err := range r.FramePackets {
				if err != nil {
					t.faults++
					ch.faults++
				} else if !p.IsEncap() {
					t.packets.Add(p.Bytes())
				}
			}
		}
	}
	t.Stats = r.Stats()
	return t
}

// findUplink weighs the layout that package uplink guesses.
func findUplink(s Sample) Result {
	c, ok := uplink.Guess(s.Data[:min(len(s.Data), glanceLen)])
	if !ok && !bytes.Contains(s.Data[:min(len(s.Data), glanceLen)], []byte(cltuStart)) {
		return Result{}
	} else if !ok {
		// The code of a CLTU vouches for frames that have neither a FECF nor packets.
		c = uplink.Config{CLTU: true, NoPackets: ^uint64(0)}
		other := c
		other.Randomized = true
		if tryUplink(s, other).Good > tryUplink(s, c).Good {
			c = other
		}
		c.NoPackets = 0
	}
	r := Result{Format: TC}
	t := r.settleUplink(s, c)
	good, c := int(t.Good), r.Uplink
	if good == 0 || t.Bad > t.Good || t.Noise*4 > int64(len(s.Data)) || !t.packets.Orderly(8) || !c.CLTU && !c.FECF && 8*t.faults > good+8 {
		return Result{}
	}
	if r.Faults = t.faults; c.CLTU {
		r.Format = CLTU
		r.because(evidence.Enough*int(t.CLTUs), "the code holds up to the tail in %s", evidence.Count(int(t.CLTUs), "CLTU"))
	} else if 2*t.following < good-1 || !c.FECF && t.packets.N == 0 {
		return Result{}
	}
	r.because(8*(t.following+t.runs), "the lengths lead through %s", evidence.Count(good, "telecommand frame"))
	if c.FECF {
		r.because(evidence.CRC*(t.following+1), "a CRC ends each")
	}
	if t.packets.N > 0 {
		r.because(t.packets.Bits, "they hold %v", &t.packets)
	}
	return r
}

// settleUplink sets r.Uplink to c, with what its channels need, and returns its trial.
func (r *Result) settleUplink(s Sample, c uplink.Config) *uplinkTrial {
	t := tryUplink(s, c)
	if t.Unproven > 0 {
		r.Guesses = append(r.Guesses, "nothing shows whether a segment of a BD frame has been lost")
	}
	for v, ch := range t.channels {
		if 2*ch.faults > ch.frames {
			c.NoPackets |= 1 << v
		}
	}
	if r.Uplink = c; c.NoPackets == 0 {
		return t
	}
	r.Guesses = append(r.Guesses, "no packets are found on some channels, which may be private or encrypted")
	return tryUplink(s, c)
}
