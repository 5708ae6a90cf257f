package downlink

import (
	"bytes"
	"errors"
	"io"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/coding"
	"github.com/tmtc/tmtc/ccsds/conv"
	"github.com/tmtc/tmtc/ccsds/frame"
)

// A Packet is a space packet or an encapsulation packet, and the channel that it
// came on. It is a view, valid until the loop moves on.
type Packet struct {
	frame.Unit
	SCID frame.SCID
	VCID frame.VCID

	// OnChannel is false only beside an error that belongs to no good frame. SCID and VCID then mean nothing.
	OnChannel bool
}

// A Frame is one transfer frame, and what happened to it on the way. It is a view,
// valid until the loop moves on.
type Frame struct {
	CADU    coding.CADU // CADU.Frame is the frame's bytes, after any correction
	Fields  frame.Frame // empty if the header makes no sense
	Skipped int64       // frames that its count passes over, if that count is right
	Unit    []byte      // the private unit, or the bytes of a stream, that end in this USLP frame
}

// Stats are a [Receiver]'s counts.
type Stats struct {
	frame.Stats

	VCIDs     [frame.IdleVCID + 1]int64 // good frames by virtual channel, of all spacecraft together
	Corrected int64                     // bytes that Reed-Solomon changed in good frames
	Inverted  int64                     // frames that arrived with every bit complemented
	Noise     int64                     // bytes that belong to no frame
	BadCRCs   int64                     // those of Packets that were yielded with an error

	Symbols conv.Stats // zero unless the input is symbols; Noise then counts decoded bytes
}

// A Receiver reads one telemetry link. Range over [Receiver.Packets], or over
// [Receiver.Frames] if the frames matter too.
//
// It takes input as the scanners of package stream do, or a record at a time,
// and never changes it. An error is one fault, described by [Receiver.Fault], and
// the loop goes on after it. A loop that is left early can be taken up again. A
// Receiver keeps the buffers that it allocates, and is not safe for concurrent use.
type Receiver struct {
	config    Config
	invalid   error
	caduLen   int64 // of the last frame, if they vary
	wrapLen   int64 // all of a CADU but its frame
	packet    ccsds.Config
	symbols   *symbolStage // nil if the input is bytes
	scanner   *coding.Scanner
	extractor *frame.Extractor

	stats      Stats // all but the extractor's
	seen       seen
	unreadable int64 // raw frames that the extractor took for bad
	rawRepeats int64 // and those of them that were repeats
	lastRaw    []byte

	receipt  frame.Receipt // of the last good frame
	pending  bool          // that frame may have packets still to yield
	frameEnd int64         // where it ends for the scanner
	shift    uint8         // the bit of its first byte at which it starts
	fault    tmtc.Fault
}

// NewReceiver returns a Receiver that reads from in, or is fed if in is nil. If c
// fails [Config.Check], all the input is one fault that says so.
func NewReceiver(in io.Reader, c Config) *Receiver {
	r := &Receiver{config: c, invalid: c.Check(), packet: c.Packet(), extractor: frame.NewExtractor(c.Frame())}
	if link := c.Coding(); r.invalid == nil {
		r.scanner, r.caduLen, r.wrapLen = newScanner(c), int64(link.Len()), int64(link.Len()-link.FrameLen)
	} else {
		r.scanner = coding.NewScanner(nil, coding.Config{}) // which makes one fault of everything
	}
	r.symbols = newSymbolStage(c)
	r.Reset(in)
	return r
}

// Packets yields each packet, without idle ones, and each fault. A packet that
// fails its own CRC comes beside the error.
func (r *Receiver) Packets(yield func(Packet, error) bool) { r.run(true, yield) }

// Faults is like [Receiver.Packets], but passes over the packets that have no
// error. It is the fastest way to the [Stats].
func (r *Receiver) Faults(yield func(Packet, error) bool) {
	r.run(r.checksPackets(), func(p Packet, err error) bool { return err == nil || yield(p, err) })
}

// run yields the faults, and the packets of each frame that has a fault or, if
// all is set, of every frame.
func (r *Receiver) run(all bool, yield func(Packet, error) bool) {
	if !r.drain(yield) {
		return
	}
	for u, err := range r.scanner.All {
		if _, err = r.take(nil, &u, err); err != nil && !yield(Packet{}, err) {
			return
		}
		if r.pending = r.pending && (all || r.receipt.Faulty); r.pending && !r.drain(yield) {
			return
		}
	}
	if err := r.cutSymbol(); err != nil {
		yield(Packet{}, err)
	}
}

// Frames yields each frame, and each fault outside the packets. It leaves out the
// frames that [Config.Only] and [Config.DropRepeats] pass over. A frame that fails
// a check of its own comes beside the error.
func (r *Receiver) Frames(yield func(Frame, error) bool) {
	for u, err := range r.scanner.All {
		var fields frame.Frame
		wanted, err := r.take(&fields, &u, err)
		f := Frame{u, fields, r.receipt.Skipped, nil}
		if r.pending {
			f.Unit = r.extractor.PrivateUnit()
		}
		if (wanted || err != nil) && !yield(f, err) {
			return
		}
	}
	if err := r.cutSymbol(); err != nil {
		yield(Frame{}, err)
	}
}

// FramePackets is [Receiver.Packets] for just the frame that [Receiver.Frames]
// last yielded: the packets that end in it.
func (r *Receiver) FramePackets(yield func(Packet, error) bool) { r.drain(yield) }

func (r *Receiver) checksPackets() bool { return r.config.PacketCRC || r.config.DataCRC }

// drain yields the last frame's packets, and reports whether the loop goes on.
func (r *Receiver) drain(yield func(Packet, error) bool) bool {
	if !r.pending {
		return true
	}
	scid, vcid, checked := r.receipt.SCID, r.receipt.VCID, r.checksPackets()
	for u, err := range r.extractor.Units {
		if checked && err == nil && !u.IsEncap() {
			if u.Space, _, err = r.packet.Parse(u.Space.Bytes()); err != nil {
				r.stats.BadCRCs++
			}
		}
		if err != nil {
			r.frameFault(err)
		}
		if !yield(Packet{u, scid, vcid, true}, err) {
			return false
		}
	}
	r.pending = false
	return true
}

// take checks and counts what the scanner has yielded, and parses it into fields
// unless that is nil, which saves a copy.
func (r *Receiver) take(fields *frame.Frame, u *coding.CADU, err error) (wanted bool, _ error) {
	if r.pending = false; err != nil && r.onlyTail() {
		return false, nil
	}
	if r.shift = u.Shift; err == nil {
		r.caduLen = r.wrapLen + int64(len(u.Frame))
	}
	if err != nil || r.symbols != nil && r.spliced() {
		*u, r.receipt = coding.CADU{}, frame.Receipt{}
		return false, r.linkFault(err == nil)
	}
	r.frameEnd = r.scanner.Offset() + r.caduLen
	if u.Inverted {
		r.stats.Inverted++
	}
	if fields == nil {
		_, err = r.extractor.Add(u.Frame)
	} else if *fields, err = r.extractor.Add(u.Frame); err == nil {
		u.Frame = fields.Bytes() // whose header may have been corrected
	}
	r.receipt = r.extractor.Receipt()
	switch {
	case err == nil:
		r.stats.VCIDs[r.receipt.VCID]++
		r.seen.add(&r.config, &r.receipt, u.Frame)
		wanted = !r.receipt.Repeat && !r.receipt.Unwanted
		r.pending = wanted && !r.config.Raw
	case r.config.Raw && !errors.Is(err, tmtc.ErrChecksum):
		wanted = r.takeUnreadable(u.Frame)
	default:
		r.frameFault(err)
		return false, err
	}
	// What a frame's own check then refuses was no correction.
	r.stats.Corrected += int64(u.Corrected)
	return wanted, nil
}

// takeUnreadable counts a raw frame that is of no known version, and so on no
// channel, and reports whether it is wanted.
func (r *Receiver) takeUnreadable(b []byte) bool {
	r.unreadable++
	if r.config.DropRepeats {
		if bytes.Equal(b, r.lastRaw) {
			r.rawRepeats++
			return false
		}
		r.lastRaw = append(r.lastRaw[:0], b...)
	}
	return r.config.Only == 0 && !r.config.OnlySCID
}

func (r *Receiver) frameFault(err error) {
	r.fault = tmtc.Fault{Err: err, Offset: r.scanner.Offset(), Len: r.caduLen}
	r.locate()
}

// linkFault takes the scanner's fault, or that of a spliced frame, and tells the
// extractor what it may have cost.
func (r *Receiver) linkFault(spliced bool) error {
	if r.fault = r.scanner.Fault(); spliced {
		r.fault = tmtc.Fault{Err: errSpliced, Len: r.caduLen}
	}
	switch err := r.fault.Err; {
	case err == r.scanner.Err():
	case r.invalid != nil:
		r.fault.Err = r.invalid
	case errors.Is(err, tmtc.ErrSync):
		r.stats.Noise += r.fault.Len
		r.extractor.AddOutage(r.nearestFrames(r.fault.Len))
	case errors.Is(err, tmtc.ErrShort):
		r.extractor.AddOutage(1) // another stream may follow
	default:
		r.extractor.AddBad()
		r.extractor.AddOutage(r.nearestFrames(r.fault.Len) - 1) // a record may hold several
	}
	r.locate()
	return r.fault.Err
}

// nearestFrames returns how many frames would best fill size bytes of the link.
// Where no count can show a loss, any bytes may be what is left of a frame.
func (r *Receiver) nearestFrames(size int64) int64 {
	if r.config.VariesInLength() {
		return size/(r.wrapLen+shortestFrame) + 1
	}
	if r.config.IgnoreCounts {
		return (size + r.caduLen - 1) / r.caduLen
	}
	return (size + r.caduLen/2) / r.caduLen
}

// Finish drops and counts the partial packets, and forgets the channels. Call it
// at the end of a pass, or after an outage of unknown length. The Receiver can be
// used again, and keeps its counts.
func (r *Receiver) Finish() { r.extractor.End() }

// Stats returns the counts so far.
func (r *Receiver) Stats() Stats {
	s := r.stats
	s.Stats = r.extractor.Stats()
	if r.symbols != nil {
		s.Symbols = r.symbols.decoder.Stats()
	}
	s.Good, s.Bad, s.Repeats = s.Good+r.unreadable, s.Bad-r.unreadable, s.Repeats+r.rawRepeats
	return s
}
