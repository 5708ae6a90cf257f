package lampsim

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/lamp"
	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/itf"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
	"github.com/tmtc/tmtc/lamptm/science"
)

type cmd = lampcmd.Command

// A rig is an instrument whose output is read back by the library's decoders.
type rig struct {
	*Instrument
	t                  *testing.T
	telemetry, science bytes.Buffer
}

func newRig(t *testing.T, changes map[lampcmd.Param]uint16) *rig {
	r, p := &rig{t: t}, lampcmd.DefaultParams()
	for f, v := range changes {
		p.Set(f, v)
	}
	r.Instrument = New(Config{Machine: lamp.Config{Params: p}, Telemetry: &r.telemetry, Science: &r.science})
	return r
}

func (r *rig) run(cmds ...cmd) {
	r.t.Helper()
	for _, c := range cmds {
		if out, err := r.Send(lamp.Event{Kind: lamp.Command, Command: c}); out.Result != fsm.Accepted || err != nil {
			r.t.Fatalf("%v: %v, %v", c, out, err)
		}
		if confirm, ok := c.Confirmation(); ok {
			r.run(confirm)
		}
	}
}

// listen lets time pass and returns the telemetry.
func (r *rig) listen(d time.Duration) (all []lamptm.Telemetry) {
	r.t.Helper()
	r.Advance(d)
	for f, err := range itf.NewScanner(&r.telemetry).All {
		var tm lamptm.Telemetry
		if err := errors.Join(err, tm.UnmarshalBinary(f.Data())); err != nil {
			r.t.Fatal(err)
		}
		all = append(all, tm)
	}
	return all
}

func (r *rig) records(yield func(int, science.Record) bool) {
	i := 0
	for rec, err := range science.NewScanner(&r.science, science.Config{Layout: science.LayoutFile}).All {
		if err != nil {
			r.t.Fatal(err)
		}
		if rec.Frame.Bytes() != nil { // not the file's header
			yield(i, rec)
			i++
		}
	}
}

// The unit of appendix K has exposures of 5 s.
func TestAppendixK(t *testing.T) {
	printed := testkit.Vectors(t, "lamp-exchange.hex")
	r := newRig(t, map[lampcmd.Param]uint16{lampcmd.ParamExposure: 5})
	if h := r.listen(time.Second)[0].Housekeeping; h.State != lampcmd.Safe || h.Time.Seconds != 1000000 || h.Accepted != 0 {
		t.Errorf("at the start: %v, time %v, %d accepted", h.State, h.Time, h.Accepted)
	}

	r.Write(printed[1])
	if h := r.listen(time.Second)[0].Housekeeping; h.State != lampcmd.Checkout || h.Accepted != 1 {
		t.Errorf("after LACHKOUTMODE: %v, %d accepted", h.State, h.Accepted)
	}

	r.Write(printed[2])
	for i, tm := range r.listen(2 * time.Second) {
		if h := tm.Housekeeping; h.Time != (itf.Time{Seconds: 0xcf2ff + uint32(i), Fraction: 0x139}) || h.Accepted != 1 || !h.DumpAllowed {
			t.Errorf("after the time message: time %v, %d accepted", h.Time, h.Accepted)
		}
	}

	r.Write(printed[3])
	var dumped lamptm.MemoryImage
	for i, tm := range r.listen(6 * time.Second) {
		if tm.HasDump != (i < 4) || tm.HasDump && (dumped.Add(&tm.Dump) != nil || int(tm.Dump.Count) != i) {
			t.Errorf("frame %d after LAMEMDMP: dump %v, count %d", i, tm.HasDump, tm.Dump.Count)
		}
	}
	if !bytes.Equal(dumped.At(0), r.Memory(lampcmd.MemoryCode)[:512]) {
		t.Errorf("dumped % x", dumped.At(0))
	}

	start := r.State().Housekeeping().Time.Seconds
	r.Write(bytes.Join(printed[4:], nil))
	last := r.listen(45 * time.Second)[44].Housekeeping
	if last.State != lampcmd.AcquireHistogram || last.Accepted != 5 || last.Executed != 4 || last.Rejected != 0 || last.FailCode != lampcmd.CodeNoneSinceStart {
		t.Errorf("at the end: %+v", last)
	}
	var header science.Header
	for i, rec := range r.records {
		header = rec.Frame.Header()
		want := science.Header{Kind: science.KindHistogram, Side: science.Side(i & 1), Block: uint16(i)}
		if header != want || rec.Frame.Pattern() != lampcmd.ModeIncrementing || rec.Time.Seconds-start != uint32(31+5*i) {
			t.Errorf("frame %d: %+v, %v, after %d s", i, header, rec.Frame.Pattern(), rec.Time.Seconds-start)
		}
	}
	if header.Block != 2 || header != last.LastFrame {
		t.Errorf("the last frame is %+v, and housekeeping says %+v", header, last.LastFrame)
	}
}

func TestPixelList(t *testing.T) {
	hot, _ := science.HotSegmentAt(12, 466)
	r := newRig(t, map[lampcmd.Param]uint16{lampcmd.ParamHVStepSize: 16, lampcmd.ParamAcquireTimeout: 40, lampcmd.ParamHotSegment3: uint16(hot)})
	r.Advance(5 * time.Second)
	r.run(cmd{Op: lampcmd.OpStartPixelList, Door: lampcmd.DoorOpen})
	r.Advance(time.Minute)
	var line science.Timeline
	var first, last time.Duration
	frames, photons := 0, 0
	for i, rec := range r.records {
		frames++
		if gap := line.Add(rec); gap != (science.Gap{}) || rec.Frame.Header().Last != (i == 1) || (rec.Frame.Len() == science.MaxEntries) != (i == 0) {
			t.Errorf("frame %d: %+v, %+v, %d entries", i, gap, rec.Frame.Header(), rec.Frame.Len())
		}
		for p := range line.Photons {
			if photons++; photons == 1 {
				first = p.Time
			}
			if seg, _ := science.HotSegmentAt(p.Row, p.Column); seg == hot || p.Time < last {
				t.Fatalf("photon %+v", p)
			}
			last = p.Time
		}
	}
	// 1500 a second, less the tenth or so that is masked.
	if span := last - first; frames != 2 || photons < 50000 || photons >= 60000 || span.Round(100*time.Millisecond) != 40*time.Second {
		t.Errorf("%d frames, %d photons in %v", frames, photons, span)
	}
}

func TestHistogram(t *testing.T) {
	r := newRig(t, map[lampcmd.Param]uint16{lampcmd.ParamHVLevel: 0, lampcmd.ParamExposure: 2, lampcmd.ParamAcquireTimeout: 5})
	r.Override(func(s *lamp.Sensors) { s.CountRate = 1000 })
	r.run(cmd{Op: lampcmd.OpStartHistogram})
	r.Advance(10 * time.Second)
	var totals [3]uint64
	var frame []byte
	for i, rec := range r.records {
		var image science.Image
		image.Add(rec.Frame)
		totals[i], frame = image.Total(), bytes.Clone(rec.Frame.Bytes())
	}
	if totals != [3]uint64{2000, 2000, 1000} || !bytes.Equal(frame, r.Memory(lampcmd.MemoryAcquisition)) {
		t.Errorf("photons in each exposure: %v", totals)
	}
}

func TestCuttingTimeChangesNothing(t *testing.T) {
	output := func(step func() time.Duration) string {
		r := newRig(t, map[lampcmd.Param]uint16{lampcmd.ParamHVStepSize: 20})
		r.run(cmd{Op: lampcmd.OpStartPixelList, Door: lampcmd.DoorOpen})
		for left := time.Minute; left > 0; {
			d := min(left, step())
			r.Send(lamp.Event{Duration: d})
			left -= d
		}
		return r.telemetry.String() + r.science.String()
	}
	rng := rand.New(rand.NewPCG(1, 2))
	whole := output(func() time.Duration { return time.Hour })
	if cut := output(func() time.Duration { return time.Duration(rng.Int64N(int64(90 * time.Millisecond))) }); cut != whole || len(whole) < science.FrameLen {
		t.Errorf("%d and %d bytes that differ", len(cut), len(whole))
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, io.ErrShortWrite }

func TestErrors(t *testing.T) {
	in := New(Config{Telemetry: fullDisk{}})
	if err := in.Advance(1000 * time.Hour); err != io.ErrShortWrite {
		t.Errorf("Advance: %v", err)
	}
	if n, err := in.Write([]byte{1}); n != 0 || err != io.ErrShortWrite {
		t.Errorf("Write: %d, %v", n, err)
	}
	var zero Instrument
	if err := zero.Advance(-1); !errors.Is(err, tmtc.ErrValue) || zero.State().Mode() != lampcmd.Safe || zero.Memory(0) != nil {
		t.Errorf("the zero Instrument: %v", err)
	}
	out, _ := zero.Send(lamp.Event{Kind: lamp.Sense})
	if out.Result != fsm.Rejected || zero.Override(func(s *lamp.Sensors) { s.Power = 9 }).Result != fsm.Rejected {
		t.Error("bad readings are taken")
	}
}

func TestNoAlloc(t *testing.T) {
	in := New(Config{Telemetry: io.Discard, Science: io.Discard})
	in.Override(func(s *lamp.Sensors) { s.CountRate = 14000 })
	(&rig{Instrument: in, t: t}).run(cmd{Op: lampcmd.OpHVOff}, cmd{Op: lampcmd.OpStartPixelList})
	in.Advance(10 * time.Second)
	noise := []byte{0xfe, 0}
	testkit.NoAlloc(t, func() {
		in.Write(noise)
		in.Advance(3 * time.Second)
	})
}

func BenchmarkIdleSecond(b *testing.B) {
	in := New(Config{Telemetry: io.Discard})
	for b.Loop() {
		in.Advance(time.Second)
	}
}
