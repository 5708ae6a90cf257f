package bind

import (
	"fmt"
	"slices"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/plan"
)

// foldAfter is how many rows one line may put in the timeline, by default.
const foldAfter = 100

// announce shows the present line if no step has done so.
func (r *Rig[S, E, F]) announce() {
	if r.text != "" && r.o.Row != nil {
		r.emit(plan.Row{Source: plan.FromPlan, Event: r.text, Changes: r.changes()})
		r.rows, r.text = r.rows+1, ""
	}
}

// show puts a step in the timeline, unless it has nothing to tell. News of
// something wrong is never folded.
func (r *Rig[S, E, F]) show(ev E, from plan.Source, out fsm.Outcome, news bool) {
	if r.o.Row == nil {
		return
	}
	count := &r.rows
	if r.isRoutine(from, out) {
		count = &r.routine
	}
	if *count >= r.o.FoldAfter && !r.o.Unfold && !news {
		r.folded++
		return
	}
	row := plan.Row{Source: from, Outcome: out, Changes: r.changes()}
	for _, f := range r.last.Effects {
		if s := r.b.Effect(f); s != "" {
			row.Effects = append(row.Effects, s)
		}
	}
	switch {
	case from == plan.FromPlan && r.text != "":
		row.Event, r.text = r.text, ""
	case from != plan.FromTimer:
		row.Event = r.b.Line(ev)
	}
	if row.Event != "" || out.Result != fsm.Accepted || len(row.Changes)+len(row.Effects) > 0 {
		*count++
		r.emit(row)
	}
}

// isRoutine reports whether the last step has nothing to show but periodic effects.
func (r *Rig[S, E, F]) isRoutine(from plan.Source, out fsm.Outcome) bool {
	if r.b.Periodic == nil || from == plan.FromPlan || out.Result != fsm.Accepted {
		return false
	}
	if slices.ContainsFunc(r.last.Effects, func(f F) bool { return !r.b.Periodic(f) && r.b.Effect(f) != "" }) {
		return false
	}
	for i := range r.b.Keys {
		if k := &r.b.Keys[i]; !k.quiet && k.get(r.state) != r.shown[i] {
			return false
		}
	}
	return true
}

// showsRoutine reports whether the timeline still wants the periodic effects that Skip would pass.
func (r *Rig[S, E, F]) showsRoutine() bool {
	return r.b.Periodic != nil && r.o.Row != nil && (r.o.Unfold || r.routine < r.o.FoldAfter && r.steps < 100*r.o.FoldAfter)
}

// closeLine shows what the present line has changed out of sight.
func (r *Rig[S, E, F]) closeLine() {
	if r.o.Row == nil {
		return
	}
	row := plan.Row{Source: plan.FromTimer, Changes: r.changes()}
	if r.folded > 0 {
		row.Source, row.Event, row.Outcome = plan.FromFold, fmt.Sprintf("%d more steps", r.folded), r.outcome
	}
	if r.folded+len(row.Changes) > 0 {
		r.emit(row)
	}
}

func (r *Rig[S, E, F]) changes() (list []plan.Change) {
	for i := range r.b.Keys {
		k := &r.b.Keys[i]
		if k.quiet {
			continue
		}
		if v := k.get(r.state); v != r.shown[i] {
			list = append(list, plan.Change{Key: k.name, From: k.format(r.shown[i]), To: k.format(v)})
			r.shown[i] = v
		}
	}
	return list
}

func (r *Rig[S, E, F]) emit(row plan.Row) {
	row.Time, row.Line = r.now, r.line
	if r.err == nil {
		r.err = r.o.Row(row)
	}
}
