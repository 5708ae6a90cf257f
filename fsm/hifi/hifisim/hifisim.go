// Package hifisim stands in for Herschel's HIFI: telecommands go in, time passes,
// and reports come out. It is the machine of package hifi with memories and
// periodic housekeeping, so that a ground system can be tested without hardware.
//
// Nothing here reads a clock, and the same calls always give the same bytes. The
// manual says which reports answer a command, but not what they hold. That and more
// is made up, and docs/hifi-simulator.md lists it all.
package hifisim

import (
	"cmp"
	"io"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/hifi"
	"github.com/tmtc/tmtc/fsm/hifi/internal/link"
	"github.com/tmtc/tmtc/fsm/internal/refusal"
	"github.com/tmtc/tmtc/hifitc"
	"github.com/tmtc/tmtc/hifitc/eeprom"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errBackwards = errs.New(tmtc.ErrValue, "hifisim: time cannot go back")
	errStart     = errs.New(tmtc.ErrConfig, "hifisim: no such mode to start in")
	errPeriod    = errs.New(tmtc.ErrConfig, "hifisim: the period of housekeeping is below a millisecond")
	errImage     = errs.New(tmtc.ErrConfig, "hifisim: the image is longer than the EEPROM")
	errNoBoot    = errs.New(tmtc.ErrConfig, "hifisim: the image has no sound program in its primary partition, from which the start mode is booted")
)

// DefaultPeriod is the time between housekeeping reports in section 9.1.6.
const DefaultPeriod = 5 * time.Second

// Config holds the settings. The zero Config is an instrument that is off, knows
// only the built-in commands, and discards its output.
type Config struct {
	Machine  hifi.Config
	Commands hifitc.Config

	// Start is the first mode, as the planner's route from off leaves it.
	Start hifi.Mode
	// AutoRescue puts the instrument in rescue mode if the first sound command is
	// one that only the boot software takes, as in a plan that begins with HIFI off.
	AutoRescue bool

	// Image is what the EEPROM holds, and is copied. With none, the software that
	// boots is all zeros. Pages says how its pages, and those of an upload, are read.
	Image []byte
	Pages eeprom.Config

	// Period is the time between housekeeping reports. Zero means [DefaultPeriod].
	Period time.Duration

	// ManualPower leaves all switching to [Instrument.Send]. Otherwise a simulated
	// spacecraft switches each subsystem as soon as a notice about it changes.
	ManualPower bool

	// Telemetry gets the reports, one packet a write.
	Telemetry io.Writer

	// Refused, if set, is told why each command that fails does so, even where the
	// instrument sends no report of it.
	Refused func(why error)
}

// Check reports a setting that is out of range.
func (c Config) Check() error {
	switch {
	case c.Start > hifi.Primary:
		return errStart
	case c.Period != 0 && c.Period < time.Millisecond:
		return errPeriod
	case len(c.Image) > eeprom.ImageLen:
		return errImage
	}
	return cmp.Or(c.Commands.Check(), c.Pages.Check())
}

// An Instrument is a simulated HIFI. The zero Instrument is that of the zero
// Config. It must not be copied, or used by two goroutines at once.
type Instrument struct {
	config Config
	link   *link.Link
	state  hifi.State
	rescue hifi.State // as the ICU is when it is switched on
	err    error
	begun  bool // the first reports have been sent
	heard  bool // a sound command has come

	reasons refusal.Errors[string]

	receiver
	memories
	software
	telemetry

	events  [link.MaxEvents]hifi.Event
	effects [8]hifi.Effect
}

// New returns an instrument in the mode c.Start. If c fails [Config.Check], or that
// mode cannot be booted from c.Image, every call returns the error.
func New(c Config) *Instrument {
	in := &Instrument{err: c.Check()}
	if in.err == nil {
		in.install(c)
	}
	return in
}

func (in *Instrument) install(c Config) {
	c.Period = cmp.Or(c.Period, DefaultPeriod)
	in.config, in.link, in.state = c, link.New(c.Commands), link.Reach(hifi.New(c.Machine), c.Start)
	in.rescue = link.Reach(hifi.New(c.Machine), hifi.Rescue)
	in.memories.install(c)
	if in.running() && !in.boot(in.eeprom, eeprom.Primary) {
		in.err = errNoBoot
	}
}

// running reports whether the application runs.
func (in *Instrument) running() bool { return in.state.Mode() > hifi.Rescue }

func (in *Instrument) ready() {
	if in.link == nil && in.err == nil {
		in.install(Config{})
	}
}

// begin sends the first reports if they are still due, and tells whether all is well.
func (in *Instrument) begin() bool {
	if in.ready(); in.err == nil && !in.begun {
		if in.begun = true; in.running() {
			in.restart()
		} else if in.state.Mode() == hifi.Rescue {
			in.sendEvent(hifitc.EventInformation, eventBooted, 0, 0)
		}
	}
	return in.err == nil
}

// rescueFor applies [Config.AutoRescue]. The clock and the counts run on.
func (in *Instrument) rescueFor(tc hifitc.Command) {
	first := !in.heard
	if in.heard = true; first && in.config.AutoRescue && in.running() && link.FirstMode(tc) == hifi.Rescue {
		in.state, in.software = in.rescue, software{}
		in.memories.forget()
		in.sendEvent(hifitc.EventInformation, eventBooted, 0, 0)
	}
}

// Advance lets time pass, and writes what the instrument sends in it. The error is
// that of the first write of output that failed, as with Write and Send.
func (in *Instrument) Advance(d time.Duration) error {
	if d < 0 {
		return errBackwards
	}
	for in.begin() && d > 0 {
		step := d
		if in.running() {
			step = min(step, in.periodLeft)
		}
		if in.arrivalLeft > 0 {
			step = min(step, in.arrivalLeft)
		}
		d -= step
		in.clock = (in.clock + step%clockSpan) % clockSpan
		if in.running() {
			if in.periodLeft -= step; in.periodLeft == 0 {
				in.sendPeriodic()
			}
		}
		if in.arrivalLeft > 0 {
			if in.arrivalLeft -= step; in.arrivalLeft == 0 {
				in.timeOut()
			}
		}
	}
	return in.err
}

// Send gives the instrument an event that is not a telecommand: a switching of
// power, or a failure. An Elapse is an Advance. Telecommands go to [Instrument.Write].
func (in *Instrument) Send(ev hifi.Event) (fsm.Outcome, error) {
	_, telecommand := ev.Telecommand()
	switch {
	case ev.Kind == hifi.Elapse:
		return fsm.Outcome{}, in.Advance(ev.Duration)
	case !in.begin():
		return fsm.Outcome{}, in.err
	case telecommand:
		return fsm.Reject("a telecommand must come as bytes"), nil
	}
	state, effects, out := hifi.Step(in.state, ev, in.effects[:0])
	if state.Mode() == hifi.Off && in.state.Mode() != hifi.Off {
		in.memories.forget()
		in.receiver, in.software = receiver{}, software{}
	} else if state.Mode() != hifi.Off && in.state.Mode() == hifi.Off {
		in.telemetry = telemetry{}
	}
	in.state = state
	for _, f := range effects {
		if f.Kind == hifi.Send {
			in.sendEvent(f.Report, eventID(ev.Kind), f.Unit, ev.Part)
		}
	}
	return out, in.err
}

// State returns the machine's state.
func (in *Instrument) State() hifi.State { return in.state }
