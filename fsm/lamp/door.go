package lamp

import (
	"time"

	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
)

// driveDoor runs the motor for the set time, without feedback (section 4.4.5).
// op is the command that waits for the result, or 0.
func (m *machine) driveDoor(d DoorDrive, op lampcmd.Opcode) {
	if op != 0 || d != m.out.Door {
		m.stopDoor()
		m.doorOp = op
	}
	m.out.Door, m.timers[doorTimer] = d, m.duration(lampcmd.ParamDoorTime, 100*time.Millisecond)
	if m.timers[doorTimer] == 0 {
		m.stopDoor()
	}
}

// stopDoor ends the drive, and judges its command by where the door is now.
func (m *machine) stopDoor() {
	switch {
	case m.doorOp == 0:
	case m.doorArrived(m.out.Door):
		m.executed(m.doorOp)
	default:
		m.fail(m.doorOp, lampcmd.CodeDoorFailed)
	}
	m.out.Door, m.doorOp, m.timers[doorTimer] = DoorIdle, 0, 0
}

func (s *State) doorArrived(d DoorDrive) bool {
	if d == DoorOpening {
		return s.sensors.ApertureDoor == lamptm.ApertureOpen
	}
	return s.sensors.ApertureDoor == lamptm.ApertureClosed
}

// safeDoor is the door's part in entering SAFE.
func (m *machine) safeDoor() {
	switch {
	case m.flag(lampcmd.ParamDoorEnable):
		m.driveDoor(DoorClosing, 0)
	case m.out.Door == DoorOpening:
		m.stopDoor()
	}
}
