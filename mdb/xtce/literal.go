package xtce

import (
	"encoding/hex"
	"math"
	"strconv"
	"strings"

	"github.com/tmtc/tmtc/internal/text"
	"github.com/tmtc/tmtc/mdb"
)

// need returns an attribute that must be there.
func (r *reader) need(n *node, name string) string {
	s, ok := n.attr(name)
	if !ok {
		r.fail(n, "%s lacks the attribute %s", n.name, name)
	}
	return s
}

// needChild returns a child that must be there, or nil.
func (r *reader) needChild(n *node, names ...string) *node {
	k := n.child(names...)
	if k == nil && n != nil && !r.stranger(n) {
		r.fail(n, "%s lacks %s", n.name, strings.Join(names, " or "))
	}
	return k
}

// stranger fails for the first child of n that is not yet read, if there is
// one. Where a child is missing, that is the more useful thing to name.
func (r *reader) stranger(n *node) bool {
	if len(n.kids) != 1 || n.kids[0].read || descriptive(n.kids[0].name) {
		return false
	}
	r.fail(n.kids[0], "%s is not supported at this place in %s", n.kids[0].name, n.name)
	return true
}

// keyword returns what an attribute selects. The keys of choices are as plain
// returns them, and "" is the default.
func keyword[T any](r *reader, n *node, name string, choices map[string]T) T {
	s := n.get(name)
	v, ok := choices[plain(s)]
	if !ok {
		r.fail(n, "%s=%s is not supported in %s", name, text.Quote(s), n.name)
	}
	return v
}

var truths = map[string]bool{"true": true, "1": true, "false": false, "0": false}

func (r *reader) flag(n *node, name string, otherwise bool) bool {
	if _, ok := n.attr(name); !ok {
		return otherwise
	}
	return keyword(r, n, name, truths)
}

// number reads a number, and keeps a whole one exact.
func (r *reader) number(n *node, s string) mdb.Value {
	s = strings.TrimSpace(s)
	base := 10 // a leading zero does not mean octal
	if digits := strings.TrimLeft(s, "+-"); len(digits) > 2 && digits[0] == '0' && strings.Contains("xXoObB", digits[1:2]) {
		base = 0
	}
	if i, err := strconv.ParseInt(s, base, 64); err == nil {
		return mdb.Int(i)
	}
	if u, err := strconv.ParseUint(strings.TrimPrefix(s, "+"), base, 64); err == nil {
		return mdb.Uint(u)
	}
	f, err := strconv.ParseFloat(s, 64)
	if err != nil || math.IsNaN(f) {
		r.fail(n, "%s in %s is not a number", text.Quote(s), n.name)
		return mdb.Int(0)
	}
	return mdb.Float(f)
}

// real reads a finite number.
func (r *reader) real(n *node, s string) float64 {
	f, _ := r.number(n, s).Float()
	if math.IsInf(f, 0) {
		r.fail(n, "a number in %s is infinite", n.name)
		return 0
	}
	return f
}

// whole reads a size, a count or an offset.
func (r *reader) whole(n *node, s string) int {
	i, ok := r.number(n, s).Int()
	if !ok || i < -maxBits || i > maxBits {
		r.fail(n, "%s in %s is not a whole number within ±%d", text.Quote(s), n.name, maxBits)
		return 0
	}
	return int(i)
}

// or returns an attribute, or its default if it is not there.
func (n *node) or(name, otherwise string) string {
	if s, ok := n.attr(name); ok {
		return s
	}
	return otherwise
}

func (r *reader) hex(n *node, s string) []byte {
	digits := strings.TrimPrefix(strings.ToLower(strings.Join(strings.Fields(s), "")), "0x")
	b, err := hex.DecodeString(strings.Repeat("0", len(digits)%2) + digits)
	if err != nil || len(b) == 0 {
		r.fail(n, "%s in %s is not hex", text.Quote(s), n.name)
	}
	return b
}

// span reads the ends of a range.
func (r *reader) span(n *node) (s mdb.Range) {
	end := func(closed, open string) (mdb.Value, bool) {
		a, b := n.get(closed), n.get(open)
		switch {
		case a != "" && b != "":
			r.fail(n, "%s has both %s and %s", n.name, closed, open)
		case a+b != "":
			return r.number(n, a+b), b != ""
		}
		return mdb.Value{}, false
	}
	s.Min, s.MinOpen = end("minInclusive", "minExclusive")
	s.Max, s.MaxOpen = end("maxInclusive", "maxExclusive")
	return s
}

func bounded(s mdb.Range) bool { return s.Min.Kind() != mdb.KindNone || s.Max.Kind() != mdb.KindNone }
