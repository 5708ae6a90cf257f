package frame

import (
	"encoding/binary"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/encap"
	"github.com/tmtc/tmtc/internal/errs"
)

// This file follows the packets of one channel from frame to frame.

var (
	errDisagree  = errs.New(tmtc.ErrSequence, "frame: first header pointer disagrees with the packet lengths")
	errAfterFill = errs.New(tmtc.ErrSync, "frame: other bytes follow zero fill, and nothing shows where a packet starts in them")
)

// isEncap reports whether b, which is not empty, starts an encapsulation packet.
// Two starts that no sender of those has a use for are left to space packets of version 7.
func isEncap(b []byte) bool {
	if !encap.Starts(b[0]) || len(b) < 2 {
		return encap.Starts(b[0])
	}
	const emptyUnassigned, ones = 0xF502, 0xFFFF
	switch binary.BigEndian.Uint16(b) {
	case emptyUnassigned:
		return false
	case ones: // as fill, these read as an idle packet that the frame's end cuts
		return len(b) > 2 && b[2] == 0 // a reserved byte
	}
	return true
}

// measure returns the size of the packet that starts b or, if b is too short to
// tell, a size greater than len(b). An error says that no packet starts so.
func measure(b []byte) (n int, err error) {
	if len(b) == 0 || !isEncap(b) {
		_, n, _ = ccsds.Parse(b)
		return n, nil
	}
	if _, n, err = encap.Parse(b); n > 0 {
		return n, nil
	}
	return 0, err
}

// startsIdle reports whether b is enough of a packet to show that it is idle.
func startsIdle(b []byte) bool {
	if len(b) > 0 && isEncap(b) {
		return encap.Protocol(b[0]>>2&7) == encap.Idle
	}
	return len(b) >= 2 && ccsds.APID(binary.BigEndian.Uint16(b))&ccsds.IdleAPID == ccsds.IdleAPID
}

func allZero(b []byte) bool {
	for ; len(b) >= 8; b = b[8:] {
		if binary.LittleEndian.Uint64(b) != 0 {
			return false
		}
	}
	for _, v := range b {
		if v != 0 {
			return false
		}
	}
	return true
}

// startsFill reports whether b starts with a whole packet of zeros.
func startsFill(b []byte) bool { return len(b) >= ccsds.MinLen && allZero(b[:ccsds.MinLen]) }

// resume takes the bytes that precede a frame's first packet header. If there is
// such a header, they must end the partial packet exactly.
func (x *Extractor) resume(ch *channel, b []byte, mustEnd bool) {
	if len(ch.partial) == 0 {
		switch {
		case !ch.aligned:
		case allZero(b):
			x.stats.ZeroFill += int64(len(b))
		default:
			x.badPointer(ch, errDisagree)
		}
		return
	}
	all := append(ch.partial, b...)
	if ch.partial = all; len(all) < ch.size && !mustEnd {
		return
	}
	ch.size = 0
	n, err := measure(all)
	switch {
	case all[0] == 0 && (mustEnd || len(all) >= ccsds.MinLen) && allZero(all):
		x.stats.ZeroFill += int64(len(all))
		ch.partial = all[:0]
	case err != nil:
		x.refuse(ch, err)
	case n == len(all), n < len(all) && !mustEnd && allZero(all[n:]) && !startsFill(all):
		x.stats.ZeroFill += int64(len(all) - n)
		if ch.partial = all[:0]; x.count(all[:n]) {
			x.joined, ch.partial, x.spare = all[:n], x.spare[:0], all
		}
	case n > len(all) && !mustEnd:
		x.reserve(ch, n)
	case len(b) == 0 && startsIdle(all):
		x.drop(ch) // some missions cut an idle packet at the end of a frame
	default:
		x.badPointer(ch, errDisagree)
	}
}

// start takes a frame's data from its first packet header on.
func (x *Extractor) start(ch *channel, b []byte) {
	x.whole, ch.aligned = b, true
	for at := x.walk(b, 0); at < len(b); {
		rest := b[at:]
		n, err := measure(rest)
		switch {
		case err != nil:
			x.refuse(ch, err)
			return
		case startsFill(rest) && allZero(rest):
			x.stats.ZeroFill += int64(len(rest))
			return
		case startsFill(rest):
			x.refuse(ch, errAfterFill)
			return
		case n > len(rest):
			if cap(ch.partial) == 0 {
				x.grow(ch, 0)
			}
			ch.partial = append(ch.partial, rest...)
			x.reserve(ch, n)
			return
		case x.count(rest[:n]):
			x.starts = append(x.starts, uint16(at))
		}
		at = x.walk(b, at+n)
	}
}

// walk lists the ordinary space packets that lie wholly in b from at on, and
// returns the place of the first thing that is not one.
func (x *Extractor) walk(b []byte, at int) int {
	const versionAndAPID = 0xE7FF
	starts, n := x.starts[:cap(x.starts)], len(x.starts)
	for at+ccsds.MinLen <= len(b) {
		head := b[at : at+ccsds.HeaderLen]
		end := at + ccsds.MinLen + int(binary.BigEndian.Uint16(head[4:]))
		// One comparison leaves out odd versions and idle packets, and another fill.
		if id := binary.BigEndian.Uint16(head) & versionAndAPID; end > len(b) || id >= uint16(ccsds.IdleAPID) || binary.LittleEndian.Uint32(head) == 0 {
			break
		}
		starts[n] = uint16(at)
		n++
		at = end
	}
	x.stats.Packets += int64(n - len(x.starts))
	x.starts = x.starts[:n]
	return at
}

// count counts the whole packet p, and reports whether it is more than fill.
func (x *Extractor) count(p []byte) bool {
	switch {
	case startsIdle(p):
		x.stats.IdlePackets++
		return false
	case isEncap(p):
		x.stats.EncapPackets++
		x.mixed = true
		return true
	case p[0]>>5 != 0:
		x.stats.OddVersions++
	}
	x.stats.Packets++
	return true
}

func (x *Extractor) badPointer(ch *channel, err error) {
	x.stats.BadPointers++
	x.fail(err)
	x.drop(ch)
}

// refuse gives up on the channel until its next pointer, as no packet starts here.
func (x *Extractor) refuse(ch *channel, err error) {
	x.fail(err)
	x.drop(ch)
}

// drop makes the channel wait for a pointer, and reports whether a packet was lost.
func (x *Extractor) drop(ch *channel) bool {
	lost := ch.pieces.private || !startsIdle(ch.partial) && !allZero(ch.partial)
	if lost {
		x.stats.Partial++
	}
	ch.partial, ch.size, ch.aligned, ch.pieces = ch.partial[:0], 0, false, pieces{}
	return lost
}
