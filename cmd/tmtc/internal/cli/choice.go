package cli

import (
	"flag"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/tmtc/tmtc/internal/text"
)

// A Choice is something that a call picks by name, such as a format.
type Choice interface {
	// Label returns the name, in lower case, and one line for the help.
	Label() (name, about string)
}

// An aliased choice may have a second name, which the help does not list.
type aliased interface{ OtherName() string }

func byName[T Choice](list []T) map[string]T {
	table := make(map[string]T, len(list))
	for _, v := range list {
		name, _ := v.Label()
		table[name] = v
	}
	return table
}

// listChoices prints a line for each choice, in the order of the alphabet.
func listChoices[T Choice](w io.Writer, list []T) {
	table := byName(list)
	for _, name := range slices.Sorted(maps.Keys(table)) {
		_, about := table[name].Label()
		fmt.Fprintf(w, "  %-13s %s\n", name, about)
	}
}

// Choose looks name up, and otherwise says what there is to choose from.
func Choose[T any](what string, table map[string]T, name string) (T, error) {
	v, ok := table[strings.ToLower(name)]
	if ok {
		return v, nil
	}
	names := slices.Sorted(maps.Keys(table))
	return v, fmt.Errorf("unknown %s %s%s; there are: %s",
		what, text.Quote(name), text.Suggest(name, names), strings.Join(names, ", "))
}

// ChooseSubject picks from list the format or machine that must follow the verb,
// and returns the other arguments. Asked for help, it prints the list and
// returns flag.ErrHelp.
func ChooseSubject[T Choice](e *Env, what string, list []T, words []string) (v T, rest []string, err error) {
	table := byName(list)
	switch {
	case len(words) > 0 && isHelp(words[0]):
		fmt.Fprintf(e.Out, "Usage: tmtc %s %s\n\n%s.\n\n%s is one of:\n", e.Verb.Name, e.Verb.Usage, capital(e.Verb.About), strings.ToUpper(what))
		listChoices(e.Out, list)
		fmt.Fprintf(e.Out, "\nFor its flags, run: tmtc help %s %s\n", e.Verb.Name, strings.ToUpper(what))
		return v, nil, flag.ErrHelp
	case len(words) == 0 || strings.HasPrefix(words[0], "-"):
		names := slices.Sorted(maps.Keys(table))
		return v, nil, fmt.Errorf("%s must be followed by a %s: %s", e.Verb.Name, what, strings.Join(names, ", "))
	}
	for _, v := range list {
		if a, ok := Choice(v).(aliased); ok && words[0] != "" && strings.EqualFold(a.OtherName(), words[0]) {
			return v, words[1:], nil
		}
	}
	v, err = Choose(what, table, words[0])
	return v, words[1:], err
}
