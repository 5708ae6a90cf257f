package bind

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/text"
)

const (
	resultKey   = "result"
	sentKey     = "sent"
	nothingSent = "none"
)

// expect checks the state, and the result and effects of the last event.
func (r *runner[S, E, F]) expect(line int, words []string) {
	var wrong, faults []string
	list := clauses(words)
	for _, c := range list {
		wrong = append(wrong, r.compare(c)...)
	}
	for _, c := range list {
		wrong = append(r.compareResult(c), wrong...)
		if err := c.Err(); err != nil {
			faults = append(faults, err.Error())
		}
	}
	if r.excuse || len(wrong)+len(faults) > 0 || len(words) == 0 {
		r.settle() // now, to keep the problems in the order of their lines
	}
	switch {
	case len(faults) > 0:
		r.invalid(line, "expect: "+strings.Join(faults, "; "))
	case len(words) == 0:
		r.invalid(line, "expect needs at least one key=value")
	case !r.skipped:
		r.summary.Expects++
		for _, message := range wrong {
			r.fail(line, message)
		}
	}
}

// compareResult is compare for the key result. It comes last, since an event whose
// troubles the other keys have excused may be expected to be accepted. A wait may
// not, as it has no result but that of its troubles.
func (r *runner[S, E, F]) compareResult(c clause) (wrong []string) {
	if !c.has(resultKey, false) {
		return nil
	}
	got, want := r.outcome.Result, fsm.Result(c.Choice(resultKey, resultNames()))
	if c.op == equal && want == fsm.Accepted && !r.troubled() && !text.SameName(r.name, "wait") {
		got = r.own
	}
	holds := c.op.holds(int64(got), int64(want))
	if c.op == equal || want == fsm.Accepted {
		r.excuse = false
		r.doubts = slices.DeleteFunc(r.doubts, func(d doubt) bool {
			if d.line != r.line {
				return d.span == nextRefusal && r.own == fsm.Rejected
			}
			return d.coveredBy(got) || !holds // a wrong result is reported once, here
		})
	}
	if holds {
		return nil
	}
	return []string{c.differs(resultKey, r.outcome.String(), want.String())}
}

// compare makes the checks of a clause, and returns a message for each that fails.
func (r *runner[S, E, F]) compare(c clause) (wrong []string) {
	for _, k := range r.b.Keys {
		if !c.has(k.name, k.kind != nameKey) {
			continue
		}
		got, want := k.get(r.state), args.Get(c.Args, k.name, k.parse)
		if !c.op.holds(got, want) {
			wrong = append(wrong, c.differs(k.name, k.format(got), k.format(want)))
		}
		r.excuseBy(check{k.name, c.op, want})
	}
	if r.b.Sent != nil && c.has(sentKey, false) {
		if want := args.Get(c.Args, sentKey, r.parseSent); slices.Equal(r.sent, want) != (c.op == equal) {
			wrong = append(wrong, c.differs(sentKey, abridge(r.sent), abridge(want)))
		}
		if c.op == equal {
			r.excuseBy(check{key: sentKey, op: equal})
		}
	}
	return wrong
}

func (r *runner[S, E, F]) excuseBy(c check) {
	shown := func(d doubt) bool {
		// The effects of an earlier line are not in sent, and no key tells of a refusal that did not come.
		return d.shownBy(c) && (d.line == r.line || c.key != sentKey && d.span != nextRefusal)
	}
	r.doubts, r.unfinished = slices.DeleteFunc(r.doubts, shown), slices.DeleteFunc(r.unfinished, shown)
}

func (r *runner[S, E, F]) parseSent(list string) (names []string, err error) {
	if text.SameName(list, nothingSent) {
		return nil, nil
	}
	for name := range strings.SplitSeq(list, ",") {
		i := slices.IndexFunc(r.b.SentNames, func(n string) bool { return text.SameName(n, name) })
		switch {
		case name == "":
			return nil, errors.New("lacks a name; give effects with commas between them, or " + nothingSent)
		case text.SameName(name, nothingSent):
			return nil, errors.New("has " + nothingSent + " in a list; it must stand alone")
		case i < 0:
			// The timeline shows more effects than sent lists, so the name may be a real one.
			hint := text.Suggest(name, append([]string{nothingSent}, r.b.SentNames...))
			return nil, fmt.Errorf("names %s, which is not an effect that sent lists%s", text.Quote(name), hint)
		}
		names = append(names, r.b.SentNames[i])
	}
	return names, nil
}

func formatSent(names []string) string {
	if len(names) == 0 {
		return nothingSent
	}
	return strings.Join(names, ",")
}

// abridge keeps the effects of a long wait from flooding a message.
func abridge(names []string) string {
	if len(names) > 40 {
		return formatSent(names[:40]) + ",..."
	}
	return formatSent(names)
}
