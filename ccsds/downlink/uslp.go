package downlink

import (
	"cmp"
	"encoding/binary"

	"github.com/tmtc/tmtc/ccsds/coding"
	"github.com/tmtc/tmtc/ccsds/frame"
)

// shortestFrame is the size of the shortest USLP frame that has a count.
const shortestFrame = 9

// VariesInLength reports whether the frames are USLP frames of any length, which each gives itself.
func (c Config) VariesInLength() bool { return c.Variable || c.FrameLen == 0 }

func (c *Config) hasCRC() bool { return c.FECF || c.CRC32 }

// newScanner returns the scanner of a link that has passed its Check.
func newScanner(c Config) *coding.Scanner {
	link, layout := c.Coding(), c.Frame()
	if !c.VariesInLength() {
		return coding.NewScanner(nil, link)
	}
	v := coding.Variable{Size: func(head []byte) (n int, sender uint32) {
		if n = layout.USLPLen(head); n > 0 {
			sender = binary.BigEndian.Uint32(head) >> 12
		}
		return n, sender
	}}
	if c.hasCRC() {
		v.Valid = func(b []byte) bool {
			_, _, err := layout.Parse(b)
			return err == nil
		}
	}
	return coding.NewVariableScanner(nil, link, v)
}

// AppendCADUs appends the CADU of each frame in frames, which are back to back as a
// [frame.Packer] writes them. On error dst is returned as it was.
func (c Config) AppendCADUs(dst, frames []byte) ([]byte, error) {
	out, link, layout := dst, c.Coding(), c.Frame()
	for len(frames) > 0 {
		n, one, err := layout.Split(frames, true)
		if err == nil {
			link.FrameLen = n
			out, err = link.Append(out, one)
		}
		if err != nil {
			return dst, err
		}
		frames = frames[n:]
	}
	return out, nil
}

// longest returns the size of the longest frame.
func (c *Config) longest() int { return cmp.Or(c.FrameLen, frame.MaxUSLPLen) }

// uslpSeen is what the good USLP frames have shown.
type uslpSeen struct {
	channels  Channels
	frames    int64
	withCRC   int64 // of the first few, those that end in a CRC that was not asked for
	truncated bool
	uncounted bool
}

const crcTrials = 4

func (s *uslpSeen) add(c *Config, r *frame.Receipt, b []byte) {
	s.channels |= 1 << r.VCID
	s.uncounted = s.uncounted || r.Uncounted
	if b[3]&1 != 0 {
		s.truncated = true
	} else if s.frames++; s.frames <= crcTrials && !c.hasCRC() && endsInCRC(b) {
		s.withCRC++
	}
}

func endsInCRC(b []byte) bool {
	_, _, short := frame.Config{Variable: true, FECF: true}.Parse(b)
	_, _, long := frame.Config{Variable: true, CRC32: true}.Parse(b)
	return short == nil || long == nil
}

// uslpChecks are the warnings that only USLP gives cause for.
func (r *Receiver) uslpChecks() [9]check {
	const (
		noAOS = "it is for AOS frames, and these are USLP"
		own   = "USLP frames say so themselves"
	)
	c, s := &r.config, &r.seen.uslp
	only := s.channels != 0 && r.seen.aos == 0
	return [...]check{
		{only && c.Issue5, "Issue5", noAOS},
		{only && c.HeaderCheck, "HeaderCheck", noAOS},
		{only && c.BitStreams != 0, "BitStreams", noAOS},
		{only && c.OCF, "OCF", own},
		{only && c.OCFChannels != 0, "OCFChannels", own},
		{c.Resync && !c.Marked() && c.VariesInLength(), "Resync", "frames of variable length are always searched for"},
		{c.TruncatedLen > 0 && r.seen.followed > 0 && !s.truncated, "TruncatedLen", "no frame is truncated"},
		{s.withCRC > 0 && s.withCRC == min(s.frames, crcTrials), "", "the frames end in a CRC, which is being read as data"},
		{s.uncounted && !c.Raw && !r.checksPackets(), "", "data is joined from frames that have no count, so a lost frame may go unnoticed"},
	}
}
