package gen

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tmtc/tmtc/mdb"
)

// An enum is the Go type of an enumeration.
type enum struct {
	name      string
	constants map[string]string // by the digits of their values
}

type enumKey struct {
	name, basic, labels string
}

// enumerate returns the Go type for the labels of s, or nil if it is to have none.
func (g *generator) enumerate(s scalar, fallback string) *enum {
	t := s.t
	if t.Class != mdb.Enumerated || len(t.Labels) == 0 || len(t.Contexts) > 0 || t.ContextOnly || !s.numeric() || s.real() {
		return nil
	}
	if e := g.enumOf[t]; e != nil {
		return e
	}
	key := enumKey{cmp.Or(t.Name, fallback), s.basic(), fmt.Sprintf("%#v", t.Labels)}
	e := g.enums[key]
	if e == nil {
		e = &enum{name: g.names.claim(exported(key.name)), constants: map[string]string{}}
		g.enums[key] = e
		g.declareEnum(e, s, key.name)
	}
	g.enumOf[t] = e
	return e
}

func (g *generator) declareEnum(e *enum, s scalar, title string) {
	c := &g.types
	c.line("// %s is the enumeration %s. It keeps values that have no label.", e.name, prose(title))
	c.line("type %s %s\n\n// The values of %[1]s that have labels.\nconst (", e.name, s.basic())
	for _, l := range s.t.Labels {
		low, high, ok := s.labelRange(l)
		if !ok {
			c.line("// No value that fits has the label %s.", prose(l.Text))
			continue
		}
		name, remark := g.names.claim(e.name+cmp.Or(camel(l.Text), "X")), ""
		if !low.Equal(high) {
			remark = " // up to " + high.String()
		}
		c.line("%s %s = %v%s", name, e.name, low, remark)
		e.constants[low.String()] = cmp.Or(e.constants[low.String()], name)
	}
	s.enum = e
	c.line(")\n\n// Label returns the label of v, and whether it has one.")
	c.line("func (v %s) Label() (string, bool) {\n%s\n}\n", e.name, s.labelSwitch(s.t.Labels))
	c.line("// String returns the label of v, or else its number.\nfunc (v %s) String() string {", e.name)
	c.line("if label, ok := v.Label(); ok {\nreturn label\n}")
	if s.signed() {
		c.line("return strconv.FormatInt(int64(v), 10)\n}\n")
	} else {
		c.line("return strconv.FormatUint(uint64(v), 10)\n}\n")
	}
}

// labelRange returns the values of l that the Go type of s holds.
func (s scalar) labelRange(l mdb.Label) (low, high mdb.Value, ok bool) {
	low, high = mdb.Int(l.Min), mdb.Int(l.Max)
	if s.t.Encoding.Form == mdb.Unsigned && s.width() == 64 {
		low, high = mdb.Uint(uint64(l.Min)), mdb.Uint(uint64(l.Max))
		if l.Min < 0 && l.Max >= 0 {
			low = mdb.Uint(0)
		}
	}
	least, greatest := s.limits()
	if s.real() {
		return low, high, order(low, high) <= 0
	}
	low, high = slices.MaxFunc([]mdb.Value{low, least}, order), slices.MinFunc([]mdb.Value{high, greatest}, order)
	return low, high, order(low, high) <= 0
}

func order(a, b mdb.Value) int {
	c, _ := a.Compare(b)
	return c
}

// labelSwitch returns the body of a function that finds the label of v.
func (s scalar) labelSwitch(labels []mdb.Label) string {
	var plain, general code
	seen, ranges := map[string]bool{}, s.real()
	for _, l := range labels {
		low, high, ok := s.labelRange(l)
		if !ok || low.Equal(high) && seen[low.String()] {
			continue
		}
		seen[low.String()], ranges = true, ranges || !low.Equal(high)
		plain.line("case %s:\nreturn %q, true", s.source(low), l.Text)
		if low.Equal(high) {
			general.line("case v == %s:\nreturn %q, true", s.source(low), l.Text)
		} else {
			general.line("case v >= %s && v <= %v:\nreturn %q, true", s.source(low), high, l.Text)
		}
	}
	head := "switch v {"
	if ranges {
		head, plain = "switch {", general
	}
	if s.real() {
		head += "\ncase float64(v) != math.Trunc(float64(v)):"
	}
	return strings.Join([]string{head, plain.String(), "}", `return "", false`}, "\n")
}

// label returns the source of a call that gives the label of x, and whether it has one.
func (g *generator) label(s scalar, labels []mdb.Label, x string) string {
	if s.enum != nil {
		return x + ".Label()"
	}
	return g.share("func", "label", "(v "+s.basic()+") (string, bool) {\n"+s.labelSwitch(labels)+"\n}") + "(" + x + ")"
}
