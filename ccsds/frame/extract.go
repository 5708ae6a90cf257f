package frame

import (
	"encoding/binary"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errFrameLen = errs.New(tmtc.ErrLength, "frame: frame is longer than the configured length")
	errDisagree = errs.New(tmtc.ErrSequence, "frame: first header pointer disagrees with the packet lengths")
	errEvicted  = errs.New(tmtc.ErrLimit, "frame: more than 64 channels are in use, so the stalest one's partial packet is dropped")
)

// Stats are an [Extractor]'s counts.
type Stats struct {
	Good int64 // frames that passed their checks
	Bad  int64 // frames that did not
	Idle int64 // good frames that held only fill

	// Gaps counts the jumps in a channel's frame count, and Missing the frames
	// that they pass over, bad ones included. A repeat, or in AOS any step
	// backwards, is a gap with none missing.
	Gaps, Missing int64

	Packets     int64 // whole packets, idle ones apart
	IdlePackets int64 // whole idle packets
	Partial     int64 // packets, idle ones apart, that were begun and dropped
	BadPointers int64 // first header pointers that disagreed with the lengths or the frame's size
}

// An Extractor checks TM or AOS frames and takes the space packets out of them.
// Give it each frame with [Extractor.Add], then range over [Extractor.Packets].
//
// It keeps the virtual channels of all spacecraft apart, up to [MaxChannels] at
// once, and copies only packets that span frames. A jump in a channel's count
// drops its partial packet. Where the pointer and the packet lengths disagree,
// the pointer wins. Idle frames leave a partial packet waiting.
type Extractor struct {
	config Config
	valid  bool
	stats  Stats
	table  channelTable
	spare  []byte // a channel's former buffer, which joined may point into

	// A count that runs on can hide a loss of its whole range. These tell when.
	lost   int64  // frames, of any channel, that passed unread
	badRun int64  // bad frames since the last good one
	last   uint32 // the first four bytes of that good one

	// What the last frame has yet to yield, in this order.
	evicted bool
	err     error
	joined  []byte // a packet that began in an earlier frame
	whole   []byte // packets that lie wholly in this one

	// starts[next:count] are the places in whole of the packets that are not idle.
	// Following the lengths a second time would cost as much as the first.
	next, count int
	starts      [MaxLen / ccsds.MinLen]uint16
}

// NewExtractor returns an Extractor for frames laid out as c says. If c fails
// [Config.Check], every frame is bad with that error.
func NewExtractor(c Config) *Extractor { return &Extractor{config: c, valid: c.Check() == nil} }

// Add takes the next frame, which is all of b, and returns what [Config.Parse]
// does. On error the frame counts as bad and has no packets.
func (x *Extractor) Add(b []byte) (f Frame, err error) {
	switch {
	case !x.valid:
		err = x.config.Check()
	case len(b) < x.config.Len:
		err = errShort
	case len(b) > x.config.Len:
		err = errFrameLen
	default:
		err = x.config.parse(&f, b[:len(b):len(b)])
	}
	if err != nil {
		x.AddBad()
		return f, err
	}
	x.clear()
	head := binary.BigEndian.Uint32(b)
	if x.badRun > 0 && masterWrapped(x.last, head, x.badRun) {
		x.lost += 1 << 8
	}
	x.last, x.badRun = head, 0
	x.stats.Good++
	x.add(&f)
	return f, nil
}

// AddBad counts a frame that was lost before it could be added, such as one that
// Reed-Solomon could not correct.
func (x *Extractor) AddBad() {
	x.clear()
	x.stats.Bad++
	x.badRun++
	x.lost++
}

// AddOutage says that as many as n frames may have passed unseen, such as in noise
// between sync markers. They are not counted in [Stats]. But once enough have been
// lost for a channel's count to come full circle, its partial packet is dropped.
func (x *Extractor) AddOutage(n int64) { x.lost += min(max(n, 0), 1<<28) }

// masterWrapped reports whether two TM frames of one spacecraft, given by their first
// four bytes, have master counts too close for the bad frames that came between them.
func masterWrapped(before, after uint32, bad int64) bool {
	return Version(after>>30) == TM && before>>20 == after>>20 && bad > int64(uint8(after>>8-before>>8-1))
}

func (x *Extractor) clear() {
	x.evicted, x.err, x.joined, x.whole = false, nil, nil, nil
	x.next, x.count = 0, 0
}

// Packets yields the packets that end in the frame last added, without idle
// ones. Each is valid until the next Add, as long as that frame is unchanged.
//
// An error comes with no packet and says that data was dropped though the frame
// was good. Gaps are not errors: they show in [Extractor.Stats].
func (x *Extractor) Packets(yield func(ccsds.Packet, error) bool) {
	if x.evicted {
		if x.evicted = false; !yield(ccsds.Packet{}, errEvicted) {
			return
		}
	}
	if err := x.err; err != nil {
		if x.err = nil; !yield(ccsds.Packet{}, err) {
			return
		}
	}
	if p, _, err := ccsds.Parse(x.joined); err == nil {
		if x.joined = nil; !yield(p, nil) {
			return
		}
	}
	whole, next := x.whole, x.next
	x.next = x.count
	for i, start := range x.starts[next:x.count] {
		if p, _, _ := ccsds.Parse(whole[start:]); !yield(p, nil) {
			x.next = next + i + 1
			return
		}
	}
}

// End drops and counts the partial packets, and forgets the channels. Call it at
// the end of a pass, or after an outage of unknown length. The
// Extractor can be used again, and keeps its counts and its buffers.
func (x *Extractor) End() {
	for i := range x.table.n {
		x.drop(&x.table.channels[i])
	}
	x.table.n = 0
}

// Stats returns the counts so far.
func (x *Extractor) Stats() Stats { return x.stats }

// add follows a good frame's count and packets. It reads the header's bytes
// itself, because building a Header would cost as much as all the rest.
func (x *Extractor) add(f *Frame) {
	b := f.b
	id, word := binary.BigEndian.Uint16(b), binary.BigEndian.Uint32(b[2:])
	var count, mask uint32
	var pointer Pointer
	var packets bool
	if Version(id>>14) == TM {
		id &^= tmOCFFlag
		count, mask = word>>16, 1<<8-1
		pointer, packets = Pointer(word), b[4]&tmSyncFlag == 0
	} else {
		if VCID(id&maxVCID) == IdleVCID {
			x.stats.Idle++ // and its count need not run
			return
		}
		count, mask = word>>8|word<<24, 1<<24-1
		if word&aosCycleFlag != 0 {
			mask = 1<<28 - 1
		}
		pointer, packets = Pointer(binary.BigEndian.Uint16(b[f.data-mpduHeaderLen:])), f.data > f.extraEnd
	}
	pointer &= pointerMask

	ch, known := x.table.find(id)
	switch skipped := (count - ch.next) & mask; {
	case !known:
		x.evicted = x.drop(ch)
	case skipped != 0:
		x.stats.Gaps++
		if skipped < max(mask/2, 1<<8-1) {
			x.stats.Missing += int64(skipped)
		}
		x.drop(ch)
	case x.lost-ch.lost > int64(mask):
		x.drop(ch) // the count may have gone full circle among the lost frames
	}
	ch.next, ch.lost, ch.used = count+1, x.lost, x.stats.Good

	data := b[f.data:f.dataEnd]
	switch {
	case !packets:
		x.drop(ch)
	case pointer == OnlyIdle:
		x.stats.Idle++
	case pointer == NoStart:
		x.resume(ch, data, false)
	case int(pointer) >= len(data):
		x.badPointer(ch, errPointer)
	default:
		x.resume(ch, data[:pointer], true)
		x.start(ch, data[pointer:])
	}
}

// resume takes the bytes that precede a frame's first packet header. If there is
// such a header, they must end the partial packet exactly.
func (x *Extractor) resume(ch *channel, b []byte, mustEnd bool) {
	if len(ch.partial) == 0 {
		if ch.aligned && len(b) > 0 {
			x.badPointer(ch, errDisagree)
		}
		return
	}
	ch.partial = append(ch.partial, b...)
	p, n, err := ccsds.Parse(ch.partial)
	switch {
	case n == len(ch.partial) && p.Idle():
		x.stats.IdlePackets++
		ch.partial = ch.partial[:0]
	case n == len(ch.partial):
		x.stats.Packets++
		x.joined, ch.partial, x.spare = ch.partial, x.spare[:0], ch.partial
	case err != nil && !mustEnd:
	case len(b) == 0 && startsIdle(ch.partial):
		x.drop(ch) // some missions cut an idle packet at the end of a frame
	default:
		x.badPointer(ch, errDisagree)
	}
}

// start takes a frame's data from its first packet header on.
func (x *Extractor) start(ch *channel, b []byte) {
	at, count := 0, 0
	for at+ccsds.HeaderLen <= len(b) {
		head := b[at : at+ccsds.HeaderLen]
		end := at + ccsds.MinLen + int(binary.BigEndian.Uint16(head[4:]))
		if end > len(b) {
			break
		}
		if startsIdle(head) {
			x.stats.IdlePackets++
		} else {
			x.starts[count] = uint16(at)
			count++
		}
		at = end
	}
	x.stats.Packets += int64(count)
	x.whole, x.count, ch.aligned = b[:at], count, true
	if rest := b[at:]; len(rest) > 0 {
		if cap(ch.partial) == 0 {
			ch.partial = make([]byte, 0, ccsds.MaxLen+MaxLen)
		}
		ch.partial = append(ch.partial, rest...)
	}
}

func (x *Extractor) badPointer(ch *channel, err error) {
	x.stats.BadPointers++
	x.err = err
	x.drop(ch)
}

// drop makes the channel wait for a pointer, and reports whether a packet was lost.
func (x *Extractor) drop(ch *channel) bool {
	lost := len(ch.partial) > 0 && !startsIdle(ch.partial)
	if lost {
		x.stats.Partial++
	}
	ch.partial, ch.aligned = ch.partial[:0], false
	return lost
}

// startsIdle reports whether b is enough of a packet to show that it is idle.
func startsIdle(b []byte) bool {
	return len(b) >= 2 && ccsds.APID(binary.BigEndian.Uint16(b))&ccsds.IdleAPID == ccsds.IdleAPID
}
