package lyra

import (
	"cmp"
	"slices"
	"time"

	"github.com/tmtc/tmtc/fsm"
)

// schedule holds the tasks to come, in the order that they fall due.
type schedule struct {
	entries [MaxSchedule]scheduled
	n       uint8
}

type scheduled struct {
	left time.Duration // 0 once it is due
	slot Slot
	task task
}

// noID is the ID of the tasks that were given none.
const noID = 0

// find returns how many tasks have an ID, and the place of the last.
func (s *schedule) find(id uint16) (at, n int) {
	for i := range int(s.n) {
		if s.entries[i].slot.ID == id {
			at, n = i, n+1
		}
	}
	return at, n
}

func (s *schedule) remove(i int) {
	copy(s.entries[i:], s.entries[i+1:s.n])
	s.n--
	s.entries[s.n] = scheduled{}
}

func (s *schedule) sort() {
	slices.SortStableFunc(s.entries[:s.n], func(a, b scheduled) int { return cmp.Compare(a.left, b.left) })
}

// takeDue removes the first task that is due. With onlySurvival it passes over
// all but an entry into survival, which alone may interrupt.
func (s *schedule) takeDue(onlySurvival bool) (task, bool) {
	for i := 0; i < int(s.n) && s.entries[i].left == 0; i++ {
		if t := s.entries[i].task; !onlySurvival || t.survival() {
			s.remove(i)
			return t, true
		}
	}
	return task{}, false
}

func (m *machine) changeSchedule(ev *Event) fsm.Outcome {
	s := &m.schedule
	i, found := s.find(ev.Slot.ID)
	switch {
	case ev.Kind == SetClock:
		return m.setClock(ev.Duration)
	case ev.Kind == ScheduleClear:
		*s = schedule{}
		return accepted
	case ev.Kind != ScheduleAdd && found == 0:
		return fsm.Reject("the schedule has no task with that ID")
	case ev.Kind != ScheduleAdd && found > 1:
		return fsm.Reject("several tasks have no ID, so it is not clear which is meant")
	case ev.Kind == ScheduleDelete:
		s.remove(i)
		return accepted
	}
	e := scheduled{left: ev.Slot.At, slot: ev.Slot, task: ev.task(ev.Task)}
	switch {
	case e.task.flaw() != "":
		return fsm.Reject(e.task.flaw())
	case e.slot.Absolute && !m.clockSet:
		return fsm.Reject("the clock has not been set")
	case e.slot.At < 0, e.slot.Absolute && e.slot.At < m.now:
		return fsm.Reject("that time has passed")
	case ev.Kind == ScheduleReplace:
		s.remove(i)
	case found > 0 && e.slot.ID != noID:
		return fsm.Reject("the schedule has a task with that ID already")
	case s.n == MaxSchedule:
		return fsm.Reject("the schedule is full")
	}
	if e.slot.Absolute {
		e.left -= m.now
	}
	s.entries[s.n] = e
	s.n++
	s.sort()
	return accepted
}

// setClock moves the absolute tasks with the clock. Those that it jumps over are due.
func (m *machine) setClock(now time.Duration) fsm.Outcome {
	if now < 0 {
		return fsm.Reject("the clock cannot be negative")
	}
	m.now, m.clockSet = now, true
	for i := range m.schedule.n {
		if e := &m.schedule.entries[i]; e.slot.Absolute {
			e.left = max(e.slot.At-now, 0)
		}
	}
	m.schedule.sort()
	return accepted
}
