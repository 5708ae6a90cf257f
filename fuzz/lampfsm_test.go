package fuzz

import (
	"bytes"
	"slices"
	"testing"
	"time"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/lamp"
	"github.com/tmtc/tmtc/fsm/lamp/lampsim"
	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/itf"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
	"github.com/tmtc/tmtc/lamptm/science"
)

// A lampfsmScript is read four bytes at a time: what to do, and three arguments.
// The first 25 actions are the commands with their confirmations.
type lampfsmScript []byte

const (
	lampfsmUnconfirmed = 25 + iota
	lampfsmWait
	lampfsmSense
	lampfsmOther
	lampfsmAnswer
	lampfsmActions
)

func lampfsmCommand(n, a, b, c byte) lampcmd.Command {
	cmd := lampcmd.Command{Op: lampcmd.OpNoOp + lampcmd.Opcode(n%25)}
	values := []uint32{uint32(a), uint32(b)}
	switch {
	case cmd.Op == lampcmd.OpConfirm:
		values[0] = uint32(lampcmd.OpNoOp) + uint32(a%25)
	case cmd.Op == lampcmd.OpStartProgram:
		values = []uint32{0x50 + uint32(a%8), []uint32{0, 1, lamp.DoorLifeAddress, lamp.DuplicatePROMAddress}[b%4]}
	case cmd.Op >= lampcmd.OpCheckMemory:
		values = []uint32{uint32(a)<<8 | uint32(c)&0xf8, uint32(b), 0x50 + uint32(c%8)}
	}
	for arg := range cmd.Op.Args {
		arg.Set(&cmd, values[0])
		values = values[1:]
	}
	if cmd.Op == lampcmd.OpLoadMemory {
		cmd.Data[0] = c
	}
	return cmd
}

func lampfsmEdit(s *lamp.Sensors, which, v byte) {
	switch which % 8 {
	case 0:
		s.CountRate = uint32(v) << 9
	case 1:
		s.LTS[which>>3&1] = uint16(v) << 6
	case 2:
		s.Supplies[which>>3&1] = lamptm.Supply{MCP: v, Anode: v, Strip: v / 2}
	case 3:
		s.Temperatures[which>>3%6] = v
	case 4:
		s.Power = lamptm.Pair(v % 5)
	case 5:
		s.ApertureDoor = lamptm.ApertureDoor(v % 4)
	case 6:
		s.WPASwitch, s.StimStuck = v&1 != 0, v&2 != 0
	}
}

// events yields the script's events. For a Sense or an answer it leaves the
// arguments in Block.Data.
func (s lampfsmScript) events(yield func(lamp.Event) bool) {
	for s = s[:min(len(s), 4*64)]; len(s) >= 4; s = s[4:] {
		action, a, b, c := s[0]%lampfsmActions, s[1], s[2], s[3]
		ev := lamp.Event{Block: lamp.Block{Data: [128]byte{a, b, c}}}
		switch action {
		case lampfsmWait:
			ev.Duration = time.Duration(a%64)*time.Second + time.Duration(b)*4*time.Millisecond
		case lampfsmSense:
			ev.Kind = lamp.Sense
		case lampfsmAnswer:
			ev.Kind = lamp.MemoryRead
		case lampfsmOther:
			ev.Kind = []lamp.EventKind{lamp.TimeMessage, lamp.Receive, lamp.Pulse, lamp.BufferFull, lamp.PowerOn, lamp.PowerOff, lamp.Reset, lamp.Hang}[a%8]
			ev.Byte, ev.Sides, ev.Channel, ev.Time.Dump = b, lamptm.Pair(b%4), lampcmd.Channel(c&1), itf.DumpFlag(b&1)
		case lampfsmUnconfirmed:
			ev.Kind, ev.Command = lamp.Command, lampfsmCommand(a, b, c, 0)
		default:
			ev.Kind, ev.Command = lamp.Command, lampfsmCommand(action, a, b, c)
			if confirm, critical := ev.Command.Confirmation(); critical {
				if !yield(ev) {
					return
				}
				ev.Command = confirm
			}
		}
		if !yield(ev) {
			return
		}
	}
}

func lampfsmSeeds() [][]byte {
	const wait, sense, other, answer = lampfsmWait, lampfsmSense, lampfsmOther, lampfsmAnswer
	seeds := [][]byte{
		{13, 0, 0, 0, 6, 19, 2, 0, 4, 1, 0, 0, wait, 9, 0, 0, sense, 0, 200, 0, wait, 2, 0, 0, 6, 63, 128, 0, 2, 0, 0, 0},
		{6, 14, 16, 0, 6, 46, 255, 0, 6, 0, 0x74, 0, 5, 1, 0, 0, wait, 30, 0, 0, other, 3, 0, 0, sense, 1, 255, 0, wait, 1, 0, 0, 1, 0, 0, 0, wait, 1, 0, 0},
		{13, 0, 0, 0, 6, 19, 9, 0, 5, 0, 3, 0, wait, 40, 0, 0, 2, 0, 0, 0, other, 2, 1, 0, other, 2, 3, 0},
		{2, 0, 0, 0, 15, 50, 0, 0, 16, 1, 255, 0, 17, 12, 0, 0, wait, 9, 0, 0, 6, 48, 10, 0, wait, 1, 0, 0},
		{2, 0, 0, 0, other, 0, 0, 0, 24, 0x82, 200, 0, answer, 0, 0, 0, wait, 1, 0, 0, answer, 0, 0, 0, wait, 1, 0, 0, 23, 0x83, 4, 0, answer, 0, 0, 0},
		{2, 0, 0, 0, 18, 0x31, 0, 0, wait, 40, 0, 0, answer, 0, 0, 0, wait, 40, 0, 0, answer, 0, 0, 0, wait, 2, 0, 0, answer, 0, 0, 0},
		{lampfsmUnconfirmed, 6, 1, 1, wait, 31, 0, 0, other, 1, 0xfe, 1, wait, 2, 0, 0, other, 5, 0, 0, other, 4, 0, 0, answer, 1, 0, 0, wait, 3, 0, 0},
		append([]byte{sense, 4, 3, 0}, append(bytes.Repeat([]byte{other, 7, 0, 0, wait, 4, 0, 0}, 8), wait, 9, 0, 0, other, 3, 0, 0)...),
	}
	// Everything on, and then each way to SAFE.
	allOn := []byte{2, 0, 0, 0, 15, 50, 0, 0, 16, 1, 255, 0, 16, 2, 255, 0, 17, 12, 0, 0, wait, 9, 0, 0, 14, 0, 0, 0}
	for _, end := range [][]byte{{1, 0, 0, 0}, {8, 17, 0, 0}, {other, 6, 0, 0}, {sense, 3, 255, 0, wait, 1, 0, 0}, {4, 1, 0, 0, 1, 0, 0, 0}} {
		seeds = append(seeds, slices.Concat(allOn, end))
	}
	for op := range byte(25) {
		seeds = append(seeds, []byte{2, 0, 0, 0, op, 1, 1, 1, wait, 2, 0, 0, answer, 0, 0, 0, 1, 0, 0, 0})
	}
	return seeds
}

// lampfsmReply answers a request of the machine's, with damage if flaw is not 0.
func lampfsmReply(request lamp.Effect, flaw byte) lamp.Event {
	ev := lamp.Event{Kind: lamp.MemoryTested, Passed: flaw == 0, Block: request.Block}
	switch request.Kind {
	case lamp.ReadMemory:
		ev.Kind, ev.Block.Data[0] = lamp.MemoryRead, flaw
	case lamp.ReadParams:
		p := lampcmd.DefaultParams()
		ev.Kind, ev.Copies = lamp.ParamsRead, [3]lampcmd.Params{p, p, p}
		ev.Copies[0][48], ev.Copies[1][48] = p[48]^flaw&15, p[48]^flaw&0xf0
	case lamp.CheckCode:
		ev.Kind = lamp.CodeChecked
		for i := range ev.Pages {
			ev.Pages[i].Sum = uint16(flaw >> i & 1)
		}
	}
	return ev
}

// FuzzLampfsmStep drives the bare machine, whose hardware answers late, wrongly or never.
func FuzzLampfsmStep(f *testing.F) {
	for _, seed := range lampfsmSeeds() {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, script []byte) {
		s := lamp.New(lamp.Config{})
		var sensors lamp.Sensors
		var requests, effects, halves []lamp.Effect
		for ev := range lampfsmScript(script).events {
			switch arg := ev.Block.Data; {
			case ev.Kind == lamp.Sense:
				lampfsmEdit(&sensors, arg[0], arg[1])
				ev.Sensors = sensors
			case ev.Kind == lamp.MemoryRead && len(requests) > 0:
				ev, requests = lampfsmReply(requests[0], arg[0]), requests[1:]
			}
			from := s
			s, effects, _ = lamp.Step(from, ev, effects[:0])
			lampfsmCheckState(t, s)
			lampfsmCheckStep(t, from, ev, s, effects)
			if ev.Kind == lamp.Elapse {
				lampfsmCheckSkip(t, from, ev.Duration)
				var half lamp.State
				half, halves, _ = lamp.Step(from, lamp.Event{Duration: ev.Duration / 3}, halves[:0])
				half, halves, _ = lamp.Step(half, lamp.Event{Duration: ev.Duration - ev.Duration/3}, halves)
				if half != s || !slices.Equal(halves, effects) {
					t.Fatalf("two waits differ from their sum, %v", ev.Duration)
				}
			}
			for _, e := range effects {
				if e.Kind == lamp.ReadMemory || e.Kind == lamp.ReadParams || e.Kind == lamp.CheckCode || e.Kind == lamp.TestMemory {
					requests = append(requests, e)
				}
			}
		}
	})
}

// lampfsmCheckSkip compares the first skip that is offered within d with stepping.
func lampfsmCheckSkip(t *testing.T, s lamp.State, d time.Duration) {
	var effects []lamp.Effect
	for next, ok := s.Deadline(); ok && d > 16*time.Second; next, ok = s.Deadline() {
		if skipped, used := s.Skip(d); used > 0 {
			s, effects, _ = lamp.Step(s, lamp.Event{Duration: used}, effects[:0])
			if used > d || s != skipped || slices.ContainsFunc(effects, func(f lamp.Effect) bool { return f.Kind != lamp.SendTelemetry || f.Telemetry.HasDump }) {
				t.Fatalf("a skip of %v in %v differs from stepping", used, d)
			}
			return
		}
		s, effects, _ = lamp.Step(s, lamp.Event{Duration: next}, effects[:0])
		d -= next
	}
}

func lampfsmCheckState(t *testing.T, s lamp.State) {
	o, h := s.Outputs(), s.Housekeeping()
	if s.Mode() == lampcmd.Safe && (o.HV != lamp.HV{} && !s.Fallback() || o.Heaters != lamp.Heaters{} || o.Actuator != 0 || o.Door == lamp.DoorOpening) {
		t.Fatalf("in SAFE: %+v", o)
	}
	if d, ok := s.Deadline(); ok != (s.Mode() != lampcmd.Off) || s.Running() && d > 100*time.Millisecond {
		t.Fatalf("in %v the deadline is %v", s.Mode(), d)
	}
	if s.Mode().Acquiring() && h.SlowTask != lamptm.SlowHistogram && h.SlowTask != lamptm.SlowPixelList {
		t.Fatalf("in %v the slow task is %v", s.Mode(), h.SlowTask)
	}
	var back lamptm.Housekeeping
	if packet, err := h.AppendBinary(nil); err != nil || back.UnmarshalBinary(packet) != nil || back != h {
		t.Fatalf("%v: housekeeping %+v is read back as %+v", err, h, back)
	}
}

func lampfsmCheckStep(t *testing.T, from lamp.State, ev lamp.Event, to lamp.State, effects []lamp.Effect) {
	told, before, after := from.Outputs(), from.Params(), to.Params()
	waiting, _ := from.Pending()
	executed := from.Housekeeping().Executed
	for i := range effects {
		switch e := &effects[i]; {
		case e.Kind >= lamp.SetHV && e.Kind <= lamp.SetAcquisition:
			if set := e.Outputs.HV.SetPoint; set > told.HV.SetPoint && uint16(set) > after.Get(lampcmd.ParamHVMaxSet) && !to.Fallback() {
				t.Fatalf("the set point rises to %d", set)
			}
			told = e.Outputs
		case e.Kind == lamp.BeginCommand && e.Op.Critical() && (waiting.Op != e.Op || ev.Kind == lamp.Command && ev.Command.Confirms != e.Op):
			t.Fatalf("%v begins on %v while %v waits", e.Op, ev.Command, waiting)
		case e.Kind == lamp.EndCommand:
			executed++
		case e.Kind == lamp.Restart:
			executed = 0
		case e.Kind == lamp.SendTelemetry:
			h := &e.Telemetry.Housekeeping
			bright := h.CountRate > before.Get(lampcmd.ParamMaxCountRate) && before == after
			if bright && !h.SafetyMask.Has(lamptm.SafetyBright) && h.SafetyMask&lamptm.SafetyOverride == 0 && h.State != lampcmd.Safe {
				t.Fatalf("%v at %d counts a second", h.State, h.CountRate)
			}
		}
	}
	if told != to.Outputs() {
		t.Fatalf("the effects say %+v, and the state %+v", told, to.Outputs())
	}
	if got := to.Housekeeping().Executed; got != executed && to.Mode() != lampcmd.Off {
		t.Fatalf("%d executed, and the effects say %d", got, executed)
	}
}

// lampfsmSink reads back each write of the simulator as one frame.
type lampfsmSink func(b []byte)

func (s lampfsmSink) Write(b []byte) (int, error) {
	s(b)
	return len(b), nil
}

// What the waits of one input may cost, in photons. It is enough to fill a pixel
// list, or for 100 idle seconds. Later waits take no time.
const (
	lampfsmBudget     = 40_000
	lampfsmSecondCost = 400
	lampfsmFrameCost  = 10_000
)

// FuzzLampfsmSimulator gives the simulated instrument raw bytes and then a script.
// All that it sends must decode, and it must stay commandable.
func FuzzLampfsmSimulator(f *testing.F) {
	wire := bytes.Join(testkit.Vectors(f, "lamp-exchange.hex"), nil)
	for i, seed := range lampfsmSeeds() {
		f.Add(wire[:len(wire)>>(i%8)*(i&1)], seed)
	}
	f.Add(wire, []byte{lampfsmWait, 9, 0, 0})
	f.Add([]byte{}, []byte{13, 0, 0, 0, lampfsmSense, 0, 28, 0, 5, 0, 0, 0, lampfsmWait, 9, 0, 0}) // a full pixel list
	f.Fuzz(func(t *testing.T, noise, script []byte) {
		header, budget := science.FileHeaderLen, lampfsmBudget
		in := lampsim.New(lampsim.Config{
			Telemetry: lampfsmSink(func(b []byte) {
				var tm lamptm.Telemetry
				if frame, n, err := itf.Parse(b); err != nil || n != len(b) || tm.UnmarshalBinary(frame.Data()) != nil {
					t.Fatalf("telemetry % x: %v", b, err)
				}
			}),
			Science: lampfsmSink(func(b []byte) {
				if len(b) != header+science.RecordLen {
					t.Fatalf("a science write of %d bytes", len(b))
				}
				header, budget = 0, budget-lampfsmFrameCost
			}),
		})
		in.Write(noise[:min(len(noise), 320)])
		var which, value byte = 7, 0 // no edit
		dark := false
		edit := func(s *lamp.Sensors) {
			if lampfsmEdit(s, which, value); dark {
				s.CountRate = 0
			}
		}
		for ev := range lampfsmScript(script[:min(len(script), 4*24)]).events {
			switch ev.Kind {
			case lamp.Sense:
				which, value = ev.Block.Data[0], ev.Block.Data[1]
				in.Override(edit)
			case lamp.Elapse:
				for left := ev.Duration; left > 0 && budget > 0; left -= time.Second {
					if budget -= lampfsmSecondCost; in.State().Outputs().Acquisition.On {
						budget -= int(in.State().Housekeeping().CountRate)
					}
					if err := in.Advance(min(left, time.Second)); err != nil {
						t.Fatal(err)
					}
				}
			default:
				if _, err := in.Send(ev); err != nil {
					t.Fatal(err)
				}
			}
			lampfsmCheckState(t, in.State())
		}

		dark = true // photons only cost time from here on
		in.Override(edit)
		in.Send(lamp.Event{Kind: lamp.PowerOn})
		for !in.State().Running() {
			in.Advance(time.Second)
		}
		in.Advance(7 * time.Second) // for a frame to time out, and its channel to be let go
		for ch := range lampcmd.Redundant + 1 {
			out, _ := in.Send(lamp.Event{Kind: lamp.Command, Channel: ch, Command: lampcmd.Command{Op: lampcmd.OpEnterSafe}})
			if out.Result == fsm.Accepted && in.State().Mode() == lampcmd.Safe {
				return
			}
		}
		t.Fatal("LASAFEMODE works on neither channel")
	})
}
