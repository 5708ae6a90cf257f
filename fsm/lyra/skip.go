package lyra

import (
	"math"
	"time"
)

// Skip is for simulations. It lets up to limit pass in which the manager only
// runs its calibration cycles, taking each of their commands as confirmed. It
// returns the state that Step would reach, the time used and the number of
// commands sent. It uses no time if the manager is busy, and stops short of any
// other timer.
func (s State) Skip(limit time.Duration) (next State, used time.Duration, sent int64) {
	if limit <= 0 || s.run.activity != Idle || !s.hw.is(swMain, true) {
		return s, 0, 0
	}
	timers := s.timers()
	for _, t := range timers[cycleTimers:] {
		if *t > 0 {
			limit = min(limit, *t-1)
		}
	}
	// A rest is a moment when the manager is idle. Once the cycles are as they were
	// at an earlier one, all between repeats. That one is moved up ever more rarely.
	type rest struct {
		science, hk cycle
		used        time.Duration
		sent        int64
	}
	last := rest{science: s.science, hk: s.hk}
	m, earlier := machine{State: s, muted: true}, last
	for rests := uint64(0); ; {
		d, ok := m.deadline()
		if !ok || d > limit-used {
			break
		}
		used += d
		if m.tick(d); m.run.activity != Idle {
			continue
		}
		if m.science == earlier.science && m.hk == earlier.hk {
			period := used - earlier.used
			rounds := (limit - used) / period
			used, m.count = used+rounds*period, m.count+int64(rounds)*(m.count-earlier.sent)
		}
		last = rest{m.science, m.hk, used, m.count}
		if rests++; rests&(rests-1) == 0 {
			earlier = last
		}
	}
	s.science, s.hk = last.science, last.hk
	s.now += min(last.used, math.MaxInt64-s.now)
	for _, t := range timers[cycleTimers:] {
		*t = max(*t-last.used, 0)
	}
	return s, last.used, last.sent
}
