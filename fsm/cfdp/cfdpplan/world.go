package cfdpplan

import (
	"time"

	pdu "github.com/tmtc/tmtc/ccsds/cfdp"
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/cfdp"
)

const maxSegments = 8

// original is the sender's file, or the start of it.
var original = [maxSegments]byte{'C', 'F', 'D', 'P', 'f', 'i', 'l', 'e'}

// A side is one of the two ends.
type side uint8

const (
	sender side = iota
	receiver
)

var sideNames = []string{"sender", "receiver"}

// A world is both ends, the link, and the receiver's file as its effects left it,
// so that properties need not take a machine's word.
type world struct {
	ends [2]cfdp.State
	link link

	size           uint8
	unacknowledged bool
	file           [maxSegments]byte
	kept           bool // the receiver has put its file in place
	damaged        bool // the link has changed a segment
}

// whole reports whether the receiver's file equals the sender's.
func (w *world) whole() bool {
	var want [maxSegments]byte
	copy(want[:w.size], original[:])
	return w.file == want
}

func (w *world) result(s side) cfdp.Result {
	r, _ := w.ends[s].Result()
	return r
}

func (w world) deadline() (time.Duration, bool) {
	a, aRuns := w.ends[sender].Deadline()
	b, bRuns := w.ends[receiver].Deadline()
	if aRuns && bRuns {
		return min(a, b), true
	}
	return max(a, b), aRuns || bRuns
}

type action uint8

const (
	wait    action = iota // both clocks run
	expire                // one clock runs to its deadline
	direct                // one end gets an event
	deliver               // a PDU arrives
	damage                // file data arrives changed
)

type event struct {
	action action
	side   side
	pdu    name       // deliver, damage
	inner  cfdp.Event // wait, direct
}

// An effect is one of an end's, or with a zero Kind the sender's wish for Ready.
type effect struct {
	side side
	cfdp.Effect
}

type stepFunc = fsm.StepFunc[cfdp.State, cfdp.Event, cfdp.Effect]

// A stepper steps the world with one machine, which a test may replace with a faulty one.
type stepper struct {
	machine stepFunc
	scratch []cfdp.Effect
}

func (st *stepper) step(w world, ev event, dst []effect) (world, []effect, fsm.Outcome) {
	var out fsm.Outcome
	switch ev.action {
	case wait:
		dst, _ = st.give(&w, sender, ev.inner, 0, dst)
		dst, out = st.give(&w, receiver, ev.inner, 0, dst)
	case expire:
		d, runs := w.ends[ev.side].Deadline()
		if !runs {
			return w, dst, fsm.Ignore("no timer runs")
		}
		dst, out = st.give(&w, ev.side, cfdp.Event{Duration: d}, 0, dst)
	case direct:
		if m := ev.inner.PDU; ev.inner.Kind == cfdp.Put && w.ends[sender].Phase() == cfdp.Idle {
			w.size, w.unacknowledged = uint8(m.Size), m.Unacknowledged
		}
		dst, out = st.give(&w, ev.side, ev.inner, 0, dst)
	default:
		i, found := w.link.find(ev.pdu)
		if !found {
			return w, dst, fsm.Reject("no such PDU has been sent")
		}
		var flip byte
		if ev.action == damage {
			flip, w.damaged = 1, true
		}
		if ev.pdu.kind == pdu.KindNAK {
			dst, _ = st.give(&w, sender, cfdp.Event{Kind: cfdp.Receive, PDU: cfdp.Message{Kind: pdu.KindNAK}}, 0, dst)
		}
		dst, out = st.give(&w, ev.pdu.destination(), w.link.packets[i].event(w.unacknowledged), flip, dst)
	}
	if w.ends[sender].HasData() {
		dst = append(dst, effect{})
	}
	return w, dst, out
}

// give steps one end, and plays its filestore, which answers at once. flip is what
// the link did to the data.
func (st *stepper) give(w *world, s side, ev cfdp.Event, flip byte, dst []effect) ([]effect, fsm.Outcome) {
	var out fsm.Outcome
	w.ends[s], st.scratch, out = st.machine(w.ends[s], ev, st.scratch[:0])
	for i := 0; i < len(st.scratch); i++ {
		f := st.scratch[i]
		dst = append(dst, effect{s, f})
		if n, ok := nameOf(f); ok {
			w.link.add(pack(n, f.PDU))
		}
		switch f.Kind {
		case cfdp.Store:
			for at := f.Range.Start; at < f.Range.End; at++ {
				w.file[at] = original[at] ^ flip
			}
		case cfdp.Sum:
			file := [...][maxSegments]byte{sender: original, receiver: w.file}[s]
			answer := cfdp.Event{Kind: cfdp.Summed, Checksum: f.ChecksumType.Update(0, 0, file[:f.Range.End])}
			w.ends[s], st.scratch, _ = st.machine(w.ends[s], answer, st.scratch)
		case cfdp.Keep:
			w.kept = true
			w.ends[s], st.scratch, _ = st.machine(w.ends[s], cfdp.Event{Kind: cfdp.Kept}, st.scratch)
		}
	}
	return dst, out
}
