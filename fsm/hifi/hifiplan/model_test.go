package hifiplan

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tmtc/tmtc/fsm/hifi"
	"github.com/tmtc/tmtc/fsm/plan"
	"github.com/tmtc/tmtc/internal/args"
)

func TestVerify(t *testing.T) {
	if testing.Short() {
		t.Skip("explores the machine")
	}
	b := newBinding(hifi.Config{})
	other := newBinding(hifi.Config{RequireConfigured: true, RestartKeepsNotices: true, LateRefusal: true})
	other.Models = other.Models[1:] // the small one, to save time
	for _, b := range []*binding{b, other} {
		verdicts, err := b.Verify(nil)
		if err != nil || len(verdicts) != len(b.Models) {
			t.Fatal(len(verdicts), err)
		}
		for _, v := range verdicts {
			if !v.OK() || v.States < 10_000 {
				t.Errorf("%s: %+v", v.Name, v.Report)
			}
		}
	}
}

func TestLinesAreExact(t *testing.T) {
	b := newBinding(hifi.Config{})
	events := b.Models[1].Events(hifi.State{}, b.Models[0].Events(hifi.State{}, nil))
	for _, ev := range append(events, hifi.Event{Kind: hifi.LOOn, Ack: 6}) {
		words := strings.Fields(line(ev))
		i := slices.IndexFunc(b.Commands, func(c command) bool { return c.Name == words[0] })
		if a := args.Parse(words[1:]); ev.Kind != hifi.Elapse && (i < 0 || b.Commands[i].Event(a) != ev || a.Err() != nil) {
			t.Errorf("%q does not give %+v", words, ev)
		}
	}
}

func TestRouteWaitsAndShowsEveryStep(t *testing.T) {
	var got strings.Builder
	sum, err := newBinding(hifi.Config{}).Run(strings.NewReader("route mode=standby1\nroute mode=standby1\nroute mode=off"), plan.Options{
		Row: func(r plan.Row) error {
			if !strings.Contains(r.Event, "unit=wbs") && !strings.Contains(r.Event, "unit=hrs-v") {
				fmt.Fprintln(&got, r.Time, r.Event)
			}
			return nil
		},
	})
	const want = `0s route mode=standby1
0s power-on unit=icu
0s force-boot
0s notify unit=fcu on=true
0s notify unit=lcu on=true
1s power-on unit=lcu
4s notify unit=hrs-h on=true
5s power-on unit=hrs-h
5s route mode=standby1
5s route mode=off
5s notify unit=hrs-h on=false
6s power-off unit=hrs-h
9s notify unit=lcu on=false
10s power-off unit=lcu
10s power-off unit=icu
`
	if err != nil || sum != (plan.Summary{Events: 3, Time: 10 * time.Second}) || got.String() != want {
		t.Errorf("%+v, %v:\n%s", sum, err, &got)
	}
}
