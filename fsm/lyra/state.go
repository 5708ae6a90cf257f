package lyra

import (
	"time"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/lyrawire"
)

// State is the instrument manager at one moment. The zero State is New(Config{}).
type State struct {
	config Config
	mode   Mode
	params Params   // of the running mode
	want   switches // what the mode, and commands since, have asked for
	baking switches // the heaters that go off when the bake-out ends
	hw     hardware

	run          run  // the activity in progress
	held         task // a command that came during a calibration switch
	due          dues
	warning      Warning // the latest one not yet acted on
	dawn         bool    // it overtook one that ends the night
	commanded    bool    // the acquisition was started by a command, not by a warning
	failed       bool    // an order has been given up since the mode was entered
	commissioned bool    // the first switch-on is done

	integration    lyrawire.Integration // as asked for
	minIntegration lyrawire.Integration // the shortest that the store allows
	inputs         [scienceGroups]uint8 // where each group returns after a calibration voltage
	hkInput        lyrawire.Command     // the same for housekeeping; zero is the loop
	science, hk    cycle                // of calibration voltages
	emptyReads     uint8                // of FIFO 1, in a row
	fifoFull       [2]bool

	now          time.Duration
	clockSet     bool
	endsIn       time.Duration     // until a timed mode ends
	analysisLock time.Duration     // until analysis may be disabled
	warnIn       [Y2]time.Duration // until each predicted warning
	schedule     schedule
	tables       tables
}

// dues is a set of things that wait for the manager to be free.
type dues uint8

const (
	dueNight   dues = 1 << iota // a FIFO is full
	dueEnd                      // a timed mode is over
	dueRestore                  // the ASIC has latched up
	dueCadence                  // the integration time no longer fits the store
	dueScience                  // the next half of the science calibration cycle
	dueHK                       // the same for housekeeping
)

func (d dues) has(x dues) bool { return d&x != 0 }

// take removes x, and reports whether it was due.
func (d *dues) take(x dues) bool {
	was := d.has(x)
	*d &^= x
	return was
}

// New returns the first state: off, with the covers closed.
func New(c Config) State {
	s := State{config: c, commissioned: c.Commissioned}
	s.hw.on.set(swUnlocked, c.Commissioned)
	return s
}

// Mode returns the mode, which changes as its entry sequence begins.
func (s State) Mode() Mode { return s.mode }

// Activity returns what the manager is busy with.
func (s State) Activity() Activity { return s.run.activity }

// Failed reports whether a command has been given up since the last mode was entered.
func (s State) Failed() bool { return s.failed }

// Holds reports whether the instrument is known to be as c would leave it. It is
// false for the commands that select and do not switch.
func (s State) Holds(c lyrawire.Command) bool {
	return c.Check() == nil && switchOf(c) != 0 && s.hw.is(order{cmd: c}.target())
}

// Powered reports whether a line is known to be on.
func (s State) Powered(l Line) bool { return l <= UVLine && s.hw.isOn(lineSwitch(l)) }

// Integration returns the integration time of the running acquisition, after
// any lengthening to fit the store.
func (s State) Integration() lyrawire.Integration { return s.cadence() }

// Params returns the stored parameters of a sub-mode, or false if there is none.
func (s State) Params(m Mode) (Params, bool) { return s.tables.params(m) }

// Limit returns the limits in force for a channel.
func (s State) Limit(c lyrawire.Channel) lyrawire.Limit { return s.tables.limit(c) }

// Version returns the software version number, which counts changes from 0.
func (s State) Version() uint32 { return s.tables.version }

// Scheduled returns how many tasks are in the schedule.
func (s State) Scheduled() int { return int(s.schedule.n) }

// Unconfirmed reports whether the manager waits on a command that the hardware
// has not answered or has answered wrongly, or holds one that it has yet to check.
func (s State) Unconfirmed() bool {
	return s.holding() || s.run.attempts > 0 && !s.answered()
}

// Overdue reports whether a task's time has come, and it still waits for the manager to be free.
func (s State) Overdue() bool { return s.schedule.n > 0 && s.schedule.entries[0].left == 0 }

// Now returns the clock: the time set by SetClock, or 0, plus all that has passed since.
func (s State) Now() time.Duration { return s.now }

// Deadline returns how long the machine can be left alone, or false if no timer runs.
func (s State) Deadline() (time.Duration, bool) { return s.deadline() }

// Reduce returns s without its clock, counters and causes, and with its timers
// reduced to their order. It is meant for [fsm.Model.Reduce], not for Step.
func (s State) Reduce() State {
	s.now, s.tables.version, s.run.origin = 0, 0, 0
	s.science.voltage, s.hk.voltage = 0, 0
	if c := &s.run.order.cmd; c.Input >= firstVoltage {
		c.Input = firstVoltage
	}
	timers := s.timers()
	fsm.Order(timers[:fixedTimers+s.schedule.n]...)
	return s
}

func (s *State) deadline() (soonest time.Duration, ok bool) {
	for _, t := range s.timers() {
		if *t > 0 && (!ok || *t < soonest) {
			soonest, ok = *t, true
		}
	}
	return soonest, ok
}

const (
	cycleTimers = 3  // the first few, which the calibration cycles use
	fixedTimers = 10 // all but those of the schedule
)

// timers returns every countdown. One that is zero is not running.
func (s *State) timers() (all [fixedTimers + MaxSchedule]*time.Duration) {
	all = [len(all)]*time.Duration{
		&s.run.left, &s.science.left, &s.hk.left, &s.endsIn, &s.analysisLock,
		&s.warnIn[0], &s.warnIn[1], &s.warnIn[2], &s.warnIn[3], &s.warnIn[4],
	}
	for i := range MaxSchedule {
		all[fixedTimers+i] = &s.schedule.entries[i].left
	}
	return all
}

// cadence returns the integration time in force, which is also the time between blocks.
func (s *State) cadence() lyrawire.Integration { return max(s.integration, s.minIntegration) }

// measuring reports whether science blocks should be coming.
func (s *State) measuring() bool {
	return s.mode.Acquisition() && s.run.activity != Entering && s.hw.on.hasAny(swVFC1|swVFC2)
}

// An Activity is what the manager is busy with.
type Activity uint8

// The activities.
const (
	Idle          Activity = iota
	Entering               // a mode's entry sequence
	FirstSwitchOn          // the first entry into stand-by (section 11.1)
	Commanding             // one atomic command, or one switch of a line
	Reloading              // an ASIC reload, and setting up again after it
	Adjusting              // a calibration voltage or a new cadence; a command that comes now is held until after it
)

var activityNames = [...]string{"idle", "entering", "first-switch-on", "commanding", "reloading", "adjusting"}

// String returns the activity's name, such as "first-switch-on".
func (a Activity) String() string { return enum.Name(activityNames[:], "activity", a) }
