package limplan

import (
	"errors"
	"slices"
	"strconv"
	"time"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/fsm/internal/bind"
	"github.com/tmtc/tmtc/fsm/lim"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/latargs"
	"github.com/tmtc/tmtc/mil1553/lat"
)

type rig = bind.Rig[world, lim.Event, lim.Effect]

// lookup gives plans the catalogue's mnemonics. A telecommand has the name of its event.
func lookup(name string) (string, bool) {
	op, ok := lat.LookupOpcode(name)
	return op.String(), ok
}

func commands() (list []command) {
	for k := lim.Elapse + 1; k <= lim.StatusRequest; k++ {
		list = append(list, command{Name: k.String(), Event: func(a *args.Args) lim.Event { return event(k, a) }})
	}
	for op := range lat.Opcodes {
		if slices.ContainsFunc(list, func(c command) bool { return c.Name == op.String() }) {
			continue
		}
		list = append(list, command{Name: op.String(), Doc: "does nothing to LIM", Action: func(a *args.Args) func(*rig) {
			payload(op, a)
			return func(*rig) {}
		}})
	}
	return append(list, command{Name: "raw", Doc: "a telecommand by its numbers", Action: raw})
}

// payload reads the encoder's keys, none of which a plan needs. They must make a packet.
func payload(op lat.Opcode, a *args.Args) lat.Message {
	var c latargs.Command
	a.Optional(func() { c = latargs.Read(op, a, nil) })
	if _, err := c.Packet(); err != nil {
		a.Refuse(err)
	}
	return c.Message
}

func event(k lim.EventKind, a *args.Args) lim.Event {
	ev := lim.Event{Kind: k}
	switch k {
	case lim.ToOStart:
		if !replaced(a, "duration", "seconds") {
			ev.Duration = a.Duration("duration")
		}
	case lim.ARRResponse:
		if !replaced(a, "accepted", "accept") {
			ev.Accepted = a.Bool("accepted")
		}
	}
	var message lat.Message
	if op, ok := lat.LookupOpcode(k.String()); ok {
		message = payload(op, a)
	}
	switch m := message.(type) {
	case lat.ToOStart:
		ev.Duration += time.Duration(m.Seconds) * time.Second
	case lat.ARRResponse:
		// A refusal needs no duration.
		if ev.Accepted = ev.Accepted || m.Accepted(); a.Has("duration") || ev.Accepted {
			ev.Duration = a.Duration("duration")
		}
	}
	if hasHandle(k) {
		ev.Handle = handle(a)
	}
	return ev
}

// replaced reports whether the line has the encoder's key in place of the plan's own.
func replaced(a *args.Args, own, encoders string) bool {
	if a.Has(own) && a.Has(encoders) {
		a.Fail(own, "cannot go with "+encoders)
	}
	return a.Has(encoders)
}

func handle(a *args.Args) lim.Handle { return lim.Handle(a.UintOr("id", 32, 0)) }

// raw gives LIM what [lim.Link] makes of a packet.
func raw(a *args.Args) func(*rig) {
	c := latargs.Raw(a)
	link, h := lim.Link{ARRDuration: a.DurationOr("duration", 0)}, handle(a)
	if a.Err() != nil {
		return nil
	}
	ev, err := linked(link, c, h)
	switch {
	case errors.Is(err, lim.ErrNoEvent):
		return func(*rig) {}
	case err != nil:
		a.Refuse(err)
	}
	return func(r *rig) { r.Send(ev) }
}

func linked(link lim.Link, c latargs.Command, h lim.Handle) (lim.Event, error) {
	b, err := c.Packet()
	if err != nil {
		return lim.Event{}, err
	}
	p, _, err := ccsds.Parse(b)
	if err != nil {
		return lim.Event{}, err
	}
	return link.Event(p, h)
}

// hasHandle reports whether an event's handle can come back in an effect.
func hasHandle(k lim.EventKind) bool {
	switch k {
	case lim.BootRTOS, lim.HoldEnter, lim.HoldExit, lim.LoadShed, lim.SafeMode, lim.SAAEnter, lim.SAAExit,
		lim.CalibrationComplete, lim.DiagnosticComplete, lim.PhysicsComplete,
		lim.PhysicsStop, lim.ToOAbort, lim.ARRAbort, lim.StatusRequest:
		return false
	}
	return true
}

// line words an event as a plan would.
func line(ev lim.Event) string {
	s := ev.Kind.String()
	switch ev.Kind {
	case lim.Elapse:
		return bind.Wait(ev.Duration)
	case lim.ARRResponse:
		s += " accepted=" + strconv.FormatBool(ev.Accepted)
		fallthrough
	case lim.ToOStart:
		s += " duration=" + args.FormatDuration(ev.Duration)
	}
	return s
}
