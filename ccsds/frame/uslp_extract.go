package frame

import "encoding/binary"

// A USLP channelID is the first four bytes of the header, with the bypass flag
// in the place of the truncation flag. A count's has no MAP.
const uslpMAPBits channelID = maxUSLPMAP << 1

// addUSLP follows a good USLP frame's count, and its packets or unit.
func (x *Extractor) addUSLP(f *Frame) {
	word, r := binary.BigEndian.Uint32(f.b), &x.receipt
	r.Version, r.SCID, r.VCID, r.MAP = USLP, SCID(word>>12), VCID(word>>5&maxVCID), uint8(word>>1&maxUSLPMAP)
	x.unit = nil
	t, count, countLen := f.uslpCount()
	rule, upid, pointer := f.uslpField()
	idle := r.VCID == IdleVCID || upid == UPIDIdle

	if r.Unwanted = x.config.unwanted(r.SCID, r.VCID); r.VCID == IdleVCID || r.Unwanted {
		x.stats.Idle += int64(size(idle, 1))
		return
	}
	id := channelID(word&^uslpTruncatedFlag) | channelID(t>>1)
	// A frame without a count leaves the count of its channel alone.
	if countLen > 0 && !x.followShared(id, uslpMAPBits, count, 1<<(8*countLen)-1, f.b[:f.dataEnd]) {
		return
	}
	if idle {
		x.stats.Idle++
		return
	}
	if control := t&1 != 0; control || has(x.config.NoPackets, r.VCID) {
		return
	}
	ch, data := x.accessPoint(id, countLen > 0), f.b[f.data:f.dataEnd:f.dataEnd]
	r.Searched = upid == UPIDPackets && (rule == RulePackets || rule > RuleStream)
	r.Uncounted = countLen == 0 && len(ch.partial) > 0
	switch {
	case rule.HasPointer() && pointer != NoPlace && int(pointer) >= len(data):
		x.badPointer(ch, errPointer)
	case rule == RulePackets && r.Searched:
		if ch.pieces != (pieces{}) {
			x.interrupt(ch)
		}
		if pointer == NoPlace {
			x.resume(ch, data, false)
		} else {
			x.resume(ch, data[:pointer], true)
			x.start(ch, data[pointer:])
		}
	case rule == RulePackets, rule == RuleStream:
		x.piece(ch, pieces{true, true, upid}, data, true, true)
	case rule.HasPointer():
		if pointer != NoPlace {
			data = data[:int(pointer)+1]
		}
		x.piece(ch, pieces{true, true, upid}, data, rule == RuleUnitStart, pointer != NoPlace)
	default:
		x.piece(ch, pieces{true, !r.Searched, upid}, data, rule == RuleFirst || rule == RuleWhole, rule >= RuleLast)
	}
}

// followShared follows the count that the MAPs of a channel share, and drops all
// their partial packets if frames may be missing. For a repeat it returns false.
func (x *Extractor) followShared(id, mapBits channelID, count, mask uint64, frame []byte) bool {
	vc := x.follow(&x.counts, id&^mapBits, count, mask, frame)
	if vc != nil && !vc.aligned {
		x.dropMAPs(id, mapBits)
		vc.aligned = true
	}
	return vc != nil
}

func (x *Extractor) dropMAPs(id, mapBits channelID) (lost bool) {
	for i, other := range x.table.ids[:x.table.n] {
		if (other^id)&^mapBits == 0 && x.drop(&x.table.channels[i]) {
			lost = true
		}
	}
	return lost
}

// accessPoint returns the state of one MAP. Unless its frames are counted, any
// frame that was lost may have been one of them.
func (x *Extractor) accessPoint(id channelID, counted bool) *channel {
	ch := x.table.lookup(id)
	switch {
	case ch == nil:
		if ch = x.table.claim(id); x.drop(ch) {
			x.fail(errEvicted)
		}
	case !counted && ch.lost != x.lost:
		x.drop(ch)
	}
	ch.lost, ch.used = x.lost, x.stats.Good
	return ch
}

// PrivateUnit returns the data other than packets that ends in the USLP frame last
// added: a whole unit, or the next bytes of a stream. The frame's header tells its
// protocol. It is nil if there is none, and valid as long as a packet would be.
func (x *Extractor) PrivateUnit() []byte {
	if x.receipt.Version != USLP {
		return nil
	}
	return x.unit
}
