package bind

import (
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/enum"
)

// A Key is a value that a plan can expect, and whose changes the timeline shows.
// Its getter may also read the binding's simulated hardware.
type Key[S any] struct {
	name   string
	values []string
	quiet  bool
	kind   keyKind
	get    func(S) int64
	format func(int64) string
	parse  func(string) (int64, error)
}

// A keyKind tells how a key's values relate to each other.
type keyKind uint8

const (
	nameKey   keyKind = iota // has no order, so it does not take < and >
	numberKey                // counts or measures
	codeKey                  // is a number, but each value has a meaning of its own
)

// Quiet returns k with its changes left out of the timeline, as suits a clock.
func (k Key[S]) Quiet() Key[S] {
	k.quiet = true
	return k
}

// Also returns k taking further spellings, such as names or values with units.
// parse is asked for whatever k's own parser refuses, and its error is the one
// shown. sorts, such as "a voltage", are added to the help text.
func (k Key[S]) Also(parse func(string) (int64, error), sorts ...string) Key[S] {
	own := k.parse
	k.values = slices.Concat(k.values, sorts)
	k.parse = func(s string) (int64, error) {
		if v, err := own(s); err == nil {
			return v, nil
		}
		return parse(s)
	}
	return k
}

func resultNames() []string { return enum.Names(fsm.Rejected) }

// Enum returns a key for an enumeration whose values run from 0 to last.
func Enum[S any, T enum.Named](name string, last T, get func(S) T) Key[S] {
	return Choice(name, enum.Names(last), func(s S) int { return int(get(s)) })
}

// Choice returns a key whose value is an index into names. An empty name marks
// an index that is not used.
func Choice[S any](name string, names []string, get func(S) int) Key[S] {
	k := Key[S]{
		name:   name,
		get:    func(s S) int64 { return int64(get(s)) },
		format: func(v int64) string { return enum.Name(names, name, uint32(v)) },
		parse: func(s string) (int64, error) {
			i, err := args.ParseChoice(s, names)
			return int64(i), err
		},
	}
	for _, n := range names {
		if n != "" {
			k.values = append(k.values, n)
		}
	}
	return k
}

// Bool returns a key that is true or false.
func Bool[S any](name string, get func(S) bool) Key[S] {
	number := func(b bool) int64 {
		if b {
			return 1
		}
		return 0
	}
	return Key[S]{
		name: name, values: []string{"true", "false"},
		get:    func(s S) int64 { return number(get(s)) },
		format: func(v int64) string { return strconv.FormatBool(v != 0) },
		parse: func(s string) (int64, error) {
			b, err := args.ParseBool(s)
			return number(b), err
		},
	}
}

// Integer is the type of a whole number.
type Integer interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64
}

// Number returns a key for a whole number that fits an int64.
func Number[S any, T Integer](name string, get func(S) T) Key[S] {
	return Key[S]{
		name: name, values: []string{"a number"}, kind: numberKey,
		get:    func(s S) int64 { return int64(get(s)) },
		format: func(v int64) string { return strconv.FormatInt(v, 10) },
		parse:  func(s string) (int64, error) { return args.ParseInt(s, 64) },
	}
}

// Hex is [Number] for a code that is shown in hex.
func Hex[S any, T Integer](name string, get func(S) T) Key[S] {
	k := Number(name, get)
	k.kind = codeKey
	k.format = func(v int64) string { return fmt.Sprintf("%#02x", v) }
	return k
}

// Duration returns a key for a length of time.
func Duration[S any](name string, get func(S) time.Duration) Key[S] {
	return Key[S]{
		name: name, values: []string{"a duration"}, kind: numberKey,
		get:    func(s S) int64 { return int64(get(s)) },
		format: func(v int64) string { return args.FormatDuration(time.Duration(v)) },
		parse: func(s string) (int64, error) {
			d, err := args.ParseDuration(s)
			return int64(d), err
		},
	}
}
