package frame

import (
	"encoding/binary"

	"github.com/tmtc/tmtc/ccsds"
)

// This file follows the numbers of AD frames, which COP-1 sends again from the first one lost.

// tcNumbers is a channel of AD frames. Its counter's next follows the last frame, and
// resumed the furthest. Its last holds a tcMemo for each number.
type tcNumbers channel

// A tcMemo is what is known of the last frame with a number: its CRC-32, less these flags.
type tcMemo uint32

const (
	tcSkipped tcMemo = 1 << iota // it is counted as missing
	tcCame
	tcGiven // it has given the packets that end in it

	tcMemoLen = 4
)

func (n *tcNumbers) memo(number uint8) tcMemo {
	return tcMemo(binary.BigEndian.Uint32(n.last[tcMemoLen*int(number):]))
}

func (n *tcNumbers) note(number uint8, m tcMemo) {
	binary.BigEndian.PutUint32(n.last[tcMemoLen*int(number):], uint32(m))
}

func (n *tcNumbers) restart(first uint8) {
	clear(n.last)
	n.counter.next, n.counter.resumed = uint64(first), uint64(first)
}

// arrive notes a frame. It returns the change in the count of missing frames, and
// whether this very frame has come before.
func (n *tcNumbers) arrive(number uint8, m tcMemo) (missing int64, again bool) {
	front := uint8(n.counter.resumed)
	switch ahead, known := int8(number-front), n.memo(number); {
	case ahead < 0 && known&^tcGiven == m:
		return 0, true
	case ahead < 0 && known == tcSkipped:
		n.note(number, m)
		return -1, false
	case ahead > 0:
		for missing = int64(ahead); front != number; front++ {
			n.note(front, tcSkipped)
		}
	}
	n.note(number, m)
	n.counter.resumed = uint64(number + 1)
	return missing, false
}

// numbered returns the state of a channel's numbers. first is the number due if it is new.
func (t *TCExtractor) numbered(id channelID, first uint8) *tcNumbers {
	x := t.x
	vc := (*tcNumbers)(x.counts.lookup(id))
	if vc == nil {
		if vc = (*tcNumbers)(x.counts.claim(id)); vc.last == nil {
			vc.last = make([]byte, tcMemoLen<<8)
		}
		vc.restart(first)
		vc.lost = x.lost
		t.breakOff(id)
	}
	vc.used = x.stats.Good
	return vc
}

func further(s ccsds.Segment) bool { return s == ccsds.Continuation || s == ccsds.Last }

// numberedData takes an AD frame.
func (t *TCExtractor) numberedData(id channelID, f TCFrame) {
	x, h := t.x, f.Header()
	vc := t.numbered(id, h.Sequence)
	missing, again := vc.arrive(h.Sequence, tcMemo(crc32(f.b[:f.dataEnd]))&^(tcSkipped|tcGiven)|tcCame)
	step, memo := int8(h.Sequence-uint8(vc.counter.next)), vc.memo(h.Sequence)
	x.stats.Missing += missing
	x.receipt.Skipped = max(missing, 0)

	// A further segment that comes again can add nothing, and must not cost its packet.
	if again && step < 0 && (t.options.DropRepeats || further(h.Segment) || step == -1 && h.Segment == ccsds.First) {
		t.passOver()
		return
	}
	if step != 0 {
		x.stats.Gaps++
	}
	stuck := step == -1 && !again // another frame with the last one's number, which so proves nothing
	if step != 0 && !stuck || x.lost-vc.lost >= 1<<8 {
		t.breakOff(id)
	}
	vc.counter.next, vc.lost = uint64(h.Sequence+1), x.lost

	// What came ahead of its turn now comes in its turn. Its segments are joined
	// again, in case they could not be then, but no packet is given twice.
	if again && t.options.DropRepeats && memo&tcGiven != 0 {
		if ch := x.table.lookup(id | channelID(h.MAP)<<1); ch != nil {
			ch.partial, ch.pieces = ch.partial[:0], pieces{}
		}
		t.passOver()
		return
	}
	if t.data(id, f, !stuck); h.Segment == ccsds.Whole || x.joined != nil {
		vc.note(h.Sequence, memo|tcGiven)
	}
}

func (t *TCExtractor) passOver() {
	t.x.stats.Repeats++
	t.x.receipt.Repeat = true
}
