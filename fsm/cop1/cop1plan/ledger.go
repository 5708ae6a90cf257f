package cop1plan

import (
	"math/bits"

	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/fsm/cop1"
)

// A ledger follows every request by events and effects alone, so that properties
// need not take the word of either end. AD requests are numbered from 1, modulo
// 256, and that number is their handle. Those of other kinds are only counted.
type ledger struct {
	// AD requests that await Accept or Reject, those that await a confirmation, and
	// those of the latter that the FARM has accepted.
	asked, open, arrived set

	requested uint8 // the number of the last AD request that was not rejected at once
	newest    uint8 // and of the last that the FARM accepted

	unanswered  uint8                          // BD requests and directives that await Accept or Reject
	unconfirmed [cop1.SetTimeoutType + 1]uint8 // accepted directives, by kind

	breaches breach // of the last step
}

type breach uint8

const (
	stray     breach = 1 << iota // an answer that was not owed
	unfounded                    // a confirmation of a frame that the FARM never accepted
	early                        // a confirmation that overtakes the one before it
	disorder                     // the FARM accepts a frame twice, or after a later one
)

type set [4]uint64

func (s *set) has(n uint8) bool { return s[n/64]>>(n%64)&1 != 0 }
func (s *set) add(n uint8)      { s[n/64] |= 1 << (n % 64) }

func (s *set) size() (n int) {
	for _, word := range s {
		n += bits.OnesCount64(word)
	}
	return n
}

// take removes n, and reports whether it was there.
func (s *set) take(n uint8) bool {
	had := s.has(n)
	s[n/64] &^= 1 << (n % 64)
	return had
}

func isRequest(k cop1.EventKind) bool { return k >= cop1.RequestAD && k <= cop1.SetTimeoutType }
func isAnswer(f cop1.Effect) bool     { return f.Kind <= cop1.Superseded }
func confirmsAD(f cop1.Effect) bool   { return f.Kind == cop1.Confirm && f.Request == cop1.RequestAD }
func sendsAD(f cop1.Effect) bool      { return f.Kind == cop1.Send && f.Frame.Type == frame.AD }
func deliversAD(f cop1.Effect) bool   { return f.Kind == cop1.Deliver && f.Frame.Type == frame.AD }

// owes reports whether any request lacks its last answer.
func (l *ledger) owes() bool {
	return l.asked != set{} || l.open != set{} || l.unanswered != 0 || l.unconfirmed != [len(l.unconfirmed)]uint8{}
}

func (l *ledger) require(ok bool, b breach) {
	if !ok {
		l.breaches |= b
	}
}

// ask enters an event that is about to reach the FOP, and returns its handle.
func (l *ledger) ask(k cop1.EventKind) cop1.Handle {
	switch {
	case k == cop1.RequestAD:
		l.asked.add(l.requested + 1)
		return cop1.Handle(l.requested + 1)
	case isRequest(k):
		l.unanswered++
	}
	return 0
}

// book enters an effect of the FOP.
func (l *ledger) book(f cop1.Effect) {
	first, n := f.Kind == cop1.Accept || f.Kind == cop1.Reject, uint8(f.Handle)
	switch {
	case !isAnswer(f):
	case f.Request == cop1.RequestAD && first:
		l.require(l.asked.take(n), stray)
		if f.Kind == cop1.Accept {
			l.open.add(n)
		}
	case f.Request == cop1.RequestAD:
		l.require(l.open.take(n), stray)
		l.require(l.arrived.take(n) || f.Kind != cop1.Confirm, unfounded)
		l.require(!l.open.has(n-1) || f.Kind != cop1.Confirm, early)
	case first:
		l.settle(&l.unanswered)
		if f.Kind == cop1.Accept && f.Request != cop1.RequestBD {
			l.unconfirmed[f.Request]++
		}
	default:
		l.settle(&l.unconfirmed[f.Request])
	}
}

func (l *ledger) settle(owed *uint8) {
	l.require(*owed > 0, stray)
	*owed -= min(*owed, 1)
}

// arrive enters the FARM's acceptance of the frame of request n.
func (l *ledger) arrive(n uint8) {
	l.require(int8(n-l.newest) > 0, disorder)
	if l.newest = n; l.open.has(n) {
		l.arrived.add(n)
	}
}

// A tally holds the figures that only plans read.
type tally struct {
	confirmed, negative, rejected, delivered, unfounded int64

	alert cop1.AlertReason // the last since an Initiate directive was accepted
}

func (t *tally) count(f cop1.Effect) {
	switch ad := f.Request == cop1.RequestAD; {
	case f.Kind == cop1.Confirm && ad:
		t.confirmed++
	case f.Kind == cop1.Reject && ad:
		t.rejected++
	case f.Kind == cop1.Negative:
		t.negative++
	case f.Kind == cop1.Deliver:
		t.delivered++
	case f.Kind == cop1.Alert:
		t.alert = f.Reason
	case f.Kind == cop1.Accept && f.Request >= cop1.Initiate && f.Request <= cop1.InitiateSetVR:
		t.alert = cop1.NoAlert
	}
}
