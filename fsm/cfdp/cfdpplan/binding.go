package cfdpplan

import (
	"fmt"
	"time"

	pdu "github.com/tmtc/tmtc/ccsds/cfdp"
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/cfdp"
	"github.com/tmtc/tmtc/fsm/internal/bind"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/enum"
)

type (
	binding    = bind.Binding[world, event, effect]
	command    = bind.Command[world, event, effect]
	rig        = bind.Rig[world, event, effect]
	transition = fsm.Transition[world, event, effect]
)

var ready = event{action: direct, inner: cfdp.Event{Kind: cfdp.Ready}}

func newBinding(c cfdp.Config, machine stepFunc) *binding {
	c.Segment = 1
	losses := map[name]uint64{} // how many more of each PDU the link is to lose
	return &binding{
		Start: func() world {
			clear(losses)
			return world{ends: [2]cfdp.State{cfdp.New(c), cfdp.New(c)}}
		},
		Step:     (&stepper{machine: machine}).step,
		Deadline: world.deadline,
		Elapse:   func(d time.Duration) event { return event{inner: cfdp.Event{Duration: d}} },
		Commands: commands(losses),
		Keys:     keys(),
		Line:     line,
		Effect: func(f effect) string {
			if f.Kind == 0 {
				return ""
			}
			return sideNames[f.side] + ":" + f.String()
		},
		Sent: func(f effect) string {
			if f.Kind != cfdp.Send {
				return ""
			}
			return name{kind: f.PDU.Kind, directive: f.PDU.Directive}.word()
		},
		SentNames: kindNames,
		React: func(r *rig, f effect) {
			switch n, sent := nameOf(f.Effect); {
			case f.Kind == 0:
				r.Cancel(func(ev event) bool { return ev == ready })
				r.Send(ready)
			case sent && losses[n] > 0:
				losses[n]--
			case sent:
				r.Send(event{action: deliver, pdu: n})
			}
		},
		Troubles: troubles,
		Models:   models(),
		Diagram:  diagram(),
	}
}

func commands(losses map[name]uint64) []command {
	end := func(a *args.Args) side { return side(a.Choice("end", sideNames)) }
	user := func(k cfdp.EventKind, doc string) command {
		return command{Name: k.String(), Doc: doc, Event: func(a *args.Args) event {
			return event{action: direct, side: end(a), inner: cfdp.Event{Kind: k}}
		}}
	}
	return []command{
		{Name: "put", Doc: "start to send a file of 0 to 8 segments", Event: put},
		user(cfdp.Cancel, "end the transaction"),
		user(cfdp.Suspend, "stop one end's timers, and all but its ACKs"),
		user(cfdp.Resume, "undo suspend"),
		{Name: "lose", Doc: "the link loses the next copies of a PDU", Action: func(a *args.Args) func(*rig) {
			n, count := pduName(a), a.UintOr("count", 32, 1)
			return func(*rig) { losses[n] = count }
		}},
		{Name: "send", Doc: "the link takes one segment", Event: func(*args.Args) event { return ready }},
		{Name: "deliver", Doc: "a PDU that was sent arrives, perhaps again", Event: func(a *args.Args) event {
			return event{action: deliver, pdu: pduName(a)}
		}},
		{Name: "damage", Doc: "a segment that was sent arrives changed", Event: func(a *args.Args) event {
			return event{action: damage, pdu: name{kind: pdu.KindFileData, start: segments(a, "start", 0)}}
		}},
		{Name: "expire", Doc: "time passes at one end only, up to its next timer", Event: func(a *args.Args) event {
			return event{action: expire, side: end(a)}
		}},
	}
}

var checksumNames = []string{pdu.CRC32: "crc32", pdu.Null: "null"}

func put(a *args.Args) event {
	return event{action: direct, inner: cfdp.Event{Kind: cfdp.Put, PDU: cfdp.Message{
		Size:           uint64(segments(a, "size", 3)),
		Unacknowledged: a.ChoiceOr("class", []string{"", "1", "2"}, 2) == 1,
		Closure:        a.BoolOr("closure", false),
		ChecksumType:   pdu.ChecksumType(a.ChoiceOr("checksum", checksumNames, int(pdu.CRC32))),
	}}}
}

func segments(a *args.Args, key string, def uint64) uint8 {
	n := a.UintOr(key, 8, def)
	if n > maxSegments {
		a.Fail(key, "is more than 8")
	}
	return uint8(n)
}

func pduName(a *args.Args) name {
	n := kinds[a.Choice("pdu", kindNames)]
	n.start, n.end = segments(a, "start", 0), segments(a, "end", 0)
	n.condition = pdu.Condition(a.ChoiceOr("condition", conditionNames(), 0))
	ranged := n.kind == pdu.KindNAK || n.kind == pdu.KindFileData
	switch {
	case n.start > 0 && !ranged:
		a.Fail("start", "is only for data and nak")
	case n.end > 0 && n.kind != pdu.KindNAK:
		a.Fail("end", "is only for nak")
	case n.condition != pdu.NoError && (ranged || n.kind == pdu.KindMetadata):
		a.Fail("condition", "is only for eof, finished and their ACKs")
	}
	return n
}

// conditionNames leaves out the numbers that the standard does not use.
func conditionNames() []string {
	names := enum.Names(pdu.CancelRequested)
	clear(names[pdu.UnsupportedChecksum+1 : pdu.CancelRequested])
	return names
}

func line(ev event) string {
	switch {
	case ev.action == wait:
		return bind.Wait(ev.inner.Duration)
	case ev.action == expire:
		return "expire end=" + sideNames[ev.side]
	case ev.action == deliver:
		return "deliver " + ev.pdu.String()
	case ev.action == damage:
		return fmt.Sprintf("damage start=%d", ev.pdu.start)
	case ev == ready:
		return "send"
	case ev.inner.Kind != cfdp.Put:
		return ev.inner.Kind.String() + " end=" + sideNames[ev.side]
	}
	m := ev.inner.PDU
	s := fmt.Sprintf("put size=%d", m.Size)
	if m.Unacknowledged {
		s += fmt.Sprintf(" class=1 closure=%t", m.Closure)
	}
	if m.ChecksumType != pdu.CRC32 {
		s += " checksum=" + m.ChecksumType.String()
	}
	return s
}

func keys() (list []bind.Key[world]) {
	// A result's index is its condition, or one of these behind the conditions.
	const none, delivered = int(pdu.CancelRequested) + 1, int(pdu.CancelRequested) + 2
	results := append(conditionNames(), "none", "delivered")
	results[pdu.NoError] = cfdp.Result{}.String()
	for s, end := range sideNames {
		list = append(list,
			bind.Enum(end, cfdp.Done, func(w world) cfdp.Phase { return w.ends[s].Phase() }),
			bind.Choice(end+"_result", results, func(w world) int {
				switch r, settled := w.ends[s].Result(); {
				case !settled:
					return none
				case r.Delivered():
					return delivered
				default:
					return int(r.Condition)
				}
			}),
			bind.Bool(end+"_suspended", func(w world) bool { return w.ends[s].Suspended() }),
		)
	}
	return append(list,
		bind.Number("missing", func(w world) (n uint64) {
			for r := range w.ends[receiver].Gaps {
				n += r.End - r.Start
			}
			return n
		}),
		bind.Bool("kept", func(w world) bool { return w.kept }),
	)
}

// troubles names the faults of a step.
func troubles(t *transition, dst []bind.Trouble) []bind.Trouble {
	for _, f := range t.Effects {
		if end := sideNames[f.side]; f.Kind == cfdp.Fault {
			dst = append(dst, bind.Failed(fmt.Sprintf("the %s raised the fault %v", end, f.Condition), end, end+"_result", end+"_suspended"))
		}
	}
	return dst
}
