package lyra

import "time"

// Skip is for simulations. It lets up to limit pass in which the manager only
// runs its calibration cycles, taking each of their commands as confirmed. It
// returns the state that Step would reach, the time used and the number of
// commands sent. It uses no time if the manager is busy, and stops short of any
// other timer.
func (s State) Skip(limit time.Duration) (next State, used time.Duration, sent int64) {
	if limit <= 0 || s.run.activity != Idle || !s.hw.isOn(swMain) {
		return s, 0, 0
	}
	timers := s.timers()
	for _, t := range timers[cycleTimers:] {
		if *t > 0 {
			limit = min(limit, *t-1)
		}
	}
	// A rest is a moment when the manager is idle. Once the cycles are as they were
	// at an earlier rest, all between the two repeats and can be multiplied out.
	// The earlier rest is moved up at each power of two (Brent's method), which
	// finds a period of any length in fixed memory.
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
			used += rounds * period
			m.mutedCount += int64(rounds) * (m.mutedCount - earlier.sent)
		}
		last = rest{m.science, m.hk, used, m.mutedCount}
		if rests++; isPowerOfTwo(rests) {
			earlier = last
		}
	}
	s.science, s.hk = last.science, last.hk
	s.advanceClock(last.used)
	for _, t := range timers[cycleTimers:] {
		*t = max(*t-last.used, 0)
	}
	return s, last.used, last.sent
}

func isPowerOfTwo(n uint64) bool { return n != 0 && n&(n-1) == 0 }
