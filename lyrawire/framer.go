package lyrawire

import (
	"encoding/binary"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/internal/scan"
)

var (
	errNoBlock     = errs.New(tmtc.ErrSync, "lyrawire: no run of science blocks starts here")
	errUnconfirmed = errs.New(tmtc.ErrSync, "lyrawire: the counters around this science block do not confirm it")
)

const (
	counterLen = 3   // the bytes that hold a block's counter
	syncMask   = 8   // the sync flag, in the last of them
	runBlocks  = 4   // blocks in sequence that prove a boundary on their own
	nearBlocks = 256 // the longest gap across which a counter is still evidence

	reach  = 8 * BlockLen               // how far ahead the next sure block is looked for
	window = reach + runBlocks*BlockLen // all that one decision may look at
)

func counterAt(b []byte) uint32 { return uint32(b[0])<<12 | uint32(binary.BigEndian.Uint16(b[1:]))>>4 }

// ahead returns how many steps the counter takes from one value to another.
func ahead(from, to uint32) uint32 { return (to - from) & MaxCounter }

// followed reports whether the next counter stands one block after that of b.
func followed(b []byte) bool {
	return len(b) >= BlockLen+counterLen && ahead(counterAt(b), counterAt(b[BlockLen:])) == 1 && !vague(b[BlockLen:])
}

// vague reports whether b starts with a counter that would read the same after
// a slip: 0, without the sync flag that a reset brings.
func vague(b []byte) bool { return counterAt(b) == 0 && b[2]&syncMask == 0 }

// blockFramer finds blocks. It works from anchors: blocks so well attested by
// counters and checksums that they are surely real. What lies before the next
// anchor is judged by whether the anchor is a whole number of blocks away.
type blockFramer struct {
	sum     Checksum
	refusal error  // of the Config
	adrift  bool   // the front of the input is not known to be a boundary
	known   bool   // a block has been taken
	counter uint32 // of that block
	brief   bool   // the stream is a few flawless blocks
	placed  bool   // for the Scanner: it has yielded a sample of this stream
}

func (f *blockFramer) Reset() { *f = blockFramer{sum: f.sum, refusal: f.refusal} }

func (f *blockFramer) Cut(b []byte, end bool) scan.Cut {
	switch {
	case f.refusal != nil:
		return scan.Skip(len(b), f.refusal)
	case len(b) < BlockLen && !(end && f.adrift):
		return scan.Need(BlockLen, errBlockShort)
	case f.brief, f.continues(b), f.claim(b, 0, false) == runBlocks:
		return f.take(b)
	case len(b) > window:
		b, end = b[:window], false
	case !end:
		return scan.Need(len(b)+1, errBlockShort)
	}
	next := 0
	for next < min(len(b), reach) && !f.anchor(b, next, end) {
		next++
	}
	found := next < min(len(b), reach)
	switch {
	case found && next == 0:
		return f.take(b)
	case end && !f.known && !f.adrift && (!found || next%BlockLen == 0) && f.flawless(b):
		f.brief = true
		return f.take(b)
	case f.adrift, found && next < BlockLen:
		return f.skip(next)
	case found:
		return f.before(b, next)
	}
	return f.alone(b, end, next)
}

// flawless reports whether b, which is a whole stream of a few blocks, is good
// blocks from end to end. Such a file may have been made by hand, with any counters.
func (f *blockFramer) flawless(b []byte) bool {
	for at := 0; at < len(b); at += BlockLen {
		if !f.good(b[at:]) || at > 0 && blank(b[at:]) {
			return false
		}
	}
	return true
}

// before judges the block at the front of b, when the next anchor is at next.
func (f *blockFramer) before(b []byte, next int) scan.Cut {
	own, anchor := counterAt(b), counterAt(b[next:])
	inStep := next%BlockLen == 0
	likely := !blank(b) && (f.near(b) || ahead(own, anchor) <= nearBlocks || own == 0 && followed(b))
	switch {
	case !f.good(b) && (inStep || followed(b) && likely):
		return f.bad(b)
	case !f.good(b), blank(b), !likely && !inStep:
		return f.skip(next)
	case f.outOfTurn(b, next): // its checksum has passed by chance
	case inStep && (likely || !f.known), likely && followed(b):
		return f.take(b)
	case likely && (ahead(own, anchor) == 1 || anchor == 0 && (!f.known || f.inTurn(b))) && !f.padded(b, next-BlockLen):
		return f.take(b) // the extra bytes came after it
	}
	f.adrift = !inStep
	return scan.Reject(BlockLen, errUnconfirmed)
}

// alone judges the block at the front of b when there is no anchor in the
// first n bytes.
func (f *blockFramer) alone(b []byte, end bool, n int) scan.Cut {
	rest := b[BlockLen:]
	// Counters prove nothing in a stream that was thinned out or made by hand.
	inStep := end && len(b)%BlockLen == 0 && (len(rest) == 0 || f.good(rest)) ||
		len(rest) >= 2*BlockLen && f.good(rest) && f.good(rest[BlockLen:]) && !blank(rest)
	likely := f.near(b) || !f.known && end && len(b) < runBlocks*BlockLen && followed(b)
	switch {
	case !f.good(b) && (inStep || followed(b)):
		return f.bad(b)
	case !f.good(b), blank(b) && (f.known || len(rest) > 0):
		return f.skip(n)
	case inStep, likely && (followed(b) || end && len(b)%BlockLen == 0):
		return f.take(b)
	case !likely && f.known:
		return f.skip(n)
	case f.known && !f.inTurn(b): // neither neighbour bears it out
	case end && startsWith(rest, counterAt(b)+1):
		return f.take(b) // the input was cut inside the next counter
	case !likely:
		return f.skip(n)
	case !shortened(b) && !(end && len(rest) < BlockLen && f.padded(b, len(rest))):
		return f.take(b) // noise follows
	}
	f.adrift = true
	return scan.Reject(BlockLen, errUnconfirmed)
}

// padded reports whether the extra bytes around the block at the front of b could
// as well lie inside it: whether leaving them out there gives another good block.
func (f *blockFramer) padded(b []byte, extra int) bool {
	own := [BlockLen]byte(b)
	other := own
	for i := BlockLen - 1; i >= counterLen-1; i-- {
		other[i] = b[i+extra]
		if other != own && f.good(other[:]) && counterAt(other[:]) == counterAt(b) {
			return true
		}
	}
	return false
}

// shortened reports whether the next counter starts inside the block at the front of b.
func shortened(b []byte) bool {
	for i := counterLen; i < BlockLen && i+counterLen <= len(b); i++ {
		if ahead(counterAt(b), counterAt(b[i:])) == 1 {
			return true
		}
	}
	return false
}

// startsWith reports whether b is too short for a counter, and is the start of this one.
func startsWith(b []byte, counter uint32) bool {
	head := [...]byte{byte(counter >> 12), byte(counter >> 4)}
	return len(b) <= len(head) && string(b) == string(head[:len(b)])
}

// blank reports whether b starts with a block of zeros, which passes every
// checksum but is far more often a dead line.
func blank(b []byte) bool { return [BlockLen]byte(b) == [BlockLen]byte{} }

func (f *blockFramer) good(b []byte) bool {
	return len(b) >= BlockLen && f.sum.ofBlock((*[BlockLen]byte)(b)) == b[BlockLen-1]
}

func (f *blockFramer) near(b []byte) bool {
	return f.known && ahead(f.counter, counterAt(b)) <= nearBlocks
}

func (f *blockFramer) take(b []byte) scan.Cut {
	f.adrift, f.known, f.counter = false, true, counterAt(b)
	return scan.Take(BlockLen)
}

func (f *blockFramer) bad(b []byte) scan.Cut {
	want := f.sum.ofBlock((*[BlockLen]byte)(b))
	return scan.Reject(BlockLen, errBlockChecksum).With(int64(b[BlockLen-1]), int64(want))
}

func (f *blockFramer) skip(n int) scan.Cut {
	f.adrift = true
	return scan.Skip(n, errNoBlock)
}
