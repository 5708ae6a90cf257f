package cfdp_test

import (
	"bytes"
	"slices"
	"testing"
	"time"

	pdu "github.com/tmtc/tmtc/ccsds/cfdp"
	"github.com/tmtc/tmtc/fsm/cfdp"
	"github.com/tmtc/tmtc/internal/cfdptest"
)

// replay plays one end of a recorded transfer against the PDUs of the other, at
// their times. It returns what we sent, and what the recorded end sent.
func replay(t *testing.T, tr cfdptest.Transaction, role string) (e *end, ours, theirs []pdu.PDU) {
	// The peers' timers ran late, so ours are a little longer than their 500 ms.
	const timeout, limit = 520 * time.Millisecond, 3
	e = newEnd(t, cfdp.Config{
		ACKTimeout: timeout, NAKTimeout: timeout, CheckTimeout: timeout, ACKLimit: limit, NAKLimit: limit, CheckLimit: limit,
		Segment: tr.Segment, DeferNAK: !tr.ImmediateNAK,
	})
	if role == "sender" {
		first := cfdptest.Parse(t, tr.PDUs[0].Hex)[0]
		m, _ := first.Metadata()
		e.file = cfdptest.File(tr.File)
		e.must(e.Put(first.Header(), m)).pump()
	}
	now := tr.PDUs[0].MS
	for _, rec := range tr.PDUs {
		e.waits(time.Duration(max(rec.MS-now, 0)) * time.Millisecond)
		now = max(now, rec.MS)
		switch p := cfdptest.Parse(t, rec.Hex)[0]; {
		case rec.From == role && !rec.Altered:
			theirs = append(theirs, p)
		case rec.From != role && !rec.Lost:
			e.must(e.Receive(p)).pump()
		}
	}
	return e, e.waits(time.Minute).sent(), theirs
}

func checkResult(t *testing.T, e *end, tr cfdptest.Transaction, confirmed bool) {
	r, _ := e.State().Result()
	if e.State().Phase() != cfdp.Done || r.Delivered() != (tr.Delivered && confirmed) {
		t.Errorf("%v with %+v", e.State().Phase(), r)
	}
	if f := tr.Finished; f != nil && (r.Condition != f.Condition || r.Complete == f.Incomplete || r.FileStatus != f.FileStatus) {
		t.Errorf("got %+v, want %+v", r, *f)
	}
}

// TestSendAsOtherImplementationsDo wants each PDU that the recorded sender sent, byte for byte.
func TestSendAsOtherImplementationsDo(t *testing.T) {
	for _, tr := range cfdptest.Transactions(t) {
		t.Run(tr.Name, func(t *testing.T) {
			e, ours, theirs := replay(t, tr, "sender")
			checkResult(t, e, tr, tr.Finished != nil)
			for _, p := range theirs {
				if !slices.ContainsFunc(ours, func(q pdu.PDU) bool { return bytes.Equal(p.Bytes(), q.Bytes()) }) {
					t.Errorf("we never send %x", p.Bytes())
				}
			}
		})
	}
}

func TestReceiveAsOtherImplementationsDo(t *testing.T) {
	// asked returns the bytes that NAKs ask for, with -1 for the Metadata.
	asked := func(list []pdu.PDU) (offsets []int) {
		for _, p := range list {
			n, _ := p.NAK(nil)
			for _, r := range n.Requests {
				if r.End == 0 {
					offsets = append(offsets, -1)
				}
				for at := r.Start; at < r.End; at++ {
					offsets = append(offsets, int(at))
				}
			}
		}
		slices.Sort(offsets)
		return slices.Compact(offsets)
	}
	for _, tr := range cfdptest.Transactions(t) {
		t.Run(tr.Name, func(t *testing.T) {
			e, ours, theirs := replay(t, tr, "receiver")
			if tr.Name == "class2-ack-limit" { // no EOF arrives
				e.waits(time.Hour).is("done inactivity abandoned")
			}
			checkResult(t, e, tr, true)
			if e.kept != tr.Delivered || tr.Delivered && !bytes.Equal(e.file, tr.File) {
				t.Errorf("kept %t: %x", e.kept, e.file)
			}
			want := asked(theirs)
			if tr.Name == "class2-metadata-lost-py" { // that peer drops data before the Metadata
				want = []int{-1}
			}
			if got := asked(ours); !slices.Equal(got, want) {
				t.Errorf("asked for %d bytes, want %d", len(got), len(want))
			}
		})
	}
}
