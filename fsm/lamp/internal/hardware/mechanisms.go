package hardware

import (
	"time"

	"github.com/tmtc/tmtc/fsm/lamp"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
)

const (
	doorTravel = 74 * time.Millisecond // table 10
	wpaStroke  = 150 * time.Second     // for the wax pellet actuator to open the detector (appendix F)
)

// mechanisms is what moves.
type mechanisms struct {
	door         lamptm.ApertureDoor
	detectorOpen bool // the wax pellet actuator has opened the detector's door

	doorDue, strokeDue time.Duration // 0 if at rest
}

// PoweredBuses returns the buses of the actuators and heaters that have power.
func (h *Hardware) PoweredBuses() lamptm.Pair {
	s := h.overridden(h.passive())
	return s.Power &^ s.ActuatorBusOff
}

// doorPowered reports whether the door's motor can turn. Either bus will do, and
// no plug stops it (section 2.3.3.2).
func (h *Hardware) doorPowered() bool { return h.PoweredBuses() != 0 }

// Live reports whether current can reach an actuator: a bus that it hangs on has
// power and no safing plug (section 4.4.7).
func (h *Hardware) Live(a lampcmd.Actuator) bool {
	// Each mechanism has three numbers in a row. The vent valve's two coils take
	// the places of a primary and a redundant actuator.
	wiring := [...]lamptm.Pair{both, lamptm.Primary, lamptm.Redundant}[a%3]
	if h.config.SwapVentBuses && (a == lampcmd.ActuatorVentOpen || a == lampcmd.ActuatorVentClose) {
		wiring ^= both
	}
	return wiring&h.PoweredBuses()&^h.overridden(h.passive()).ActuatorPlug != 0
}

// move starts and stops the mechanisms, as their drives and their power stand now.
func (h *Hardware) move(now time.Duration) {
	switch {
	case h.out.Door == lamp.DoorIdle || !h.doorPowered():
		h.doorDue = 0
	case h.doorDue == 0 && h.door != h.doorGoal():
		h.door, h.doorDue = lamptm.ApertureBetween, now+doorTravel
	}
	switch {
	case !h.out.Actuator.WaxPellet() || !h.Live(h.out.Actuator):
		h.strokeDue = 0
	case h.strokeDue == 0 && !h.detectorOpen:
		h.strokeDue = now + wpaStroke
	}
}

// arrive ends the moves that are due.
func (h *Hardware) arrive(now time.Duration) {
	if h.doorDue != 0 && h.doorDue <= now {
		h.door, h.doorDue = h.doorGoal(), 0
	}
	if h.strokeDue != 0 && h.strokeDue <= now {
		h.detectorOpen, h.strokeDue = true, 0
	}
}

func (h *Hardware) doorGoal() lamptm.ApertureDoor {
	if h.out.Door == lamp.DoorOpening {
		return lamptm.ApertureOpen
	}
	return lamptm.ApertureClosed
}

// timeDoor opens and closes the door, and puts the times of table 10 in the door
// timing table, over its oldest entry if it is full.
func (h *Hardware) timeDoor() {
	if !h.doorPowered() {
		return
	}
	area := h.data[lamptm.DoorTableAddress:][:lamptm.DoorTableLen]
	var table lamptm.DoorTable
	table.UnmarshalBinary(area) // the length is right
	table[h.doorRuns%len(table)] = lamptm.DoorCycle{OpenStart: 152, OpenEnd: 744, CloseStart: 139, CloseEnd: 740}
	table.AppendBinary(area[:0])
	h.doorRuns++
	h.door = lamptm.ApertureClosed
}
