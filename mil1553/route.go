package mil1553

import (
	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/internal/errs"
)

const blockLen = 2 * MaxWords

var (
	errRouteRange = errs.New(tmtc.ErrConfig, "mil1553: route needs subaddresses with 1 <= First <= Last <= 30")
	errRouteAddr  = errs.New(tmtc.ErrConfig, "mil1553: route needs a terminal address, or Broadcast to receive")
	errNoPacket   = errs.New(tmtc.ErrLength, "mil1553: packet is empty")
	errRouteFull  = errs.New(tmtc.ErrLimit, "mil1553: packet is longer than the route's subaddresses hold")
)

// A Route is where packets cross the bus. A packet's first 32 words go to
// subaddress First, the next 32 to the one after, and so on.
type Route struct {
	Address     Address
	Transmit    bool // the terminal sends the packets
	First, Last Subaddress
	Wrap        bool // First follows Last; with the two equal, all goes to one subaddress
}

// Check reports whether the route is possible.
func (r Route) Check() error {
	switch {
	case r.First < 1 || r.First > r.Last || r.Last > 30:
		return errRouteRange
	case r.Address > Broadcast || r.Address == Broadcast && r.Transmit:
		return errRouteAddr
	}
	return nil
}

// MaxLen is the size in bytes of the longest packet that the route carries.
func (r Route) MaxLen() int {
	switch {
	case r.Check() != nil:
		return 0
	case r.Wrap:
		return ccsds.MaxLen
	}
	return int(r.Last-r.First+1) * blockLen
}

// subaddress is where the block at a packet's offset goes.
func (r Route) subaddress(offset int) Subaddress {
	return r.First + Subaddress(offset/blockLen%int(r.Last-r.First+1))
}

// A Block is one message's share of a packet.
type Block struct {
	Command Command
	Words   [MaxWords]uint16 // zero past Command.Count
}

// Data returns the words that the message carries.
func (b *Block) Data() []uint16 { return b.Words[:min(b.Command.Count, MaxWords)] }

// Append cuts a packet into blocks and appends them. A word takes two bytes,
// the first in its high half; an odd last byte is followed by zero.
func (r Route) Append(dst []Block, packet []byte) ([]Block, error) {
	switch err := r.Check(); {
	case err != nil:
		return dst, err
	case len(packet) == 0:
		return dst, errNoPacket
	case len(packet) > r.MaxLen():
		return dst, errRouteFull
	}
	for at := 0; at < len(packet); at += blockLen {
		part := packet[at:min(at+blockLen, len(packet))]
		b := Block{Command: Command{Address: r.Address, Transmit: r.Transmit, Subaddress: r.subaddress(at), Count: uint8(len(part)+1) / 2}}
		for i, c := range part {
			b.Words[i/2] |= uint16(c) << (8 - i%2*8)
		}
		dst = append(dst, b)
	}
	return dst, nil
}
