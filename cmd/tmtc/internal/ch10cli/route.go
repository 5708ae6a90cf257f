package ch10cli

import (
	"errors"
	"flag"
	"fmt"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/mil1553"
	"github.com/tmtc/tmtc/mil1553/ch10"
)

// An extractor joins the bus messages on one route into space packets.
type extractor struct {
	first, last   int
	receive, wrap bool

	assembler mil1553.Reassembler
	channel   uint16 // the first on which the terminal was seen
	seen      bool
	warned    bool
	onRoute   bool  // a message has been on the route
	at        int64 // of the last message

	sequence uint8 // of the channel's last Chapter 10 packet
	damaged  bool  // the recording has had a fault since
}

func (r *extractor) flags(fs *flag.FlagSet) {
	r.first, r.last = 11, 26
	fs.Func("first", "the `subaddress` on which a packet starts (default 11, as on Herschel)", setNumber(&r.first, 5))
	fs.Func("last", "the last `subaddress` that a packet may use (default 26)", setNumber(&r.last, 5))
	fs.BoolVar(&r.receive, "receive", false, "take the packets that the terminal receives, not those that it transmits")
	fs.BoolVar(&r.wrap, "wrap", false, "a long packet goes on from the last subaddress to the first")
}

func (r *extractor) start(terminal int, sample bool) error {
	switch {
	case terminal < 0 && sample:
		terminal = sampleTerminal
	case terminal < 0:
		return errors.New("give -terminal, the address of the terminal whose packets to extract")
	}
	r.assembler.Route = mil1553.Route{
		Address: mil1553.Address(terminal), Transmit: !r.receive,
		First: mil1553.Subaddress(r.first), Last: mil1553.Subaddress(r.last), Wrap: r.wrap,
	}
	return r.assembler.Route.Check()
}

// packet takes the header of a 1553 packet, before its messages. Bus messages carry
// no count, so a space packet must not go on across a loss in the recording.
func (r *extractor) packet(j *cli.Job, h ch10.Header, err error) {
	if r.seen && h.Channel != r.channel {
		return
	}
	if err != nil || r.followsLoss(h) {
		r.flush(j)
	}
	r.sequence, r.damaged = h.Sequence, false
}

// followsLoss reports whether part of the recording may be missing before h.
func (r *extractor) followsLoss(h ch10.Header) bool {
	step := h.Sequence - r.sequence
	unnumbered := step == 0 // some writers leave every sequence number 0
	return step > 1 || unnumbered && r.damaged || h.Flags&ch10.Overflow != 0
}

// nothing explains an empty output.
func (r *extractor) nothing() string {
	verb := "transmits"
	if r.receive {
		verb = "receives"
	}
	return fmt.Sprintf("terminal %d %s no data on subaddresses %d to %d; tmtc stats ch10 shows the traffic",
		r.assembler.Route.Address, verb, r.first, r.last)
}

// add takes a message that has no error.
func (r *extractor) add(j *cli.Job, at int64, channel uint16, m mil1553.Message) {
	c := m.Command()
	if source, ok := m.Source(); ok && !r.receive {
		c = source
	}
	switch {
	case c.Address != r.assembler.Route.Address || !delivered(m):
	case !r.seen || channel == r.channel:
		r.channel, r.seen, r.at = channel, true, at
		r.onRoute = r.onRoute || r.covers(c)
		r.assembler.Add(c, m.Data(), r.deliver(j))
	case !r.warned:
		r.warned = true
		j.Note("terminal %d is on channels %d and %d; taking the first, unless -channel chooses", c.Address, r.channel, channel)
	}
}

// delivered reports whether m has data, and the terminal was neither busy nor in error.
func delivered(m mil1553.Message) bool {
	status, _ := m.Status()
	return len(m.Data()) > 0 && status.Flags&(mil1553.Busy|mil1553.MessageError) == 0
}

// covers reports whether c has the direction and a subaddress of the route.
func (r *extractor) covers(c mil1553.Command) bool {
	return c.Transmit != r.receive && r.first <= int(c.Subaddress) && int(c.Subaddress) <= r.last
}

func (r *extractor) flush(j *cli.Job) { r.assembler.Flush(r.deliver(j)) }

func (r *extractor) deliver(j *cli.Job) func([]byte, error) {
	return func(b []byte, err error) {
		if err != nil {
			j.Fault(tmtc.Fault{Err: fmt.Errorf("%w (%d bytes lost)", err, len(b)), Offset: r.at})
			return
		}
		p, _, _ := ccsds.Parse(b)
		j.Packet(p)
	}
}
