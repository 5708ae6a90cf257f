package args

import (
	"time"

	"github.com/tmtc/tmtc/internal/text"
)

// Get returns the value of key as parse reads it, for a type that has no
// getter. The text of parse's error reads on from the value, as in
// "is not a date".
func Get[T any](a *Args, key string, parse func(string) (T, error)) (zero T) {
	p := a.find(key)
	if p == nil {
		a.add(errMissing, "missing "+text.Escape(key)+"=")
		return zero
	}
	p.used = true
	v, err := parse(p.value)
	if err != nil {
		a.fail(key, err)
		return zero
	}
	return v
}

// GetOr is [Get] with a default.
func GetOr[T any](a *Args, key string, parse func(string) (T, error), def T) T {
	if !a.Has(key) {
		return def
	}
	return Get(a, key, parse)
}

// with fixes the second argument of a parser.
func with[T, A any](parse func(string, A) (T, error), arg A) func(string) (T, error) {
	return func(s string) (T, error) { return parse(s, arg) }
}

// Uint returns an unsigned number of the given width; see [ParseUint].
func (a *Args) Uint(key string, bits int) uint64 { return Get(a, key, with(ParseUint, bits)) }

// UintOr is [Args.Uint] with a default.
func (a *Args) UintOr(key string, bits int, def uint64) uint64 {
	return GetOr(a, key, with(ParseUint, bits), def)
}

// Int returns a signed number of the given width; see [ParseInt].
func (a *Args) Int(key string, bits int) int64 { return Get(a, key, with(ParseInt, bits)) }

// IntOr is [Args.Int] with a default.
func (a *Args) IntOr(key string, bits int, def int64) int64 {
	return GetOr(a, key, with(ParseInt, bits), def)
}

// Float returns a finite number; see [ParseFloat].
func (a *Args) Float(key string) float64 { return Get(a, key, ParseFloat) }

// FloatOr is [Args.Float] with a default.
func (a *Args) FloatOr(key string, def float64) float64 { return GetOr(a, key, ParseFloat, def) }

// Bool returns a truth value; see [ParseBool].
func (a *Args) Bool(key string) bool { return Get(a, key, ParseBool) }

// BoolOr is [Args.Bool] with a default.
func (a *Args) BoolOr(key string, def bool) bool { return GetOr(a, key, ParseBool, def) }

// Duration returns a length of time; see [ParseDuration].
func (a *Args) Duration(key string) time.Duration { return Get(a, key, ParseDuration) }

// DurationOr is [Args.Duration] with a default.
func (a *Args) DurationOr(key string, def time.Duration) time.Duration {
	return GetOr(a, key, ParseDuration, def)
}

// Bytes returns bytes that are given in hex; see [ParseBytes].
func (a *Args) Bytes(key string) []byte { return Get(a, key, ParseBytes) }

// BytesOr is [Args.Bytes] with a default.
func (a *Args) BytesOr(key string, def []byte) []byte { return GetOr(a, key, ParseBytes, def) }

// String returns the value as it was typed.
func (a *Args) String(key string) string { return Get(a, key, verbatim) }

// StringOr is [Args.String] with a default.
func (a *Args) StringOr(key, def string) string { return GetOr(a, key, verbatim, def) }

func verbatim(s string) (string, error) { return s, nil }

// Choice returns the index of the value in names; see [ParseChoice].
func (a *Args) Choice(key string, names []string) int { return Get(a, key, with(ParseChoice, names)) }

// ChoiceOr is [Args.Choice] with a default.
func (a *Args) ChoiceOr(key string, names []string, def int) int {
	return GetOr(a, key, with(ParseChoice, names), def)
}
