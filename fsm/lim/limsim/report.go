package limsim

import (
	"cmp"
	"time"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/lim"
	"github.com/tmtc/tmtc/mil1553/lat"
)

// clockSpan is when the 32 bits of seconds start again.
const clockSpan = 1 << 32 * time.Second

// actionOf returns the published action that bears a command's name, if there is one.
func actionOf(k lim.EventKind) lat.Action {
	switch k {
	case lim.BootRTOS:
		return lat.ActionStart
	case lim.MainFeedOn:
		return lat.ActionMainFeedOn
	case lim.PowerOn:
		return lat.ActionPowerOn
	case lim.PowerOff:
		return lat.ActionPowerOff
	case lim.PhysicsStart:
		return lat.ActionPhysicsStart
	case lim.PhysicsStop:
		return lat.ActionPhysicsStop
	case lim.SAAEnter:
		return lat.ActionSAAConfigure
	case lim.SAAExit:
		return lat.ActionNonSAAConfigure
	case lim.CalibrationStart:
		return lat.ActionCalibrationStart
	case lim.CalibrationAbort:
		return lat.ActionCalibrationAbort
	}
	return lat.ActionUnknown
}

// answer sends the present state, with the result of an action.
func (in *Instrument) answer(a lat.Action, r fsm.Result) {
	s := in.state.Status()
	s.Result = r
	in.report(s, a)
}

// report sends a state packet. Unless a is known, the action is that of s.
func (in *Instrument) report(s lim.Status, a lat.Action) {
	in.reported = lasting(s)
	if in.err != nil || in.config.Telemetry == nil {
		return
	}
	p, err := in.config.Link.Packet(s)
	p.Action, p.Count = cmp.Or(a, p.Action), in.count
	p.Time = lat.Time{Seconds: uint32(in.clock / time.Second), Micros: uint32(in.clock % time.Second / time.Microsecond)}
	in.count = in.count.Next()
	b, unfit := p.AppendBinary(in.packet[:0])
	if in.err = cmp.Or(err, unfit); in.err == nil {
		_, in.err = in.config.Telemetry.Write(b)
	}
}

// unreported reports whether the last packet is out of date.
func (in *Instrument) unreported() bool { return in.reported != lasting(in.state.Status()) }

// lasting returns s without what belongs to one moment.
func lasting(s lim.Status) lim.Status {
	s.Action, s.Result, s.RepointLeft = 0, 0, 0
	return s
}

// setClock takes the time of the next pulse, which comes on the clock's whole seconds.
func (in *Instrument) setClock(t lat.TimeTone) {
	in.clock = time.Duration(t.Seconds-1)*time.Second + in.clock%time.Second
}
