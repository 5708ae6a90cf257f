package uplink

import (
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/coding"
	"github.com/tmtc/tmtc/ccsds/encap"
	"github.com/tmtc/tmtc/ccsds/frame"
)

// A Sender writes one virtual channel of a command link. Give it packets with
// [Sender.Add], and after each range over [Sender.All]. It is not safe for concurrent use.
type Sender struct {
	config  Config
	packer  *frame.TCPacker
	frames  []byte // frames[next:] are yet to be yielded
	next    int
	cltu    []byte
	started bool
}

// NewSender returns a Sender, or the error of [Config.Check].
func NewSender(c Config) (*Sender, error) {
	if err := c.Check(); err != nil {
		return nil, err
	}
	p, err := c.newPacker()
	return &Sender{config: c, packer: p}, err
}

// Add takes one whole space or encapsulation packet. On error nothing of it is
// sent. With [Config.Aggregate] its frame may wait for more, until [Sender.Flush].
func (s *Sender) Add(packet []byte) (err error) {
	if s.config.PacketCRC && len(packet) > 0 && !encap.Starts(packet[0]) {
		if _, _, err := (ccsds.Config{CRC: true}).Parse(packet); err != nil {
			return err
		}
	}
	if s.frames, err = s.packer.Append(s.frames, packet); !s.config.Aggregate {
		s.Flush()
	}
	return err
}

// AddControl takes a command to the spacecraft's frame acceptance, which gets a BC frame.
func (s *Sender) AddControl(c frame.Control) (err error) {
	s.frames, err = s.packer.AppendControl(s.frames, c)
	return err
}

// Flush completes the frame that is waiting for more packets, if there is one.
func (s *Sender) Flush() { s.frames = s.packer.Flush(s.frames) }

// All yields each frame or CLTU that is complete, with any acquisition and idle
// sequence. It is valid until the loop moves on. A loop that is left early can be taken up again.
func (s *Sender) All(yield func([]byte) bool) {
	for s.next < len(s.frames) {
		n, f, _ := s.config.frame().Split(s.frames[s.next:], true) // the packer's frames are whole
		if s.next += n; !yield(s.code(f)) {
			return
		}
	}
	s.frames, s.next = s.frames[:0], 0
}

func (s *Sender) code(f []byte) []byte {
	c := &s.config
	if !c.CLTU {
		if c.Randomized {
			coding.RandomizeTC(f)
		}
		return f
	}
	b := s.cltu[:0]
	if !s.started {
		b, s.started = appendIdle(b, c.AcquisitionLen), true
	}
	b, _ = c.coding().Append(b, f) // the tail is checked, and any frame fits
	s.cltu = appendIdle(b, c.IdleLen)
	return s.cltu
}

func appendIdle(dst []byte, n int) []byte {
	for range n {
		dst = append(dst, 0x55)
	}
	return dst
}
