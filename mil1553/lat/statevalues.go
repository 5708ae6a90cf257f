package lat

import (
	"strconv"

	"github.com/tmtc/tmtc/internal/enum"
)

// Action is what made LIM send a state packet.
type Action uint16

// The actions whose numbers are public.
const (
	ActionUnknown          Action = 0
	ActionStart            Action = 1
	ActionModeChange       Action = 2
	ActionMainFeedOn       Action = 3
	ActionPowerOn          Action = 4
	ActionPowerOff         Action = 5
	ActionFabricInsert     Action = 7 // into the event fabric
	ActionFabricRemove     Action = 8
	ActionShedBegin        Action = 9
	ActionShedEnd          Action = 10
	ActionPhysicsStart     Action = 13
	ActionPhysicsSetMode   Action = 14
	ActionPhysicsStop      Action = 15
	ActionThermalStop      Action = 16
	ActionReboot           Action = 17
	ActionSAAConfigure     Action = 19
	ActionNonSAAConfigure  Action = 21
	ActionCalibrationStart Action = 22
	ActionCalibrationAbort Action = 23
)

var actionNames = [...]string{
	"unknown", "start", "mode-change", "main-feed-on", "power-on", "power-off",
	7: "fabric-insert", "fabric-remove", "shed-begin", "shed-end",
	13: "physics-start", "physics-set-mode", "physics-stop", "thermal-stop", "reboot",
	19: "saa-configure",
	21: "non-saa-configure", "calibration-start", "calibration-abort",
}

// String gives the action's name.
func (a Action) String() string { return enum.Name(actionNames[:], "action", a) }

// Status is a status code of the flight software. Only bit 0 is public.
type Status uint32

// Failed reports whether the code is that of a failure.
func (s Status) Failed() bool { return s&1 != 0 }

// String gives "success" or "failure".
func (s Status) String() string {
	if s.Failed() {
		return "failure"
	}
	return "success"
}

// Mode is LIM's operating mode, numbered as in flight.
type Mode uint8

// The modes. Boot and Off may exist only in ground software.
const (
	ModeTerminal Mode = iota
	ModeQuiescent
	ModeCalibration
	ModeDiagnostic
	ModePhysics
	ModePhysicsSAA
	ModeToO
	ModeToOSAA
	ModeARR
	ModeARRSAA
	ModeHold
	ModeBoot
	ModeOff
)

var modeNames = [...]string{
	"terminal", "quiescent", "calibration", "diagnostic", "physics", "physics-saa",
	"too", "too-saa", "arr", "arr-saa", "hold", "boot", "off",
}

// String gives the mode's name.
func (m Mode) String() string { return enum.Name(modeNames[:], "mode", m) }

// TaskState is what LIM believes that a task is doing: charge injection (LCI),
// diagnostics (LDF) or physics acquisition (LPA). LDF is assumed to use the
// numbers of the other two.
type TaskState uint8

// The task states.
const (
	TaskIdle TaskState = iota
	TaskRunning
	TaskStopping
	TaskUnknown
)

var taskNames = [...]string{"idle", "running", "stopping", "unknown"}

// String gives the state's name.
func (t TaskState) String() string { return enum.Name(taskNames[:], "task-state", t) }

// The state packet's flags. Their positions are those of the housekeeping
// packet, and are assumed to be the same here. Bits with no name are kept.
type (
	// ToOFlags tell the progress of a target of opportunity.
	ToOFlags uint8
	// ARRFlags tell the progress of an autonomous repoint.
	ARRFlags uint8
	// GBMFlags tell what the Gamma-ray Burst Monitor is allowed.
	GBMFlags uint8
	// HVFlags tell whether high voltage is allowed.
	HVFlags uint8
)

// The flags.
const (
	ToOReady   ToOFlags = 0x01
	ToOActive  ToOFlags = 0x02
	ToOStarted ToOFlags = 0x04

	ARRReady   ARRFlags = 0x01
	ARRActive  ARRFlags = 0x02
	ARRPending ARRFlags = 0x20 // a request awaits its answer

	GBMRepointAllowed   GBMFlags = 0x01
	GBMInterruptAllowed GBMFlags = 0x04 // the primary interrupt

	HVAllowed HVFlags = 0x01

	burstBits ARRFlags = 0x1c
)

var (
	tooNames = [...]string{"ready", "active", "started"}
	arrNames = [...]string{"ready", "active", 5: "pending"}
	gbmNames = [...]string{"repoint-allowed", 2: "interrupt-allowed"}
	hvNames  = [...]string{"allowed"}
)

// String lists the flags that are set.
func (f ToOFlags) String() string { return enum.Flags(tooNames[:], f) }

// Burst returns the three-bit burst state, whose values are not public.
func (f ARRFlags) Burst() uint8 { return uint8(f & burstBits >> 2) }

// String lists the flags that are set, and a burst state other than 0.
func (f ARRFlags) String() string {
	names, burst := enum.Flags(arrNames[:], f&^burstBits), "burst="+strconv.Itoa(int(f.Burst()))
	switch f & burstBits {
	case 0:
		return names
	case f:
		return burst
	}
	return names + "," + burst
}

// String lists the flags that are set.
func (f GBMFlags) String() string { return enum.Flags(gbmNames[:], f) }

// String lists the flags that are set.
func (f HVFlags) String() string { return enum.Flags(hvNames[:], f) }
