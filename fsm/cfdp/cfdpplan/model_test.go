package cfdpplan

import (
	"slices"
	"strings"
	"testing"

	pdu "github.com/tmtc/tmtc/ccsds/cfdp"
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/cfdp"
	"github.com/tmtc/tmtc/fsm/internal/plantest"
)

// TestVerify leaves out the largest model, whose properties another has too.
func TestVerify(t *testing.T) {
	if testing.Short() {
		t.Skip("explores every model")
	}
	b := newBinding(Small(), cfdp.Step)
	b.Models = slices.DeleteFunc(b.Models, func(m model) bool { return m.Name == "gaps" })
	verdicts, err := b.Verify(nil)
	if err != nil || len(verdicts) != 5 {
		t.Fatal(len(verdicts), err)
	}
	for _, v := range verdicts {
		for _, f := range v.Findings {
			if !f.OK() {
				t.Errorf("%s: %s: %d witnesses\n%s", v.Name, f.Name, f.Witnesses, strings.Join(f.Trace, "\n"))
			}
		}
	}
}

// A fault stands between the world and the real machine.
type fault func(s cfdp.State, ev *cfdp.Event) (drop func(cfdp.Effect) bool)

func (f fault) step(s cfdp.State, ev cfdp.Event, dst []cfdp.Effect) (cfdp.State, []cfdp.Effect, fsm.Outcome) {
	drop := f(s, &ev)
	s, effects, out := cfdp.Step(s, ev, nil)
	if drop != nil {
		effects = slices.DeleteFunc(effects, drop)
	}
	return s, append(dst, effects...), out
}

// changes alters the events for which when is true.
func changes(when func(cfdp.State, cfdp.Event) bool, change func(*cfdp.Event)) fault {
	return func(s cfdp.State, ev *cfdp.Event) func(cfdp.Effect) bool {
		if when(s, *ev) {
			change(ev)
		}
		return nil
	}
}

func ignores(when func(cfdp.State, cfdp.Event) bool) fault {
	return changes(when, func(ev *cfdp.Event) { *ev = cfdp.Event{} })
}

func drops(when func(cfdp.State, cfdp.Event, cfdp.Effect) bool) fault {
	return func(s cfdp.State, ev *cfdp.Event) func(cfdp.Effect) bool {
		return func(f cfdp.Effect) bool { return when(s, *ev, f) }
	}
}

func is(k pdu.Kind) func(cfdp.State, cfdp.Event) bool {
	return func(_ cfdp.State, ev cfdp.Event) bool { return ev.Kind == cfdp.Receive && ev.PDU.Kind == k }
}

// TestPlantedFaults has at least one faulty machine for each property.
func TestPlantedFaults(t *testing.T) {
	if testing.Short() {
		t.Skip("explores a model for each")
	}
	type state = cfdp.State
	type event = cfdp.Event
	plain := scope{files: []cfdp.Message{class2(1)}}
	damaging, suspended := plain, plain
	damaging.damage, suspended.suspend = true, true
	all := slices.Concat(common(), acknowledging(), checking(), repairing(), suspending())
	caught := map[string]bool{}
	for _, c := range []struct {
		name, property string
		scope          scope
		machine        stepFunc
	}{
		{"no checksum is compared", "when the receiver has kept", damaging,
			changes(is(pdu.KindMetadata), func(ev *event) { ev.PDU.ChecksumType = pdu.Null }).step},
		{"data is not stored, and no checksum shows it", "when the receiver has kept", scope{files: []cfdp.Message{unchecked(class2(1))}},
			drops(func(_ state, _ event, f cfdp.Effect) bool { return f.Kind == cfdp.Store }).step},
		{"any Finished is success", "when either end reports", plain,
			changes(is(pdu.KindFinished), func(ev *event) { ev.PDU = cfdp.Message{Kind: pdu.KindFinished, FileStatus: pdu.FileKept} }).step},
		{"Finished is awaited for ever", "while a transaction is open", plain,
			ignores(func(s state, ev event) bool { return s.Phase() == cfdp.AwaitingFinished && ev.Kind == cfdp.Elapse }).step},
		{"a late PDU opens the transaction again", "once an end is done", plain,
			func(s state, ev event, dst []cfdp.Effect) (state, []cfdp.Effect, fsm.Outcome) {
				if s.Phase() == cfdp.Done && is(pdu.KindMetadata)(s, ev) {
					s = cfdp.New(Small())
				}
				return cfdp.Step(s, ev, dst)
			}},
		{"a repeated EOF is not acknowledged", "when an EOF or Finished", plain,
			drops(func(s state, _ event, f cfdp.Effect) bool {
				return s.Phase() == cfdp.Finishing && f.PDU.Kind == pdu.KindACK
			}).step},
		{"a cancelling EOF is not answered", "when an EOF or Finished", plain,
			drops(func(_ state, _ event, f cfdp.Effect) bool {
				return f.PDU.Directive == pdu.KindEOF && f.PDU.Condition != pdu.NoError
			}).step},
		{"data before the Metadata is not stored", "when the receiver reports a checksum", plain,
			drops(func(s state, _ event, f cfdp.Effect) bool { return s.Phase() == cfdp.Idle && f.Kind == cfdp.Store }).step},
		{"the tail is not asked for", "when the receiver sends NAKs", plain,
			drops(func(s state, _ event, f cfdp.Effect) bool { return f.Kind == cfdp.Ask && f.Range.End > s.Progress() }).step},
		{"NAKs are not answered after the ACK", "when a NAK reaches", plain,
			ignores(func(s state, ev event) bool { return s.Phase() == cfdp.AwaitingFinished && ev.Kind == cfdp.Asked }).step},
		{"a tail that comes after the EOF is lost", "while the sender has not", plain,
			ignores(func(s state, ev event) bool { return is(pdu.KindFileData)(s, ev) && len(slices.Collect(s.Gaps)) > 0 }).step},
		{"an EOF ends a suspension for one step", "while an end stays", suspended,
			func(s state, ev event, dst []cfdp.Effect) (_ state, _ []cfdp.Effect, out fsm.Outcome) {
				if !s.Suspended() || !is(pdu.KindEOF)(s, ev) {
					return cfdp.Step(s, ev, dst)
				}
				for _, ev := range []event{{Kind: cfdp.Resume}, ev, {Kind: cfdp.Suspend}} {
					s, dst, _ = cfdp.Step(s, ev, dst)
				}
				return s, dst, out
			}},
		{"resuming sends no NAK", "when a receiver that knows", suspended,
			drops(func(_ state, ev event, _ cfdp.Effect) bool { return ev.Kind == cfdp.Resume }).step},
	} {
		p, quick := plantest.Named(t, all, c.property), Small()
		quick.ACKLimit, quick.NAKLimit = 1, 1
		b := newBinding(quick, c.machine)
		b.Models = []model{{Events: c.scope.events, Properties: []property{p}}}
		verdicts, err := b.Verify(nil) // which also runs the plan that shows the fault
		if caught[p.Name] = true; err != nil || !verdicts[0].Findings[0].Broken {
			t.Errorf("%s: not caught: %v", c.name, err)
		}
	}
	if len(caught) != len(all) {
		t.Errorf("%d of %d properties have a planted fault", len(caught), len(all))
	}
}

func TestPlanMistakes(t *testing.T) {
	plantest.Problems(t, New(Small()), "put size=1", map[string]string{
		"put size=9":                        "more than 8",
		"put":                               "already has a transaction",
		"deliver pdu=data start=1":          "no such PDU",
		"lose pdu=eof start=1":              "only for data and nak",
		"lose pdu=data end=1":               "only for nak",
		"lose pdu=nak condition=inactivity": "only for eof",
		"deliver pdu=eof":                   "",
		"expect receiver_result=delivered":  "",
	})
}

func FuzzPlan(f *testing.F) {
	plantest.Seeds(f, "cfdp")
	f.Fuzz(func(t *testing.T, text []byte) { plantest.Check(t, New(Small()), text) })
}
