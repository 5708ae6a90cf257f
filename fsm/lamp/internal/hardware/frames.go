package hardware

import (
	"encoding/binary"
	"time"

	"github.com/tmtc/tmtc/fsm/lamp"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm/science"
)

// None of the encoders here can fail on a header and a mode that the machine gives.

// sendFrame records a frame. Detector data is first put in its side of the
// acquisition memory, where it stays.
func (h *Hardware) sendFrame(f lamp.Frame, now time.Duration) {
	side := h.sides[f.Header.Side][:]
	switch {
	case f.Mode != lampcmd.ModeDetector:
		// The header is sent in place of the first word (section 4.5.4).
		side, _ = science.Append(h.outgoing[:0], f.Header, side[science.HeaderLen:])
	case f.Header.Kind == science.KindHistogram:
		science.AppendHistogram(side[:0], f.Header, &h.histogram)
		h.histogram = science.Histogram{}
	default:
		h.closeList(side, f.Header, now)
	}
	h.sendingUntil = max(h.sendingUntil, now) + science.TransferTime
	h.active = otherSide(f.Header.Side)
	frame, _, _ := science.Parse(side)
	h.recorder.record(science.Record{Time: f.Time, Frame: frame})
}

func (h *Hardware) closeList(side []byte, header science.Header, now time.Duration) {
	n := min(len(h.entries), science.MaxEntries)
	science.AppendPixelList(side[:0], header, h.entries[:n])
	carried := copy(h.entries, h.entries[n:]) // what did not fit starts the next list
	if now < h.sendingUntil {
		// The other side is still being sent, so nothing can be stored (section 4.5.2.1).
		carried, h.blindUntil = 0, h.sendingUntil
	}
	h.entries, h.fullReported = h.entries[:carried], false
	if header.Last {
		h.lastLen = n
	}
}

// fillPattern writes the acquisition's test pattern, if it has one, in both sides
// of the acquisition memory (section 4.5.4).
func (h *Hardware) fillPattern() {
	mode := h.out.Acquisition.Mode
	if mode == lampcmd.ModeDetector || mode == lampcmd.ModeUnchanged {
		return
	}
	// Not a copy: for s390x, Go 1.26 miscompiles the copy of a large array to its neighbour.
	for i := range h.sides {
		h.drawPattern(h.sides[i][:], mode)
	}
}

func (h *Hardware) drawPattern(side []byte, mode lampcmd.Mode) {
	science.AppendPattern(side[:0], science.Header{}, mode, h.out.Detector.HackRate)
	switch {
	case mode == lampcmd.ModeConstant:
		copy(side, side[2:4]) // the word under the header is part of the pattern too
	case mode == lampcmd.ModeHistogram && h.out.Detector.Stim:
		const spotCounts = 1000 // made up
		for _, p := range h.config.StimPixels {
			binary.BigEndian.PutUint16(side[2*(int(p.Row)*science.Columns+int(p.Column)):], spotCounts)
		}
	}
}
