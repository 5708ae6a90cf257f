package downlink

import (
	"errors"
	"fmt"
	"strings"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/internal/evidence"
)

// A trial is what a Receiver makes of a sample.
type trial struct {
	config   Config
	stats    Stats
	faults   int
	cutShort bool // the last fault is the end of the sample
	channels [frame.IdleVCID + 1]channelTrial

	digest         uint32 // of all the packets
	crcs, dataCRCs int    // packets that end in each kind of CRC

	ids []uint32 // the spacecraft of each frame, or badFrame
}

const badFrame = 1 // which is no spacecraft

type channelTrial struct {
	frames, faults int
	joins          int // frames in which a packet from an earlier one ends just where the pointer says
	packets        evidence.Packets
}

// tryFrames reads frames whose coding has been undone.
func tryFrames(c Config, frames [][]byte) *trial {
	t, bare := &trial{config: c}, c
	bare.Symbols, bare.Conv, bare.Marker, bare.OtherMarker = false, Config{}.Conv, false, ""
	bare.Randomized, bare.LongRandomizer, bare.Depth = false, false, 0
	r := NewReceiver(nil, bare)
	for _, b := range frames {
		r.ResetBytes(b[:min(len(b), c.FrameLen)])
		t.read(r)
	}
	return t
}

func trySample(c Config, sample []byte) *trial {
	t, r := &trial{config: c}, NewReceiver(nil, c)
	r.ResetBytes(sample)
	t.read(r)
	return t
}

func (t *trial) read(r *Receiver) {
	for f, err := range r.Frames {
		if t.cutShort = errors.Is(err, tmtc.ErrShort); err != nil {
			if t.faults++; !t.cutShort {
				t.ids = append(t.ids, badFrame)
			}
		} else if b := f.CADU.Frame; len(b) >= frame.HeaderLen {
			t.ids = append(t.ids, spacecraft(b))
			t.readPackets(r, f.Fields)
		}
	}
	t.stats = r.Stats()
}

// strangers counts the frames that are bad or not one spacecraft's, in all and in the longest row.
func (t *trial) strangers(id uint32) (all, longest int) {
	row := 0
	for _, other := range t.ids {
		if row++; other == id {
			row = 0
		}
		all, longest = all+min(row, 1), max(longest, row)
	}
	return all, longest
}

func (t *trial) readPackets(r *Receiver, f frame.Frame) {
	ch := &t.channels[r.receipt.VCID]
	if r.receipt.Searched {
		if pointer := int(f.Header().Pointer); pointer > 0 && pointer < len(f.Data()) && ch.frames > 0 && !r.receipt.Faulty {
			ch.joins++
		}
		ch.frames++
	}
	for p, err := range r.FramePackets {
		if err != nil {
			t.faults++
			ch.faults++
		} else if b := p.Bytes(); !p.IsEncap() {
			ch.packets.Add(b)
			sum := crc.CCITT(b)
			if t.digest = 31*t.digest + uint32(sum) + uint32(len(b)); sum == 0 {
				t.crcs++
			} else if len(b) > ccsds.HeaderLen+2 && crc.CCITT(b[ccsds.HeaderLen:]) == 0 {
				t.dataCRCs++
			}
		}
	}
}

// bits weighs the packets. A channel that holds none does not count against the others.
func (t *trial) bits() int {
	const fault = 24
	bits := evidence.CRC*(t.crcs+t.dataCRCs) + 4*int(t.stats.IdlePackets)
	for v := range t.channels {
		ch := &t.channels[v]
		bits += max(0, ch.packets.Bits-fault*ch.faults) - min(ch.faults, 1)
	}
	return bits
}

// sound reports whether what came of a channel looks like its packets.
func (ch *channelTrial) sound() bool {
	// A few long packets show no order, but the pointers that they agree with vouch for them.
	long := ch.faults == 0 && ch.frames > 2*ch.packets.N && ch.packets.N < 8
	joined := ch.faults == 0 && ch.joins >= 3
	return long || joined || 8*ch.faults <= ch.frames && ch.packets.Orderly(8)
}

// confirm reads the whole sample, and reports whether the result can be trusted.
func (r *reading) confirm(sample []byte, cut bool) bool {
	c, sample := &r.Config, sample[r.Skip:]
	t := trySample(*c, sample)
	if _, row := t.strangers(r.counts.id); c.FECF && !c.Marked() && row > 1 {
		search := *c
		search.Resync = true
		if other := trySample(search, sample); other.stats.Good > t.stats.Good {
			*c, t = search, other
		}
	}
	if !r.framesHold(t) {
		return false
	}
	if c.Raw {
		r.because(r.unevenness()/8+r.counts.tidy, "%s of %d bytes", evidence.Count(int(t.stats.Good), "frame"), c.FrameLen)
		r.guess("neither counts nor packets show TM, AOS or USLP headers, so the frames are taken whole")
	} else if t = r.sortChannels(t, sample); t == nil || !r.weighContent(t) {
		return false
	}
	if !r.sized && t.stats.Packets+t.stats.IdlePackets == 0 {
		r.guess("no check or packet shows where a frame ends, so it is taken to reach to the next")
	}
	if !r.proven(t, cut) {
		return false
	}
	r.packets = t.digest
	if r.Faults = t.faults; cut && t.cutShort {
		r.Faults--
	}
	return true
}

// proven reports whether there are enough frames for what the settings claim. With few,
// the search for a layout can fail although there is one, or find one that is nearly right.
func (r *reading) proven(t *trial, cut bool) bool {
	const many = 12
	var faults, joins, strays int
	for v := range t.channels {
		ch := &t.channels[v]
		faults, joins, strays = faults+ch.faults, joins+ch.joins, strays+ch.packets.Strays()
		if !r.sized && ch.packets.Mixed() {
			strays++
		}
	}
	switch c, n := &r.Config, r.counts; {
	case c.Raw:
		return t.stats.Good >= many || n.runs == 0 || n.formed < n.own
	case !r.sized && t.stats.Good < 3 && c.Prefix+c.Trailer > 0:
		return false // one join cannot show where frames end
	case t.stats.Packets == 0:
		// Only the size of the file can then bear out a length that no check has shown.
		return faults == 0 && (t.stats.Good >= many || c.NoPackets == 0) && (r.sized || cut || !t.cutShort || r.Skip+c.Prefix == 0)
	}
	if !r.sized && t.cutShort && !cut && t.stats.Good < many {
		faults++ // the length itself may be wrong
	}
	// A fault may be damage only if the packets that do span frames bear the layout out.
	return t.stats.Good >= 4*many || faults+strays == 0 || joins >= 3*max(faults, 1)
}

// framesHold reports whether enough frames are good. If nothing checks them, the
// reader must also never lose its place, since it would then make packets of noise.
func (r *reading) framesHold(t *trial) bool {
	good, all := int(t.stats.Good), int(t.stats.Good+t.stats.Bad)
	switch {
	case good == 0:
		return false
	case r.checked():
		return 4*good >= all
	case r.Config.Marked():
		return 2*good >= all
	}
	strangers, row := t.strangers(r.counts.id)
	return 8*strangers <= all && row <= 1+all/64
}

// sortChannels sets aside the channels that hold no packets. It returns nil if one
// holds packets that these settings do not get out.
func (r *reading) sortChannels(t *trial, sample []byte) *trial {
	c := &r.Config
	var private []string
	for v := range t.channels {
		switch ch := &t.channels[v]; {
		case ch.sound():
		case !r.checked() && 50*int64(ch.frames) < t.stats.Good && ch.frames < 8: // a few damaged headers
		case r.inside[v] >= evidence.Enough || r.hasLongPackets(frame.VCID(v)) || ch.packets.Bits >= evidence.Enough && 2*ch.packets.Follows >= ch.packets.N:
			return nil
		default:
			c.NoPackets |= 1 << v
			private = append(private, fmt.Sprint(v))
		}
	}
	if private == nil {
		return t
	}
	r.guess("no packets are found on virtual channel %s, which may be private, encrypted or too short to tell", strings.Join(private, ", "))
	return trySample(*c, sample)
}

// hasLongPackets reports whether, at some place where a pointer may be, most frames of a
// channel say that no packet starts in them, and the others point inside the frame.
func (r *reading) hasLongPackets(v frame.VCID) bool {
	from, to := frame.HeaderLen, frame.HeaderLen+2+maxHead
	if r.counts.version() == frame.TM {
		from, to = tmPointerAt, tmPointerAt
	}
	for at := from; at <= to; at++ {
		all, none, inside := 0, 0, 0
		for _, b := range r.frames {
			if channel, _, _ := channelCount(b); channel != v || at+2 > len(b) {
				continue
			}
			all++
			if p := pointerIn(b, at); p == frame.NoStart {
				none++
			} else if int(p) < len(b) {
				inside++
			}
		}
		if 2*none > all && inside > 1 && none+inside == all {
			return true
		}
	}
	return false
}

// weighContent adds the evidence of counts and packets, and reports whether it shows transfer frames.
func (r *reading) weighContent(t *trial) bool {
	c, n := &r.Config, r.counts
	var all evidence.Packets
	for v := range t.channels {
		all.N += t.channels[v].packets.N
		all.Follows += t.channels[v].packets.Follows
	}
	r.because(n.bits(), "%s; the count runs on in %d of %d tried",
		evidence.Count(int(t.stats.Good), n.version().String()+" frame"), n.runs, n.later)
	if all.N > 0 {
		r.because(t.bits(), "the pointers lead to %v", &all)
	}
	// A CRC is proposed only if it costs no packet.
	c.PacketCRC, c.DataCRC = all.N > 1 && t.crcs == all.N, all.N > 1 && t.dataCRCs == all.N
	if c.PacketCRC || c.DataCRC {
		r.because(0, "each packet ends in a CRC")
	}
	if c.IgnoreCounts {
		r.guess("the frame counts are stuck, so a lost frame may go unseen")
	}
	const few, many = 8, 16
	switch {
	case c.Marked() || c.Variable || r.checked():
		return true
	case t.bits() >= evidence.Enough:
		// A few places in a stream of packets can pass for frames that hold some of them.
		return n.running() || n.stuck >= few && 4*n.formed >= 3*n.own
	}
	if t.stats.Packets > 0 && t.stats.BadPointers == 0 && t.stats.Good > 2*t.stats.Packets && n.runs >= few {
		return r.plainHeaders()
	}
	// Any table of records may have a counter in it.
	return r.grid.first == 0 && n.runs >= many && r.plainHeaders()
}

// plainHeaders reports whether the headers have, beside their count, what only frames would.
func (r *reading) plainHeaders() bool {
	votes := 0
	for i, b := range r.frames[1:] {
		switch votes--; r.counts.version() {
		case frame.TM:
			if b[2] == r.frames[i][2]+1 && b[4]&0x78 == 0x18 {
				votes += 2
			}
		case frame.AOS:
			if b[5]&0x7F == 0 && len(b) >= 64 {
				votes += 2
			}
		default:
			return r.sized
		}
	}
	return votes > 0
}
