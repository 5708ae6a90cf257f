package limsim

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"testing"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/fsm/lim"
	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/mil1553/lat"
)

// A rig is an instrument whose output is read back by the library's decoders.
type rig struct {
	*Instrument
	t         testing.TB
	telemetry bytes.Buffer
	refused   []error
	count     ccsds.Count
}

func newRig(t testing.TB, c Config) *rig {
	r := &rig{t: t}
	c.Telemetry, c.Refused = &r.telemetry, func(why error) { r.refused = append(r.refused, why) }
	r.Instrument = New(c)
	return r
}

// listen lets time pass, and returns the packets since the last call.
func (r *rig) listen(d time.Duration) (all []lat.State) {
	r.t.Helper()
	if err := r.Advance(d); err != nil {
		r.t.Fatal(err)
	}
	for p, err := range ccsds.NewScanner(&r.telemetry, ccsds.Config{Strict: true}).All {
		var s lat.State
		if err := errors.Join(err, s.UnmarshalBinary(p.Bytes())); err != nil || s.Count != r.count {
			r.t.Fatalf("packet %d has the count %d: %v", r.count, s.Count, err)
		}
		if _, err := s.Time.Date(nil); err != nil {
			r.t.Fatal(err)
		}
		all, r.count = append(all, s), r.count.Next()
	}
	return all
}

func packet(op lat.Opcode) []byte {
	n, _ := op.DataLen()
	b, _ := lat.Append(nil, lat.Header{Op: op}, make([]byte, n))
	return b
}

func failures(all []lat.State) (n int) {
	for _, s := range all {
		if s.Status.Failed() {
			n++
		}
	}
	return n
}

func TestTasksCompleteByThemselves(t *testing.T) {
	r := newRig(t, Config{Start: lim.Quiescent, Seconds: 100, Tasks: lim.TaskTimes{Calibration: 7 * time.Second, Stop: time.Second / 2}})
	r.Write(packet(lat.OpCalibrationStart))
	r.Write(packet(lat.OpCalibrationAbort))
	r.Advance(time.Second)
	r.Write(packet(lat.OpCalibrationStart))
	r.Write(packet(lat.OpPowerOn))
	at := func(s, us uint32) lat.Time { return lat.Time{Seconds: s, Micros: us} }
	want := []lat.State{
		{Time: at(100, 0), Action: lat.ActionStart, Mode: lat.ModeQuiescent},
		{Time: at(100, 0), Action: lat.ActionModeChange, Mode: lat.ModeCalibration, LCI: lat.TaskRunning},
		{Time: at(100, 0), Action: lat.ActionCalibrationStart, Mode: lat.ModeCalibration, LCI: lat.TaskRunning},
		{Time: at(100, 0), Action: lat.ActionCalibrationAbort, Mode: lat.ModeCalibration, LCI: lat.TaskStopping},
		{Time: at(100, 500000), Action: lat.ActionModeChange, Mode: lat.ModeQuiescent},
		{Time: at(101, 0), Action: lat.ActionModeChange, Mode: lat.ModeCalibration, LCI: lat.TaskRunning},
		{Time: at(101, 0), Action: lat.ActionCalibrationStart, Mode: lat.ModeCalibration, LCI: lat.TaskRunning},
		{Time: at(101, 0), Action: lat.ActionPowerOn, Status: 1, Mode: lat.ModeCalibration, LCI: lat.TaskRunning},
		{Time: at(108, 0), Action: lat.ActionModeChange, Mode: lat.ModeQuiescent},
	}
	for i := range want {
		want[i].Count = ccsds.Count(i)
	}
	if got := r.listen(time.Hour); !slices.Equal(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func TestStartInEveryMode(t *testing.T) {
	for mode := range lim.Boot + 1 {
		r := newRig(t, Config{Start: mode})
		if got := r.listen(30 * time.Second); len(got) != 1 || got[0].Mode.String() != mode.String() || r.State().Mode() != mode {
			t.Errorf("%v: %+v", mode, got)
		}
	}
}

func TestPeriodAndTimeTone(t *testing.T) {
	r := newRig(t, Config{Period: 2 * time.Second})
	tone, _ := lat.AppendMessage(nil, 0, lat.TimeTone{Seconds: 327356660})
	r.Advance(time.Second / 4)
	r.Write(slices.Concat(tone, packet(lat.OpAttitude), packet(lat.OpAncillary)))
	if got := r.listen(4 * time.Second); len(got) != 3 || got[2].Time != (lat.Time{Seconds: 327356663}) {
		t.Errorf("%+v", got)
	}
}

// The demonstration's last three messages have a wrong APID, function code and size.
func TestDemonstration(t *testing.T) {
	r := newRig(t, Config{})
	r.Write(bytes.Join(testkit.Vectors(t, "lat-commands.hex"), nil))
	want := []error{lat.ErrUnknownAPID, lat.ErrUnknownFunction, lat.ErrDataLen}
	if got := r.listen(time.Minute); !slices.Equal(r.refused, want) || failures(got) != 3 || len(got) != 4 {
		t.Errorf("refused %v, sent %+v", r.refused, got)
	}
}

// A command with any bit wrong is refused and changes nothing, and the next is carried out.
func TestDamagedCommands(t *testing.T) {
	for op := range lat.Opcodes {
		for bit := range 8 * len(packet(op)) {
			r := newRig(t, Config{Start: lim.Quiescent})
			want, _, _ := lim.Step(r.State(), lim.Event{Kind: lim.HoldEnter}, nil)
			b := packet(op)
			b[bit/8] ^= 0x80 >> (bit % 8)
			r.Write(append(b, packet(lat.OpHoldEnter)...))
			got := r.listen(time.Second)
			if r.State() != want || r.Receiving() || !got[1].Status.Failed() || failures(got) != len(r.refused) {
				t.Fatalf("%v, bit %d: refused %v, sent %+v", op, bit, r.refused, got)
			}
			if bit >= 8*ccsds.HeaderLen && (len(r.refused) != 1 || !errors.Is(r.refused[0], tmtc.ErrChecksum)) {
				t.Fatalf("%v, bit %d: refused %v", op, bit, r.refused)
			}
		}
	}
}

func TestCutCommandsAndNoise(t *testing.T) {
	feed := packet(lat.OpMainFeedOn)
	for n := 1; n < len(feed); n++ {
		r := newRig(t, Config{})
		r.Write(feed[:n])
		if got := r.listen(time.Second); failures(got) != 1 || !errors.Is(r.refused[0], tmtc.ErrShort) {
			t.Errorf("%d bytes: refused %v", n, r.refused)
		}
	}
	r := newRig(t, Config{})
	r.Write(make([]byte, 100))
	r.Advance(time.Minute)
	r.Write(append(make([]byte, 100), feed...))
	if got := r.listen(0); failures(got) != 2 || r.State().Mode() != lim.Quiescent {
		t.Errorf("two bursts of noise: refused %v, in %v", r.refused, r.State().Mode())
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, io.ErrShortWrite }

func TestErrors(t *testing.T) {
	for _, c := range []Config{
		{Start: lim.Boot + 1}, {Period: -1}, {MaxLen: 9}, {Tasks: lim.TaskTimes{Stop: -1}},
		{Machine: lim.Config{SavedLimit: 17}}, {Link: lim.Link{Virtual: [3]uint8{1, 1, 2}}},
	} {
		if _, err := New(c).Write([]byte{0}); !errors.Is(err, tmtc.ErrConfig) {
			t.Errorf("%+v: %v", c, err)
		}
	}
	if _, err := New(Config{Telemetry: fullDisk{}}).Send(lim.Event{Kind: lim.MainFeedOn}); err != io.ErrShortWrite {
		t.Error(err)
	}
	var in Instrument
	if _, err := in.Write(packet(lat.OpMainFeedOn)); err != nil || in.State().Mode() != lim.Quiescent || !errors.Is(in.Advance(-1), tmtc.ErrValue) {
		t.Errorf("the zero Instrument: %v, %v", err, in.State().Mode())
	}
}

func TestNoAlloc(t *testing.T) {
	var all []byte
	for op := range lat.Opcodes {
		bad := packet(op)
		bad[len(bad)-1]++
		all = slices.Concat(all, packet(op), bad, []byte{0, 0xff})
	}
	cycle := slices.Concat(packet(lat.OpBoot), packet(lat.OpMainFeedOn), packet(lat.OpPhysicsStart), packet(lat.OpPhysicsStop), packet(0x123_0001))
	in := New(Config{Telemetry: io.Discard, Period: time.Second, Refused: func(error) {}})
	testkit.NoAlloc(t, func() {
		for _, b := range [...][]byte{cycle, all, all[:20]} {
			in.Write(b)
			in.Advance(10 * time.Second)
		}
	})
}

// Whatever arrives, the output is good packets, the last one is up to date, and
// the cutting of bytes and time changes nothing.
func FuzzInstrument(f *testing.F) {
	for op := range lat.Opcodes {
		f.Add(packet(op), packet(lat.OpSAAEnter), uint8(op), uint16(1500))
	}
	f.Fuzz(func(t *testing.T, first, second []byte, mode uint8, millis uint16) {
		c := Config{Start: lim.Mode(mode) % (lim.Boot + 1), Link: lim.Link{Long: true}, Period: time.Duration(mode>>6) * 20 * time.Second}
		whole, cut, d := newRig(t, c), newRig(t, c), time.Duration(millis)*time.Millisecond
		for _, b := range [][]byte{first, second} {
			whole.Write(b)
			whole.Advance(d)
			for i := range b {
				cut.Write(b[i : i+1])
			}
			cut.Advance(d / 3)
			cut.Advance(d - d/3)
		}
		got := whole.listen(time.Second)
		if !slices.Equal(got, cut.listen(time.Second)) || whole.State() != cut.State() || whole.Receiving() {
			t.Fatal("cutting changes the result, or a command never times out")
		}
		upToDate(t, got[len(got)-1], whole.State())
		for _, err := range whole.refused {
			testkit.Classed(t, err)
		}
	})
}

func upToDate(t *testing.T, got lat.State, s lim.State) {
	t.Helper()
	want, _ := lim.Link{Virtual: [3]uint8{0, 1, 2}, Long: got.Long}.Packet(s.Status())
	want.Count, want.Time, want.Action, want.Status = got.Count, got.Time, got.Action, got.Status
	if want.ToOSeconds, want.ARRSeconds = got.ToOSeconds, got.ARRSeconds; got != want {
		t.Fatalf("the last packet is %+v, want %+v", got, want)
	}
}

func BenchmarkCommand(b *testing.B) {
	in := New(Config{Start: lim.Physics, Telemetry: io.Discard})
	commands := [...][]byte{packet(lat.OpSAAEnter), packet(lat.OpSAAExit)}
	b.ReportAllocs()
	for i := 0; b.Loop(); i++ {
		in.Write(commands[i%2])
		in.Advance(10 * time.Second)
	}
}
