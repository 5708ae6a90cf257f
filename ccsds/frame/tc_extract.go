package frame

import (
	"encoding/binary"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errTCExtra  = errs.New(tmtc.ErrLength, "frame: bytes follow the end of the TC frame")
	errTCBreak  = errs.New(tmtc.ErrSequence, "frame: a segmented packet is dropped, as frames are lost or out of order")
	errUnproven = errs.New(tmtc.ErrSequence, "frame: BD frames have no numbers, and no packet CRC shows that these segments belong together")
)

// A TC channelID is the SCID, the VCID, the MAP and the bypass flag, from the top down.
const tcMAPBits channelID = maxMAP << 1

// TCOptions say which frames a [TCExtractor] takes, and how far it trusts them.
type TCOptions struct {
	Only     uint64 // take packets from these virtual channels alone, with bit v for channel v; 0 means all
	OnlyMAPs uint64 // and likewise from these MAPs alone
	SCID     SCID   // with OnlySCID, from this spacecraft alone
	OnlySCID bool

	NoPackets uint64 // these virtual channels carry private or encrypted data

	// DropRepeats passes over an AD frame that is the same as the last with its
	// number, as a spacecraft does with a frame that is sent again.
	DropRepeats bool

	// These join segments that nothing shows to belong together. A frame that is
	// lost or out of order can then give a packet that was not sent.
	JoinBypass   bool // those of BD frames, though the packet ends in no CRC
	IgnoreCounts bool // those of AD frames, whose numbers do not run
}

// A TCExtractor checks TC frames and takes the packets out of them. Give it each
// frame with [TCExtractor.Add], then range over [TCExtractor.Packets] or [TCExtractor.Units].
//
// Segments are joined for each spacecraft, channel and MAP, and must add up to the
// length of their packet. Those of AD frames must have no jump in their channel's
// numbers between them. BD frames have no numbers, so their packet must end in a
// CRC-16 that matches. A segment that is dropped is an error.
type TCExtractor struct {
	config  TCConfig
	options TCOptions
	x       *Extractor
}

// NewTCExtractor returns a TCExtractor for frames laid out as c says.
func NewTCExtractor(c TCConfig, o TCOptions) *TCExtractor {
	return &TCExtractor{c, o, NewExtractor(Config{Len: TCMaxLen, Only: o.Only, SCID: o.SCID, OnlySCID: o.OnlySCID})}
}

// Add takes the next frame, which is all of b, and returns what [TCConfig.Parse] does,
// but that it refuses the reserved type. On error the frame counts as bad and has no packets.
func (t *TCExtractor) Add(b []byte) (TCFrame, error) {
	f, n, err := t.config.Parse(b)
	h := f.Header()
	switch {
	case err != nil:
	case n != len(b):
		err = errTCExtra
	case h.Type != AD && h.Type != BD && h.Type != BC:
		err = errTCType
	}
	x := t.x
	if err != nil {
		x.AddBad()
		return f, err
	}
	x.clear()
	x.stats.Good++
	x.receipt = Receipt{SCID: h.SCID, VCID: h.VCID, MAP: h.MAP, Unwanted: x.config.unwanted(h.SCID, h.VCID)}
	switch id := channelID(h.SCID)<<13 | channelID(h.VCID)<<7; {
	case x.receipt.Unwanted:
	case h.Type == BC:
		t.control(id, f.Data())
	case h.Type == BD || t.options.IgnoreCounts:
		t.data(id|channelID(h.Type>>1), f, false)
	case t.follow(id, f):
		t.data(id, f, true)
	}
	return f, nil
}

// numbered returns the state of a channel's numbers. first is the number due if it is new.
func (t *TCExtractor) numbered(id channelID, first uint8) *channel {
	x := t.x
	vc := x.counts.lookup(id)
	if vc == nil {
		if vc = x.counts.claim(id); vc.last == nil {
			vc.last = make([]byte, 4<<8) // the CRC of the last frame with each number
		}
		clear(vc.last)
		vc.counter.next, vc.lost = uint64(first), x.lost
		t.breakOff(id)
	}
	vc.used = x.stats.Good
	return vc
}

func (t *TCExtractor) breakOff(id channelID) {
	if t.x.dropMAPs(id, tcMAPBits) && !t.x.receipt.Faulty {
		t.x.fail(errTCBreak)
	}
}

func (t *TCExtractor) control(id channelID, data []byte) {
	var c Control
	if err := c.UnmarshalBinary(data); err != nil {
		t.x.fail(err)
	} else if c.Op == SetVR {
		vc := t.numbered(id, c.VR)
		vc.counter.next = uint64(c.VR)
		clear(vc.last)
		t.breakOff(id)
	}
}

// follow takes an AD frame's number, and returns false for a repeat that is passed over.
func (t *TCExtractor) follow(id channelID, f TCFrame) bool {
	x, h := t.x, f.Header()
	vc := t.numbered(id, h.Sequence)
	step, sum, seen := int8(h.Sequence-uint8(vc.counter.next)), crc32(f.b[:f.dataEnd])|1, vc.last[4*int(h.Sequence):]
	// A further segment that comes again can add nothing, and must not cost its packet.
	further := h.Segment == ccsds.Continuation || h.Segment == ccsds.Last
	if step < 0 && sum == binary.BigEndian.Uint32(seen) && (t.options.DropRepeats || further || step == -1 && h.Segment == ccsds.First) {
		x.stats.Repeats++
		x.receipt.Repeat = true
		return false
	}
	if step != 0 {
		x.receipt.Skipped = int64(max(step, 0))
		x.stats.Gaps++
		x.stats.Missing += x.receipt.Skipped
	}
	if step != 0 || x.lost-vc.lost >= 1<<8 {
		t.breakOff(id)
	}
	binary.BigEndian.PutUint32(seen, sum)
	vc.counter.next, vc.lost = uint64(h.Sequence+1), x.lost
	return true
}

func (t *TCExtractor) data(id channelID, f TCFrame, counted bool) {
	x, h := t.x, f.Header()
	if only := t.options.OnlyMAPs; only != 0 && only>>h.MAP&1 == 0 {
		x.receipt.Unwanted = true
		return
	}
	if has(t.options.NoPackets, h.VCID) {
		return
	}
	before := x.stats
	ch := x.accessPoint(id|channelID(h.MAP)<<1, counted)
	if x.stats.Partial > before.Partial && !x.receipt.Faulty {
		x.fail(errTCBreak)
	}
	// Unlike telemetry, a command whose start was never seen is worth an error.
	ch.aligned = !x.receipt.Faulty
	x.receipt.Searched, x.receipt.Uncounted = true, !counted && ch.pieces.open
	x.piece(ch, pieces{open: true}, f.Data(), h.Segment == ccsds.Whole || h.Segment == ccsds.First, h.Segment == ccsds.Whole || h.Segment == ccsds.Last)
	if x.joined != nil && h.Type == BD && !t.options.JoinBypass && crc.CCITT(x.joined) != 0 {
		x.stats.Packets, x.stats.EncapPackets, x.stats.OddVersions = before.Packets, before.EncapPackets, before.OddVersions
		x.stats.Partial++
		x.joined = nil
		x.fail(errUnproven)
	}
}

// Packets is like [Extractor.Packets].
func (t *TCExtractor) Packets(yield func(ccsds.Packet, error) bool) { t.x.Packets(yield) }

// Units is like [Extractor.Units].
func (t *TCExtractor) Units(yield func(Unit, error) bool) { t.x.Units(yield) }

// Receipt returns what became of the frame last added. Its Version means nothing.
func (t *TCExtractor) Receipt() Receipt { return t.x.receipt }

// AddBad counts a frame that was lost before it could be added.
func (t *TCExtractor) AddBad() { t.x.AddBad() }

// AddOutage is like [Extractor.AddOutage].
func (t *TCExtractor) AddOutage(n int64) { t.x.AddOutage(n) }

// End drops and counts the partial packets, and forgets the channels. It returns
// an error if there were any.
func (t *TCExtractor) End() error {
	before := t.x.stats.Partial
	if t.x.End(); t.x.stats.Partial > before {
		return errNoLast
	}
	return nil
}

// Stats returns the counts so far. Gaps are jumps in the numbers of AD frames, and
// one of 128 or more is taken to go backwards, with no frame missing.
func (t *TCExtractor) Stats() Stats { return t.x.stats }
