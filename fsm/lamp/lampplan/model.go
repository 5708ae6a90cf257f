package lampplan

import (
	"slices"
	"time"

	"github.com/tmtc/tmtc/fsm/internal/bind"
	"github.com/tmtc/tmtc/fsm/lamp"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
)

type (
	model = bind.Model[world, lamp.Event, lamp.Effect]
	cmd   = lampcmd.Command
)

func send(c cmd) lamp.Event { return lamp.Event{Kind: lamp.Command, Command: c} }

// setParam returns the command that sets a parameter of one byte, or the low
// byte of a wider one.
func setParam(p lampcmd.Param, v uint8) cmd {
	index := p.Index()
	if p.Max() > 0xff {
		index++ // the low byte
	}
	return cmd{Op: lampcmd.OpSetParam, Index: index, Value: v}
}

// clearHighByte returns the command that zeroes the high byte of a wide parameter.
func clearHighByte(p lampcmd.Param) cmd { return cmd{Op: lampcmd.OpSetParam, Index: p.Index()} }

// maskSafeties returns the command that switches off the checks given, and no others.
func maskSafeties(checks ...lamptm.Safety) cmd {
	var mask lamptm.SafetySet
	for _, c := range checks {
		mask |= c.Set()
	}
	return setParam(lampcmd.ParamSafetyMask, uint8(mask))
}

// The models' time-outs, in seconds.
const (
	criticalTimeout = 5
	safetyTimeout   = 2
)

// The instrument's default limits, in raw counts, which the models go just past.
const (
	maxSetPoint     = 184
	maxStripSum     = 188
	maxAnode        = 199
	maxDetectorTemp = 215
	regulatedAbove  = 58 // the set point above which the read-backs must follow it
)

// setup returns the lines that shorten every timer to a few seconds, and then make
// the changes given. The hardware is silent in a model, so unless a change says
// otherwise the read-backs need not follow the set point.
func setup(changes ...cmd) (lines []string) {
	for _, c := range append([]cmd{
		setParam(lampcmd.ParamCriticalTimeout, criticalTimeout),
		setParam(lampcmd.ParamSMATime, 255),   // in 5 ms, so that an actuator outlasts one wait
		setParam(lampcmd.ParamDoorTime, 10),   // in 0.1 s
		setParam(lampcmd.ParamHVStepSize, 17), // each step of a ramp is 16/17 of what remains
		setParam(lampcmd.ParamHVStepTime, 1),
		setParam(lampcmd.ParamHVLevel, 130),
		setParam(lampcmd.ParamExposure, 2),
		setParam(lampcmd.ParamAcquireTimeout, 3),
		clearHighByte(lampcmd.ParamAcquireTimeout),
		setParam(lampcmd.ParamSafetyTimeout, safetyTimeout),
		setParam(lampcmd.ParamLTSDarkDelay, 5),  // in 0.1 s
		setParam(lampcmd.ParamHVLowSafety, 255), // no set point is above this
	}, changes...) {
		confirm, _ := c.Confirmation()
		lines = append(lines, c.String(), confirm.String())
	}
	return append(lines, "wait 1s")
}

// An alphabet is the events of a model.
type alphabet struct {
	healthy  lamp.Sensors
	commands []cmd
	faults   []func(*lamp.Sensors) // one at a time
	others   []lamp.Event
}

// events adds what every model has: the two state commands, right and wrong
// confirmations, and a second's wait.
func (a alphabet) events() func(world, []lamp.Event) []lamp.Event {
	list := slices.Clone(a.others)
	for _, c := range append([]cmd{
		{Op: lampcmd.OpEnterSafe}, {Op: lampcmd.OpEnterCheckout}, {Op: lampcmd.OpConfirm, Confirms: lampcmd.OpStoreParams},
	}, a.commands...) {
		list = append(list, send(c))
	}
	noFault := func(*lamp.Sensors) {}
	for _, fault := range append(a.faults, noFault) {
		ev := lamp.Event{Kind: imposed, Sensors: a.healthy}
		fault(&ev.Sensors)
		list = append(list, ev)
	}
	return func(w world, dst []lamp.Event) []lamp.Event {
		wait := time.Second
		if c, ok := w.Pending(); ok {
			confirm, _ := c.Confirmation()
			dst = append(dst, send(confirm))
			if w.hk.CriticalTimeout < criticalTimeout {
				wait = (criticalTimeout - 1) * time.Second // to the time-out
			}
		}
		switch {
		case !w.Running():
			wait, _ = w.Deadline()
		case restarted(w):
			wait = time.Minute
		}
		return append(append(dst, list...), elapse(wait))
	}
}

// restarted reports whether a restart has brought back the long time-outs.
func restarted(w world) bool {
	p := w.Params()
	return w.Mode() != lampcmd.Off && p.Get(lampcmd.ParamSafetyTimeout) != safetyTimeout
}

func reduce(w world) world { return world{State: w.Reduce()} }

// What the models do to healthy readings.

func bright(s *lamp.Sensors) { s.CountRate = 20000 }

func daylight(s *lamp.Sensors) { s.LTS = [2]uint16{16000, 16000} }

func hotDetector(s *lamp.Sensors) {
	const detectorHousing = 5
	s.Temperatures[detectorHousing] = maxDetectorTemp + 1
}

// highStrip passes the limit with the sum of the two currents, and with neither alone.
func highStrip(s *lamp.Sensors) {
	s.Supplies[0].Strip, s.Supplies[1].Strip = maxStripSum/2, maxStripSum/2+1
}

func highAnode(s *lamp.Sensors) { s.Supplies[1].Anode = maxAnode + 1 }

func models(healthy lamp.Sensors) []model {
	const common = " Also LASAFEMODE, LACHKOUTMODE, right and wrong confirmations, and waits of 1 s, with time-outs cut to a few seconds."
	hvOn := func(level uint8) cmd { return cmd{Op: lampcmd.OpHVOn, Level: level} }
	list := []model{{
		Name:  "outputs",
		Scope: "High voltage at and above its limit, a heater, an actuator, the door and a bright object." + common,
		Setup: setup(),
		Events: alphabet{healthy: healthy, faults: []func(*lamp.Sensors){bright}, commands: []cmd{
			hvOn(maxSetPoint), hvOn(maxSetPoint + 1), {Op: lampcmd.OpHVOff}, {Op: lampcmd.OpOpenDoor},
			{Op: lampcmd.OpControlHeater, Heater: lampcmd.HeaterMirror, Level: 255},
			{Op: lampcmd.OpActuate, Actuator: lampcmd.ActuatorLatchPrimary},
		}}.events(),
		Properties: rules(safed, heldInSafe),
	}, {
		Name:  "acquisition",
		Scope: "Both kinds of acquisition, day and night with one cycle allowed, and the limit lowered under the set point." + common,
		Setup: setup(setParam(lampcmd.ParamLTSMaxCycles, 1)),
		Events: alphabet{healthy: healthy, commands: []cmd{
			{Op: lampcmd.OpStartPixelList, Door: lampcmd.DoorOpen}, {Op: lampcmd.OpStartHistogram},
			{Op: lampcmd.OpHVOff}, setParam(lampcmd.ParamHVMaxSet, 125),
		}, faults: []func(*lamp.Sensors){daylight}}.events(),
		Properties: rules(safed, heldInSafe, loweredLimit),
	}, {
		Name:  "safety",
		Scope: "A bright object, a hot sensor, and strip, anode and MCP faults, under four masks and the override." + common,
		Setup: setup(setParam(lampcmd.ParamHVLowSafety, regulatedAbove), setParam(lampcmd.ParamHVStepSize, 16)),
		Events: alphabet{healthy: healthy, commands: []cmd{
			hvOn(50), hvOn(100), // below and above regulatedAbove
			maskSafeties(), maskSafeties(lamptm.SafetyBright), maskSafeties(lamptm.SafetyAnode),
			maskSafeties(lamptm.SafetyHV, lamptm.SafetyStrip, lamptm.SafetyTemperature),
			setParam(lampcmd.ParamSafetyMask, uint8(lamptm.SafetyOverride)),
		}, faults: []func(*lamp.Sensors){bright, hotDetector, highStrip, highAnode}}.events(),
		Properties: rules(safed, heldInSafe),
	}, {
		Name:  "watchdog",
		Scope: "Up to eight hangs, the reset line and the power, with the high voltage on or off; after a restart, waits of a minute." + common,
		Setup: setup(),
		Events: untilFallback(alphabet{healthy: healthy, commands: []cmd{hvOn(50)}, others: []lamp.Event{
			{Kind: lamp.Hang}, {Kind: lamp.Reset}, {Kind: lamp.PowerOff}, {Kind: lamp.PowerOn},
		}}.events()),
		Properties: rules(fallbackHV),
	}, {
		Name:  "terminator",
		Scope: "Day and night with the terminator sensors in control of the door, in and out of an acquisition, with one cycle allowed." + common,
		Setup: append(setup(setParam(lampcmd.ParamLTSMaxCycles, 1)), "params from=default HvpsAuto=0 DoorAuto=1"),
		Events: alphabet{healthy: healthy, faults: []func(*lamp.Sensors){daylight}, commands: []cmd{
			{Op: lampcmd.OpStartPixelList, Door: lampcmd.DoorOpen},
		}}.events(),
		Properties: rules(safed, heldInSafe, lightCloses, darkOpens),
	}}
	for i := range list {
		list[i].Reduce = reduce
	}
	return list
}

// untilFallback keeps the count of hangs finite, and lets each start-up end before
// the next hang.
func untilFallback(events func(world, []lamp.Event) []lamp.Event) func(world, []lamp.Event) []lamp.Event {
	return func(w world, dst []lamp.Event) []lamp.Event {
		return slices.DeleteFunc(events(w, dst), func(ev lamp.Event) bool {
			return ev.Kind == lamp.Hang && (w.Fallback() || !w.Running())
		})
	}
}

func diagram(healthy lamp.Sensors) bind.Diagram[world, lamp.Event, lamp.Effect] {
	events := alphabet{
		healthy: healthy, faults: []func(*lamp.Sensors){bright},
		commands: []cmd{{Op: lampcmd.OpStartPixelList}, {Op: lampcmd.OpStartHistogram}},
		others:   []lamp.Event{{Kind: lamp.PowerOff}, {Kind: lamp.PowerOn}},
	}.events()
	return bind.Diagram[world, lamp.Event, lamp.Effect]{
		Model: model{Setup: setup(), Reduce: reduce, Events: func(w world, dst []lamp.Event) []lamp.Event {
			// What follows a restart is what follows the first state.
			if restarted(w) {
				return dst
			}
			return events(w, dst)
		}},
		Node: func(w world) string { return w.Mode().String() },
		Label: func(t *transition) string {
			switch c := t.Event.Command; {
			case c.Op == lampcmd.OpConfirm:
				return c.Confirms.String() + " confirmed"
			case c.Op != 0:
				return c.Op.String()
			case t.Event.Kind != lamp.Elapse:
				return t.Event.Kind.String()
			case t.To.Mode() == lampcmd.Safe:
				return "safety"
			}
			return "acquisition time-out"
		},
	}
}
