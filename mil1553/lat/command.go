// Package lat reads and writes the packets that the Fermi Large Area Telescope
// (LAT) exchanges with its spacecraft over MIL-STD-1553.
//
// A [Command] is the envelope of every telecommand: an [Opcode], a payload and
// a checksum. Each payload that has fields is a [Message]: [Attitude],
// [Ancillary] and [TimeTone] from the spacecraft, and the commands of the LAT
// Instrument Manager (LIM). A [Dispatcher] routes commands to handlers. [State]
// is LIM's telemetry packet. [Fields] takes any of these apart for display.
package lat

import (
	"encoding"
	"encoding/binary"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/internal/errs"
)

// A telecommand, with sizes in bytes:
//
//	primary header 6 | a zero bit and the function code 2 | payload | checksum 2
const (
	HeaderLen = ccsds.HeaderLen + 2 // where the payload starts
	MinLen    = HeaderLen + sumLen  // a command with no payload

	sumLen = 2
)

var be = binary.BigEndian

var (
	errNotCommand = errs.New(tmtc.ErrValue, "lat: packet is not a telecommand with a secondary header")
	errTooShort   = errs.New(tmtc.ErrLength, "lat: telecommand has no room for a function code and checksum")
	errChecksum   = errs.New(tmtc.ErrChecksum, "lat: telecommand checksum does not match")
	errNotWhole   = errs.New(tmtc.ErrValue, "lat: packet is a segment, or its version is not 0")
	errFunction   = errs.New(tmtc.ErrValue, "lat: function code does not fit 15 bits")
)

// Header is what a command's envelope says.
type Header struct {
	Op    Opcode
	Count ccsds.Count
}

// A Command is a view of one telecommand, valid as long as the bytes it was
// parsed from are unchanged. The zero Command has no bytes and a zero Header.
type Command struct{ p ccsds.Packet }

// Parse returns the command at the front of b and its size n. If b is too
// short, the error matches [tmtc.ErrShort] and n is the least size needed. A
// whole packet that is refused has its n, and also its view if it has a
// function code and a checksum. Parse does not judge the opcode or the payload:
// see [Command.Check].
func Parse(b []byte) (c Command, n int, err error) {
	p, n, err := ccsds.Parse(b)
	switch {
	case err != nil:
		return Command{}, n, err
	case p.Type() != ccsds.Telecommand || !p.Secondary():
		return Command{}, n, errNotCommand
	case n < MinLen:
		return Command{}, n, errTooShort
	}
	c = Command{p}
	switch got, want := c.Checksum(); {
	case got != want:
		err = errChecksum
	case !whole(p):
		err = errNotWhole
	case c.Opcode().Function() > MaxFunction:
		err = errFunction
	}
	return c, n, err
}

func whole(p ccsds.Packet) bool { return p.Version() == 0 && p.Segment() == ccsds.Whole }

// Bytes returns the whole packet.
func (c Command) Bytes() []byte { return c.p.Bytes() }

// Data returns the payload.
func (c Command) Data() []byte {
	b := c.Bytes()
	if b == nil {
		return nil
	}
	return b[HeaderLen : len(b)-sumLen : len(b)-sumLen]
}

// Header returns the opcode and the sequence count.
func (c Command) Header() Header { return Header{c.Opcode(), c.p.Count()} }

// Opcode returns the APID and function code.
func (c Command) Opcode() Opcode {
	if c.Bytes() == nil {
		return 0
	}
	return MakeOpcode(c.p.APID(), Function(be.Uint16(c.p.Data())))
}

// Checksum returns the checksum in the packet and the one that it should have,
// the 16-bit sum of all the bytes before it.
func (c Command) Checksum() (got, want uint16) {
	b := c.Bytes()
	if b == nil {
		return 0, 0
	}
	return be.Uint16(b[len(b)-sumLen:]), crc.Sum16(b[:len(b)-sumLen])
}

// Check tests c against the commands that this package knows. The error is
// [ErrUnknownAPID], [ErrUnknownFunction] or [ErrDataLen].
func (c Command) Check() error {
	op := c.Opcode()
	if e := op.entry(); e != nil {
		return checkLen(c.Data(), e.dataLen)
	}
	for i := range catalogue {
		if catalogue[i].op.APID() == op.APID() {
			return ErrUnknownFunction
		}
	}
	return ErrUnknownAPID
}

// Append appends a command with any opcode and payload. The payload must not
// overlap dst's spare capacity.
func Append(dst []byte, h Header, data []byte) ([]byte, error) {
	if h.Op.Function() > MaxFunction {
		return dst, errFunction
	}
	primary := ccsds.Header{Type: ccsds.Telecommand, Secondary: true, APID: h.Op.APID(), Count: h.Count}
	out, err := ccsds.AppendHeader(dst, primary, MinLen-ccsds.HeaderLen+len(data))
	if err != nil {
		return dst, err
	}
	out = append(be.AppendUint16(out, uint16(h.Op.Function())), data...)
	return be.AppendUint16(out, crc.Sum16(out[len(dst):])), nil
}

// A Message is a command's payload. AppendBinary appends the payload alone, and
// the types in this package read it from [Command.Data] with UnmarshalBinary.
type Message interface {
	Opcode() Opcode
	encoding.BinaryAppender
}

// AppendMessage appends the command that carries m.
func AppendMessage[M Message](dst []byte, count ccsds.Count, m M) ([]byte, error) {
	// The payload is written once, after an envelope whose length is set last.
	out, err := Append(dst, Header{m.Opcode(), count}, nil)
	if err == nil {
		out, err = m.AppendBinary(out[:len(out)-sumLen])
	}
	if err != nil {
		return dst, err
	}
	packet := out[len(dst):]
	if len(packet)+sumLen > ccsds.MaxLen {
		return dst, ErrDataLen
	}
	be.PutUint16(packet[ccsds.HeaderLen-2:], uint16(len(packet)+sumLen-ccsds.MinLen))
	return be.AppendUint16(out, crc.Sum16(packet)), nil
}
