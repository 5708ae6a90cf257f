package hifisim

import (
	"encoding/binary"
	"errors"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/pus"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/fsm/hifi"
	"github.com/tmtc/tmtc/hifitc"
)

const (
	// timeout is how long a packet may take to arrive. The real bus delivers it whole.
	timeout = time.Second

	packetID      = 0x1800 | uint16(hifitc.CommandAPID) // the first two bytes of every telecommand
	minCommandLen = 12
)

// A receiver cuts a stream of bytes into packets.
type receiver struct {
	buffer      [hifitc.MaxCommandLen]byte
	n           int
	arrivalLeft time.Duration

	// hunting follows damage, after which the length of a packet cannot be trusted.
	// Bytes are dropped until a packetID comes, or the timeout.
	hunting bool
}

// Write gives the instrument command bytes, in no time, cut anywhere. What it makes
// of them shows in its reports. While it is off they are lost.
func (in *Instrument) Write(p []byte) (n int, err error) {
	for ; in.begin() && n < len(p); n++ {
		if in.state.Mode() != hifi.Off {
			in.receive(p[n])
		}
	}
	return n, in.err
}

// Receiving reports whether a packet has begun and not ended.
func (in *Instrument) Receiving() bool { return in.n > 0 }

func (in *Instrument) receive(b byte) {
	if in.hunting {
		if in.n == 1 && b == byte(packetID&0xff) {
			in.hunting = false
		} else if in.n = 0; b != byte(packetID>>8) {
			return
		}
	}
	if in.n == 0 {
		in.arrivalLeft = timeout
	}
	in.buffer[in.n] = b
	if in.n++; in.n < ccsds.HeaderLen {
		return
	}
	switch size := ccsds.HeaderLen + 1 + int(binary.BigEndian.Uint16(in.buffer[4:])); {
	case binary.BigEndian.Uint16(in.buffer[:]) != packetID:
		in.damaged(hifitc.BadAPID, "the packet is not a telecommand to APID 1024")
	case size < minCommandLen || size > hifitc.MaxCommandLen || size%2 != 0:
		in.damaged(hifitc.BadLength, "the packet's length is odd, or not 12 to 248 bytes")
	case in.n < size:
	case crc.CCITT(in.buffer[:size]) != 0:
		in.damaged(hifitc.BadChecksum, "the packet's CRC does not match")
	default:
		in.n, in.arrivalLeft = 0, 0
		in.accept(in.buffer[:size])
	}
}

// request names the packet in the buffer, as far as it has come.
func (in *Instrument) request() pus.RequestID {
	return pus.RequestID(binary.BigEndian.Uint32(in.buffer[:]))
}

// damaged refuses the bytes in the buffer.
func (in *Instrument) damaged(code hifitc.FailureCode, reason string) {
	clear(in.buffer[in.n:])
	in.fail(hifitc.AcceptanceFailed, code, reason)
	held := [ccsds.HeaderLen]byte(in.buffer[:])
	n := in.n
	in.n, in.hunting, in.arrivalLeft = 0, true, timeout
	if n == len(held) { // a header that is none may hold the start of one
		for _, b := range held[1:] {
			in.receive(b)
		}
	}
}

func (in *Instrument) timeOut() {
	if !in.hunting {
		clear(in.buffer[in.n:])
		in.fail(hifitc.AcceptanceFailed, hifitc.BadLength, "the packet is cut short")
	}
	in.n, in.hunting = 0, false
}

// accept takes a packet that has arrived whole.
func (in *Instrument) accept(packet []byte) {
	tc, _, err := in.link.ParseCommand(packet)
	service, subtype := tc.Packet.Service()
	switch known := tc.Op != 0 || service == 8 && subtype == 4; {
	case errors.Is(err, tmtc.ErrChecksum): // of a load's data (section 9.4.3.2.1)
		in.failLate(tc.Header.Ack, hifitc.BadData, err.Error())
	case err != nil:
		in.fail(hifitc.AcceptanceFailed, hifitc.BadData, err.Error())
	case known:
		in.rescueFor(tc)
		reading := in.link.Read(tc)
		in.execute(&reading)
	case service == 6 || service == 8 || service == 17:
		in.fail(hifitc.AcceptanceFailed, hifitc.BadSubtype, "the simulator has no such subtype")
	default:
		in.fail(hifitc.AcceptanceFailed, hifitc.BadType, "the simulator has no such service")
	}
}
