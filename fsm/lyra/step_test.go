package lyra

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/lyrawire"
)

func TestFirstSwitchOn(t *testing.T) {
	r := newRig(t, Config{}).do(enter(StandBy)).finish()
	var covers []string
	for _, f := range r.log {
		if f.Kind == Send && f.Command.Unit == 2 && strings.HasPrefix(f.Command.String(), "cover") {
			covers = append(covers, strings.Fields(f.Command.String())[2])
		}
	}
	if got := strings.Join(covers, " "); got != "on=true open=false on=false on=true locked=false open=true open=false on=false" {
		t.Errorf("cover 2: %s", got)
	}
	// 12 cover waits, 5 checks, one round of housekeeping and the bake-out.
	if want := 12*200*time.Second + 50*time.Second + 14*time.Minute; r.Now() < want || r.Now() > want+2*time.Second {
		t.Errorf("it took %v", r.Now())
	}
	r.saw("hk-converter; all-channels; converter1; converter2; dark-detectors; open-detector; open-detector; open-detector; temperatures", Check)
	for c := range lyrawire.Commands {
		want := c.Op == lyrawire.OpHKPower || c.Op == lyrawire.OpHeaterPower && c.Heater == lyrawire.HeaterAB ||
			c.Unit == 1 && (c.Op == lyrawire.OpHeadPower || c.Op == lyrawire.OpVFCPower)
		if r.Holds(c) != (c.On == want && c.Op < lyrawire.OpSelectIntegration) {
			t.Errorf("%v holds: %v", c, r.Holds(c))
		}
	}
	r.do(enter(Off)).finish().do(enter(StandBy)).finish().saw("temperatures", Check)

	// If it is interrupted, it is still to do.
	r = newRig(t, Config{}).do(enter(StandBy)).wait(time.Hour / 2).do(enter(Survival)).finish().do(enter(StandBy))
	if r.Activity() != FirstSwitchOn {
		t.Error(r.Activity())
	}
}

func TestSequences(t *testing.T) {
	r := ready(t).gives(fsm.Ignored, enter(StandBy), Event{Kind: SetLine, On: true})
	r.do(enter(Backup)).finish().saw(`point; head-power unit=2 on=true; vfc-power unit=2 on=true;
		cover-power unit=1 on=true; cover-move unit=1 open=true; cover-power unit=1 on=false;
		cover-power unit=2 on=true; cover-move unit=2 open=true; cover-power unit=2 on=false;
		select-input group=1 input=1; select-input group=2 input=2; timestamp; select-integration time=10ms`)
	r.do(enter(Survival)).gives(fsm.Ignored, enter(Survival)).finish().saw(`close-lumps;
		heater-power unit=3 heater=ab on=false; vfc-power unit=2 on=false; head-power unit=2 on=false; heater-power unit=2 heater=ab on=false;
		vfc-power unit=1 on=false; head-power unit=1 on=false; heater-power unit=1 heater=ab on=false; hk-power on=false;
		cover-power unit=1 on=true; cover-move unit=1 open=false; cover-power unit=1 on=false;
		cover-power unit=2 on=true; cover-move unit=2 open=false; cover-power unit=2 on=false; main=false`)
	if _, timing := r.Deadline(); timing || r.Powered(MainLine) {
		t.Error("survival is not at rest")
	}
	r.gives(fsm.Ignored, enter(Survival), warn(X1), Event{Kind: Housekeeping, Channel: 1}).gives(fsm.Rejected, Event{Kind: SetLine, On: true})
	r.do(enter(Night)).finish().saw("main=true; reload", Switch, Reload).do(Event{Kind: ReloadASIC}).finish().saw("reload", Reload)

	r = ready(t).do(Event{Kind: Enter, Mode: Calibration, Params: Params{Units: Unit3, VFCs: Unit2, UVLEDs: Unit3, Duration: time.Minute}})
	r.finish().saw(`vfc-power unit=1 on=false; head-power unit=1 on=false; vfc-power unit=2 on=true; head-power unit=3 on=true;
		uv=true; uv-leds unit=3 on=true; select-input group=2 input=3; timestamp; select-integration time=10ms`)
	r.wait(time.Minute - 1).in(Calibration).wait(1).in(StandBy)

	r = ready(t).do(Event{Kind: Enter, Mode: BakeOut, Params: Params{Units: Unit2, Heater: lyrawire.HeaterCD, Duration: time.Minute}})
	r.finish().gives(fsm.Rejected, enter(StandBy)).do(warn(Y2)).wait(time.Minute - 1).in(BakeOut).wait(2)
	r.saw("heater-power unit=2 heater=cd on=true; heater-power unit=2 heater=cd on=false", Send).finish().in(Night)
}

func TestTransitions(t *testing.T) {
	// A column for each of off, stand-by, night, survival, bake-out, nominal and backup.
	for from, row := range map[Mode]string{Off: "ia-a---", StandBy: "aiaaaaa", Night: "aaia---", Survival: "-aai---", Nominal: "aaaa-aa"} {
		for to, mark := range row {
			r, ev := ready(t), enter(Mode(to))
			if from != StandBy {
				r.do(enter(from)).finish()
			}
			if ev.Mode == BakeOut {
				ev.Params = Params{Units: Unit1, Duration: 1}
			}
			r.gives(map[rune]fsm.Result{'i': fsm.Ignored, '-': fsm.Rejected}[mark], ev)
		}
	}
}

func TestBans(t *testing.T) {
	// What chapter 7 leaves available, besides switching off.
	for mode, allowed := range map[Mode]string{Night: "hk-power heater-power cover-lock select-hk loop-hk", Survival: ""} {
		for c := range lyrawire.Commands {
			want := strings.Contains(allowed, c.Op.String()) || strings.Contains(c.String(), "on=false") ||
				mode == Night && strings.Contains(c.String(), "open=false")
			_, _, out := Step(State{mode: mode}, Event{Kind: Atomic, Command: c}, nil)
			if barred := strings.Contains(out.Reason, "not available"); barred == want {
				t.Errorf("%v in %v: %v", c, mode, out)
			}
		}
	}
}

func TestOrderOfCommands(t *testing.T) {
	newRig(t, Config{}).gives(fsm.Rejected, atomic("hk-power on=true"))
	r := ready(t).gives(fsm.Rejected, atomic("cover-move unit=1 open=true"), atomic("cover-lock unit=1 locked=true"))
	r.do(atomic("cover-power unit=1 on=true")).gives(fsm.Rejected, atomic("loop-hk")).finish()
	r.do(atomic("cover-lock unit=1 locked=true")).finish().gives(fsm.Rejected, atomic("cover-move unit=1 open=true"))
	r.do(enter(Nominal)).finish().do(atomic("cover-power unit=1 on=true")).finish().gives(fsm.Rejected, atomic("cover-lock unit=1 locked=true"))
	r.saw("", CloseLumps).do(atomic("vfc-power unit=1 on=false")).finish().saw("close-lumps", CloseLumps)
	r.gives(fsm.Warned, Event{Kind: SetLine}).finish().in(Off).saw("close-lumps; main=false")
	// Survival switches on again to close the cover.
	r.status &= 0xfc00
	r.do(enter(Survival)).finish().saw("main=true; main=false", Switch)
	if !r.Holds(atomic("cover-move unit=1 open=false").Command) {
		t.Error("the cover is open")
	}
	ready(t).do(Event{Kind: SetLine}).saw("close-lumps; main=false")
}

func TestFailures(t *testing.T) {
	r := ready(t)
	r.deaf = lyrawire.OpCoverPower
	r.do(enter(Nominal)).finish().saw("wrong-status; wrong-status; send-failed; invalid; wrong-status; wrong-status; send-failed", WrongStatus, SendFailed, Invalid)
	if !r.Failed() || r.Holds(atomic("cover-move unit=1 open=true").Command) {
		t.Error("the failure is not known")
	}

	// No answer is a failure only where a status bit should have come.
	for text, want := range map[string]int{"head-power unit=2 on=true": 5, "visible-leds on=true": 1} {
		s, effects, _ := Step(ready(t).State, atomic(text), nil)
		if _, effects, _ = Step(s, Event{Duration: time.Second}, effects); len(effects) != want {
			t.Errorf("%s: %+v", text, effects)
		}
	}

	r = ready(t)
	r.do(Event{Kind: StatusReport, Status: r.status &^ lyrawire.Head1On}).saw("wrong-status")
	r.do(enter(StandBy)).finish().saw("head-power unit=1 on=true", Send)
	r.do(Event{Kind: SetStatusTable, Status: 0xfffe}, Event{Kind: StatusReport, Status: r.status &^ lyrawire.Head1On}).saw("")
	r.do(Event{Kind: LineReport, Line: UVLine, On: true}).saw("wrong-line").do(enter(StandBy)).finish().saw("uv=false", Switch)
}

func TestCalibrationCycles(t *testing.T) {
	r := ready(t, Nominal).wait(41 * time.Second).saw(`
		select-input group=1 input=6; select-input group=1 input=1; select-input group=1 input=7; select-input group=1 input=1;
		select-input group=1 input=8; select-input group=1 input=1; select-input group=1 input=6; select-input group=1 input=1`)
	// A command that meets a calibration voltage is held, not lost.
	r.wait(9*time.Second).do(atomic("select-input group=1 input=2")).gives(fsm.Rejected, enter(Night)).finish()
	r.saw("select-input group=1 input=7; select-input group=1 input=2; select-input group=1 input=2", Send)
	r.wait(9970*time.Millisecond+10*time.Millisecond).do(enter(Night), enter(Survival)).saw("invalid", Invalid)

	r = ready(t, Night).wait(500 * time.Second).saw("select-hk group=3 input=6; loop-hk; select-hk group=3 input=7; loop-hk")
	r.finish().do(atomic("select-hk group=1 input=2")).wait(251 * time.Second)
	r.saw("select-hk group=1 input=2; select-hk group=3 input=8; select-hk group=1 input=2")
}

func TestWarnings(t *testing.T) {
	r := ready(t, Night).do(warn(X3)).in(Night).saw("warned; invalid")
	r.do(warn(X2)).in(StandBy).saw("close-lumps; reset-counter; ask-forecast", CloseLumps, ResetCounter, AskForecast).finish().in(Calibration)
	r.do(warn(X3), warn(Y2)).in(Nominal).finish().in(Night)

	// With nothing assigned to its end, or nothing usable, an acquisition ends in stand-by.
	ready(t, Backup).do(warn(X3)).in(Backup).do(Event{Kind: AssignWarning, Warning: Y1}, warn(Y1)).in(StandBy)
	ready(t, Backup).do(Event{Kind: DeleteMode, Mode: Calibration}, warn(Y1)).in(StandBy)

	r = ready(t).do(Event{Kind: OffsetWarning, Warning: Y2, Duration: time.Hour}, Event{Kind: Sunset, Duration: time.Minute})
	r.wait(time.Hour).in(Calibration).finish().do(Event{Kind: OffsetWarning, Warning: Y2}).in(Night)

	// Of warnings that come together the last counts, but the others still end a night or an acquisition.
	r.finish().do(Event{Kind: Sunrise}).in(StandBy).finish().in(Nominal)
	ready(t, Nominal).do(warn(Y2), warn(X1), warn(X3)).in(Night).finish().in(Nominal)
	ready(t, Nominal).do(warn(Y2), warn(X1), warn(Y2), warn(X3)).finish().in(Night)
	ready(t).do(enter(Calibration), warn(X3), warn(Y1), Event{Kind: AssignWarning, Warning: Y1, Mode: Backup}).finish().in(Backup)
}

func TestHousekeeping(t *testing.T) {
	hk := func(c lyrawire.Channel, v float64) Event { return Event{Kind: Housekeeping, Channel: c, Value: v} }
	r := ready(t, Nominal).do(hk(1, 40), hk(7, 1e9), hk(17, -21), hk(13, 0.6)).in(Nominal).saw("anomaly; anomaly")
	r.gives(fsm.Rejected, Event{Kind: SetAnalysis}).wait(time.Minute).do(Event{Kind: SetAnalysis}, hk(10, 7), Event{Kind: SetAnalysis, On: true})
	r.do(Event{Kind: SetHKCheck, Channel: 10}, hk(10, 7), Event{Kind: SetHKCheck, Channel: 10, On: true})
	limit := lyrawire.Limit{Low: 4, High: 7, Reaction: lyrawire.Off}
	if r.do(Event{Kind: SetLimit, Channel: 10, Limit: limit}, hk(10, 7)).in(Nominal).Limit(10) != limit {
		t.Error(r.Limit(10))
	}
	if !r.do(hk(9, -7)).in(Survival).finish().Powered(MainLine) || r.do(hk(10, 3)).finish().Powered(MainLine) {
		t.Error("the logic must stay on at first, and then go off")
	}
	if ready(t, Nominal).do(hk(8, 12), hk(21, 51)).finish().Powered(MainLine) {
		t.Error("the second reaction is lost")
	}
}

func TestStore(t *testing.T) {
	r := ready(t, Nominal).do(Event{Kind: CheckStore}).saw("ask-forecast")
	r.do(Event{Kind: Forecast, Free: 2320000, Duration: time.Hour}).finish().saw("close-lumps; timestamp; select-integration time=50ms")
	r.gives(fsm.Warned, atomic("select-integration time=20ms")).finish().saw("select-integration time=50ms", Send)
	r.do(Event{Kind: Forecast, Free: math.MaxInt64, Duration: math.MaxInt64}).finish().saw("select-integration time=20ms", Send)
	r.gives(fsm.Warned, Event{Kind: Forecast, Duration: time.Hour}).finish().gives(fsm.Warned, enter(Calibration)).finish()
	if r.Integration() != lyrawire.Every10s {
		t.Error(r.Integration())
	}
	full := Event{Kind: Level, FIFO: 2, Percent: 99}
	r.do(Event{Kind: Level, FIFO: 1, Percent: 98}).in(Calibration).do(full, full).in(Night).finish().saw("overflow", Overflow)
	r.do(warn(X1)).in(Night).do(enter(StandBy)).finish().gives(fsm.Rejected, enter(Nominal)).do(Event{Kind: ResetStore}, enter(Nominal))
}

func TestLatchUp(t *testing.T) {
	r := ready(t).gives(fsm.Ignored, Event{Kind: Poll}).do(enter(Nominal)).finish()
	r.log = nil
	for i := range 16 {
		r.do(Event{Kind: Poll, On: i == 5})
	}
	r.saw("").do(Event{Kind: Poll}).saw("latch-up; close-lumps; reload").gives(fsm.Ignored, Event{Kind: Poll})
	r.status &= 0xfc00
	if r.finish().in(Nominal); r.status != 0xa681 || r.Failed() {
		t.Error(r.status)
	}
}

// A latch-up that has to wait is not forgotten when the mode changes first.
func TestLatchUpOutlivesMode(t *testing.T) {
	for _, next := range []Mode{Night, Survival, Backup} {
		r := ready(t, Nominal).wait(10 * time.Second) // a calibration voltage is going on
		for range 11 {
			r.do(Event{Kind: Poll})
		}
		r.do(enter(next)).finish().in(next).saw("latch-up; reload", LatchUp, Reload)
	}
}

func TestSchedule(t *testing.T) {
	add := func(id uint16, at time.Duration, absolute bool, ev Event) Event {
		ev.Task, ev.Kind, ev.Slot = ev.Kind, ScheduleAdd, Slot{at, id, absolute}
		return ev
	}
	r := ready(t).gives(fsm.Rejected, add(1, time.Hour, true, enter(Night))).do(Event{Kind: SetClock, Duration: time.Hour})
	r.gives(fsm.Rejected, add(1, time.Minute, true, enter(Night)), add(1, 0, false, warn(X1)), Event{Kind: ScheduleDelete})
	r.do(add(1, 3*time.Second, false, enter(Night)), add(2, time.Hour+time.Second, true, enter(Nominal)), add(3, 4*time.Second, false, enter(Backup)))
	r.gives(fsm.Rejected, add(3, 0, false, enter(Night))).wait(time.Minute).in(Nominal) // the others wait their turn
	if f := r.log[len(r.log)-2]; f.Origin != Scheduled || f.Time != time.Hour+1010*time.Millisecond || r.Scheduled() != 2 {
		t.Errorf("%+v", f)
	}
	r.log = nil
	r.finish().in(Night).saw("invalid", Invalid)

	ready(t).do(add(1, time.Hour, false, enter(StandBy)), enter(Survival)).wait(2*time.Hour).in(Survival).saw("invalid", Invalid)

	r = ready(t).do(Event{Kind: SetClock}, enter(Nominal))
	for i := range uint16(MaxSchedule) {
		r.do(add(i, time.Duration(i)*time.Second+time.Hour, true, enter(Night)))
	}
	last := add(MaxSchedule-1, 2*time.Hour, true, enter(Survival))
	last.Kind = ScheduleReplace
	r.gives(fsm.Rejected, add(99, 0, false, enter(Night))).do(last, Event{Kind: ScheduleDelete, Slot: Slot{ID: 3}})
	if r.do(Event{Kind: SetClock, Duration: 2 * time.Hour}).in(Survival).Scheduled() != MaxSchedule-2 || r.do(Event{Kind: ScheduleClear}).Scheduled() != 0 {
		t.Error(r.Scheduled())
	}
}

func TestGroundChanges(t *testing.T) {
	p := Params{Units: Unit2, VFCs: Unit1}
	r := ready(t).gives(fsm.Rejected, enter(Custom2), Event{Kind: AddMode, Mode: Nominal, Params: p}, Event{Kind: DeleteMode, Mode: Night},
		Event{Kind: ReplaceMode, Mode: Custom2, Params: p}, Event{Kind: AddMode, Mode: Custom2})
	r.do(Event{Kind: SetVersion, Version: 10}, Event{Kind: AddMode, Mode: Custom2, Params: p}, Event{Kind: DeleteMode, Mode: OffPointing}, enter(Custom2))
	r.gives(fsm.Rejected, Event{Kind: DeleteMode, Mode: Custom2}).saw("mode-changed; mode-changed", ModeChanged)
	r.do(Event{Kind: SetLDM}, Event{Kind: LoadLDM}, Event{Kind: ManoeuvreBegin}, Event{Kind: ManoeuvreEnd}, Event{Kind: SetReportPeriod, Subject: HKData, Duration: time.Minute})
	r.saw("close-lumps; ldm-changed; ldm-changed; manoeuvre-begun; pointing/1s; manoeuvre-ended; pointing/10s; hk/1m0s")
	if got, _ := r.Params(Custom2); got != p || r.Version() != 14 {
		t.Error(got, r.Version())
	}
}

var badEvents = func() []Event {
	list := []Event{
		{Kind: SetHKCalibration + 1}, {Duration: -1}, {Duration: MaxElapse + 1}, enter(Custom4 + 1), enter(BakeOut), {Kind: Atomic}, {Kind: ReloadASIC},
		{Kind: SetLine, Line: 2}, {Kind: LineReport, Line: 2}, {Kind: Warn}, {Kind: AssignWarning, Warning: X1, Mode: Survival},
		{Kind: OffsetWarning, Warning: X1, Duration: math.MinInt64}, {Kind: Sunset, Duration: -1}, {Kind: SetClock, Duration: -1},
		{Kind: Housekeeping}, {Kind: Housekeeping, Channel: 1, Value: math.NaN()}, {Kind: SetLimit, Channel: 7},
		{Kind: SetLimit, Channel: 1, Limit: lyrawire.Limit{Low: 1}}, {Kind: Level}, {Kind: Level, FIFO: 2, Percent: 101},
		{Kind: Forecast, Free: -1}, {Kind: SetReportPeriod},
	}
	for _, p := range []Params{
		{Units: 8, VFCs: 1}, {Units: 3, VFCs: 1}, {Units: 1, VFCs: 4}, {Units: 1, VFCs: 1, Integration: 10},
		{Units: 1, VFCs: 1, End: 6}, {Units: 1, VFCs: 1, Calibration: time.Second - 1},
	} {
		list = append(list, Event{Kind: Enter, Mode: Nominal, Params: p})
	}
	return list
}()

func TestBadEventsAndSettings(t *testing.T) {
	for _, ev := range badEvents {
		ready(t).gives(fsm.Rejected, ev).saw("invalid")
	}
	for _, c := range []Config{{CoverWait: -1}, {HKPeriod: time.Hour}, {FullPercent: 101}, {MarginPercent: 100}} {
		if !errors.Is(c.Check(), tmtc.ErrConfig) {
			t.Errorf("%+v passes", c)
		}
		newRig(t, c).gives(fsm.Rejected, enter(StandBy))
	}
}

func TestNames(t *testing.T) {
	got := fmt.Sprint(Custom4, Y2, Unit1|Unit3, Paving, Poll, UVLine, OpenDetector, Check, Autonomous, Adjusting, Overflow.Logged(), CloseLumps.Logged())
	if got != "custom4 Y2 1,3 paving poll uv open-detector check autonomous adjusting true false" {
		t.Error(got)
	}
}

func TestReduce(t *testing.T) {
	a, b := ready(t, Nominal).wait(10*time.Second), ready(t, Nominal).wait(20*time.Second)
	if a.State == b.State || a.Reduce() != b.Reduce() || a.Reduce() == a.wait(time.Second).Reduce() {
		t.Error("only the phase of the cycle should count")
	}
}

func TestNoAlloc(t *testing.T) {
	r := newRig(t, Config{})
	fresh := *r
	r.log = make([]Effect, 0, 1<<13)
	testkit.NoAlloc(t, func() {
		r.State, r.status, r.log = fresh.State, fresh.status, r.log[:0]
		r.try(enter(StandBy))
		r.finish()
		for _, ev := range badEvents {
			r.try(ev)
		}
		for w := X1; w <= Y2; w++ {
			r.try(Event{Kind: ScheduleAdd, Task: CheckStore, Slot: Slot{ID: uint16(w), At: time.Minute}})
			r.try(warn(w))
			r.wait(5 * time.Minute)
		}
		r.try(enter(Survival))
	})
}

func BenchmarkStep(b *testing.B) {
	s, dst := ready(b, Nominal).State, make([]Effect, 0, 16)
	for b.Loop() {
		next, _ := s.Deadline()
		s, _, _ = Step(s, Event{Duration: next}, dst)
	}
}

// A command that never arrived is sent again after the wait for a status, however
// long it would have taken to carry out.
func TestChecksumErrorCutsTheWait(t *testing.T) {
	for _, text := range []string{"cover-move unit=1 open=true", "cover-lock unit=1 locked=true"} {
		r, ev := ready(t).do(atomic("cover-power unit=1 on=true")).finish(), atomic(text)
		r.deaf, r.log = ev.Command.Op, nil
		r.do(ev).wait(10*time.Millisecond - 1).saw(text).wait(1).saw("wrong-status; " + text)
		r.wait(10 * time.Millisecond).saw("wrong-status; send-failed")

		// An error that comes late brings the resend at once.
		r = ready(t).do(atomic("cover-power unit=1 on=true")).finish().do(ev).wait(time.Second)
		r.log = nil
		garbled := Event{Kind: StatusReport, Status: r.status | lyrawire.ChecksumError}
		r.do(garbled).saw("wrong-status; " + text)
		// One that a later status takes back leaves the whole wait.
		if r.do(garbled, Event{Kind: StatusReport, Status: r.status}); r.run.left != 200*time.Second || r.Unconfirmed() {
			t.Errorf("%s: %v left", text, r.run.left)
		}
	}
}

func TestSwitchOffClosesLumps(t *testing.T) {
	for _, from := range []Mode{Nominal, Night} {
		for _, to := range []Mode{Off, Survival} {
			ready(t, from).do(enter(to)).finish().saw("close-lumps", CloseLumps)
		}
	}
}
