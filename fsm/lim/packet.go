package lim

import (
	"math"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/mil1553/lat"
)

// ErrNoEvent means that a packet is a good LAT command that does nothing to
// LIM's state, such as an attitude message or a no-op. It matches [tmtc.ErrUnknown].
var ErrNoEvent = errs.New(tmtc.ErrUnknown, "lim: the command is not an event")

var (
	errCodeKind     = errs.New(tmtc.ErrConfig, "lim: Link.Codes gives an event that no packet can be")
	errARRSettings  = errs.New(tmtc.ErrConfig, "lim: an accepted ARR response needs a positive Link.ARRDuration")
	errVirtualCodes = errs.New(tmtc.ErrConfig, "lim: a state packet needs three different numbers in Link.Virtual")
	errStatusValue  = errs.New(tmtc.ErrValue, "lim: the status has a value that a state packet cannot hold")
)

// A Link joins the machine to the packets of package [lat]. Its fields are the
// facts that are not public. The zero Link reads every published command but
// an accepted ARR response, which lacks its length.
type Link struct {
	// Codes adds commands, such as ARRAbort and those for LDF, or overrides the
	// built-in ones, such as the assumed code of HoldEnter.
	Codes map[lat.Opcode]EventKind

	// ARRAccepted, if set, overrides [lat.ARRResponse.Accepted].
	ARRAccepted func(accept uint32) bool

	// ARRDuration is the repoint's length, which an ARR response lacks.
	ARRDuration time.Duration

	// Virtual has the number in telemetry of each VirtualMode.
	Virtual [3]uint8

	// Long asks for the later, 44-byte state packet, and SAAModes for the
	// flight modes, such as physics-saa, that the design does not have.
	Long, SAAModes bool
}

// Event returns the event that a command packet is, with handle h. An unknown
// function code on the APID of LPA or LCI is assumed to be another command for
// that task. Other packets are refused as by [lat.Parse] and [lat.Command.Check],
// or with [ErrNoEvent].
func (l Link) Event(p ccsds.Packet, h Handle) (Event, error) {
	c, _, err := lat.Parse(p.Bytes())
	if err != nil {
		return Event{}, err
	}
	kind, err := l.kind(c)
	if err != nil {
		return Event{}, err
	}
	ev := Event{Kind: kind, Handle: h}
	switch kind {
	case ToOStart:
		var m lat.ToOStart
		if err := m.UnmarshalBinary(c.Data()); err != nil {
			return Event{}, err
		}
		ev.Duration = time.Duration(m.Seconds) * time.Second
	case ARRResponse:
		var m lat.ARRResponse
		if err := m.UnmarshalBinary(c.Data()); err != nil {
			return Event{}, err
		}
		if ev.Accepted, ev.Duration = m.Accepted(), l.ARRDuration; l.ARRAccepted != nil {
			ev.Accepted = l.ARRAccepted(m.Accept)
		}
		if ev.Accepted && ev.Duration <= 0 {
			return Event{}, errARRSettings
		}
	}
	return ev, nil
}

var publishedCodes = map[lat.Opcode]EventKind{
	lat.OpBoot: BootRTOS, lat.OpARRResponse: ARRResponse, lat.OpToOStart: ToOStart, lat.OpToOAbort: ToOAbort,
	lat.OpSafeMode: SafeMode, lat.OpLoadShed: LoadShed, lat.OpHoldEnter: HoldEnter, lat.OpHoldExit: HoldExit,
	lat.OpMainFeedOn: MainFeedOn, lat.OpPowerOn: PowerOn, lat.OpPowerOff: PowerOff,
	lat.OpSAAEnter: SAAEnter, lat.OpSAAExit: SAAExit,
	lat.OpPhysicsStart: PhysicsStart, lat.OpPhysicsStop: PhysicsStop,
	lat.OpCalibrationStart: CalibrationStart, lat.OpCalibrationAbort: CalibrationAbort,
}

func (l Link) kind(c lat.Command) (EventKind, error) {
	op := c.Opcode()
	if kind, ok := l.Codes[op]; ok {
		if kind == Elapse || int(kind) >= len(eventNames) {
			return 0, errCodeKind
		}
		return kind, nil
	}
	switch err := c.Check(); {
	case err == lat.ErrUnknownFunction && op.APID() == lat.OpPhysicsStart.APID():
		return LPACommand, nil
	case err == lat.ErrUnknownFunction && op.APID() == lat.OpCalibrationStart.APID():
		return LCICommand, nil
	case err != nil:
		return 0, err
	}
	if kind, ok := publishedCodes[op]; ok {
		return kind, nil
	}
	return 0, ErrNoEvent
}

// The numbers in telemetry: of each mode outside a transit and in one, and of each action.
var (
	packetModes = [...][2]lat.Mode{
		Terminal:    {lat.ModeTerminal, lat.ModeTerminal},
		Quiescent:   {lat.ModeQuiescent, lat.ModeQuiescent},
		Calibration: {lat.ModeCalibration, lat.ModeCalibration},
		Diagnostic:  {lat.ModeDiagnostic, lat.ModeDiagnostic},
		Physics:     {lat.ModePhysics, lat.ModePhysicsSAA},
		ToO:         {lat.ModeToO, lat.ModeToOSAA},
		ARR:         {lat.ModeARR, lat.ModeARRSAA},
		Hold:        {lat.ModeHold, lat.ModeHold},
		Boot:        {lat.ModeBoot, lat.ModeBoot},
	}
	packetActions = map[Action]lat.Action{
		ActionModeChange: lat.ActionModeChange, ActionShedBegin: lat.ActionShedBegin, ActionShedEnd: lat.ActionShedEnd,
	}
	packetTasks = [...]lat.TaskState{Idle: lat.TaskIdle, Running: lat.TaskRunning, Stopping: lat.TaskStopping}
	packetToO   = [...]lat.ToOFlags{RepointReady: lat.ToOReady, RepointActive: lat.ToOActive}
	packetARR   = [...]lat.ARRFlags{RepointReady: lat.ARRReady, RepointActive: lat.ARRActive}
)

// Packet returns the state packet for a status; the caller sets its Count and
// Time. An action with no published number is [lat.ActionUnknown]. The status
// code is 1 for a rejection and otherwise 0, since only that bit is public.
// Time left is rounded up to seconds. What the machine does not model is zero.
func (l Link) Packet(s Status) (lat.State, error) {
	if v := l.Virtual; v[0] == v[1] || v[1] == v[2] || v[0] == v[2] {
		return lat.State{}, errVirtualCodes
	}
	if int(s.Mode) >= len(packetModes) || s.Virtual > VirtualStarted || max(s.LCI, s.LDF, s.LPA) > Stopping ||
		max(s.ToO, s.ARR) > RepointActive || s.RepointLeft < 0 || l.Long && s.RepointLeft > math.MaxUint32*time.Second {
		return lat.State{}, errStatusValue
	}
	p := lat.State{
		Action: packetActions[s.Action], Mode: packetModes[s.Mode][0], Virtual: l.Virtual[s.Virtual], SAA: s.SAA,
		LCI: packetTasks[s.LCI], LDF: packetTasks[s.LDF], LPA: packetTasks[s.LPA],
		ToO: packetToO[s.ToO], ARR: packetARR[s.ARR], Long: l.Long,
	}
	if s.Result == fsm.Rejected {
		p.Status = 1
	}
	if s.SAA && l.SAAModes {
		p.Mode = packetModes[s.Mode][1]
	}
	switch left := uint32((s.RepointLeft + time.Second - 1) / time.Second); {
	case l.Long && s.ToO != RepointIdle:
		p.ToOSeconds = left
	case l.Long && s.ARR != RepointIdle:
		p.ARRSeconds = left
	}
	return p, nil
}
