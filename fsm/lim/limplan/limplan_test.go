package limplan

import (
	"slices"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/lim"
	"github.com/tmtc/tmtc/fsm/plan"
)

func TestTimeline(t *testing.T) {
	const text = `main-feed-on
too-start duration=1m id=7
status-request
expect repoint_left=60s too=active
load-shed
expect shutdown=load-shed sent=lpa:stop2,ltc:stop
`
	var got []string
	sum, err := newBinding(lim.Config{}).Run(strings.NewReader(text), plan.Options{Row: func(r plan.Row) error {
		got = append(got, r.Effects...)
		return nil
	}})
	want := []string{
		"pig:main-feed", "report:quiescent", "lpa:too(id=7)", "report:too",
		"report(mode=too virtual=idle saa=false lci=idle ldf=idle lpa=running too=active arr=idle)",
		"lpa:stop2", "ltc:stop", "alert:shed-begin",
	}
	if err != nil || sum != (plan.Summary{Events: 4, Expects: 2}) || !slices.Equal(got, want) {
		t.Errorf("got %q, %+v, %v", got, sum, err)
	}
}

func TestDiagram(t *testing.T) {
	d, err := newBinding(lim.Config{}).Draw()
	if err != nil || len(d.Nodes) != 9 {
		t.Fatal(d.Nodes, err)
	}
	// Only the boot command leaves BOOT, and only safe mode enters it.
	for _, e := range d.Edges {
		only := func(e fsm.Edge, label string) bool { return slices.Equal(e.Labels, []string{label}) }
		if d.Nodes[e.From] == "boot" && !only(e, "boot") || d.Nodes[e.To] == "boot" && !only(e, "safe-mode + 5 s") {
			t.Errorf("%s to %s: %q", d.Nodes[e.From], d.Nodes[e.To], e.Labels)
		}
	}
}
