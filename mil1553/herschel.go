package mil1553

import (
	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/internal/errs"
)

// The subaddresses of Herschel's transfer words.
const (
	HerschelTMControl Subaddress = 10 // the terminal transmits a TMRequest and receives its confirmation
	HerschelTCControl Subaddress = 27 // the terminal receives a TCDescriptor and transmits it back to confirm
)

const (
	herschelFirst, herschelLastTC, herschelLastTM = 11, 14, 26

	maxTCWords = (herschelLastTC - herschelFirst + 1) * MaxWords
	maxTMWords = (herschelLastTM - herschelFirst + 1) * MaxWords

	tcMark  = 0x0100 // in bits 15..8 of a descriptor's second word
	tmBurst = 0x2000
	tmSpare = 0xc700
)

var (
	errSizeWord = errs.New(tmtc.ErrValue, "mil1553: transfer size word has spare bits set, or words and no messages")
	errTCSize   = errs.New(tmtc.ErrLimit, "mil1553: a Herschel telecommand has 0 to 128 words")
	errTMSize   = errs.New(tmtc.ErrLimit, "mil1553: a Herschel telemetry packet has 0 to 512 words")
	errTCMark   = errs.New(tmtc.ErrValue, "mil1553: TC descriptor's second word does not start with 0x01")
	errTMSpare  = errs.New(tmtc.ErrValue, "mil1553: TM request's second word has spare bits set")
	errFlow     = errs.New(tmtc.ErrValue, "mil1553: flow control does not fit 2 bits")
)

// HerschelTC is the route of telecommands to a Herschel instrument: subaddresses 11 to 14.
func HerschelTC(terminal Address) Route {
	return Route{Address: terminal, First: herschelFirst, Last: herschelLastTC}
}

// HerschelTM is the route of telemetry from a Herschel instrument: subaddresses 11 to 26.
func HerschelTM(terminal Address) Route {
	return Route{Address: terminal, Transmit: true, First: herschelFirst, Last: herschelLastTM}
}

// A TCDescriptor tells a terminal that a telecommand is in its buffers. The
// terminal's confirmation is a copy of it.
type TCDescriptor struct {
	Size  int   // of the packet, in words
	Count uint8 // of packets sent
}

// Next returns the descriptor that follows d, for a packet of packetLen bytes.
// The count starts at 1, after the zero descriptor, and goes from 255 to 2.
func (d TCDescriptor) Next(packetLen int) TCDescriptor {
	if d.Count == 255 {
		d.Count = 1
	}
	return TCDescriptor{(packetLen + 1) / 2, d.Count + 1}
}

// Words returns the descriptor's two data words.
func (d TCDescriptor) Words() ([2]uint16, error) {
	if d.Size < 0 || d.Size > maxTCWords {
		return [2]uint16{}, errTCSize
	}
	return [2]uint16{sizeWord(d.Size), tcMark | uint16(d.Count)}, nil
}

// ParseTCDescriptor reads a descriptor or its confirmation. Two zero words are
// the zero descriptor. On error it still returns the fields as they stand.
func ParseTCDescriptor(w [2]uint16) (TCDescriptor, error) {
	size, err := parseSizeWord(w[0])
	switch {
	case err != nil:
	case size > maxTCWords:
		err = errTCSize
	case w[1]&0xff00 != tcMark && w != [2]uint16{}:
		err = errTCMark
	}
	return TCDescriptor{size, uint8(w[1])}, err
}

// Flow is the state of a telemetry transfer.
type Flow uint8

// The states of a transfer.
const (
	FlowNone     Flow = 0
	FlowPending  Flow = 1
	FlowFinished Flow = 3 // only the bus controller sends it
)

var flowNames = [...]string{FlowNone: "none", FlowPending: "pending", FlowFinished: "finished"}

// String gives the state's name.
func (f Flow) String() string { return enum.Name(flowNames[:], "flow", f) }

// A TMRequest asks the bus controller to fetch a telemetry packet, or confirms
// that it has. The zero value is a terminal's request after a reset.
type TMRequest struct {
	Size  int // of the packet, in words
	Burst bool
	Flow  Flow
	Count uint8 // of packets offered
}

// Next returns the request that follows r, for a packet of packetLen bytes.
// The count goes from 1 to 255 and then back to 1.
func (r TMRequest) Next(packetLen int) TMRequest {
	return TMRequest{(packetLen + 1) / 2, r.Burst, FlowPending, r.Count%255 + 1}
}

// Confirmation returns the bus controller's answer to r. Its flow is finished;
// that the other fields repeat the request is an assumption.
func (r TMRequest) Confirmation() TMRequest {
	r.Flow = FlowFinished
	return r
}

// Words returns the request's two data words.
func (r TMRequest) Words() ([2]uint16, error) {
	switch {
	case r.Size < 0 || r.Size > maxTMWords:
		return [2]uint16{}, errTMSize
	case r.Flow > FlowFinished:
		return [2]uint16{}, errFlow
	}
	w := [2]uint16{sizeWord(r.Size), uint16(r.Flow)<<11 | uint16(r.Count)}
	if r.Burst {
		w[1] |= tmBurst
	}
	return w, nil
}

// ParseTMRequest reads a request or its confirmation. On error it still
// returns the fields as they stand.
func ParseTMRequest(w [2]uint16) (TMRequest, error) {
	size, err := parseSizeWord(w[0])
	switch {
	case err != nil:
	case size > maxTMWords:
		err = errTMSize
	case w[1]&tmSpare != 0:
		err = errTMSpare
	}
	return TMRequest{size, w[1]&tmBurst != 0, Flow(w[1] >> 11 & 3), uint8(w[1])}, err
}

// sizeWord has the number of messages in bits 12..8 and the words of the last in 4..0.
func sizeWord(size int) uint16 { return uint16((size+MaxWords-1)/MaxWords<<8 | size%MaxWords) }

func parseSizeWord(w uint16) (size int, err error) {
	if messages := int(w >> 8 & 31); messages > 0 {
		size = (messages-1)*MaxWords + int((w-1)&31) + 1
	}
	if sizeWord(size) != w {
		err = errSizeWord
	}
	return size, err
}
