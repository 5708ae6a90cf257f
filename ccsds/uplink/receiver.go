package uplink

import (
	"encoding/binary"
	"errors"
	"io"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/coding"
	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/stream"
)

const (
	maxFillLen    = 6 // after the last frame of a CLTU
	shortestFrame = frame.TCHeaderLen + 1
)

var errCutFrame = errs.New(tmtc.ErrLength, "uplink: the frame is longer than its CLTU")

// A Frame is one TC frame. It is a view, valid until the loop moves on.
type Frame struct {
	frame.TCFrame       // empty if the header makes no sense
	Skipped       int64 // AD frames that its number passes over
	Corrected     int   // bits repaired in its CLTU, if it is the first frame there
}

// A Packet is a space packet or an encapsulation packet, and where it was sent.
// It is a view, valid until the loop moves on.
type Packet struct {
	frame.Unit
	SCID frame.SCID
	VCID frame.VCID
	MAP  uint8
}

// Stats are a [Receiver]'s counts.
type Stats struct {
	frame.Stats

	Types    [frame.BC + 1]int64       // good frames by type
	VCIDs    [frame.IdleVCID + 1]int64 // and by virtual channel
	Unwanted int64                     // good frames for another spacecraft, channel or MAP
	BadCRCs  int64                     // those of Packets that were yielded with an error

	// Unproven are the packets that were joined from frames whose numbers do not run, and end in no
	// CRC that matches. Their length is right, but two frames lost without trace could be hidden in one.
	Unproven int64

	CLTUs, BadCLTUs int64 // those that end in a tail, and those that do not
	Corrected       int64 // bits repaired
	IdleBytes       int64 // of acquisition and idle sequences
	Noise           int64 // bytes that belong to no frame, CLTU or such sequence
}

// A Receiver reads a command link. Range over [Receiver.Packets], or over
// [Receiver.Frames] if the frames matter too.
//
// It takes input as the scanners of package stream do, and never changes it. An
// error is one fault, described by [Receiver.Fault], and the loop goes on after it.
// A loop that is left early can be taken up again. Counts and partial packets carry
// over a Reset, so that several files can make one pass. It is not safe for concurrent use.
type Receiver struct {
	*stream.Input // its Offset is that of the last frame, or of its CLTU

	config    Config
	invalid   error
	bare      *coding.Scanner // one of these two is set
	cltus     *coding.CLTUScanner
	extractor *frame.TCExtractor
	stats     Stats
	fault     tmtc.Fault

	cltu    coding.CLTU // what is left of the last one
	first   bool        // which is all of it
	damaged bool        // and it has had its fault
	sender  uint32      // of the last frame in it
	pending bool        // the last frame may have packets still to yield
}

// NewReceiver returns a Receiver that reads from in, or is fed if in is nil. If c
// fails [Config.Check], all the input is one fault that says so.
func NewReceiver(in io.Reader, c Config) *Receiver {
	o := frame.TCOptions{SCID: c.SCID, OnlySCID: c.OnlySCID, NoPackets: c.NoPackets, DropRepeats: c.DropRepeats, IgnoreCounts: c.IgnoreCounts}
	if c.OnlyVCID {
		o.Only = 1 << c.VCID
	}
	if c.OnlyMAP {
		o.OnlyMAPs = 1 << c.MAP
	}
	r := &Receiver{config: c, invalid: c.Check(), extractor: frame.NewTCExtractor(c.frame(), o)}
	if c.CLTU && r.invalid == nil {
		r.cltus = coding.NewCLTUScanner(in, c.coding())
		r.Input = &r.cltus.Input
		return r
	}
	v := coding.Variable{TCRandomized: c.Randomized}
	if r.invalid == nil {
		v.Size = r.size
	}
	if c.FECF {
		v.Valid = func(b []byte) bool { return crc.CCITT(b) == 0 }
	}
	r.bare = coding.NewVariableScanner(in, coding.Config{FrameLen: frame.TCMaxLen}, v)
	r.Input = &r.bare.Input
	return r
}

// Reset starts a new stream that is read from in, or fed if in is nil.
func (r *Receiver) Reset(in io.Reader) {
	r.Input.Reset(in)
	r.cltu, r.pending = coding.CLTU{}, false
}

// ResetBytes starts a new stream that is all of b, which is not copied.
func (r *Receiver) ResetBytes(b []byte) {
	r.Reset(nil)
	r.Input.ResetBytes(b)
}

// size returns the size of the frame that starts b, or 0, and its spare bits and SCID.
func (r *Receiver) size(b []byte) (n int, sender uint32) {
	if len(b) < frame.TCHeaderLen {
		return 0, 0
	}
	_, n, _ = r.config.frame().Parse(b[:frame.TCHeaderLen])
	return n, uint32(binary.BigEndian.Uint16(b) & 0x0FFF)
}

// Packets yields each packet, without idle ones, and each fault. A packet that
// fails its own CRC comes beside the error.
func (r *Receiver) Packets(yield func(Packet, error) bool) {
	if !r.drain(yield) {
		return
	}
	for _, err := range r.Frames {
		if err != nil && !yield(Packet{}, err) || !r.drain(yield) {
			return
		}
	}
}

// FramePackets is [Receiver.Packets] for just the frame that [Receiver.Frames]
// last yielded: the packets that end in it.
func (r *Receiver) FramePackets(yield func(Packet, error) bool) { r.drain(yield) }

func (r *Receiver) drain(yield func(Packet, error) bool) bool {
	if !r.pending {
		return true
	}
	at := r.extractor.Receipt()
	for u, err := range r.extractor.Units {
		if r.config.PacketCRC && err == nil && !u.IsEncap() {
			if u.Space, _, err = (ccsds.Config{CRC: true}).Parse(u.Space.Bytes()); err != nil {
				r.stats.BadCRCs++
			}
		}
		if at.Uncounted && err == nil && crc.CCITT(u.Bytes()) != 0 {
			r.stats.Unproven++
		}
		if !yield(Packet{u, at.SCID, at.VCID, at.MAP}, r.fail(err)) {
			return false
		}
	}
	r.pending = false
	return true
}

// Frames yields each frame, and each fault outside the packets. It leaves out the
// frames that the Config passes over. A frame that fails its FECF comes beside the
// error. The whole frames of a damaged CLTU follow its fault, as a spacecraft would take them.
func (r *Receiver) Frames(yield func(Frame, error) bool) {
	if r.bare != nil {
		for u, err := range r.bare.All {
			if err != nil && !yield(Frame{}, r.linkFault()) || err == nil && !r.take(u.Frame, 0, yield) {
				return
			}
		}
		return
	}
	if !r.unpack(yield) {
		return
	}
	for u, err := range r.cltus.All {
		if err == coding.ErrIdle {
			r.stats.IdleBytes += r.Input.Fault().Len
			continue
		}
		r.cltu, r.first, r.damaged = u, true, err != nil
		if r.stats.Corrected += int64(u.Corrected); err == nil {
			r.stats.CLTUs++
		}
		if err != nil && !yield(Frame{}, r.linkFault()) || !r.unpack(yield) {
			return
		}
	}
}

// unpack yields the frames that are left in the last CLTU.
func (r *Receiver) unpack(yield func(Frame, error) bool) bool {
	for len(r.cltu.Data) > 0 {
		b, corrected := r.cltu.Data, r.cltu.Corrected
		n, sender := r.size(b)
		whole := n > 0 && n <= len(b)
		r.cltu = coding.CLTU{}
		switch {
		case !r.first && len(b) <= maxFillLen && !(whole && sender == r.sender):
			return true
		case whole:
			r.cltu.Data, r.first, r.sender = b[n:], false, sender
			b = b[:n]
		case r.damaged:
			r.extractor.AddBad()
			return true
		}
		if !r.take(b, corrected, yield) {
			return false
		}
	}
	return true
}

// take checks and counts one frame, and yields it unless it is passed over.
func (r *Receiver) take(b []byte, corrected int, yield func(Frame, error) bool) bool {
	f, err := r.extractor.Add(b)
	at := r.extractor.Receipt()
	if r.pending = err == nil; err == nil {
		r.stats.Types[f.Header().Type]++
		r.stats.VCIDs[at.VCID]++
	} else if errors.Is(err, tmtc.ErrShort) {
		err = errCutFrame
	}
	if at.Unwanted {
		r.stats.Unwanted++
	}
	return (at.Unwanted || at.Repeat) && !at.Faulty || yield(Frame{f, at.Skipped, corrected}, r.fail(err))
}

// fail places a fault, if there is one, at the last frame.
func (r *Receiver) fail(err error) error {
	if err != nil {
		r.fault = tmtc.Fault{Err: err, Offset: r.Offset()}
	}
	return err
}

// linkFault takes the scanner's fault, and tells the extractor what it may have cost.
func (r *Receiver) linkFault() error {
	r.fault, r.pending = r.Input.Fault(), false
	switch err := r.fault.Err; {
	case err == r.Err():
	case r.invalid != nil:
		r.fault.Err = r.invalid
	case errors.Is(err, tmtc.ErrSync):
		r.stats.Noise += r.fault.Len
	case r.cltus != nil:
		r.stats.BadCLTUs++
	}
	r.extractor.AddOutage(1 + r.fault.Len/shortestFrame)
	return r.fault.Err
}

// AddOutage says that as many as n frames may have been lost before the next input,
// such as in a line that could not be read. Segments without numbers are not joined across it.
func (r *Receiver) AddOutage(n int64) { r.extractor.AddOutage(n) }

// Fault returns the error last yielded, with its place and numbers.
func (r *Receiver) Fault() tmtc.Fault { return r.fault }

// Finish drops and counts the packets whose last segment has not come, and returns
// an error if there are any. Call it at the end of a pass. The Receiver can be used again.
func (r *Receiver) Finish() error { return r.fail(r.extractor.End()) }

// Stats returns the counts so far.
func (r *Receiver) Stats() Stats {
	s := r.stats
	s.Stats = r.extractor.Stats()
	return s
}
