package pus_test

import (
	"bytes"
	"errors"
	"reflect"
	"slices"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/pus"
	"github.com/tmtc/tmtc/internal/testkit"
)

func packet(t *testing.T, h pus.Header, data ...byte) pus.Packet {
	t.Helper()
	b, err := pusC.Append(nil, h, data)
	p, _, perr := pusC.Parse(b)
	if err != nil || perr != nil {
		t.Fatal(err, perr)
	}
	return p
}

func TestReports(t *testing.T) {
	for subtype, want := range map[uint8]pus.Report{
		1: {Stage: pus.AckAcceptance, Data: []byte{7, 8, 9}},
		2: {Stage: pus.AckAcceptance, Failed: true, Code: 0x708, Data: []byte{9}},
		3: {Stage: pus.AckStart, Data: []byte{7, 8, 9}},
		5: {Stage: pus.AckProgress, Step: 7, Data: []byte{8, 9}},
		6: {Stage: pus.AckProgress, Failed: true, Step: 7, Code: 0x809, Data: []byte{}},
		8: {Stage: pus.AckCompletion, Failed: true, Code: 0x708, Data: []byte{9}},
	} {
		h := reply
		h.Service, h.Subtype, want.Request = 1, subtype, 0x1864c001
		p := packet(t, h, 0x18, 0x64, 0xc0, 1, 7, 8, 9)
		r, err := pusC.ParseReport(p)
		if err != nil || !reflect.DeepEqual(r, want) || r.Request.APID() != 100 || r.Request.Count() != 1 {
			t.Errorf("TM(1,%d): %+v, %v", subtype, r, err)
		}
		encode := func(dst []byte) ([]byte, error) { return pusC.AppendReport(dst, reply, want) }
		if b, err := testkit.Append(t, encode); !bytes.Equal(b, p.Bytes()) {
			t.Errorf("TM(1,%d) is written as %X, %v", subtype, b, err)
		}
		dst := make([]byte, 0, 64)
		testkit.NoAlloc(t, func() { encode(dst); pusC.ParseReport(p); pus.Herschel().Parse(p.Bytes()) })
	}
}

func TestReportFaults(t *testing.T) {
	failure := reply
	failure.Service = 1
	short, other, bad := packet(t, failure, 1, 2, 3, 4, 5), packet(t, reply), pus.Config{StepLen: 5}
	check := func(err, class error) {
		t.Helper()
		if !errors.Is(err, class) {
			t.Errorf("got %v, want %v", err, class)
		}
	}
	_, err := pusC.ParseReport(short)
	check(err, tmtc.ErrLength)
	_, err = pusC.ParseReport(other)
	check(err, tmtc.ErrUnknown)
	_, err = bad.ParseReport(short)
	check(err, tmtc.ErrConfig)
	_, err = bad.AppendReport(nil, reply, pus.Report{Stage: 1})
	check(err, tmtc.ErrConfig)
	for _, r := range []pus.Report{{}, {Stage: 3}, {Stage: 16}, {Stage: 1, Step: 1}, {Stage: 1, Code: 1}, {Stage: pus.AckProgress, Step: 256}} {
		_, err = pusC.AppendReport(nil, reply, r)
		check(err, tmtc.ErrValue)
		testkit.NoAlloc(t, func() { pusC.AppendReport(nil, reply, r); pusC.ParseReport(short) })
	}
}

func TestMatcher(t *testing.T) {
	sent := func(count int, ack pus.Ack) pus.Packet {
		h := command
		h.Primary.Count, h.Ack = ccsds.Count(count), ack
		return packet(t, h)
	}
	var m pus.Matcher
	done, failed, silent, quiet := sent(0, 15), sent(1, 9), sent(2, 9), sent(3, 0)
	for _, p := range []pus.Packet{done, failed, silent, quiet, packet(t, reply), {}} {
		m.Add(p)
	}
	for _, step := range []struct {
		p       pus.Packet
		stage   pus.Ack
		failed  bool
		awaited pus.Ack
	}{
		{done, pus.AckAcceptance, false, pus.AckStart | pus.AckCompletion},
		{failed, pus.AckAcceptance, true, 0},
		{done, pus.AckStart, false, pus.AckCompletion},
		{done, pus.AckCompletion, false, 0},
		{quiet, pus.AckCompletion, true, 0},
	} {
		q, ok := m.Match(pus.Report{Request: step.p.RequestID(), Stage: step.stage, Failed: step.failed})
		if !ok || q.ID != step.p.RequestID() || q.Service != 17 || q.Awaited() != step.awaited {
			t.Errorf("%v of %#x: %+v, %v", step.stage, step.p.RequestID(), q, ok)
		}
	}
	if q, ok := m.Match(pus.Report{}); ok {
		t.Errorf("a report of nothing matches %+v", q)
	}
	if got := slices.Collect(m.Pending); len(got) != 1 || got[0].ID != silent.RequestID() {
		t.Errorf("pending: %+v", got)
	}
	var dropped []pus.RequestID
	for i := range pus.MaxRequests {
		if q, ok := m.Add(sent(10+i, 1)); ok {
			dropped = append(dropped, q.ID)
		}
	}
	if !slices.Equal(dropped, []pus.RequestID{silent.RequestID()}) {
		t.Errorf("dropped %x", dropped)
	}
	for q := range m.Pending {
		if q.ID.Count() != 10 {
			t.Errorf("the oldest is %v", q.ID.Count())
		}
		break
	}
	testkit.NoAlloc(t, func() { m.Add(done); m.Match(pus.Report{}) })
}

func TestRoutingReport(t *testing.T) {
	want := pus.Report{Request: 0x1864c001, Stage: pus.AckAcceptance, Failed: true, Routing: true, Data: []byte{7}}
	c := pus.Config{Version: pus.VersionC}
	b, err := c.AppendReport(nil, pus.Header{}, want)
	p, _, _ := c.Parse(b)
	if got, _ := c.ParseReport(p); err != nil || b[8] != 10 || !reflect.DeepEqual(got, want) {
		t.Errorf("% x, %v, reads as %+v", b, err, got)
	}
	if _, err := (pus.Config{Version: pus.VersionA}).AppendReport(nil, pus.Header{}, want); !errors.Is(err, tmtc.ErrValue) {
		t.Errorf("in PUS-A: %v", err)
	}
}
