package lamptm

import "encoding/binary"

// The values of [Housekeeping.FirstDeleted] that say what Debug holds. Those below
// NoTaskDeleted name a task that has been deleted, and go with stack pointers.
const (
	NoTaskDeleted     = 10
	DebugTaskCounters = 0xf1
	DebugLTSTimes     = 0xf2
)

// TaskCounters counts the work of the flight software's tasks. All of them wrap,
// and the manual gives Clock no unit.
type TaskCounters struct {
	Clock  uint32 // the real-time clock
	Safety uint16 // rounds of the safety monitor
	Pulses uint16 // one-second pulses
	Heater uint8  // rounds of the heater task
	Slow   uint8  // rounds of the slow task
}

// Bytes returns the counters as [Housekeeping.Debug] holds them.
func (c TaskCounters) Bytes() (b [10]uint8) {
	binary.BigEndian.PutUint32(b[:], c.Clock)
	binary.BigEndian.PutUint16(b[4:], c.Safety)
	binary.BigEndian.PutUint16(b[6:], c.Pulses)
	b[8], b[9] = c.Heater, c.Slow // table 25 puts the last at 10, past the end
	return b
}

// TaskCounters returns the debug bytes as counters, if that is what they hold.
func (h *Housekeeping) TaskCounters() (TaskCounters, bool) {
	if h.FirstDeleted != DebugTaskCounters {
		return TaskCounters{}, false
	}
	be, b := binary.BigEndian, h.Debug[:]
	return TaskCounters{be.Uint32(b), be.Uint16(b[4:]), be.Uint16(b[6:]), b[8], b[9]}, true
}

// TaskStacks returns the debug bytes as stack pointers, if that is what they hold.
// The tasks are, in order: main, safety monitor, telemetry gathering, high voltage,
// actuators, aperture door, command link, telemetry link, heaters, and slow task.
func (h *Housekeeping) TaskStacks() (pointers [10]uint8, ok bool) {
	if h.FirstDeleted > NoTaskDeleted && h.FirstDeleted != 0xff { // table 25 has both for "none"
		return pointers, false
	}
	return h.Debug, true
}

// LTSTimes returns the debug bytes as the times of the terminator sensors'
// samples, if that is what they hold. Each is the low byte of the time-hack
// counter when the sample in the same place of [LTSSensor.Samples] was taken.
func (h *Housekeeping) LTSTimes() (hacks [10]uint8, ok bool) {
	if h.FirstDeleted != DebugLTSTimes {
		return hacks, false
	}
	return h.Debug, true
}
