// Package args reads the key=value arguments of commands and plans.
//
// A caller asks for each key that it knows and then calls [Args.Err] once:
//
//	a := args.Parse(words)
//	level := uint8(a.Uint("hv_level", 8))
//	on := a.BoolOr("on", true)
//	if err := a.Err(); err != nil {
//		return err
//	}
//
// Keys and the names of choices ignore case, and a hyphen equals an
// underscore. A getter whose name ends in Or has a default; the others
// require their key. A getter that fails returns the zero value.
package args

import (
	"slices"
	"strings"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/internal/text"
)

// Args is a list of key=value arguments and the errors found in it so far.
// The zero value is an empty list.
type Args struct {
	pairs []pair
	index map[string]int // from folded key to place in pairs
	asked []string       // the keys that the caller knows
	errs  []error
}

type pair struct {
	key, value string
	used       bool
}

// Parse reads words of the form key=value, such as a command line's or those
// from [strings.Fields]. Spaces around the = are allowed.
func Parse(words []string) *Args {
	a := &Args{index: make(map[string]int, len(words))}
	for len(words) > 0 {
		word := words[0]
		words = words[1:]
		if len(words) > 0 && !strings.Contains(word, "=") && strings.HasPrefix(words[0], "=") {
			word, words = word+words[0], words[1:]
		}
		key, value, ok := strings.Cut(word, "=")
		if ok && value == "" && startsWithValue(words) {
			value, words = words[0], words[1:]
		}
		key = strings.TrimSpace(key)
		folded := text.Fold(key)
		switch _, twice := a.index[folded]; {
		case !ok || key == "":
			a.add(tmtc.ErrSyntax, text.Quote(word)+" is not key=value")
		case twice:
			a.add(tmtc.ErrSyntax, "key "+text.Quote(key)+" is given twice")
		default:
			a.index[folded] = len(a.pairs)
			a.pairs = append(a.pairs, pair{key: key, value: strings.TrimSpace(value)})
		}
	}
	return a
}

// startsWithValue reports whether the first word is no part of a later key=.
func startsWithValue(words []string) bool {
	return len(words) > 0 && !strings.Contains(words[0], "=") &&
		(len(words) == 1 || !strings.HasPrefix(words[1], "="))
}

// Keys returns the keys that were given, as they were typed and in order.
func (a *Args) Keys() []string {
	keys := make([]string, len(a.pairs))
	for i, p := range a.pairs {
		keys[i] = p.key
	}
	return keys
}

// Known returns the keys that the caller has asked for so far, in order.
func (a *Args) Known() []string { return slices.Clone(a.asked) }

// Has reports whether key was given. Only a getter counts as using it.
func (a *Args) Has(key string) bool { return a.find(key) != nil }

func (a *Args) find(key string) *pair {
	if !slices.Contains(a.asked, key) {
		a.asked = append(a.asked, key)
	}
	if i, ok := a.index[text.Fold(key)]; ok {
		return &a.pairs[i]
	}
	return nil
}

// Fail records that the caller refuses the value of key. The reason reads on
// from the value, as in "is not a multiple of 4".
func (a *Args) Fail(key, reason string) { a.fail(key, errs.New(tmtc.ErrValue, reason)) }

func (a *Args) fail(key string, err error) {
	subject := text.Escape(key)
	if p := a.find(key); p != nil {
		p.used = true
		subject += ": " + text.Quote(p.value)
	}
	a.add(err, subject+" "+err.Error())
}

func (a *Args) add(class error, message string) {
	a.errs = append(a.errs, errs.New(class, message))
}

// Err returns nil, or one error that lists on one line every key that no
// getter asked for and every failure so far. It matches the class of each.
func (a *Args) Err() error {
	var all list
	explain := true
	for _, p := range a.pairs {
		if p.used {
			continue
		}
		if slices.ContainsFunc(a.asked, func(k string) bool { return text.SameName(k, p.key) }) {
			all = append(all, errs.New(tmtc.ErrUnknown, "key "+text.Quote(p.key)+" has no use here"))
			continue
		}
		hint := text.Suggest(p.key, a.asked)
		if hint == "" && explain {
			hint, explain = " (there are no keys here)", false
			if len(a.asked) > 0 {
				hint = " (the keys are " + text.Escape(strings.Join(a.asked, ", ")) + ")"
			}
		}
		all = append(all, errs.New(tmtc.ErrUnknown, "unknown key "+text.Quote(p.key)+hint))
	}
	if all = append(all, a.errs...); len(all) == 0 {
		return nil
	}
	return &all
}

// list is like the result of errors.Join, but reads as one line.
type list []error

func (l *list) Unwrap() []error { return *l }

func (l *list) Error() string {
	messages := make([]string, len(*l))
	for i, err := range *l {
		messages[i] = err.Error()
	}
	return strings.Join(messages, "; ")
}
