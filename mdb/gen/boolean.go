package gen

import (
	"slices"
	"strings"
)

// A test is a boolean expression. Tests are simplified as they are joined, for
// the reader's sake, and because go vet objects to x == 1 && x == 2.
type test struct {
	op          string // a comparison, && or ||; empty for a plain operand in left
	left, right string
	constant    bool // right is a whole number
	ordered     bool // neither side can be NaN
	terms       []test
}

var (
	always = test{left: "true"}
	never  = test{left: "false"}
)

func known(b bool) test {
	if b {
		return always
	}
	return never
}

func (t test) is(u test) bool { return t.op == "" && t.left == u.left }

func (t test) String() string {
	if t.op == "" {
		return t.left
	}
	if t.terms == nil {
		return t.left + " " + t.op + " " + t.right
	}
	parts := make([]string, len(t.terms))
	for i, term := range t.terms {
		if parts[i] = term.String(); term.op == "||" {
			parts[i] = "(" + parts[i] + ")"
		}
	}
	return strings.Join(parts, " "+t.op+" ")
}

func and(terms ...test) test { return join("&&", "==", always, terms) }
func or(terms ...test) test  { return join("||", "!=", never, terms) }

// join links terms with op. Two that use clash to compare one thing with
// different constants decide the result.
func join(op, clash string, neutral test, terms []test) test {
	joined, decided := test{op: op}, not(neutral)
	seen, compared := map[string]bool{}, map[string]bool{}
	for _, outer := range terms {
		for _, t := range outer.split(op) {
			switch source := t.String(); {
			case t.is(neutral) || seen[source]:
			case t.is(decided), t.op == clash && t.constant && compared[t.left]:
				return decided
			default:
				seen[source], joined.terms = true, append(joined.terms, t)
				compared[t.left] = compared[t.left] || t.op == clash && t.constant
			}
		}
	}
	switch len(joined.terms) {
	case 0:
		return neutral
	case 1:
		return joined.terms[0]
	}
	return joined
}

// split returns the terms that op joins in t.
func (t test) split(op string) []test {
	if t.op == op {
		return t.terms
	}
	return []test{t}
}

func not(t test) test {
	opposite := map[string]string{"==": "!=", "!=": "==", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}
	switch {
	case t.is(always), t.is(never):
		return known(t.is(never))
	case t.op == "" && strings.HasPrefix(t.left, "!"):
		return test{left: t.left[1:]}
	case t.op == "":
		return test{left: "!" + t.left}
	case t.terms != nil:
		terms := slices.Clone(t.terms)
		for i := range terms {
			terms[i] = not(terms[i])
		}
		if t.op == "&&" {
			return or(terms...)
		}
		return and(terms...)
	case t.ordered || t.op == "==" || t.op == "!=":
		t.op = opposite[t.op]
		return t
	}
	return test{left: "!(" + t.String() + ")"}
}

// versus compares two whole numbers.
func versus(left, op, right string) test {
	return test{op: op, left: left, right: right, ordered: true}
}
