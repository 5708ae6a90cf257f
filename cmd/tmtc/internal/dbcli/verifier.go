package dbcli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
	"github.com/tmtc/tmtc/mdb"
)

func listVerifiers(w *report.Writer, all []mdb.Verifier) {
	if !w.JSON() {
		for _, v := range all {
			w.Phrase("  verify "+v.Stage.String(), verifierPhrase(v))
		}
		return
	}
	if len(all) == 0 {
		return
	}
	w.List("verifiers")
	for _, v := range all {
		w.Item()
		w.String("stage", v.Stage.String())
		writeVerifier(w, v)
		w.Close()
	}
	w.Close()
}

func writeVerifier(w *report.Writer, v mdb.Verifier) {
	switch {
	case v.Unusable != nil:
		w.String("unusable", v.Unusable.Error())
		return
	case v.Container != nil:
		w.String("container", v.Container.Name)
	default:
		w.String("condition", condition(v.When))
	}
	w.Float("start_seconds", v.Start.Seconds(), -1, "")
	w.Float("stop_seconds", v.Stop.Seconds(), -1, "")
	w.Bool("from_release", v.FromRelease)
}

func verifierPhrase(v mdb.Verifier) string {
	if v.Unusable != nil {
		return "unusable: " + v.Unusable.Error()
	}
	from := "the verifier before"
	if v.FromRelease {
		from = "release"
	}
	window := fmt.Sprintf("; %v to %v after %s", v.Start, v.Stop, from)
	if v.Container != nil {
		return "container " + v.Container.Name + window
	}
	return condition(v.When) + window
}

var operators = [...]string{
	mdb.Equal: " == ", mdb.NotEqual: " != ", mdb.Less: " < ", mdb.LessOrEqual: " <= ",
	mdb.Greater: " > ", mdb.GreaterOrEqual: " >= ", mdb.And: " and ", mdb.Or: " or ",
}

// condition writes a prepared condition for people.
func condition(c *mdb.Condition) string {
	switch {
	case c.Op == mdb.And || c.Op == mdb.Or:
		terms := make([]string, len(c.Terms))
		for i, t := range c.Terms {
			if terms[i] = condition(t); len(t.Terms) > 0 {
				terms[i] = "(" + terms[i] + ")"
			}
		}
		return strings.Join(terms, operators[c.Op])
	case c.Other != nil:
		return operand(&c.Ref) + operators[c.Op] + operand(c.Other)
	}
	ref, value := &c.Ref, c.Value.String()
	if n, ok := c.Value.Int(); ok && ref.Raw && ref.Target().Type.Calibrator == nil {
		t := ref.Target().Type // Prepare has made a raw value of a label that has just one
		if i := slices.IndexFunc(t.Labels, func(l mdb.Label) bool { return l.Min == n && l.Max == n }); i >= 0 {
			value += " (" + t.Labels[i].Text + ")"
		}
	}
	return operand(ref) + operators[c.Op] + value
}

// operand tells an argument, which has no path, from a parameter of the same name.
func operand(r *mdb.Ref) string {
	p := r.Target()
	name := p.Name
	if r.Parameter.Path == "" {
		name = "argument " + name
	}
	if r.Raw && converts(p.Type) {
		return "raw(" + name + ")"
	}
	return name
}

// converts reports whether the engineering values of t may differ from its raw values.
func converts(t *mdb.Type) bool {
	return t.Class != mdb.Number || t.Calibrator != nil || len(t.Contexts) > 0
}
