package downlink

import (
	"bytes"
	"encoding/binary"

	"github.com/tmtc/tmtc/ccsds/frame"
)

// These read the few fields that need no settings, from bytes that may be no frame.

const uslpVersion = 0b1100

func isUSLP(b []byte) bool { return b[0]>>4 == uslpVersion }

// spacecraft returns the version and the spacecraft of a header, as one number.
func spacecraft(b []byte) uint32 {
	switch w := binary.BigEndian.Uint32(b); {
	case isUSLP(b):
		return w &^ (1<<12 - 1)
	case frame.Version(b[0]>>6) == frame.TM:
		return w &^ (1<<20 - 1)
	default:
		return w &^ (1<<22 - 1)
	}
}

// channelCount returns a header's virtual channel, and its count with the count's mask.
func channelCount(b []byte) (v frame.VCID, count, mask uint32) {
	switch {
	case isUSLP(b):
		n := min(int(b[6]&7), minCell-7)
		for _, digit := range b[7 : 7+n] {
			count, mask = count<<8|uint32(digit), mask<<8|0xFF
		}
		return frame.VCID(binary.BigEndian.Uint16(b[2:]) >> 5 & 63), count, mask
	case frame.Version(b[0]>>6) == frame.TM:
		return frame.VCID(b[1] >> 1 & 7), uint32(b[3]), 1<<8 - 1
	}
	return frame.VCID(b[1] & 63), binary.BigEndian.Uint32(b[2:]) >> 8, 1<<24 - 1
}

// wellFormed reports whether a header has a known version, and the bits that are fixed in it.
func wellFormed(b []byte) bool {
	switch frame.Version(b[0] >> 6) {
	case frame.TM:
		return b[4]&0x78 == 0x18 || b[4]&0x40 != 0
	case frame.AOS:
		return true
	}
	return isUSLP(b) && b[3]&1 == 0 && b[6]&0x30 == 0
}

// tidiness weighs the bits of a well-formed header that nearly every mission sets alike.
func tidiness(b []byte) int {
	switch version := frame.Version(b[0] >> 6); {
	case version == frame.AOS && b[5] == 0:
		return 10
	case version == frame.TM && b[4]&0x78 == 0x18:
		return 6
	}
	return 0
}

// counts is what a series of headers shows.
type counts struct {
	id      uint32 // of the commonest spacecraft
	own     int    // its frames
	formed  int    // those that are well formed
	tidy    int    // the bits of evidence in their fixed and spare fields
	later   int    // those that are not the first of their channel, nor on the idle channel
	runs    int    // those of them whose count is the last plus one
	stuck   int    // those with the last count and other data
	repeats int    // those with the last count and the same data
}

func countHeaders(frames [][]byte) (c counts) {
	votes := map[uint32]int{}
	for _, b := range frames {
		id := spacecraft(b)
		if votes[id]++; votes[id] > c.own {
			c.id, c.own = id, votes[id]
		}
	}
	var last [256][]byte
	for _, b := range frames {
		if spacecraft(b) != c.id {
			continue
		}
		if wellFormed(b) {
			c.formed++
			c.tidy += tidiness(b)
		}
		v, count, mask := channelCount(b)
		key := byte(v)
		if c.version() == frame.AOS {
			key |= b[5] & 0x30 << 2 // more of the spacecraft, in issue 5
		}
		if before := last[key]; before != nil && v != frame.IdleVCID && mask != 0 {
			c.later++
			_, was, _ := channelCount(before)
			middle := min(len(b), len(before)) / 2 // what follows a frame may differ
			switch step := (count - was) & mask; {
			case step == 1:
				c.runs++
			case step == 0 && bytes.Equal(b[frame.HeaderLen:middle], before[frame.HeaderLen:middle]):
				c.repeats++
			case step == 0:
				c.stuck++
			}
		}
		last[key] = b
	}
	return c
}

func (c counts) version() frame.Version { return frame.Version(c.id >> 30) }

func (c counts) bits() int { return 12*c.runs + 2*min(c.formed, c.runs) }

// running reports whether the headers alone show these to be transfer frames.
func (c counts) running() bool {
	return c.runs >= 2 && 2*c.runs >= c.later-c.repeats && 4*c.formed >= 3*c.own
}
