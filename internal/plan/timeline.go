package plan

import (
	"fmt"
	"time"

	"github.com/tmtc/tmtc/fsm"
)

// A Source is the cause of a row of the timeline.
type Source string

// The sources.
const (
	FromPlan     Source = "plan"
	FromTimer    Source = "timer"    // a deadline of the machine
	FromHardware Source = "hardware" // an answer of the simulated hardware
	FromFold     Source = "fold"     // the net changes of steps that are not shown
)

// A Row is one entry of the timeline.
type Row struct {
	Time    time.Duration
	Line    int
	Source  Source
	Event   string // as a plan would write it; for a fold, how much it hides
	Outcome fsm.Outcome
	Changes []Change
	Effects []string
}

// A Change is a key's move from one value to another.
type Change struct{ Key, From, To string }

// foldAfter is how many rows one line may put in the timeline.
const foldAfter = 100

// announce shows the present line if no step has done so.
func (r *Rig[S, E, F]) announce() {
	if r.text != "" && r.o.Row != nil {
		r.emit(Row{Source: FromPlan, Event: r.text, Changes: r.changes()})
		r.text = ""
	}
}

// show puts a step in the timeline, unless it has nothing to tell.
func (r *Rig[S, E, F]) show(ev E, from Source, out fsm.Outcome) {
	if r.o.Row == nil {
		return
	}
	if r.rows >= foldAfter && !r.o.Unfold {
		r.folded++
		return
	}
	row := Row{Source: from, Outcome: out, Changes: r.changes()}
	for _, f := range r.effects {
		if s := r.b.Effect(f); s != "" {
			row.Effects = append(row.Effects, s)
		}
	}
	switch {
	case from == FromPlan && r.text != "":
		row.Event, r.text = r.text, ""
	case from != FromTimer:
		row.Event = r.b.Line(ev)
	}
	if row.Event != "" || out.Result != fsm.Accepted || len(row.Changes)+len(row.Effects) > 0 {
		r.emit(row)
	}
}

// closeLine shows what the present line has changed out of sight.
func (r *Rig[S, E, F]) closeLine() {
	if r.o.Row == nil {
		return
	}
	row := Row{Source: FromTimer, Changes: r.changes()}
	if r.folded > 0 {
		row.Source, row.Event, row.Outcome = FromFold, fmt.Sprintf("%d more steps", r.folded), r.outcome
	}
	if r.folded+len(row.Changes) > 0 {
		r.emit(row)
	}
}

func (r *Rig[S, E, F]) changes() (list []Change) {
	for i := range r.b.Keys {
		k := &r.b.Keys[i]
		if k.quiet {
			continue
		}
		if v := k.get(r.state); v != r.shown[i] {
			list = append(list, Change{k.name, k.format(r.shown[i]), k.format(v)})
			r.shown[i] = v
		}
	}
	return list
}

func (r *Rig[S, E, F]) emit(row Row) {
	row.Time, row.Line = r.now, r.line
	if r.rows++; r.err == nil {
		r.err = r.o.Row(row)
	}
}
