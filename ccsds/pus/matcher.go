package pus

import "github.com/tmtc/tmtc/ccsds"

// MaxRequests is how many telecommands a [Matcher] remembers.
const MaxRequests = 2048

// A Request is a telecommand that was sent, and what has been heard of it.
type Request struct {
	ID               RequestID
	Service, Subtype uint8
	Ack              Ack // the stages that it asked to have reported
	Passed           Ack // the stages reported as successful
	Failed           Ack // the stages reported as failed
}

// Awaited returns the reports still due. A failure ends the wait. Progress is
// never awaited, since a command need not have steps.
func (r Request) Awaited() Ack {
	if r.Failed != 0 {
		return 0
	}
	return r.Ack &^ r.Passed &^ AckProgress
}

// A Matcher pairs verification reports with the telecommands that they answer.
// It remembers the last [MaxRequests] commands, those that ask for no report
// too, since any command can fail. The zero value is ready to use.
type Matcher struct {
	ring    [MaxRequests]Request
	next, n int
}

// Add notes a telecommand, and ignores any other packet. If that pushes out a
// command whose reports are still due, Add returns it.
func (m *Matcher) Add(p Packet) (dropped Request, ok bool) {
	if p.Version() == 0 || p.space.Type() != ccsds.Telecommand {
		return Request{}, false
	}
	h := p.Header()
	dropped, m.ring[m.next] = m.ring[m.next], Request{ID: p.RequestID(), Service: h.Service, Subtype: h.Subtype, Ack: h.Ack}
	m.next, m.n = (m.next+1)%MaxRequests, min(m.n+1, MaxRequests)
	if dropped.Awaited() == 0 {
		return Request{}, false
	}
	return dropped, true
}

// Match records r against the command that it answers, and returns that command.
// Of several with one id it takes the latest.
func (m *Matcher) Match(r Report) (Request, bool) {
	for age := 1; age <= m.n; age++ {
		if q := m.at(age); q.ID == r.Request {
			if r.Failed {
				q.Failed |= r.Stage
			} else {
				q.Passed |= r.Stage
			}
			return *q, true
		}
	}
	return Request{}, false
}

// Pending yields the commands whose reports are still due, oldest first.
func (m *Matcher) Pending(yield func(Request) bool) {
	for age := m.n; age > 0; age-- {
		if q := m.at(age); q.Awaited() != 0 && !yield(*q) {
			return
		}
	}
}

func (m *Matcher) at(age int) *Request { return &m.ring[uint(m.next-age)%MaxRequests] }
