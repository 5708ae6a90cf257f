package cfdp_test

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	pdu "github.com/tmtc/tmtc/ccsds/cfdp"
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/cfdp"
	"github.com/tmtc/tmtc/internal/cfdptest"
	"github.com/tmtc/tmtc/internal/testkit"
)

func trials(n int) int {
	if testing.Short() {
		return n / 8
	}
	return n
}

// TestBadLink moves files over a link that loses, repeats and reorders, with
// every checksum and header, and often with more gaps than an end keeps.
func TestBadLink(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	coin := func() bool { return rng.IntN(2) == 0 }
	for i := range trials(64) {
		c := cfdp.Config{Segment: uint16(1 + rng.IntN(60)), Gaps: uint16(rng.IntN(4)), DeferNAK: coin(), ACKLimit: 25, NAKLimit: 25, Inactivity: time.Hour}
		sender, receiver := newEnd(t, c), newEnd(t, c)
		sender.file = cfdptest.Random(byte(i), rng.IntN(1500))
		m := sender.file.Metadata("f")
		m.ChecksumType = []pdu.ChecksumType{pdu.Modular, pdu.CRC32C, pdu.CRC32, pdu.Null}[i%4]
		sender.must(sender.Put(pdu.Header{Seq: rng.Uint64(), CRC: coin(), Large: coin()}, m))
		carry := func(from, to *end) {
			list := from.pump().sent()
			rng.Shuffle(len(list), func(i, j int) { list[i], list[j] = list[j], list[i] })
			for _, p := range list {
				for range []int{0, 1, 1, 2}[rng.IntN(4)] {
					to.must(to.Receive(p))
				}
			}
			from.waits(timeout / 2)
		}
		for round := 0; round < 5000 && (sender.State().Phase() != cfdp.Done || receiver.State().Phase() != cfdp.Done); round++ {
			carry(sender, receiver)
			carry(receiver, sender)
		}
		sender.is("done delivered")
		if receiver.is("done delivered"); t.Failed() || !bytes.Equal(sender.file, receiver.file) {
			t.Fatalf("trial %d, %+v", i, c)
		}
	}
}

// zeros is a file that reads as zeros, and counts what is written.
type zeros struct{ written uint64 }

func (*zeros) ReadAt(b []byte, _ int64) (int, error) { clear(b); return len(b), nil }

func (z *zeros) WriteAt(b []byte, _ int64) (int, error) {
	z.written += uint64(len(b))
	return len(b), nil
}

// A wire gives each PDU straight to the other end, but for every lose'th.
type wire struct {
	to      *cfdp.Transfer
	lose, n int
}

func (w *wire) Write(b []byte) (int, error) {
	p, n, err := pdu.Parse(b)
	if w.n++; err == nil && w.n%w.lose != 0 {
		err = w.to.Receive(p)
	}
	return n, err
}

// move sends a file, and reports whether it was delivered.
func move(sender, receiver *cfdp.Transfer, answers *bytes.Buffer, m pdu.Metadata) bool {
	sender.Reset()
	receiver.Reset()
	sender.Put(pdu.Header{Large: true}, m)
	for sender.State().Phase() != cfdp.Done {
		for sender.HasData() {
			sender.SendData()
		}
		for answers.Len() > 0 {
			p, n, _ := pdu.Parse(answers.Bytes())
			answers.Next(n)
			sender.Receive(p)
		}
		if !sender.HasData() {
			sender.Elapse(timeout)
			receiver.Elapse(timeout)
		}
	}
	r, _ := sender.State().Result()
	return r.Delivered()
}

func TestNoAlloc(t *testing.T) {
	var answers bytes.Buffer
	receiver := &cfdp.Transfer{Link: &answers, File: new(zeros)}
	link := &wire{to: receiver, lose: 5}
	sender := &cfdp.Transfer{Link: link, File: new(zeros)}
	failing := &cfdp.Transfer{Link: io.Discard, File: bytes.NewReader(nil)}
	m, script := file.Metadata("f"), events(cfdptest.Random(3, 4000))
	effects := make([]cfdp.Effect, 0, 1000)
	testkit.NoAlloc(t, func() {
		for _, m.Size = range [...]uint64{30, 1 << 20} {
			if link.n = 0; !move(sender, receiver, &answers, m) {
				t.Error("not delivered")
			}
		}
		failing.Reset()
		failing.Put(pdu.Header{}, m)
		failing.SendData()
		for chunk := range slices.Chunk(script, 20) {
			s := cfdp.New(cfdp.Config{Gaps: 2})
			for _, ev := range chunk {
				s, _, _ = cfdp.Step(s, ev, effects)
			}
		}
	})
}

// TestManyGapsCostNoMoreThanWasLost has far more gaps than a State holds.
func TestManyGapsCostNoMoreThanWasLost(t *testing.T) {
	const segments = 10_000
	var answers bytes.Buffer
	c := cfdp.Config{Segment: 64, DeferNAK: true}
	receiver := &cfdp.Transfer{Config: c, Link: &answers, File: new(zeros)}
	link := &wire{to: receiver, lose: 5}
	sender := &cfdp.Transfer{Config: c, Link: link, File: new(zeros)}
	if !move(sender, receiver, &answers, pdu.Metadata{Size: 64 * segments}) || link.n > segments*5/4+10 {
		t.Errorf("%v after %d PDUs", sender.State().Phase(), link.n)
	}

	e := newEnd(t, deferred)
	for i := range 100 {
		e.gets(pdu.FileData{Offset: uint64(2*i + 1), Data: file[:1]})
	}
	if got := slices.Collect(e.State().Gaps); len(got) != cfdp.MaxGaps || got[31] != (pdu.Range{Start: 62, End: 199}) {
		t.Errorf("the state has %v", got)
	}
}

// TestLargeFile takes a receiver past 4 GiB without moving so much data.
func TestLargeFile(t *testing.T) {
	const size = 5 << 30
	e, store := newEnd(t, cfdp.Config{MaxSize: size, DeferNAK: true}), new(zeros)
	e.File, e.h.Large = store, true
	e.gets(pdu.Metadata{Size: size}, pdu.FileData{Offset: size - 30, Data: file}, pdu.EOF{Size: size})
	if e.sends(ackEOF + " nak(0-5368709120 [0-5368709090])"); store.written != 30 {
		t.Errorf("stored %d bytes", store.written)
	}
}

// events makes an event of each four bytes.
func events(b []byte) (list []cfdp.Event) {
	kinds := [...]pdu.Kind{pdu.KindFileData, pdu.KindFileData, pdu.KindMetadata, pdu.KindEOF, pdu.KindFinished, pdu.KindACK, pdu.KindPrompt, pdu.KindKeepAlive}
	for ; len(b) >= 4; b = b[4:] {
		r, c := pdu.Range{Start: uint64(b[2] % 32), End: uint64(b[3] % 32)}, pdu.Condition(max(int(b[3]>>3)-16, 0))
		ev := cfdp.Event{
			Kind: cfdp.EventKind(b[0] % 24), Condition: c, Handler: pdu.Handler(b[1] % 6), Checksum: uint32(b[2] >> 7), Duration: time.Duration(b[2]) * time.Second, Range: r,
			PDU: cfdp.Message{
				Kind: kinds[b[1]%8], Unacknowledged: b[1]&0x80 != 0, Closure: b[1]&0x40 != 0, KeepAlive: b[1]&0x20 != 0,
				ChecksumType: pdu.ChecksumType(b[2] >> 6), Condition: c, FileStatus: pdu.FileKept, Directive: pdu.KindEOF + pdu.Kind(b[2]&1), Size: r.End, Range: r,
			},
		}
		if ev.Kind > cfdp.Prompt+1 {
			ev.Kind = cfdp.Receive
		}
		list = append(list, ev)
	}
	return list
}

// checkSteps checks what must hold after any events.
func checkSteps(t *testing.T, script []byte) {
	var stored uint32 // a bit for each byte
	for tr := range fsm.Replay(cfdp.Step, cfdp.New(cfdp.Config{Segment: 4, Gaps: 2, ACKLimit: 2, NAKLimit: 2, CheckLimit: 2, MaxSize: 31}), events(script)) {
		fail := func(why string) { t.Fatalf("%v in %v gives %v: %s", tr.Event, tr.From.Phase(), tr.Effects, why) }
		mask := func(r pdu.Range) uint32 { return 1<<r.End - 1<<r.Start }
		for _, f := range tr.Effects {
			if in := tr.Event.PDU.Range; f.Kind == cfdp.Store && (f.Range.Start < in.Start || f.Range.Start >= f.Range.End || in.Start < in.End && f.Range.End > in.End) {
				fail("stores what did not come")
			} else if f.Kind == cfdp.Store {
				stored |= mask(f.Range)
			}
			if f.Kind == cfdp.Keep && ^stored&mask(pdu.Range{End: tr.To.Progress()}) != 0 {
				fail("keeps a file with a hole")
			}
		}
		d, runs := tr.To.Deadline()
		waits := slices.Contains([]cfdp.Phase{cfdp.AwaitingACK, cfdp.AwaitingFinished, cfdp.Receiving, cfdp.Finishing}, tr.To.Phase())
		switch {
		case runs != (waits && !tr.To.Suspended()) || runs && d <= 0:
			fail("a timer must run exactly while the peer is awaited")
		case len(slices.Collect(tr.To.Gaps)) > 2:
			fail("too many gaps")
		case tr.Outcome.Result == fsm.Rejected && (tr.To != tr.From || len(tr.Effects) > 0):
			fail("a rejected event acts")
		case tr.Event.Kind == cfdp.Elapse:
			part := tr.Event.Duration / 3
			s, effects, _ := cfdp.Step(tr.From, cfdp.Event{Duration: part}, nil)
			if s, effects, _ = cfdp.Step(s, cfdp.Event{Duration: tr.Event.Duration - part}, effects); s != tr.To || !slices.Equal(effects, tr.Effects) {
				fail("two waits differ from their sum")
			}
		}
	}
}

func TestRandomEvents(t *testing.T) {
	for script := range slices.Chunk(cfdptest.Random(1, 120*trials(3000)), 120) {
		checkSteps(t, script)
	}
}

func FuzzStep(f *testing.F) {
	f.Add([]byte(cfdptest.Random(1, 120)))
	f.Fuzz(checkSteps)
}

// FuzzTransfer gives any PDUs to a receiver, which must keep only a file that has its checksum.
func FuzzTransfer(f *testing.F) {
	for _, tr := range cfdptest.Transactions(f)[:10] {
		f.Add(tr.Arrived())
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		e, s := newEnd(t, cfdp.Config{MaxSize: 1 << 12, Gaps: 2}), pdu.NewScanner(nil)
		var sums []uint32
		e.Keep = func(m pdu.Metadata) error {
			lenient := len(m.Options) > 0 || m.ChecksumType == pdu.Null
			if uint64(len(e.file)) < m.Size || !lenient && !slices.Contains(sums, m.ChecksumType.Update(0, 0, e.file)) {
				t.Errorf("%x is kept", e.file)
			}
			return nil
		}
		s.ResetBytes(b)
		for p := range s.All {
			if eof, ok := p.EOF(); ok {
				sums = append(sums, eof.Checksum)
			}
			testkit.Classed(t, e.Receive(p))
			e.waits(time.Second).sent()
		}
	})
}

func TestZeroState(t *testing.T) {
	for _, ev := range events(cfdptest.Random(1, 400)) {
		if s, _, _ := cfdp.Step(cfdp.State{}, ev, nil); s.Phase() != cfdp.Idle {
			t.Errorf("%v starts it", ev)
		}
		if text := fmt.Sprint(ev); len(text) > 50 {
			t.Errorf("%s is not brief", text)
		}
	}
}
