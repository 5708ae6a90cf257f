package ccsds

import "encoding/binary"

// A head is the header of what may be a packet. The zero head is none.
type head struct {
	id, sequence uint16
	length       uint16 // as the field holds it
	size         int32  // with the prefix and trailer
}

func (h head) apid() APID     { return APID(h.id) & IdleAPID }
func (h head) version() uint8 { return uint8(h.id >> versionShift) }

func (h head) whole() bool { return h.sequence>>segmentShift == 3 }

// fill reports whether h is zeros, or one byte repeated, as in erased memory.
// Such a header of version 0 could be real, so it is left to the other evidence.
func (h head) fill() bool {
	return h.id == h.sequence && (h.id == 0 || h.id == h.length && h.id>>8 == h.id&0xFF && h.version() != 0)
}

// distinct reports whether h stands out from ordinary data, which is full of
// small numbers and so looks like short continuations on a low APID.
func (h head) distinct() bool { return h.whole() || h.id > 0xFF && h.length >= minSegment }

// like reports whether h could come from the same source as prev. Only the
// segments of a group differ in their secondary header flag.
func (h head) like(prev head) bool {
	if prev.size == 0 || h.whole() != prev.whole() {
		return false
	}
	return h.id == prev.id || !h.whole() && h.id^prev.id == secondaryBit
}

// follows reports whether h carries on from prev, give or take a few losses.
func (h head) follows(prev head) bool { return h.like(prev) && h.ahead(prev)-1 < maxLoss }

// ahead returns how many counts h comes after prev.
func (h head) ahead(prev head) Count { return Count(h.sequence-prev.sequence) & MaxCount }

// head returns the header of the record at the given offset in b, if that is all there.
func (c *Config) head(b []byte, at int) head {
	if at += c.Prefix; at+HeaderLen > len(b) {
		return head{}
	}
	b, be := b[at:at+HeaderLen], binary.BigEndian
	length := be.Uint16(b[offLength:])
	return head{be.Uint16(b[offID:]), be.Uint16(b[offSequence:]), length, int32(c.Prefix+MinLen+c.Trailer) + int32(length)}
}
