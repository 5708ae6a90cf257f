package hifiplan

import (
	"slices"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/fsm/hifi"
	"github.com/tmtc/tmtc/internal/args"
)

func TestVerify(t *testing.T) {
	if testing.Short() {
		t.Skip("explores the machine")
	}
	b := New(hifi.Config{})
	other := New(hifi.Config{RequireConfigured: true, RestartKeepsNotices: true, LateRefusal: true})
	other.Models = other.Models[1:] // the small one, to save time
	for _, b := range []*Binding{b, other} {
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
	b := New(hifi.Config{})
	events := b.Models[1].Events(hifi.State{}, b.Models[0].Events(hifi.State{}, nil))
	for _, ev := range append(events, hifi.Event{Kind: hifi.LOOn, Ack: 6}) {
		words := strings.Fields(line(ev))
		i := slices.IndexFunc(b.Commands, func(c command) bool { return c.Name == words[0] })
		if a := args.Parse(words[1:]); ev.Kind != hifi.Elapse && (i < 0 || b.Commands[i].Event(a) != ev || a.Err() != nil) {
			t.Errorf("%q does not give %+v", words, ev)
		}
	}
}
