package mil1553

import (
	"encoding/binary"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errLostEnd    = errs.New(tmtc.ErrSequence, "mil1553: packet lacks its later messages")
	errLostStart  = errs.New(tmtc.ErrSequence, "mil1553: message continues a packet whose earlier messages are missing")
	errBlockCount = errs.New(tmtc.ErrLength, "mil1553: message of a packet does not have its commanded number of words")
	errBlockShort = errs.New(tmtc.ErrLength, "mil1553: message has fewer than 32 words but does not end its packet")
)

// A Reassembler joins the messages on a route into space packets. It goes by
// each packet's length field, so it drops any fill in the last message. It
// keeps one buffer, of about the size of the longest packet.
type Reassembler struct {
	Route Route
	buf   []byte
}

// Add takes a message's command and data. For a transfer between terminals on
// a route that transmits, c is the Source. Messages off the route are ignored.
// Leave out a failed message that the bus controller retries.
//
// Add calls deliver with each whole packet, and with the error and the bytes
// so far of each that is lost. They are valid until deliver returns, which
// must not call a's methods.
func (a *Reassembler) Add(c Command, data []uint16, deliver func(packet []byte, err error)) {
	r := a.Route
	if err := r.Check(); err != nil {
		deliver(nil, err)
		return
	}
	if c.Address != r.Address || c.Transmit != r.Transmit || c.Subaddress < r.First || c.Subaddress > r.Last {
		return
	}
	if c.Subaddress != r.subaddress(len(a.buf)) {
		a.Flush(deliver)
	}
	stray := len(a.buf) == 0 && c.Subaddress != r.First
	for _, w := range data[:min(len(data), MaxWords)] {
		a.buf = binary.BigEndian.AppendUint16(a.buf, w)
	}
	switch _, n, err := ccsds.Parse(a.buf); {
	case stray:
		a.end(len(a.buf), errLostStart, deliver)
	case len(data) != int(c.Count) || len(data) > MaxWords:
		a.end(len(a.buf), errBlockCount, deliver)
	case err == nil:
		a.end(n, nil, deliver)
	case n > r.MaxLen():
		a.end(len(a.buf), errRouteFull, deliver)
	case len(data) < MaxWords:
		a.end(len(a.buf), errBlockShort, deliver)
	}
}

// Flush delivers a packet that is still incomplete, with its error.
func (a *Reassembler) Flush(deliver func(packet []byte, err error)) {
	if len(a.buf) > 0 {
		a.end(len(a.buf), errLostEnd, deliver)
	}
}

func (a *Reassembler) end(n int, err error, deliver func([]byte, error)) {
	packet := a.buf[:n:n]
	a.buf = a.buf[:0]
	deliver(packet, err)
}
