package frame

import (
	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errTCExtra = errs.New(tmtc.ErrLength, "frame: bytes follow the end of the TC frame")
	errTCBreak = errs.New(tmtc.ErrSequence, "frame: a segmented packet is dropped, as frames are lost or out of order")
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

	// IgnoreCounts says that the numbers of AD frames do not run, so that their
	// segments are joined as those of BD frames are.
	IgnoreCounts bool
}

// A TCExtractor checks TC frames and takes the packets out of them. Give it each
// frame with [TCExtractor.Add], then range over [TCExtractor.Packets] or [TCExtractor.Units].
//
// Segments are joined for each spacecraft, channel and MAP, and must add up to the
// length of their packet. Those of AD frames must have no jump in their channel's
// numbers between them. BD frames have no numbers, so theirs must have no bad frame
// or outage between them, and [Receipt.Uncounted] is set. A segment that is dropped is an error.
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
	default:
		t.numberedData(id, f)
	}
	return f, nil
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
		t.numbered(id, c.VR).restart(c.VR)
		t.breakOff(id)
	}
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
	before := x.stats.Partial
	ch := x.accessPoint(id|channelID(h.MAP)<<1, counted)
	if x.stats.Partial > before && !x.receipt.Faulty {
		x.fail(errTCBreak)
	}
	// Unlike telemetry, a command whose start was never seen is worth an error.
	ch.aligned = !x.receipt.Faulty
	x.receipt.Searched, x.receipt.Uncounted = true, !counted && ch.pieces.open && further(h.Segment)
	x.piece(ch, pieces{open: true}, f.Data(), h.Segment == ccsds.Whole || h.Segment == ccsds.First, h.Segment == ccsds.Whole || h.Segment == ccsds.Last)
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
// one of 128 or more is taken to go backwards. A frame that comes late is taken off Missing again.
func (t *TCExtractor) Stats() Stats { return t.x.stats }
