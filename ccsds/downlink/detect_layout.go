package downlink

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"maps"
	"slices"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/encap"
	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/internal/evidence"
)

// This file finds the fields around a frame's data. The pointers show where the
// data starts, and the packets that span frames show where it ends.

// maxHead is the most bytes that are looked for between the header and the data.
const maxHead = 64

// findLayout settles the inside of the frames, and fails if it cannot.
func (r *reading) findLayout() bool {
	c, n := &r.Config, r.counts
	c.Issue5 = n.version() == frame.AOS && c.FrameLen > frame.MaxLen
	c.IgnoreCounts = 2*n.stuck > n.later
	c.DropRepeats = 20*n.repeats > n.later
	r.frames = slices.DeleteFunc(r.frames, func(b []byte) bool { return len(b) < c.FrameLen && r.grid.stride > 0 })
	r.findHeaderCheck()

	var best *trial
	heads := r.findHeads()
	for _, h := range heads {
		for _, config := range r.findTails(h.config) {
			if t := tryFrames(config, r.frames); best == nil || t.bits() > best.bits() {
				best, r.inside = t, h.inside
			}
		}
	}
	switch {
	case best != nil && (best.bits() >= evidence.Enough || n.running() && best.bits() >= evidence.Enough/4):
		*c = best.config
		r.nameTail()
	case n.running() && (r.sized || r.grid.stride > 0):
	case c.Marked() && (r.sized || r.grid.stride > 0 && len(r.frames) >= 4):
		*c = Config{
			FrameLen: c.FrameLen, Symbols: c.Symbols, Conv: c.Conv, Marker: c.Marker, OtherMarker: c.OtherMarker,
			Randomized: c.Randomized, LongRandomizer: c.LongRandomizer, Depth: c.Depth, Code: c.Code, FECF: c.FECF, Raw: true,
		}
	default:
		return false
	}
	if !c.Raw {
		c.Issue5 = n.version() == frame.AOS && c.FrameLen > frame.MaxLen
		r.findBitStreams()
	}
	return true
}

func (r *reading) findHeaderCheck() {
	c, passed := frame.Config{Len: minCell, HeaderCheck: true}, 0
	for _, b := range r.frames {
		if _, _, err := c.Parse(b); err == nil && frame.Version(b[0]>>6) == frame.AOS {
			passed++
		}
	}
	if 2*passed > len(r.frames) {
		r.Config.HeaderCheck = true
		r.because(evidence.CRC, "the headers end in their error control field")
	}
}

// findBitStreams marks the AOS channels whose frames mostly say that all their bits are valid.
func (r *reading) findBitStreams() {
	var votes [frame.IdleVCID + 1]int
	c := &r.Config
	for f, h := range parsed(*c, r.frames, r.counts.id) {
		if at := c.pointerAt(); h.Version == frame.AOS && h.VCID != frame.IdleVCID {
			if votes[h.VCID]--; frame.Pointer(binary.BigEndian.Uint16(f.Bytes()[at:])) == frame.AllBits {
				votes[h.VCID] += 2
			}
		}
	}
	for v, n := range votes {
		if n > 1 {
			c.BitStreams |= 1 << v
		}
	}
}

// pointerAt returns the place of an AOS frame's pointer.
func (c *Config) pointerAt() int {
	if c.HeaderCheck {
		return frame.HeaderLen + 2 + c.InsertLen
	}
	return frame.HeaderLen + c.InsertLen
}

// parsed yields one spacecraft's frames as c lays them out, without checking them.
func parsed(c Config, frames [][]byte, id uint32) func(func(frame.Frame, frame.Header) bool) {
	layout := c.Frame()
	if layout.CRC32 {
		layout.CRC32, layout.SecurityTrailerLen = false, layout.SecurityTrailerLen+4
	} else if layout.FECF {
		layout.FECF, layout.SecurityTrailerLen = false, layout.SecurityTrailerLen+frame.FECFLen
	}
	return func(yield func(frame.Frame, frame.Header) bool) {
		for _, b := range frames {
			if f, _, err := layout.Parse(b); err == nil && spacecraft(b) == id && !yield(f, f.Header()) {
				return
			}
		}
	}
}

// A head is a guess at the fields before the data.
type head struct {
	config Config
	bits   int
	inside [frame.IdleVCID + 1]int
}

// findHeads returns the few guesses under which the pointers best lead to packet headers.
func (r *reading) findHeads() (heads []head) {
	const most, voters = 3, 256
	frames := r.carriers(voters)
	var channels [frame.IdleVCID + 1]evidence.Packets
	try := func(c Config) {
		h := head{config: c}
		var moving Channels
		for f, fields := range parsed(c, frames, r.counts.id) {
			if !f.Idle() && !fields.Sync {
				if fields.Pointer != 0 && int(fields.Pointer) < len(f.Data()) {
					moving |= 1 << fields.VCID
				}
				for _, header := range headers(f.Data(), int(fields.Pointer)) {
					channels[fields.VCID].Add(header)
				}
			}
		}
		for v := range channels {
			// At a pointer that is always 0, any counter in private data looks like a packet's.
			if h.bits += max(0, channels[v].Bits); moving>>v&1 != 0 {
				h.inside[v] = channels[v].Bits
			}
			channels[v].Reset()
		}
		if h.bits >= evidence.Enough/4 {
			heads = append(heads, h)
		}
	}
	secondary := slices.ContainsFunc(frames, func(b []byte) bool { return b[4]&0x80 != 0 })
	for n := range maxHead + 1 {
		c := r.Config
		if r.counts.version() != frame.TM {
			c.InsertLen = n
		} else if c.SecurityHeaderLen = n; secondary && n > 0 {
			fixed := r.Config
			fixed.SecondaryLen = n
			try(fixed)
		}
		try(c)
	}
	// Of two that do as well, the one that keeps to the standard comes first.
	slices.SortStableFunc(heads, func(a, b head) int {
		return cmp.Or(cmp.Compare(b.bits, a.bits), cmp.Compare(a.config.SecondaryLen, b.config.SecondaryLen))
	})
	return heads[:min(len(heads), most)]
}

// carriers returns up to n frames that may hold packets, with a share for each channel.
func (r *reading) carriers(n int) (frames [][]byte) {
	var taken [frame.IdleVCID + 1]int
	var last []byte
	for _, b := range r.frames {
		v, _, _ := channelCount(b)
		idle := v == frame.IdleVCID || r.counts.version() == frame.TM && pointerIn(b, tmPointerAt) >= frame.OnlyIdle
		// Long packets would use up the share with frames in which none starts.
		if r.counts.version() == frame.AOS && taken[v] >= n/4 {
			idle = idle || bytes.Contains(b[frame.HeaderLen:min(len(b), frame.HeaderLen+4+maxHead)], []byte{0x07, 0xFF})
		}
		if !idle && !bytes.Equal(b, last) && taken[v] < n/2 && (len(frames) < n || taken[v] < n/16) {
			frames, last = append(frames, b), b
			taken[v]++
		}
	}
	return frames
}

const tmPointerAt = 4

// pointerIn reads two bytes of a frame as a pointer of 11 bits.
func pointerIn(b []byte, at int) frame.Pointer {
	return frame.Pointer(binary.BigEndian.Uint16(b[at:]) & 0x7FF)
}

// headers yields the space packet headers that follow one another in data from
// at on, each with the place where its packet ends. It stops at one that is odd.
func headers(data []byte, at int) func(func(int, []byte) bool) {
	const most = 300
	return func(yield func(int, []byte) bool) {
		for i := 0; i < most && at+ccsds.HeaderLen <= len(data); i++ {
			b := data[at:]
			if encap.Starts(b[0]) {
				_, n, _ := encap.Parse(b)
				if at += n; n == 0 {
					return
				}
				continue
			}
			if binary.BigEndian.Uint32(b) == 0 {
				return // fill
			}
			if at += evidence.Size(b); !yield(at, b) || b[0]>>5 != 0 {
				return
			}
		}
	}
}

// tailVotes counts, by channel, how often each number of bytes after the data
// would make a frame's last packet end just where the next pointer says.
func (r *reading) tailVotes(c Config) (votes [frame.IdleVCID + 1]map[int]int) {
	type open struct {
		data           []byte
		pointer, spans int
	}
	var last [frame.IdleVCID + 1]open
	for f, h := range parsed(c, r.frames, r.counts.id) {
		o, data, pointer := &last[h.VCID], f.Data(), int(h.Pointer)
		if f.Idle() || h.Sync || bytes.Equal(data, o.data) {
			continue
		}
		if o.spans++; pointer >= len(data) || h.Pointer == frame.NoStart {
			continue
		}
		start := o.pointer
		for end := range headers(o.data, o.pointer) {
			if size := (end - pointer) / o.spans; size*o.spans == end-pointer && size > start && size <= len(data) {
				if votes[h.VCID] == nil {
					votes[h.VCID] = map[int]int{}
				}
				tail := len(data) - size
				votes[h.VCID][tail]++
				// The next header may be cut by the true end, and its packet be of the same size.
				if shorter := tail - (end - start); shorter >= 0 {
					votes[h.VCID][shorter]++
				}
			}
			start = end
		}
		*o = open{data: data, pointer: pointer}
	}
	return votes
}

// ranked returns the few tails with the most votes, and the shortest that have any
// support: with packets of one size, a tail that is a packet too long does as well.
func ranked(votes map[int]int) []int {
	const few = 3
	byLength := slices.Sorted(maps.Keys(votes))
	tails := slices.SortedStableFunc(slices.Values(byLength), func(a, b int) int { return cmp.Compare(votes[b], votes[a]) })
	tails = tails[:min(len(tails), few)]
	for _, tail := range byLength {
		if len(tails) < 2*few && 4*votes[tail] >= votes[tails[0]] && !slices.Contains(tails, tail) {
			tails = append(tails, tail)
		}
	}
	return tails
}

// findTails returns c with each likely number of bytes after the data, which are
// all taken for a security trailer until nameTail.
func (r *reading) findTails(c Config) []Config {
	votes, all := r.tailVotes(c), map[int]int{}
	for _, channel := range votes {
		for tail, n := range channel {
			all[tail] += n
		}
	}
	configs := []Config{c}
	aos := r.counts.version() == frame.AOS
	if aos && r.hasCLCW(c, frame.OCFLen) {
		configs = append(configs, c)
		configs[1].OCF = true
	}
	for _, tail := range ranked(all) {
		c.SecurityTrailerLen, c.OCFChannels = tail, 0
		configs = append(configs, c)
		for v, channel := range votes {
			if aos && channel[tail+frame.OCFLen] > channel[tail] {
				c.OCFChannels |= 1 << v
			}
		}
		if c.OCFChannels != 0 {
			configs = append(configs, c)
		}
	}
	return configs
}

// hasCLCW reports whether most frames have a CLCW that starts back bytes before the end of c's data.
func (r *reading) hasCLCW(c Config, back int) bool {
	votes := 0
	for f := range parsed(c, r.frames, r.counts.id) {
		// Type, version and a COP of 1 are its only fixed bits.
		if votes--; len(f.Data()) > back && f.Data()[len(f.Data())-back]&0xE3 == 0x01 {
			votes += 2
		}
	}
	return votes > 0
}

// nameTail says what the bytes after the data most likely are.
func (r *reading) nameTail() {
	c := &r.Config
	tail := c.SecurityTrailerLen
	if c.SecurityTrailerLen = 0; tail >= frame.OCFLen && r.counts.version() == frame.AOS && c.OCFChannels == 0 {
		if r.sized && (tail == frame.OCFLen || r.hasCLCW(*c, frame.OCFLen)) || !r.sized && r.hasCLCW(*c, tail) {
			c.OCF, tail = true, tail-frame.OCFLen
		}
	}
	if r.sized || c.SecurityHeaderLen > 0 && r.grid.first == 0 && r.grid.stride > 0 {
		c.SecurityTrailerLen = tail
	} else {
		c.FrameLen -= tail
	}
}
