// Package lampsim stands in for the LAMP instrument: command bytes go in, time
// passes, and telemetry and science come out. It is the machine of package lamp
// in healthy hardware, so that a ground system can be tested without any.
//
// Nothing here reads a clock, and the same calls always give the same bytes. The
// code in the instrument's memory and the sky that it sees are made up.
package lampsim

import (
	"io"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/lamp"
	"github.com/tmtc/tmtc/fsm/lamp/internal/hardware"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
)

var (
	errBackwards = errs.New(tmtc.ErrValue, "lampsim: time cannot go back")
	errStart     = errs.New(tmtc.ErrConfig, "lampsim: the start state does not exist, or cannot be reached with these parameters")
)

// Config says where the instrument's output goes. The zero Config discards it.
type Config struct {
	Machine lamp.Config

	// Start is the first state, and zero means SAFE. Commands lead there, which the
	// counters show. An acquisition opens the door and takes detector data.
	Start lampcmd.State

	// Telemetry gets the serial link's bytes, one frame a write.
	Telemetry io.Writer
	// Science gets a recorder file, one frame a write. Its header comes with the
	// first frame and has no stop time.
	Science io.Writer
}

// An Instrument is a simulated LAMP. The zero Instrument is that of the zero
// Config. It must not be copied, or used by two goroutines at once.
type Instrument struct {
	state    lamp.State
	hardware *hardware.Hardware
	recorder hardware.Recorder
	now      time.Duration

	effects []lamp.Effect
	answers []lamp.Event
}

// New returns an instrument in the state c.Start, ready for commands, on the night
// side of the Moon. It runs on its own one-second clock until it is given pulses.
// If that state cannot be reached, Write, Advance and Send return an error.
func New(c Config) *Instrument {
	in := &Instrument{recorder: hardware.Recorder{Telemetry: c.Telemetry, Science: c.Science}}
	in.hardware, in.state = hardware.Start(c.Machine, &in.recorder)
	if c.Start == 0 || c.Start == lampcmd.Safe {
		return in
	}
	for _, command := range commandsTo(c.Start) {
		in.step(lamp.Event{Kind: lamp.Command, Command: command})
	}
	if in.state.Mode() != c.Start {
		in.recorder.Err = errStart
	}
	return in
}

// commandsTo returns the commands that lead from SAFE to another state.
func commandsTo(s lampcmd.State) []lampcmd.Command {
	checkout := lampcmd.Command{Op: lampcmd.OpEnterCheckout}
	start := lampcmd.Command{Op: lampcmd.OpStartHistogram, Door: lampcmd.DoorOpen, Mode: lampcmd.ModeDetector}
	switch s {
	case lampcmd.Checkout:
		return []lampcmd.Command{checkout}
	case lampcmd.AcquirePixel:
		start.Op = lampcmd.OpStartPixelList
	}
	confirmation, _ := start.Confirmation()
	return []lampcmd.Command{checkout, start, confirmation}
}

func (in *Instrument) ready() *hardware.Hardware {
	if in.hardware == nil {
		in.hardware, in.state = hardware.Start(lamp.Config{}, &in.recorder)
	}
	return in.hardware
}

// Write gives the instrument bytes on its primary command channel, in no time.
// What it makes of them shows in its telemetry. The error is that of the first
// write of output that failed, as with Advance and Send.
func (in *Instrument) Write(p []byte) (n int, err error) {
	in.ready()
	for ; n < len(p) && in.recorder.Err == nil; n++ {
		in.step(lamp.Event{Kind: lamp.Receive, Byte: p[n]})
	}
	return n, in.recorder.Err
}

// Receiving reports whether a frame has begun on the primary channel, and not ended.
func (in *Instrument) Receiving() bool {
	return in.State().Housekeeping().Receiver == lamptm.ReceiverNextPrimary
}

// Advance lets time pass, and writes what the instrument sends in it.
func (in *Instrument) Advance(d time.Duration) error {
	if d < 0 {
		return errBackwards
	}
	h := in.ready()
	for d > 0 && in.recorder.Err == nil {
		step := min(d, lamp.MaxElapse)
		if next, ok := in.state.Deadline(); ok {
			step = min(step, next)
		}
		if due, ok := h.Due(); ok {
			step = min(step, due-in.now)
		}
		in.now, d = in.now+step, d-step
		in.step(lamp.Event{Duration: step})
	}
	return in.recorder.Err
}

// Send gives the instrument any event of the spacecraft's: a whole command, a
// byte on the redundant channel, a pulse, a reset. An Elapse is an Advance. The
// hardware's own events are not for the caller: see [Instrument.Override].
func (in *Instrument) Send(ev lamp.Event) (fsm.Outcome, error) {
	in.ready()
	switch ev.Kind {
	case lamp.Elapse:
		return fsm.Outcome{}, in.Advance(ev.Duration)
	case lamp.Sense, lamp.BufferFull, lamp.MemoryRead, lamp.ParamsRead, lamp.CodeChecked, lamp.MemoryTested:
		return fsm.Reject("the simulated hardware gives this event"), in.recorder.Err
	}
	return in.step(ev), in.recorder.Err
}

// Override makes edit change the healthy readings from now on, to bring a bright
// object, daylight or a fault. edit is called often and must always do the same.
// Nil restores health. Readings that do not fit their fields are rejected, and the
// instrument keeps those it had.
func (in *Instrument) Override(edit func(*lamp.Sensors)) fsm.Outcome {
	h := in.ready()
	h.Override = edit
	return in.step(lamp.Event{Kind: lamp.Sense, Sensors: h.Sensors()})
}

// Memory returns the bytes of a memory, to read or change, or nil for an unknown
// one. [lampcmd.MemoryCode] is the PROM. The error log, the active parameters and
// the receive buffer are the state's, and are not in it.
func (in *Instrument) Memory(t lampcmd.MemoryType) []byte { return in.ready().Memory(t) }

// State returns the machine's state.
func (in *Instrument) State() lamp.State {
	in.ready()
	return in.state
}

// step gives the machine an event, then the hardware's answers until there are none.
func (in *Instrument) step(ev lamp.Event) fsm.Outcome {
	in.answers = in.answers[:0]
	out := in.react(&ev)
	for i := 0; i < len(in.answers); i++ {
		in.react(&in.answers[i])
	}
	return out
}

func (in *Instrument) react(ev *lamp.Event) (out fsm.Outcome) {
	in.state, in.effects, out = lamp.Step(in.state, *ev, in.effects[:0])
	for i := range in.effects {
		in.recorder.Observe(&in.effects[i])
		in.answers = in.hardware.Handle(in.answers, in.now, &in.state, &in.effects[i])
	}
	if ev.Kind == lamp.PowerOff {
		in.hardware.PowerOff()
	}
	// Polling only then keeps the output the same however time is cut up.
	if due, ok := in.hardware.Due(); len(in.effects) > 0 || ev.Kind == lamp.Sense || ok && due <= in.now {
		in.answers = in.hardware.Poll(in.answers, in.now)
	}
	return out
}
