package frame

import (
	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/internal/errs"
)

// This file joins what USLP and TC frames carry in pieces that are marked first and last.

var (
	errNoLast    = errs.New(tmtc.ErrSequence, "frame: the last segment of a packet or unit is missing")
	errNoFirst   = errs.New(tmtc.ErrSequence, "frame: a segment follows no first segment")
	errNotWhole  = errs.New(tmtc.ErrLength, "frame: the data is not whole packets")
	errNotJoined = errs.New(tmtc.ErrLength, "frame: the segments do not add up to the length of their packet")
	errUnitLen   = errs.New(tmtc.ErrLimit, "frame: segmented packet or unit is longer than the limit")
)

// pieces says what a channel's partial data is the start of. It is zero for
// packets that are found by a pointer.
type pieces struct {
	open    bool
	private bool
	upid    UPID
}

// interrupt drops what the channel was joining, as something else has come.
func (x *Extractor) interrupt(ch *channel) {
	if x.drop(ch) {
		x.fail(errNoLast)
	}
}

// piece takes the next piece of a packet or unit, which may be all of it.
func (x *Extractor) piece(ch *channel, kind pieces, b []byte, first, last bool) {
	switch {
	case first:
		if ch.pieces.open || len(ch.partial) > 0 {
			x.interrupt(ch)
		}
	case ch.pieces == kind:
	case ch.aligned:
		x.refuse(ch, errNoFirst)
		return
	default:
		return // its start went with a loss that is known
	}
	switch ch.aligned = true; {
	case first && last && kind.private:
		x.unit = b
		x.stats.PrivateUnits++
	case first && last:
		x.wholePackets(ch, b)
	case x.gather(ch, kind, b) && last:
		x.finishPieces(ch)
	}
}

// wholePackets takes data that must be whole packets. Where the lengths do not
// add up, nothing shows which is wrong, so it takes none.
func (x *Extractor) wholePackets(ch *channel, b []byte) {
	for rest := b; len(rest) > 0; {
		n, err := measure(rest)
		if err != nil || n > len(rest) || startsFill(rest) {
			x.refuse(ch, errNotWhole)
			return
		}
		rest = rest[n:]
	}
	x.start(ch, b)
}

// gather adds b to the channel's partial data, and reports whether there was room.
func (x *Extractor) gather(ch *channel, kind pieces, b []byte) bool {
	ch.pieces = kind
	n, limit := len(ch.partial)+len(b), ccsds.MaxLen
	head := ch.partial
	if len(head) == 0 {
		head = b
	}
	if kind.private || len(head) > 0 && isEncap(head) {
		limit = x.encapLimit()
	}
	if n > limit {
		x.refuse(ch, errUnitLen)
		return false
	}
	if n > cap(ch.partial) && !x.grow(ch, n) {
		x.refuse(ch, errNoBuffer)
		return false
	}
	ch.partial = append(ch.partial, b...)
	return true
}

func (x *Extractor) finishPieces(ch *channel) {
	all := ch.partial
	if ch.pieces.private {
		x.unit = all
		x.stats.PrivateUnits++
	} else if n, _ := measure(all); n != len(all) || startsFill(all) {
		x.refuse(ch, errNotJoined)
		return
	} else if x.count(all) {
		x.joined = all
	}
	ch.partial, ch.pieces = all[:0], pieces{}
}
