package cfdp_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"
	"time"

	pdu "github.com/tmtc/tmtc/ccsds/cfdp"
	"github.com/tmtc/tmtc/fsm/cfdp"
	"github.com/tmtc/tmtc/internal/cfdptest"
)

type body = cfdptest.Body

const timeout = 10 * time.Second // the default of the ACK, NAK and check timers

// An end is a transfer whose peer the test plays.
type end struct {
	cfdp.Transfer
	t    *testing.T
	h    pdu.Header
	file cfdptest.File
	out  bytes.Buffer
	kept bool
}

func newEnd(t *testing.T, c cfdp.Config) *end {
	e := &end{t: t, h: pdu.Header{Source: 1, Seq: 7, Dest: 2}}
	e.Config, e.Link, e.File = c, &e.out, &e.file
	e.Keep = func(pdu.Metadata) error { e.kept = true; return nil }
	return e
}

func (e *end) must(err error) *end {
	if e.t.Helper(); err != nil {
		e.t.Fatal(err)
	}
	return e
}

func (e *end) put(f cfdptest.File) *end {
	e.file = f
	return e.must(e.Put(e.h, f.Metadata("f")))
}

func (e *end) pump() *end {
	for e.t.Helper(); e.HasData(); {
		e.must(e.SendData())
	}
	return e
}

func (e *end) gets(bodies ...body) *end {
	e.t.Helper()
	for _, p := range cfdptest.Parse(e.t, cfdptest.Encode(e.t, e.h, bodies...)) {
		e.must(e.Receive(p))
	}
	return e
}

func (e *end) does(k cfdp.EventKind) *end {
	_, err := e.Do(cfdp.Event{Kind: k})
	return e.must(err)
}

func (e *end) waits(d time.Duration) *end { return e.must(e.Elapse(d)) }

// sent returns the PDUs since the last call.
func (e *end) sent() []pdu.PDU { return cfdptest.Parse(e.t, e.out.Next(e.out.Len())) }

func (e *end) sends(want string) *end {
	e.t.Helper()
	var got []string
	for _, p := range e.sent() {
		s := p.Kind().String()
		switch b := cfdptest.Decode(p).(type) {
		case pdu.FileData:
			s += fmt.Sprintf("(%d-%d)", b.Offset, b.Offset+uint64(len(b.Data)))
		case pdu.EOF:
			s += fmt.Sprintf("(%v %d)", b.Condition, b.Size)
		case pdu.Finished:
			s += fmt.Sprintf("(%v %v)", b.Condition, b.FileStatus)
		case pdu.ACK:
			s += fmt.Sprintf("(%v %v %v)", b.Directive, b.Condition, b.Status)
		case pdu.NAK:
			s += fmt.Sprintf("(%v %v)", b.Scope, b.Requests)
		case pdu.KeepAlive:
			s += fmt.Sprintf("(%d)", b.Progress)
		}
		got = append(got, s)
	}
	if got := strings.Join(got, " "); got != want {
		e.t.Errorf("sent %q, want %q", got, want)
	}
	return e
}

// is checks the phase, and behind it any result.
func (e *end) is(want string) *end {
	e.t.Helper()
	got := e.State().Phase().String()
	r, settled := e.State().Result()
	if settled {
		got += " " + r.String()
	}
	if r.Abandoned {
		got += " abandoned"
	}
	if got != want {
		e.t.Errorf("is %q, want %q", got, want)
	}
	return e
}

func handling(c pdu.Condition, h pdu.Handler) (config cfdp.Config) {
	config.Handlers[c] = h
	config.Segment, config.ACKLimit = 30, 2
	return config
}
