package framecli

import (
	"bytes"
	"flag"
	"fmt"
	"io"

	"github.com/tmtc/tmtc/ccsds/downlink"
	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
)

// headLen is how much of an input is searched for USLP frames.
const headLen = 256 << 10

func (s *settings) spacecraftOption() option {
	return newOption("scid", "OnlySCID", s.OnlySCID, fmt.Sprint(s.SCID), func(fs *flag.FlagSet) {
		cli.UintFlag(fs, "scid", 16, "read only the frames of this `spacecraft`", func(v uint64) { s.SCID, s.OnlySCID = frame.SCID(v), true })
	})
}

// needsUSLP reports whether the flags are wrong unless the frames are USLP, and
// none of them says that they are.
func (s *settings) needsUSLP() bool {
	unusual := s.FrameLen == 0 || s.FrameLen > frame.MaxLen && !s.Issue5 && !s.Raw
	return unusual && !s.Variable && !s.CRC32 && s.TruncatedLen == 0
}

// A probe looks for USLP frames at the start of an input, and keeps what it has read.
type probe struct {
	receiver *downlink.Receiver
	head     []byte
	records  [][]byte

	last       frame.SCID
	inRow, all int // frames of that spacecraft, and of any
	faulty     bool
	sure       bool
}

// probeInput reads until the input has shown that it is USLP, or has had its chance.
func (r *reader) probeInput(j *cli.Job, in io.Reader) *probe {
	c := r.Config
	c.Only, c.OnlySCID, c.DropRepeats, c.Raw = 0, false, false, false
	p := &probe{receiver: downlink.NewReceiver(nil, c)}
	if r.byRecord(j) {
		for record := range j.Records {
			p.head, p.records = append(p.head, record.Data...), append(p.records, bytes.Clone(record.Data))
			p.receiver.FeedRecord(record.Data)
			if p.look(c); p.sure || len(p.head) >= headLen {
				break
			}
		}
	} else {
		limit, chunk := headLen, make([]byte, 64<<10)
		if c.TakesSymbols() {
			limit *= 64 // as many bits, even in floats
		}
		for err := error(nil); err == nil && !p.sure && len(p.head) < limit; p.look(c) {
			var n int
			n, err = in.Read(chunk) // the job reports read errors
			p.head = append(p.head, chunk[:n]...)
			if p.receiver.Feed(chunk[:n]); err != nil {
				p.receiver.End()
			}
		}
	}
	p.sure = p.sure || p.all > 0 && !p.faulty
	return p
}

// look takes as proof a frame that passes a check, or three in a row that start the
// input or are from one spacecraft.
func (p *probe) look(c downlink.Config) {
	for f, err := range p.receiver.Frames {
		h := f.Fields.Header()
		if p.faulty = p.faulty || err != nil; err != nil || h.SCID != p.last {
			p.inRow = 0
		}
		if err == nil {
			p.inRow, p.all, p.last = p.inRow+1, p.all+1, h.SCID
			p.sure = p.sure || p.inRow >= 3 || p.all >= 3 && !p.faulty || c.FECF || c.Depth > 0 && !c.Unchecked
		}
	}
}

// describeUSLP writes the fields that only a USLP frame has.
func describeUSLP(w *report.Writer, u frame.USLPFields) {
	w.Uint("map", uint64(u.MAP))
	w.String("type", u.Type.String())
	w.Uint("rule", uint64(u.Rule))
	w.Uint("upid", uint64(u.UPID))
	if w.JSON() {
		w.Uint("count_length", uint64(u.CountLen))
	}
}
