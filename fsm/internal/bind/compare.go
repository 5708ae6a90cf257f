package bind

import (
	"regexp"
	"strings"

	"github.com/tmtc/tmtc/internal/args"
)

// An operator compares a key's value with the one that a plan gives.
type operator string

const (
	equal   operator = "="
	unequal operator = "!="
)

func (o operator) holds(got, want int64) bool {
	switch o {
	case unequal:
		return got != want
	case "<":
		return got < want
	case "<=":
		return got <= want
	case ">":
		return got > want
	case ">=":
		return got >= want
	}
	return got == want
}

func (o operator) orders() bool { return o != equal && o != unequal }

// A check is one comparison that an expect makes.
type check struct {
	key  string
	op   operator
	want int64
}

// A clause is the part of an expect line that has one operator.
type clause struct {
	op operator
	*args.Args
}

// has reports whether the clause has a key that its operator can compare.
func (c clause) has(key string, ordered bool) bool {
	if c.Has(key) && c.op.orders() && !ordered {
		c.Fail(key, "has no order, so only = and != can compare it")
		return false
	}
	return c.Has(key)
}

func (c clause) differs(key, got, want string) string {
	return "expected " + key + string(c.op) + want + ", got " + got
}

var comparison = regexp.MustCompile(`(?:^| )([^ <>=!]+) ?(<=|>=|!=|<|>) ?([^ ]*)`)

// clauses splits the words after expect. Each comparison gets a clause of its
// own, so that a key can be bounded on both sides.
func clauses(words []string) []clause {
	line := strings.ReplaceAll(strings.Join(words, " "), ", ", ",") // a list may have spaces after its commas
	list := []clause{{equal, args.Parse(strings.Fields(comparison.ReplaceAllString(line, "")))}}
	for _, m := range comparison.FindAllStringSubmatch(line, -1) {
		list = append(list, clause{operator(m[2]), args.Parse([]string{m[1] + "=" + m[3]})})
	}
	return list
}
