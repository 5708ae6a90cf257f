package hifiplan

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/hifi"
	"github.com/tmtc/tmtc/fsm/hifi/internal/link"
	"github.com/tmtc/tmtc/fsm/internal/bind"
	"github.com/tmtc/tmtc/fsm/plan"
	"github.com/tmtc/tmtc/hifitc"
)

// A sender gives a plan's orders to the machine, and their packets to the compiler.
type sender struct {
	link *link.Link

	// manual has the parameters that the manual names, under numbers that are never
	// sent. It lets a plan with no table say what it copies and checks.
	manual *link.Link

	loads    link.Loads
	settings settings
}

func newSender(c hifitc.Config) *sender {
	p := func(name string) hifitc.Param { return hifitc.Param{Name: name, Bits: 32} }
	t := new(hifitc.Table)
	t.Define(hifitc.OpCopyMemory, hifitc.Function{Activity: 1}, p("direction"), p("destination"), p("length"))
	t.Define(hifitc.OpCheckPMMemory, hifitc.Function{Activity: 2}, p("start"), p("end"), p("crc"))
	return &sender{link: link.New(c), manual: link.New(hifitc.Config{Table: t}), settings: settings{}}
}

// begin prepares for a plan that starts in state.
func (s *sender) begin(state hifi.State) hifi.State {
	s.loads.Clear()
	clear(s.settings)
	return state
}

// note follows a command that was carried out in state.
func (s *sender) note(state hifi.State, r *link.Reading) {
	s.loads.Note(state, r)
	s.settings.note(s.link.Fields(r.Op), r)
}

// undefined names the numbers that the table lacks for op, if there are any.
func (s *sender) undefined(op hifitc.Opcode) error {
	if service, _ := op.Service(); service != 8 {
		return nil
	}
	_, _, err := s.link.Table.Lookup(op, nil)
	return err
}

// linkOf returns the link that has the keys of op.
func (s *sender) linkOf(op hifitc.Opcode) *link.Link {
	if hifitc.OpCopyMemory <= op && op <= hifitc.OpCheckPMMemory && s.undefined(op) != nil {
		return s.manual
	}
	return s.link
}

func (s *sender) step(r *rig, ev hifi.Event) {
	if r.State().Mode() <= hifi.Rescue {
		s.loads.Clear()
	}
	r.Send(ev)
}

// send carries out an order. A telecommand that is given by its name or numbers
// means what its packet does, where the table is enough to make one.
func (s *sender) send(r *rig, o order) {
	state, events := r.State(), []hifi.Event{o.ev}
	if _, ok := o.ev.Telecommand(); !ok {
		s.step(r, o.ev)
		return
	}
	reading, err := s.reading(state, o)
	if err == nil && o.ev.Kind == hifi.Command && o.ev.Unit == 0 {
		events = reading.AppendEvents(nil, state, &s.loads)
	}
	s.transmit(r, o, events)
	for _, ev := range events {
		s.step(r, ev)
	}
	if _, result := after(state, events); err == nil && result <= fsm.Warned {
		s.note(state, &reading)
	}
}

var errTwins = errors.New("the command table gives another command the same numbers")

// reading returns the packet of an order as the instrument would read it.
func (s *sender) reading(state hifi.State, o order) (link.Reading, error) {
	packet, err := s.packet(state, o, hifitc.Header{Ack: o.ev.Ack})
	if err != nil {
		return link.Reading{}, err
	}
	op, _ := o.ev.Telecommand()
	l := s.linkOf(op)
	tc, _, err := l.ParseCommand(packet)
	if err == nil && tc.Op == 0 && op != 0 {
		err = errTwins
	}
	return l.Read(tc), err
}

// after returns the state that events lead to, and their worst result.
func after(state hifi.State, events []hifi.Event) (_ hifi.State, worst fsm.Result) {
	var effects [8]hifi.Effect
	for _, ev := range events {
		var out fsm.Outcome
		state, _, out = hifi.Step(state, ev, effects[:0])
		worst = max(worst, out.Result)
	}
	return state, worst
}

// transmit compiles an order, which the machine is about to take as events.
func (s *sender) transmit(r *rig, o order, events []hifi.Event) {
	state := r.State()
	want, result := after(state, events)
	parts := []order{o}
	if o.ev.Kind == hifi.LOOn && result == fsm.Accepted && !state.Configured(hifi.LCU) {
		parts = []order{o, o, o}
		parts[0].ev = hifi.Event{Kind: hifi.Command, Op: hifitc.OpLCUNominal, Ack: o.ev.Ack}
		parts[1].ev = hifi.Event{Kind: hifi.Command, Op: hifitc.OpConfigureLCUBand, Ack: o.ev.Ack}
		parts[1].counted, parts[2].counted = false, false
	}
	var meant []hifi.Event
	for i, part := range parts {
		r.Transmit(func(counts bind.Counts) (c plan.Command, err error) {
			op, _ := part.ev.Telecommand()
			reading, err := s.reading(state, part)
			if err = cmp.Or(s.undefined(op), s.lacking(part), err); err != nil {
				return c, err
			}
			meant = reading.AppendEvents(meant, state, &s.loads)
			if got, gotResult := after(state, meant); i == len(parts)-1 && (got != want || gotResult != result) {
				return c, fmt.Errorf("here its packet, %v, would not do what the line does", op)
			}
			h := hifitc.Header{Source: part.source, Count: uint16(counts[int(part.source)]), Ack: part.ev.Ack}
			if part.counted {
				h.Count = part.count
			}
			counts.Use(int(h.Source), int(h.Count), hifitc.MaxCount+1)
			c.Count, c.Counted = int(h.Count), true
			_, c.Defaults = s.complete(state, part)
			c.Bytes, err = s.packet(state, part, h)
			return c, err
		})
	}
}
