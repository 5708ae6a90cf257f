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

const nothingSent = "none"

// expect checks the state, and the result and effects of the last event.
func (r *runner[S, E, F]) expect(line int, a *args.Args) {
	var wrong []string
	differs := func(key, got, want string) {
		wrong = append(wrong, fmt.Sprintf("expected %s=%s, got %s", key, want, got))
	}
	if a.Has("result") {
		r.excuse = false // a wrong result is reported once, here
		if want := fsm.Result(a.Choice("result", resultNames())); want != r.outcome.Result {
			differs("result", r.outcome.String(), want.String())
		}
	}
	r.unexcused()
	for _, k := range r.b.Keys {
		if !a.Has(k.name) {
			continue
		}
		if got, want := k.get(r.state), args.Get(a, k.name, k.parse); got != want {
			differs(k.name, k.format(got), k.format(want))
		}
	}
	if r.b.Sent != nil && a.Has("sent") {
		if want := args.Get(a, "sent", r.parseSent); !slices.Equal(r.sent, want) {
			differs("sent", abridge(r.sent), abridge(want))
		}
	}
	switch err := a.Err(); {
	case err != nil:
		r.invalid(line, "expect: "+err.Error())
	case len(a.Keys()) == 0:
		r.invalid(line, "expect needs at least one key=value")
	case !r.skipped:
		r.summary.Expects++
		for _, message := range wrong {
			r.fail(line, message)
		}
	}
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

// joinLists mends a list that was typed with spaces after its commas.
func joinLists(words []string) []string {
	return strings.Fields(strings.ReplaceAll(strings.Join(words, " "), ", ", ","))
}
