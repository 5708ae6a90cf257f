package lamp

import (
	"time"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/lampcmd"
)

// Skip lets up to limit pass at no cost, if s has settled: with its present
// readings it would do nothing but send housekeeping. It returns the state that
// Step would give and the time used, which is 0 if it declines. The packets of
// that time are not made.
//
// It starts only where a period of the heater control does, so ask at each deadline.
func (s State) Skip(limit time.Duration) (State, time.Duration) {
	seconds := int64(s.config.heaterSeconds())
	period := time.Duration(seconds) * time.Second
	if limit < 2*period || s.timers[secondTimer] != time.Second || s.heat.phase != 0 || s.outputs().Acquisition.On {
		return s, 0
	}
	// Nothing acts on the counters, so if one period moves only them, all do.
	m := machine{State: s, told: s.outputs()}
	for range seconds {
		m.effects = m.effects[:0]
		m.elapse(time.Second)
	}
	if m.State != s.counted(seconds) {
		return s, 0
	}
	periods := limit / period
	return m.counted(int64(periods-1) * seconds), periods * period
}

// counted returns s with what counts seconds moved on by n of them.
func (s State) counted(n int64) State {
	s.uptime += time.Duration(n) * time.Second
	s.clock.now.Seconds += uint32(n)
	if s.safety.failing&^s.mask() == 0 {
		s.safety.left -= uint16(min(n, int64(s.safety.left)))
	}
	r := &s.report
	r.packets = (r.packets + ccsds.Count(n)) & ccsds.MaxCount
	r.events = (r.events + uint32(n)*s.sensors.CountRate) & maxEvents
	r.tasks.Safety += uint16(n * int64(time.Second/samplePeriod))
	r.tasks.Pulses += uint16(n)
	r.tasks.Heater += uint8(n)
	shown, each := int64(r.paramShown)+n, int64(max(s.param(lampcmd.ParamReportSample), 1))
	r.paramIndex, r.paramShown = uint8((int64(r.paramIndex)+shown/each)%(lampcmd.MaxParamIndex+1)), uint8(shown%each)
	return s
}
