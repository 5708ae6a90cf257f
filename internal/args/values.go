package args

import (
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/internal/text"
)

// The text of each error here reads on from the value that caused it.
var (
	errInteger  = errs.New(tmtc.ErrSyntax, "is not a whole number, in decimal or as 0x and hex digits")
	errFloat    = errs.New(tmtc.ErrSyntax, "is not a number such as 12, -0.5 or 1e3")
	errBool     = errs.New(tmtc.ErrSyntax, "is not true or false")
	errDuration = errs.New(tmtc.ErrSyntax, "is not a duration such as 250ms, 5s or 1h30m; the largest unit is h, and the limit 292 years")
	errNegative = errs.New(tmtc.ErrValue, "is negative")
	errHex      = errs.New(tmtc.ErrSyntax, "is not hex with two digits a byte")
)

// magnitude splits a whole number into its sign and its size.
func magnitude(s string) (n uint64, negative bool, err error) {
	s, negative = strings.CutPrefix(s, "-")
	if !negative {
		s = strings.TrimPrefix(s, "+")
	}
	base := 10
	if digits, ok := cut0x(s); ok {
		s, base = digits, 16
	}
	n, err = strconv.ParseUint(s, base, 64)
	return n, negative && n != 0, err
}

func cut0x(s string) (string, bool) {
	if len(s) > 2 && s[0] == '0' && s[1]|0x20 == 'x' {
		return s[2:], true
	}
	return s, false
}

// ParseUint reads a number that fits in 1 to 64 bits. It is decimal, leading
// zeros or not, or hex after 0x. As with all the Parse functions, the text of
// an error reads on from the value: "is not a whole number".
func ParseUint(s string, bits int) (uint64, error) {
	n, negative, err := magnitude(s)
	if errors.Is(err, strconv.ErrSyntax) {
		return 0, errInteger
	}
	if most := uint64(1)<<bits - 1; err != nil || negative || n > most {
		return 0, errs.New(tmtc.ErrValue, fmt.Sprintf("is outside 0 to %d", most))
	}
	return n, nil
}

// ParseInt is [ParseUint] for a two's complement field. Hex gives the number
// and not its bits, so -1 is -0x1 and never 0xff.
func ParseInt(s string, bits int) (int64, error) {
	n, negative, err := magnitude(s)
	if errors.Is(err, strconv.ErrSyntax) {
		return 0, errInteger
	}
	half := uint64(1) << (bits - 1)
	if err != nil || n > half || n == half && !negative {
		return 0, errs.New(tmtc.ErrValue, fmt.Sprintf("is outside -%d to %d", half, half-1))
	}
	if negative {
		n = -n
	}
	return int64(n), nil
}

// ParseFloat reads a finite decimal number, or a whole one in hex after 0x.
func ParseFloat(s string) (float64, error) {
	if n, err := ParseInt(s, 64); err == nil {
		return float64(n), nil
	}
	f, err := strconv.ParseFloat(s, 64)
	if err != nil || math.IsNaN(f) || math.IsInf(f, 0) || strings.ContainsAny(s, "xX_") {
		return 0, errFloat
	}
	return f, nil
}

// ParseBool reads true, yes, on or 1, and false, no, off or 0, in any case.
func ParseBool(s string) (bool, error) {
	switch text.Fold(s) {
	case "true", "yes", "on", "1":
		return true, nil
	case "false", "no", "off", "0":
		return false, nil
	}
	return false, errBool
}

// ParseDuration reads a Go duration, in any case, that is not negative.
func ParseDuration(s string) (time.Duration, error) {
	d, err := time.ParseDuration(strings.ToLower(s))
	switch {
	case err != nil:
		return 0, errDuration
	case d < 0:
		return 0, errNegative
	}
	return d, nil
}

// ParseBytes reads hex digits, two a byte. Spaces, commas or colons may part
// them into groups, and each group may start with 0x.
func ParseBytes(s string) (b []byte, err error) {
	for group := range strings.FieldsFuncSeq(s, func(c rune) bool { return strings.ContainsRune(" \t\r\n,:", c) }) {
		group, _ = cut0x(group)
		if b, err = hex.AppendDecode(b, []byte(group)); err != nil {
			return nil, errHex
		}
	}
	return b, nil
}

// ParseChoice returns the index of s in names. An empty name marks an index
// that cannot be chosen, so an enumeration's table of names will serve.
func ParseChoice(s string, names []string) (int, error) {
	for i, name := range names {
		if name != "" && text.SameName(s, name) {
			return i, nil
		}
	}
	names = slices.DeleteFunc(slices.Clone(names), func(name string) bool { return name == "" })
	return 0, errs.New(tmtc.ErrValue, "is not one of "+text.Escape(strings.Join(names, ", "))+text.Suggest(s, names))
}

// FormatDuration writes d for [ParseDuration]. It is d.String without zero minutes or seconds at the end.
func FormatDuration(d time.Duration) string {
	s := d.String()
	if strings.HasSuffix(s, "m0s") {
		s = s[:len(s)-2]
	}
	if strings.HasSuffix(s, "h0m") {
		s = s[:len(s)-2]
	}
	return s
}
