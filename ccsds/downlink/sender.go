package downlink

import (
	"github.com/tmtc/tmtc/ccsds/conv"
	"github.com/tmtc/tmtc/ccsds/encap"
	"github.com/tmtc/tmtc/ccsds/frame"
)

// A Sender writes the link that a [Receiver] with the same [Config] reads, as a
// spacecraft or its simulator would. Give it packets with [Sender.Add], and after
// each range over [Sender.All]. It is not safe for concurrent use.
type Sender struct {
	config  Config
	packer  *frame.Packer
	encoder *conv.Encoder // nil unless the link is symbols
	frames  []byte        // frames[next:] are yet to be yielded
	next    int
	ended   bool

	cadu, symbols []byte
}

// NewSender returns a Sender whose frames have the header h and the optional fields
// x, as those of [frame.NewPacker] do.
func NewSender(c Config, h frame.Header, x frame.Extras) (_ *Sender, err error) {
	s := &Sender{config: c}
	if err = c.Check(); err == nil {
		s.packer, err = frame.NewPacker(c.Frame(), h, x)
	}
	if err == nil && c.TakesSymbols() {
		s.encoder, err = conv.NewEncoder(c.Conv)
	}
	if err != nil {
		return nil, err
	}
	return s, nil
}

// Add takes one whole space or encapsulation packet for the channel v. It refuses
// one that the Receiver would: one that fails the CRC that the Config says it has.
// The frame in which it ends waits for more packets, until [Sender.Flush].
func (s *Sender) Add(v frame.VCID, packet []byte) (err error) {
	if len(packet) > 0 && !encap.Starts(packet[0]) {
		if _, _, err := s.config.Packet().Parse(packet); err != nil {
			return err
		}
	}
	s.frames, err = s.packer.Append(s.frames, v, packet)
	return err
}

// AddIdle adds a frame of fill on the channel v.
func (s *Sender) AddIdle(v frame.VCID) (err error) {
	s.frames, err = s.packer.AppendIdle(s.frames, v)
	return err
}

// Flush completes the frame that is waiting on the channel v, if there is one.
func (s *Sender) Flush(v frame.VCID) (err error) {
	s.frames, err = s.packer.Flush(s.frames, v)
	return err
}

// End ends the stream of symbols, so that the next loop also yields any that do not fill a byte.
func (s *Sender) End() { s.ended = s.encoder != nil }

// All yields each frame that is complete, as its CADU or its symbols. That is valid
// until the loop moves on. A loop that is left early can be taken up again.
func (s *Sender) All(yield func([]byte) bool) {
	layout := s.config.Frame()
	for s.next < len(s.frames) {
		n, f, _ := layout.Split(s.frames[s.next:], true) // the packer's frames are whole
		s.next += n
		s.cadu, _ = s.config.AppendCADUs(s.cadu[:0], f) // and the link is checked
		b := s.cadu
		if s.encoder != nil {
			s.symbols = s.encoder.Append(s.symbols[:0], b)
			b = s.symbols
		}
		if !yield(b) {
			return
		}
	}
	if s.frames, s.next = s.frames[:0], 0; s.ended {
		if s.symbols, s.ended = s.encoder.Flush(s.symbols[:0]), false; len(s.symbols) > 0 {
			yield(s.symbols)
		}
	}
}
