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
	"github.com/tmtc/tmtc/mil1553/lat"
)

type rig = bind.Rig[world, lim.Event, lim.Effect]

// lookup gives plans the catalogue's mnemonics. A telecommand has the name of its event.
func lookup(name string) (string, bool) {
	op, ok := lat.LookupOpcode(name)
	return op.String(), ok
}

func commands(link lim.Link) (list []command) {
	for k := lim.Elapse + 1; k <= lim.StatusRequest; k++ {
		list = append(list, command{Name: k.String(), Action: func(a *args.Args) func(*rig) {
			ev, c := event(k, a)
			return func(r *rig) {
				if !isMessage(k) {
					transmit(r, func() (telecommand, error) { return c.carrying(ev, link) })
				}
				r.Send(ev)
			}
		}})
	}
	for op := range lat.Opcodes {
		if slices.ContainsFunc(list, func(c command) bool { return c.Name == op.String() }) {
			continue
		}
		list = append(list, command{Name: op.String(), Doc: "does nothing to LIM", Action: func(a *args.Args) func(*rig) {
			return byPacket(a, link, payload(op, a), 0)
		}})
	}
	return append(list, command{Name: "raw", Doc: "a telecommand by its numbers", Action: func(a *args.Args) func(*rig) {
		c, link := readRaw(a), link
		link.ARRDuration = a.DurationOr("duration", link.ARRDuration)
		return byPacket(a, link, c, handle(a))
	}})
}

// payload reads the encoder's keys, none of which a plan needs: one that is left
// out is zero. They must make a packet.
func payload(op lat.Opcode, a *args.Args) (c telecommand) {
	a.Optional(func() { c = readCommand(op, a, nil) })
	if _, err := c.packet(); err != nil {
		a.Refuse(err)
	}
	return c
}

// event reads a line. The command has no code if that is not public.
func event(k lim.EventKind, a *args.Args) (lim.Event, telecommand) {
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
	var c telecommand
	if !isMessage(k) {
		op, _ := lat.LookupOpcode(k.String())
		c = payload(op, a)
	}
	switch m := c.message.(type) {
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
	return ev, c
}

// replaced reports whether the line has the encoder's key in place of the plan's own.
func replaced(a *args.Args, own, encoders string) bool {
	if a.Has(own) && a.Has(encoders) {
		a.Fail(own, "cannot go with "+encoders)
	}
	return a.Has(encoders)
}

func handle(a *args.Args) lim.Handle { return lim.Handle(a.UintOr("id", 32, 0)) }

// byPacket gives LIM what the link makes of a packet, if anything.
func byPacket(a *args.Args, link lim.Link, c telecommand, h lim.Handle) func(*rig) {
	ev, err := linked(link, c, h)
	if err != nil && !errors.Is(err, lim.ErrNoEvent) && a.Err() == nil {
		a.Refuse(err)
	}
	return func(r *rig) {
		if transmit(r, c.asIs); err == nil {
			r.Send(ev)
		}
	}
}

func linked(link lim.Link, c telecommand, h lim.Handle) (lim.Event, error) {
	b, err := c.packet()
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
