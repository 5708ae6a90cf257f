package main

import (
	"errors"
	"flag"
	"fmt"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/mil1553"
	"github.com/tmtc/tmtc/mil1553/ch10"
)

// ch10Route is the part of the ch10 format that extracts space packets.
type ch10Route struct {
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

// ch10SampleTerminal is the terminal that sends the sample's space packet.
const ch10SampleTerminal = 5

func (r *ch10Route) flags(fs *flag.FlagSet) {
	r.first, r.last = 11, 26
	fs.Func("first", "the `subaddress` on which a packet starts (default 11, as on Herschel)", ch10Number(&r.first, 5))
	fs.Func("last", "the last `subaddress` that a packet may use (default 26)", ch10Number(&r.last, 5))
	fs.BoolVar(&r.receive, "receive", false, "take the packets that the terminal receives, not those that it transmits")
	fs.BoolVar(&r.wrap, "wrap", false, "a long packet goes on from the last subaddress to the first")
}

func (r *ch10Route) start(terminal int, sample bool) error {
	switch {
	case terminal < 0 && sample:
		terminal = ch10SampleTerminal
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
func (r *ch10Route) packet(j *job, h ch10.Header, err error) {
	if r.seen && h.Channel != r.channel {
		return
	}
	// Some writers leave every sequence number 0.
	step := h.Sequence - r.sequence
	if err != nil || step > 1 || step == 0 && r.damaged || h.Flags&ch10.Overflow != 0 {
		r.flush(j)
	}
	r.sequence, r.damaged = h.Sequence, false
}

// nothing explains an empty output.
func (r *ch10Route) nothing() string {
	verb := "transmits"
	if r.receive {
		verb = "receives"
	}
	return fmt.Sprintf("terminal %d %s no data on subaddresses %d to %d; tmtc stats ch10 shows the traffic",
		r.assembler.Route.Address, verb, r.first, r.last)
}

// add takes a message that has no error.
func (r *ch10Route) add(j *job, at int64, channel uint16, m mil1553.Message) {
	c := m.Command()
	if source, ok := m.Source(); ok && !r.receive {
		c = source
	}
	status, _ := m.Status()
	switch {
	case c.Address != r.assembler.Route.Address || len(m.Data()) == 0 || status.Flags&(mil1553.Busy|mil1553.MessageError) != 0:
	case !r.seen || channel == r.channel:
		r.channel, r.seen, r.at = channel, true, at
		r.onRoute = r.onRoute || c.Transmit != r.receive && r.first <= int(c.Subaddress) && int(c.Subaddress) <= r.last
		r.assembler.Add(c, m.Data(), r.deliver(j))
	case !r.warned:
		r.warned = true
		j.note("terminal %d is on channels %d and %d; taking the first, unless -channel chooses", c.Address, r.channel, channel)
	}
}

func (r *ch10Route) flush(j *job) { r.assembler.Flush(r.deliver(j)) }

func (r *ch10Route) deliver(j *job) func([]byte, error) {
	return func(b []byte, err error) {
		if err != nil {
			j.fault(tmtc.Fault{Err: fmt.Errorf("%w (%d bytes lost)", err, len(b)), Offset: r.at})
			return
		}
		p, _, _ := ccsds.Parse(b)
		j.packet(p)
	}
}

// sample cuts a space packet for the route, or for Herschel's if none is set.
func (r *ch10Route) sample() ([]mil1553.Block, error) {
	route := r.assembler.Route
	if route == (mil1553.Route{}) {
		route = mil1553.HerschelTM(ch10SampleTerminal)
	}
	packet, err := ccsds.Append(nil, ccsds.Header{APID: 100}, []byte("A space packet of more than 64 bytes takes two bus messages to send."))
	if err != nil {
		return nil, err
	}
	return route.Append(nil, packet)
}
