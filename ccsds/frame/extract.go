package frame

import (
	"bytes"
	"encoding/binary"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/encap"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errFrameLen = errs.New(tmtc.ErrLength, "frame: frame is longer than the configured length")
	errZeros    = errs.New(tmtc.ErrValue, "frame: frame is all zeros")
	errEvicted  = errs.New(tmtc.ErrLimit, "frame: more than 64 channels are in use, so the stalest one's partial packet is dropped")
)

// An Extractor checks TM, AOS or USLP frames and takes the packets out of them.
// Give it each frame with [Extractor.Add], then range over [Extractor.Packets], or
// over [Extractor.Units] for encapsulation packets too.
//
// It keeps the virtual channels of all spacecraft apart, up to [MaxChannels] at
// once, and copies only packets that span frames. A jump in a channel's count
// drops its partial packet. Where the pointer and the packet lengths disagree,
// the pointer wins. Idle frames leave a partial packet waiting. Seven or more
// zeros where a packet should start are fill.
type Extractor struct {
	config   Config
	valid    bool
	stats    Stats
	table    channelTable
	counts   channelTable // of the channels whose MAPs are in table
	spare    []byte       // a channel's former buffer, which joined may point into
	repaired []byte       // a copy of the last frame whose header was corrected
	receipt  Receipt

	longBuffers int // how many have been made

	// A count that runs on can hide a loss of its whole range. These tell when.
	lost   int64  // frames, of any channel, that passed unread
	badRun int64  // bad frames since the last good one
	last   uint32 // the first four bytes of that good one

	// What the last frame has yet to yield, in this order.
	errs   []error
	joined []byte // a packet that began in an earlier frame
	whole  []byte // its data from the pointer on
	unit   []byte // what is not packets, if the frame was USLP

	// starts[next:] are the places in whole of the packets that are not fill.
	// Following the lengths a second time would cost as much as the first.
	starts []uint16
	next   int
	mixed  bool // some may be encapsulation packets
}

// NewExtractor returns an Extractor for frames laid out as c says. If c fails
// [Config.Check], every frame is bad with that error.
func NewExtractor(c Config) *Extractor {
	// A frame can evict a channel, end a packet badly and start one badly.
	const maxErrors, shortestPacket = 3, 2
	x := &Extractor{config: c, valid: c.Check() == nil}
	if x.valid {
		x.config.Len, x.config.FECF = c.maxLen(), c.FECF || c.CRC32
		x.errs, x.starts = make([]error, 0, maxErrors), make([]uint16, 0, x.config.Len/shortestPacket)
	}
	return x
}

// Add takes the next frame, which is all of b, and returns what [Config.Parse]
// does, but that it refuses a frame of zeros. On error the frame counts as bad and
// has no packets. If its header was corrected, f is a copy, valid until the next Add.
func (x *Extractor) Add(b []byte) (f Frame, err error) {
	x.clear()
	switch {
	case !x.valid:
		err = x.config.Check()
	case len(b) < x.config.Len && (!x.config.Variable || len(b) < minTruncatedLen):
		err = errShort
	case len(b) > x.config.Len:
		err = errFrameLen
	default:
		if x.config.CorrectHeader {
			b = x.repair(b)
		}
		if err = x.config.parse(&f, b[:len(b):len(b)]); err == nil && b[4] == 0 && allZero(b) {
			err = errZeros
		}
	}
	if err != nil {
		x.AddBad()
		return f, err
	}
	head := binary.BigEndian.Uint32(b)
	if x.badRun > 0 && !x.config.DropRepeats && masterWrapped(x.last, head, x.badRun) {
		x.lost += 1 << 8
	}
	x.last, x.badRun = head, 0
	x.stats.Good++
	if f.fieldHead > 0 {
		x.addUSLP(&f)
	} else {
		x.add(&f)
	}
	return f, nil
}

// Receipt returns what became of the frame last added.
func (x *Extractor) Receipt() Receipt { return x.receipt }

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
	x.errs, x.joined, x.starts = x.errs[:0], nil, x.starts[:0]
	x.next, x.mixed, x.receipt = 0, false, Receipt{}
}

func (x *Extractor) fail(err error) { x.errs, x.receipt.Faulty = append(x.errs, err), true }

// Packets yields the space packets that end in the frame last added, without idle
// ones. Each is valid until the next Add, as long as that frame is unchanged.
//
// An error comes with no packet and says that data was dropped though the frame
// was good. Gaps are not errors: they show in [Extractor.Stats].
func (x *Extractor) Packets(yield func(ccsds.Packet, error) bool) {
	for x.unusual() {
		if u, err := x.pop(); !u.IsEncap() && !yield(u.Space, err) {
			return
		}
	}
	whole, next := x.whole, x.next
	x.next = len(x.starts)
	for i, start := range x.starts[next:] {
		if p, _, _ := ccsds.Parse(whole[start:]); !yield(p, nil) {
			x.next = next + i + 1
			return
		}
	}
}

// Units is like [Extractor.Packets], and yields the encapsulation packets too.
func (x *Extractor) Units(yield func(Unit, error) bool) {
	for x.unusual() {
		if !yield(x.pop()) {
			return
		}
	}
	for p := range x.Packets {
		if !yield(Unit{Space: p}, nil) {
			return
		}
	}
}

// unusual reports whether more is left to yield than space packets within the frame.
func (x *Extractor) unusual() bool {
	return len(x.errs) > 0 || x.joined != nil || x.mixed && x.next < len(x.starts)
}

// pop returns the next error or packet. There must be one.
func (x *Extractor) pop() (u Unit, err error) {
	b := x.joined
	switch {
	case len(x.errs) > 0:
		err = x.errs[0]
		x.errs = x.errs[:copy(x.errs, x.errs[1:])]
		return u, err
	case b != nil:
		x.joined = nil
	default:
		b = x.whole[x.starts[x.next]:]
		x.next++
	}
	if isEncap(b) {
		u.Encap, _, _ = encap.Parse(b)
	} else {
		u.Space, _, _ = ccsds.Parse(b)
	}
	return u, nil
}

// End drops and counts the partial packets, and forgets the channels. Call it at
// the end of a pass, or after an outage of unknown length. The
// Extractor can be used again, and keeps its counts and its buffers.
func (x *Extractor) End() {
	for i := range x.table.n {
		x.drop(&x.table.channels[i])
	}
	x.table.n, x.counts.n = 0, 0
}

// Stats returns the counts so far.
func (x *Extractor) Stats() Stats { return x.stats }

// add follows a good frame's count and packets. It reads the header's bytes
// itself, because building a Header would cost as much as all the rest.
func (x *Extractor) add(f *Frame) {
	b := f.b
	id, word, r := f.channelID(), binary.BigEndian.Uint32(b[2:]), &x.receipt
	r.Version, r.SCID, r.VCID = id.split()
	var count, mask uint32
	var pointer Pointer
	var sync bool
	if r.Version == TM {
		count, mask = word>>16&0xFF, 1<<8-1
		pointer, sync = Pointer(word), b[4]&tmSyncFlag != 0
	} else {
		count, mask = word>>8|word<<24, 1<<24-1
		if word&aosCycleFlag != 0 {
			mask = 1<<28 - 1
		}
		if f.content != private {
			pointer = Pointer(binary.BigEndian.Uint16(b[f.data-pduHeaderLen:]))
		}
	}
	onlyIdle, noStart := f.content.special()
	pointer &= noStart
	idle := r.VCID == IdleVCID || pointer == onlyIdle && !sync

	r.Unwanted = x.config.unwanted(r.SCID, r.VCID)
	if r.VCID == IdleVCID || r.Unwanted {
		x.stats.Idle += int64(size(idle, 1))
		return // and its count need not run
	}
	data := b[f.data:f.dataEnd]
	ch := x.follow(&x.table, id, uint64(count&mask), uint64(mask), data)
	r.Searched = ch != nil && !idle && !sync && f.content.holdsPackets()
	switch {
	case ch == nil:
	case idle:
		x.stats.Idle++
	case sync:
		x.drop(ch)
	case f.content == bitStream:
		if _, ok := f.Bits(); !ok {
			x.badPointer(ch, errPointer)
		}
	case !r.Searched:
	case pointer == noStart:
		x.resume(ch, data, false)
	case int(pointer) >= len(data):
		x.badPointer(ch, errPointer)
	default:
		x.resume(ch, data[:pointer], true)
		x.start(ch, data[pointer:])
	}
}

// follow returns a frame's channel, less its partial packet if frames may be
// missing. For a repeat it returns nil.
func (x *Extractor) follow(t *channelTable, id channelID, count, mask uint64, data []byte) *channel {
	ch := t.lookup(id)
	switch {
	case ch == nil:
		ch = t.claim(id)
		if ch.counter.start(count); x.drop(ch) {
			x.fail(errEvicted)
		}
	case x.config.DropRepeats && (count+1-ch.counter.next)&mask == 0 && bytes.Equal(data, ch.last):
		x.stats.Repeats++
		x.receipt.Repeat = true
		return nil
	case x.config.IgnoreCounts:
		if ch.counter.start(count); x.lost != ch.lost {
			x.drop(ch) // any frame that was lost may have been this channel's
		}
	case (count-ch.counter.next)&mask != 0:
		x.receipt.Skipped = ch.counter.jump(&x.stats, count, mask, x.config.FECF)
		x.drop(ch)
	default:
		if ch.counter.follow(&x.stats); x.lost-ch.lost > int64(mask) {
			x.drop(ch) // the count may have gone full circle among the lost frames
		}
	}
	ch.lost, ch.used = x.lost, x.stats.Good
	if x.config.DropRepeats {
		ch.last = append(ch.last[:0], data...)
	}
	return ch
}
