package lim_test

import (
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/lim"
	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/mil1553/lat"
)

func latPacket(op lat.Opcode, data ...byte) ccsds.Packet {
	b, _ := lat.Append(nil, lat.Header{Op: op}, data)
	p, _, _ := ccsds.Parse(b)
	return p
}

func TestLinkPublishedCommands(t *testing.T) {
	link := lim.Link{ARRAccepted: func(w uint32) bool { return w == 0 }, ARRDuration: time.Hour}
	for op := range lat.Opcodes {
		n, _ := op.DataLen()
		ev, err := link.Event(latPacket(op, make([]byte, n)...), 7)
		if op.APID() == lat.OpAttitude.APID() || op == lat.OpNoOp {
			if err != lim.ErrNoEvent {
				t.Errorf("%v: %v, %v", op, ev, err)
			}
		} else if err != nil || ev.Kind.String() != op.String() || ev.Handle != 7 {
			t.Errorf("%v is %+v, %v", op, ev, err)
		}
	}
}

func TestLinkEvent(t *testing.T) {
	own := lim.Link{
		Codes:       map[lat.Opcode]lim.EventKind{1: lim.ARRAbort, 2: lim.Elapse, 3: 200, 4: lim.ToOStart, 5: lim.ARRResponse, lat.OpHoldEnter: lim.DiagnosticStart},
		ARRAccepted: func(w uint32) bool { return w == 9 }, ARRDuration: time.Hour,
	}
	damaged := latPacket(lat.OpLoadShed)
	damaged.Bytes()[9]++
	for i, c := range []struct {
		link lim.Link
		p    ccsds.Packet
		want lim.Event
		err  error
	}{
		{own, latPacket(lat.OpToOStart, 0, 0, 2, 0x58), lim.Event{Kind: lim.ToOStart, Duration: 10 * time.Minute}, nil},
		{own, latPacket(lat.OpARRResponse, 0, 0, 0, 1, 0, 0, 0, 9), lim.Event{Kind: lim.ARRResponse, Accepted: true, Duration: time.Hour}, nil},
		{own, latPacket(lat.OpARRResponse, 0, 0, 0, 9, 0, 0, 0, 1), lim.Event{Kind: lim.ARRResponse, Duration: time.Hour}, nil},
		{own, latPacket(1, 5), lim.Event{Kind: lim.ARRAbort}, nil},
		{own, latPacket(lat.OpHoldEnter), lim.Event{Kind: lim.DiagnosticStart}, nil},
		{own, latPacket(lat.OpPhysicsStart + 20), lim.Event{Kind: lim.LPACommand}, nil},
		{own, latPacket(lat.OpCalibrationStart + 20), lim.Event{Kind: lim.LCICommand}, nil},
		{link: own, p: latPacket(2), err: tmtc.ErrConfig},
		{link: own, p: latPacket(3), err: tmtc.ErrConfig},
		{link: own, p: latPacket(4), err: lat.ErrDataLen},
		{link: own, p: latPacket(5), err: lat.ErrDataLen},
		{p: latPacket(lat.OpARRResponse, 0, 0, 0, 0, 0, 0, 0, 1), err: tmtc.ErrConfig},
		{lim.Link{}, latPacket(lat.OpARRResponse, 0, 0, 0, 1, 0, 0, 0, 0), lim.Event{Kind: lim.ARRResponse}, nil},
		{lim.Link{ARRDuration: time.Hour}, latPacket(lat.OpARRResponse, 0, 0, 0, 0, 2, 0, 0, 0), lim.Event{Kind: lim.ARRResponse, Accepted: true, Duration: time.Hour}, nil},
		{lim.Link{}, latPacket(lat.MakeOpcode(0x640, 3)), lim.Event{Kind: lim.BootRTOS}, nil},
		{lim.Link{}, latPacket(lat.OpBoot, 1, 2, 3, 4), lim.Event{Kind: lim.BootRTOS}, nil},
		{p: latPacket(1), err: lat.ErrUnknownAPID},
		{p: latPacket(lat.OpNoOp + 1), err: lat.ErrUnknownFunction},
		{p: latPacket(lat.OpPhysicsStart), err: lat.ErrDataLen},
		{p: damaged, err: tmtc.ErrChecksum},
	} {
		testkit.NoAlloc(t, func() {
			if ev, err := c.link.Event(c.p, 0); ev != c.want || !errors.Is(err, c.err) {
				t.Errorf("case %d: %+v, %v", i, ev, err)
			}
		})
	}
}

func TestLinkPacket(t *testing.T) {
	short := lim.Link{Virtual: [3]uint8{0, 5, 6}}
	flight := lim.Link{Virtual: short.Virtual, Long: true, SAAModes: true}
	for m := range lim.Boot + 1 {
		if p, _ := flight.Packet(lim.Status{Mode: m}); p.Mode.String() != m.String() {
			t.Errorf("%v is sent as %v", m, p.Mode)
		}
	}
	too := lim.Status{Action: lim.ActionModeChange, Mode: lim.ToO, Virtual: lim.VirtualStarted, SAA: true, LPA: lim.Stopping, ToO: lim.RepointActive, RepointLeft: 1500 * time.Millisecond}
	for i, c := range []struct {
		link lim.Link
		s    lim.Status
		want lat.State
		err  error
	}{
		{short, too, lat.State{Action: lat.ActionModeChange, Mode: lat.ModeToO, Virtual: 6, SAA: true, LPA: lat.TaskStopping, ToO: lat.ToOActive}, nil},
		{flight, too, lat.State{Action: lat.ActionModeChange, Mode: lat.ModeToOSAA, Virtual: 6, SAA: true, LPA: lat.TaskStopping, ToO: lat.ToOActive, Long: true, ToOSeconds: 2}, nil},
		{flight, lim.Status{Action: lim.ActionSafeBegin, Result: fsm.Rejected, LCI: lim.Running, ARR: lim.RepointReady, RepointLeft: time.Second},
			lat.State{Status: 1, LCI: lat.TaskRunning, ARR: lat.ARRReady, Long: true, ARRSeconds: 1}, nil},
		{s: too, err: tmtc.ErrConfig},
		{link: short, s: lim.Status{Mode: 9}, err: tmtc.ErrValue},
		{link: flight, s: lim.Status{RepointLeft: 1 << 62}, err: tmtc.ErrValue},
	} {
		testkit.NoAlloc(t, func() {
			if p, err := c.link.Packet(c.s); p != c.want || !errors.Is(err, c.err) {
				t.Errorf("case %d: %+v, %v", i, p, err)
			}
		})
	}
}

func ExampleLink() {
	link := lim.Link{Virtual: [3]uint8{0, 1, 2}} // these numbers are the caller's guess

	command, _ := lat.AppendMessage(nil, 0, lat.MainFeedOn{PDU0: true})
	packet, _, _ := ccsds.Parse(command)
	event, _ := link.Event(packet, 1)
	_, effects, _ := lim.Step(lim.State{}, event, nil)
	for _, e := range effects {
		if e.Kind == lim.Report {
			state, _ := link.Packet(e.Status)
			telemetry, _ := state.AppendBinary(nil)
			fmt.Printf("%v to %v: %x\n", state.Action, state.Mode, telemetry)
		}
	}
	// Output: mode-change to quiescent: 0b0fc000001500000000000000000002000000000100000000000000
}
