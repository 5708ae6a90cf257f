package lamp_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/fsm"
	. "github.com/tmtc/tmtc/fsm/lamp"
	"github.com/tmtc/tmtc/fsm/lamp/lampplan"
	"github.com/tmtc/tmtc/fsm/plan"
	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
)

type cmd = lampcmd.Command

// Most behaviour is tested by the plans, in healthy hardware.
func TestPlans(t *testing.T) {
	paths, _ := filepath.Glob(filepath.Join(testkit.Path(t, "testdata/plans/lamp"), "*.txt"))
	if len(paths) == 0 {
		t.Fatal("no plans")
	}
	b := lampplan.New(Config{}, lampplan.Output{})
	for _, path := range paths {
		f, err := os.Open(path)
		if err != nil {
			t.Fatal(err)
		}
		_, err = b.Run(f, plan.Options{Problem: func(p plan.Problem) { t.Errorf("%s:%d: %s", filepath.Base(path), p.Line, p.Text) }})
		if err := errors.Join(err, f.Close()); err != nil {
			t.Error(err)
		}
	}
}

// A bare machine has no hardware, so a test can answer wrongly or not at all.
type bare struct {
	State
	effects []Effect
	outcome fsm.Outcome
}

func (b *bare) give(events ...Event) *bare {
	b.effects = b.effects[:0]
	for _, ev := range events {
		b.State, b.effects, b.outcome = Step(b.State, ev, b.effects)
	}
	return b
}

// events returns the commands, each with its confirmation.
func events(cmds ...cmd) (list []Event) {
	for _, c := range cmds {
		list = append(list, Event{Kind: Command, Command: c})
		if confirm, ok := c.Confirmation(); ok {
			list = append(list, Event{Kind: Command, Command: confirm})
		}
	}
	return list
}

func (b *bare) run(cmds ...cmd) *bare { return b.give(events(cmds...)...) }

func (b *bare) wait(d time.Duration) *bare { return b.give(Event{Duration: d}) }

func (b *bare) effect(t *testing.T, k EffectKind) Effect {
	t.Helper()
	i := slices.IndexFunc(b.effects, func(f Effect) bool { return f.Kind == k })
	if i < 0 {
		t.Fatalf("no effect %v", k)
	}
	return b.effects[i]
}

func inCheckout(c Config) *bare { return (&bare{State: New(c)}).run(cmd{Op: lampcmd.OpEnterCheckout}) }

func TestBadEventsChangeNothing(t *testing.T) {
	for _, tt := range []struct {
		ev   Event
		want fsm.Result
	}{
		{Event{}, fsm.Accepted},
		{Event{Duration: -1}, fsm.Rejected},
		{Event{Duration: MaxElapse + 1}, fsm.Rejected},
		{Event{Kind: 200}, fsm.Rejected},
		{Event{Kind: Command}, fsm.Rejected},
		{Event{Kind: Receive, Channel: 2}, fsm.Rejected},
		{Event{Kind: Pulse}, fsm.Rejected},
		{Event{Kind: Sense, Sensors: Sensors{LTS: [2]uint16{0, 1 << 14}}}, fsm.Rejected},
		{Event{Kind: Sense, Sensors: Sensors{Overrun: 4}}, fsm.Rejected},
		{Event{Kind: PowerOn}, fsm.Ignored},
		{Event{Kind: BufferFull}, fsm.Ignored},
		{Event{Kind: MemoryRead}, fsm.Ignored},
		{Event{Kind: ParamsRead}, fsm.Ignored},
		{Event{Kind: CodeChecked}, fsm.Ignored},
		{Event{Kind: MemoryTested}, fsm.Ignored},
	} {
		b := inCheckout(Config{}).give(Event{Kind: CodeChecked})
		if was := b.State; b.give(tt.ev).outcome.Result != tt.want || b.State != was || len(b.effects) > 0 {
			t.Errorf("%v: %v, %d effects", tt.ev.Kind, b.outcome, len(b.effects))
		}
	}
}

func TestZeroState(t *testing.T) {
	var b bare
	_, timing := b.Deadline()
	if b.wait(time.Hour); b.State != (State{}) || timing || b.Running() || b.Housekeeping() != (lamptm.Housekeeping{}) {
		t.Error("the zero State does something")
	}
	// Unanswered, the start-up goes on with the hard-coded parameters.
	h := b.give(Event{Kind: PowerOn}).wait(3*time.Second).effect(t, SendTelemetry).Telemetry.Housekeeping
	if h.State != lampcmd.Safe || h.Board != lamptm.BoardPROM || b.Params() != lampcmd.HardcodedParams() || b.Uptime() != 3*time.Second {
		t.Errorf("%+v", h)
	}
}

// The manual's printed frame is the 13th after a start. These are the fields that
// do not depend on its board, its sensors or its parameters.
func TestPrintedHousekeeping(t *testing.T) {
	var printed lamptm.Telemetry
	if err := printed.UnmarshalBinary(testkit.Vectors(t, "lamp-exchange.hex")[0][7:]); err != nil {
		t.Fatal(err)
	}
	b := bare{State: New(Config{})}
	pick := func(h lamptm.Housekeeping) string {
		return fmt.Sprint(h.Count, h.Time.Seconds, h.State, h.Receiver, h.DumpAllowed, h.Accepted, h.LastAccepted, h.LastFailed,
			h.FailCode, h.LastFrameTime, h.FirstDeleted, h.SlowTask, h.WatchdogCount)
	}
	got := b.wait(12*time.Second).wait(time.Second).effect(t, SendTelemetry).Telemetry.Housekeeping
	if got, want := pick(got), pick(printed.Housekeeping); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	if got.ParameterIndex != printed.Housekeeping.ParameterIndex || got.ParameterValue != 175 || got.HackCounter != 13*250 {
		t.Errorf("parameter %d = %d, hack counter %d", got.ParameterIndex, got.ParameterValue, got.HackCounter)
	}
}

func TestSensorsReachHousekeeping(t *testing.T) {
	b := inCheckout(Config{}).run(cmd{Op: lampcmd.OpSetParam, Index: 31, Value: 64}, cmd{Op: lampcmd.OpSetParam, Index: 66, Value: 1})
	b.give(Event{Kind: Sense, Sensors: Sensors{CountRate: 70000, LTS: [2]uint16{640, 16383}, Overrun: lamptm.Primary,
		Supplies: [2]lamptm.Supply{{MCP: 9, Strip: 200}, {MCP: 3, Strip: 100}}}}).wait(500 * time.Millisecond)
	b.give(Event{Kind: Sense, Sensors: Sensors{CountRate: 70000}})
	h := b.wait(500*time.Millisecond).effect(t, SendTelemetry).Telemetry.Housekeeping
	got := fmt.Sprint(h.CountRate, h.Events, h.LTS[0].Samples, h.LTS[1].Samples[4], h.MaxMCP, h.MaxStrip, h.Overrun, h.Unsafe, h.FirstDeleted)
	if want := "65535 70000 [9 9 9 9 9 0 0 0 0 0] 255 9 255 primary bright+strip 241"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestReadbackFailures(t *testing.T) {
	b := inCheckout(Config{}).run(cmd{Op: lampcmd.OpLoadMemory, Memory: lampcmd.MemoryData, Length: 1, Data: [128]byte{7}})
	if b.give(Event{Kind: MemoryRead, Block: b.effect(t, ReadMemory).Block}).Housekeeping().FailCode != lampcmd.CodeLoadReadback {
		t.Error("a load that did not take is not reported")
	}
	stored := b.run(cmd{Op: lampcmd.OpStoreParams}).effect(t, WriteParams).Block.Data
	h := b.give(Event{Kind: ParamsRead, Copies: [3]lampcmd.Params{stored, {}, stored}}).Housekeeping()
	if h.FailCode != lampcmd.CodeStoreReadback2 || h.LastFailed != 0x08 || h.Executed != 1 {
		t.Errorf("a store that did not take: %v, %d executed", h.FailCode, h.Executed)
	}
}

func TestErrorLogInMemory(t *testing.T) {
	layout := lamptm.LogLayout{TimeOffset: 2, CodeOffset: 0}
	b := inCheckout(Config{DumpAllowed: true, LogLayout: layout}).wait(5 * time.Second)
	b.run(cmd{Op: lampcmd.OpControlHeater}, cmd{Op: lampcmd.OpDumpMemory, Memory: lampcmd.MemoryData, Address: 0x8200, Length: 128})
	dump := b.give(Event{Kind: MemoryRead, Block: b.effect(t, ReadMemory).Block}).wait(time.Second).effect(t, SendTelemetry).Telemetry.Dump
	log, err := layout.Parse(dump.Data())
	if want := []lamptm.LogEntry{{Seconds: 1000004, Code: lampcmd.CodeHeater}}; err != nil || !slices.Equal(slices.Collect(log.All), want) {
		t.Errorf("%v, %v", log, err)
	}
	b.run(cmd{Op: lampcmd.OpLoadMemory, Memory: lampcmd.MemoryData, Address: 0x8200, Length: 1, Data: [128]byte{0x20}})
	if b.ErrorLog()[0].Code != 0x20 {
		t.Error("a load does not reach the log")
	}
}

func TestOverflow(t *testing.T) {
	b := inCheckout(Config{}).run(cmd{Op: lampcmd.OpHVOff}, cmd{Op: lampcmd.OpStartPixelList}).wait(3 * time.Second)
	full := Event{Kind: BufferFull}
	if b.give(full, Event{Duration: 558 * time.Millisecond}, full).Housekeeping().ScienceOverflow {
		t.Error("overflow after a whole transfer")
	}
	if !b.give(Event{Duration: 557 * time.Millisecond}, full).Housekeeping().ScienceOverflow || b.outcome.Result != fsm.Warned {
		t.Errorf("no overflow during a transfer: %v", b.outcome)
	}
}

func TestCommandIntoOpenFrame(t *testing.T) {
	b := inCheckout(Config{})
	for _, x := range []byte{0xfe, 0xfa, 0x30, 2, 0, 0, 100} {
		b.give(Event{Kind: Receive, Byte: x})
	}
	if b.run(cmd{Op: lampcmd.OpEnterSafe}); b.outcome.Result != fsm.Warned || b.Mode() != lampcmd.Checkout {
		t.Errorf("%v, %v", b.outcome, b.Mode())
	}
}

func TestAssumptions(t *testing.T) {
	noise := func(ch lampcmd.Channel) []Event { return slices.Repeat([]Event{{Kind: Receive, Channel: ch}}, 6) }
	b := inCheckout(Config{DisableNoisyChannel: true}).give(noise(0)...).give(noise(1)...)
	if off := b.Housekeeping().InterruptOff; off != lamptm.Primary {
		t.Errorf("disabled channels: %v", off)
	}
	b.give(Event{Kind: Command, Channel: lampcmd.Redundant, Command: cmd{Op: lampcmd.OpResetStatus}})
	if b.run(cmd{Op: lampcmd.OpNoOp}).outcome.Result != fsm.Accepted {
		t.Errorf("after LARSTTCSTAT: %v", b.outcome)
	}

	inCheckout(Config{ShortSelfTests: true}).run(cmd{Op: lampcmd.OpSelfTest, Tests: 4}).wait(8*time.Second).effect(t, TestMemory)

	b = inCheckout(Config{HeaterSeconds: 10}).run(cmd{Op: lampcmd.OpControlHeater, Heater: 1, Level: 9})
	if b.wait(9*time.Second).Outputs().Heaters.Mirror != 0 || b.wait(time.Second).Outputs().Heaters.Mirror == 0 {
		t.Error("the heater's period is not 10 s")
	}

	hang := []Event{{Kind: Hang}, {Kind: Hang}, {Duration: 4 * time.Second}}
	for _, keeps := range []bool{false, true} {
		b = inCheckout(Config{ResetKeepsFallback: keeps}).give(Event{Kind: Sense, Sensors: Sensors{Power: 3}}).give(slices.Repeat(hang, 8)...)
		if !b.Fallback() || b.give(Event{Kind: Reset}).Fallback() != keeps {
			t.Errorf("ResetKeepsFallback %v: fallback %v", keeps, b.Fallback())
		}
	}

	for _, c := range []Config{{FrameTimeout: -1}, {DebugTick: -1}, {Hardware: HardwareConfig{StimPixels: [2]Pixel{{Row: 32}}}}, {LogLayout: lamptm.LogLayout{CodeOffset: 99}}} {
		if err := c.Check(); !errors.Is(err, tmtc.ErrConfig) || inCheckout(c).Mode() != lampcmd.Checkout {
			t.Errorf("%v", err)
		}
	}
}

func TestFallbackOnOneSupply(t *testing.T) {
	b := inCheckout(Config{}).give(Event{Kind: Sense, Sensors: Sensors{Power: lamptm.Primary}})
	n := 0
	for ; !b.Fallback() && n < 20000; n++ {
		b.give(Event{Kind: Hang}, Event{Duration: 4 * time.Second})
	}
	if h := b.Housekeeping(); n != 16384 || !h.WatchdogOverflow || h.HVSet != 175 {
		t.Errorf("fallback after %d resets", n)
	}
}

func TestReduce(t *testing.T) {
	b := inCheckout(Config{}).wait(5 * time.Second)
	if was := b.Reduce(); b.run(cmd{Op: lampcmd.OpNoOp}).wait(time.Second).Reduce() != was || b.run(cmd{Op: lampcmd.OpOpenDoor}).Reduce() == was {
		t.Error("Reduce keeps a counter, or drops the door")
	}
}

func TestNames(t *testing.T) {
	if got := fmt.Sprint(MemoryTested, CallProgram, SetAcquisition, DoorOpening); got != "memory-tested call-program acquisition opening" {
		t.Error(got)
	}
}

func TestNoAlloc(t *testing.T) {
	list := events(cmd{Op: lampcmd.OpEnterCheckout}, cmd{}, cmd{Op: lampcmd.OpHVOn, Level: 255}, cmd{Op: lampcmd.OpStoreParams},
		cmd{Op: lampcmd.OpLoadMemory, Memory: lampcmd.MemoryData, Address: 0x8200, Length: 1})
	list = append(list, Event{Kind: MemoryRead, Block: Block{Memory: lampcmd.MemoryData, Address: 0x8200, Len: 1}})
	list = append(list, events(cmd{Op: lampcmd.OpStartHistogram})...)
	for k := range MemoryTested + 2 {
		list = append(list, Event{Kind: k, Sides: 1}, Event{Duration: 5 * time.Second})
	}
	dst, first := make([]Effect, 0, 64), New(Config{})
	testkit.NoAlloc(t, func() {
		s := first
		for _, ev := range list {
			s, _, _ = Step(s, ev, dst)
			s.Housekeeping()
		}
	})
}

func BenchmarkCommand(b *testing.B) {
	s, ev, dst := New(Config{}), Event{Kind: Command, Command: cmd{Op: lampcmd.OpNoOp}}, make([]Effect, 0, 8)
	for b.Loop() {
		s, _, _ = Step(s, ev, dst)
	}
}

func BenchmarkSecond(b *testing.B) {
	s, dst := New(Config{}), make([]Effect, 0, 8)
	for b.Loop() {
		s, _, _ = Step(s, Event{Duration: time.Second}, dst)
	}
}
