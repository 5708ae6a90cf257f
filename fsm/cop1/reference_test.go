package cop1

import (
	"slices"
	"strings"
	"time"

	"github.com/tmtc/tmtc/ccsds/frame"
)

// A reference is a slow, plain FOP: the standard's table cell by cell, over a queue
// in which each frame has its own mark.
type reference struct {
	FOPConfig
	state, ss, count int
	vs, nnr          uint8
	timer            time.Duration
	busy             [4]bool
	queue            []queued
	wait, pending    *Event
	out              []Effect
	cells            map[[2]int]bool // the events and states that were met
}

type queued struct {
	Frame
	marked bool
}

// table has the cells for S1 to S6. A digit is the next state.
var table = map[int][6]string{
	1:   {"", "synch", "synch", "confirm stop 1", "confirm stop 1", ""},
	2:   {"ack stop look", "ack stop 1 look", "ack stop 1 look"},
	3:   {"clcw", "clcw", "clcw", "clcw", "clcw", ""},
	4:   {"synch", "synch", "synch", "synch", "", ""},
	5:   {"", "synch", "synch"},
	6:   {"ack look", "ack 1 look", "ack 1 look"},
	7:   {"clcw", "clcw", "clcw"},
	101: {"ack limit", "ack limit", "ack limit"},
	102: {"limit", "limit", "limit"},
	8:   {"ack retx 2 look", "ack retx look", "ack retx 2 look"},
	9:   {"ack 3", "ack 3", "ack"},
	10:  {"retx 2 look", "", "retx 2 look"},
	11:  {"3", "3", ""},
	12:  {"2", "", "2"},
	103: {"3", "3", ""},
	13:  {"nnr", "nnr", "nnr", "nnr", "", ""},
	14:  {"lockout", "lockout", "lockout", "lockout", "", ""},
	15:  {"clcw", "clcw", "clcw", "clcw", "clcw", ""},
	16:  {"retx look", "retx look", "", "t1", "retx look"},
	104: {"retx look", "retx look", "", "suspend", "retx look"},
	17:  {"t1", "t1", "t1", "t1", "t1"},
	18:  {"suspend", "suspend", "suspend", "suspend", "t1"},
	19:  {"wait look", "wait look", "wait", "reject", "reject", "reject"},
	29:  {"term", "term", "term", "term", "term", ""},
	41:  {"look", "look"},
	43:  {4: "look"},
}

func pick(first bool, a, b int) int {
	if first {
		return a
	}
	return b
}

func (r *reference) classify(w frame.CLCW) int {
	isNew := w.Report != r.nnr
	switch {
	case w.COP != 1:
		return 15
	case w.Lockout:
		return 14
	case w.Report-r.nnr > r.vs-r.nnr:
		return 13
	case w.Report == r.vs:
		return pick(w.Retransmit, 4, pick(w.Wait, 3, pick(isNew, 2, 1)))
	case !w.Retransmit:
		return pick(w.Wait, 7, pick(isNew, 6, 5))
	case r.Limit == 1:
		return pick(isNew, 101, 102)
	case isNew:
		return pick(w.Wait, 9, 8)
	case r.count < int(r.Limit):
		return pick(w.Wait, 11, 10)
	}
	return pick(w.Wait, 103, 12)
}

func (r *reference) step(ev Event) []Effect {
	r.out = nil
	switch k := ev.Kind; {
	case k == Elapse:
		for r.timer > 0 && ev.Duration >= r.timer {
			ev.Duration, r.timer = ev.Duration-r.timer, 0
			alerts := r.Timeout == TimeoutAlert
			r.cell(pick(r.count < int(r.Limit), pick(alerts, 16, 104), pick(alerts, 17, 18)), ev)
		}
		r.timer = max(r.timer-ev.Duration, 0)
	case k == ReceiveCLCW:
		r.cell(r.classify(ev.CLCW), ev)
	case k == BadCLCW:
		r.cell(15, ev)
	case k == RequestAD && r.wait == nil:
		r.cell(19, ev)
	case k == RequestBD && !r.busy[frame.BD]:
		r.say(Accept, &ev)
		r.send(Frame{Type: frame.BD, Handle: ev.Handle})
	case k == Taken:
		r.busy[ev.Frame.Type] = false
		r.cell(map[frame.TCType]int{frame.AD: 41, frame.BC: 43, frame.BD: 45}[ev.Frame.Type], ev)
	case k == Refused:
		r.alert(AlertLLIF)
	case k == ResetLower:
		r.busy = [4]bool{}
		r.cell(41, ev)
		r.cell(43, ev)
	case r.allows(ev):
		r.say(Accept, &ev)
		r.direct(ev)
	default:
		r.say(Reject, &ev)
	}
	return r.out
}

func (r *reference) allows(ev Event) bool {
	return map[EventKind]bool{
		Initiate: r.state == 6, InitiateCheck: r.state == 6,
		InitiateUnlock: r.state == 6 && !r.busy[frame.BC], InitiateSetVR: r.state == 6 && !r.busy[frame.BC],
		Terminate: true, Resume: r.ss != 0, SetVS: r.state == 6 && r.ss == 0,
		SetWindow: ev.Value > 0, SetLimit: ev.Value > 0, SetT1: ev.Duration > 0, SetTimeoutType: ev.Timeout < 2,
	}[ev.Kind]
}

func (r *reference) direct(ev Event) {
	if ev.Kind <= InitiateSetVR {
		r.purge(Superseded)
		r.count, r.ss, r.nnr = 1, 0, r.vs
	}
	switch ev.Kind {
	case Initiate:
		r.state = 1
	case InitiateCheck:
		r.state, r.timer, r.pending = 4, r.T1, &ev
		return
	case InitiateUnlock, InitiateSetVR:
		f := Frame{Type: frame.BC}
		if ev.Kind == InitiateSetVR {
			r.vs, r.nnr, f.Control = ev.Value, ev.Value, frame.Control{Op: frame.SetVR, VR: ev.Value}
		}
		r.state, r.timer, r.pending, r.queue = 5, r.T1, &ev, []queued{{Frame: f}}
		r.send(f)
		return
	case Terminate:
		r.cell(29, ev)
	case Resume:
		r.state, r.ss, r.timer = r.ss, 0, r.T1
	case SetVS:
		r.vs, r.nnr = ev.Value, ev.Value
	case SetWindow:
		r.Window = ev.Value
	case SetT1:
		r.T1 = ev.Duration
	case SetLimit:
		r.Limit = ev.Value
	case SetTimeoutType:
		r.Timeout = ev.Timeout
	}
	r.say(Confirm, &ev)
}

func (r *reference) cell(event int, ev Event) {
	r.cells[[2]int{event, r.state}] = true
	for action := range strings.FieldsSeq(table[event][r.state-1]) {
		switch action {
		case "1", "2", "3":
			r.state = int(action[0] - '0')
		case "stop":
			r.timer = 0
		case "confirm":
			r.say(Confirm, r.pending)
			r.pending, r.queue = nil, nil
		case "wait":
			r.wait = &ev
		case "reject":
			r.say(Reject, &ev)
		case "ack":
			for ; len(r.queue) > 0 && r.queue[0].Sequence-r.nnr < ev.CLCW.Report-r.nnr; r.queue = r.queue[1:] {
				r.say(Confirm, &Event{Kind: RequestAD, Handle: r.queue[0].Handle})
			}
			r.nnr, r.count = ev.CLCW.Report, 1
		case "retx":
			r.out, r.count, r.timer = append(r.out, Effect{Kind: Abort}), r.count+1, r.T1
			for i := range r.queue {
				r.queue[i].marked = true
			}
		case "look":
			r.look()
		case "suspend":
			r.out, r.ss, r.state = append(r.out, Effect{Kind: Suspend}), r.state, 6
		default:
			r.alert(AlertReason(slices.Index(alertNames[:], action)))
		}
	}
}

func (r *reference) look() {
	if i := slices.IndexFunc(r.queue, func(q queued) bool { return q.marked }); i >= 0 {
		if q := &r.queue[i]; !r.busy[q.Type] {
			q.marked = false
			r.send(q.Frame)
		}
	} else if r.wait != nil && !r.busy[frame.AD] && r.vs-r.nnr < r.Window {
		r.say(Accept, r.wait)
		f := Frame{Sequence: r.vs, Handle: r.wait.Handle}
		r.count = pick(len(r.queue) == 0, 1, r.count)
		r.vs, r.queue, r.wait, r.timer = r.vs+1, append(r.queue, queued{Frame: f}), nil, r.T1
		r.send(f)
	}
}

func (r *reference) say(k EffectKind, to *Event) {
	if to != nil {
		r.out = append(r.out, Effect{Kind: k, Request: to.Kind, Handle: to.Handle})
	}
}

func (r *reference) send(f Frame) {
	r.busy[f.Type], r.out = true, append(r.out, Effect{Kind: Send, Handle: f.Handle, Frame: f})
}

func (r *reference) purge(pending EffectKind) {
	for _, q := range r.queue {
		if q.Type == frame.AD {
			r.say(Negative, &Event{Kind: RequestAD, Handle: q.Handle})
		}
	}
	r.say(Reject, r.wait)
	r.say(pending, r.pending)
	r.queue, r.wait, r.pending = nil, nil, nil
}

func (r *reference) alert(reason AlertReason) {
	r.purge(Negative)
	r.timer, r.state, r.out = 0, 6, append(r.out, Effect{Kind: Alert, Reason: reason})
}
