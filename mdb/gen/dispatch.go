package gen

import (
	"fmt"
	"slices"

	"github.com/tmtc/tmtc/mdb"
)

// A dispatcher makes the Decoder, which has a method for each container that
// others descend from.
type dispatcher struct {
	*generator
	fields, methods code
	held            map[*layout]bool
	made            map[route]string
}

// A route is a container, and the root below it that a source leads to, if any.
type route struct{ at, root *mdb.Container }

// A choice is a child, and what is left to test before it is taken.
type choice struct {
	when test
	route
	few bool // it has few siblings, so its code may lie among theirs
}

const fewChildren = 4

func (g *generator) dispatcher() code {
	d := &dispatcher{generator: g, held: map[*layout]bool{}, made: map[route]string{}}
	var paired, general []choice
	for i, s := range g.sources {
		if root := g.roots[i]; root != nil {
			c := choice{apidTest(s.APIDs), route{lineage(root, containerBase)[0], root}, false}
			if len(s.APIDs) > 0 {
				paired = append(paired, c)
			} else {
				general = append(general, c)
			}
		}
	}
	all := append(paired, general...)
	if len(all) == 0 {
		return nil
	}
	var body, c code
	if len(all) == 1 && all[0].when.is(always) && d.layoutOf(all[0].at).bad == nil {
		body = append(d.onlyKind(all[0].route), d.method(all[0].route, d.layoutOf(all[0].at))...)
	} else {
		body.line("var s search")
		for _, choice := range all {
			body.when(choice.when, "if p, err := %s; s.over(p != nil, err) {\nreturn p, err\n}", d.attempt(choice.route))
		}
		body.line("return nil, either(s.err != nil, s.err, ErrUnrecognized)")
	}
	c.line("// A Decoder finds out what kind a packet is. The zero Decoder is ready for use.")
	c.line("// It holds one packet of each kind, so each goroutine needs its own.\ntype Decoder struct {\n%v\n}\n", d.fields)
	c.line("// Decode reads b as the most specific container that it fits. The result is")
	c.line("// valid until the next call. If none fits, the error is [ErrUnrecognized]. With")
	c.line("// any other error, a result tells the kind of packet but not its values.")
	c.line("func (d *Decoder) Decode(b []byte) (Packet, error) {\n%v\n}\n", body)
	return append(c, d.methods...)
}

// onlyKind tries first the one kind of packet that a route leads to, if there is
// just one. That checks the conditions itself, which spares doing so twice.
func (d *dispatcher) onlyKind(top route) (c code) {
	r := top
	for !r.final() && len(r.children()) == 1 {
		r = r.children()[0]
	}
	if l := d.layoutOf(r.at); r != top && r.final() && len(r.children()) == 0 && l.bad == nil {
		c.line("if %s.UnmarshalBinary(b) == nil {\nreturn &%[1]s, nil\n}", d.hold(l))
	}
	return c
}

// hold returns the source of the Decoder's struct for l.
func (d *dispatcher) hold(l *layout) string {
	if !d.held[l] {
		d.held[l] = true
		d.fields.line("last%s %[1]s", l.name)
	}
	return "d.last" + l.name
}

// children returns the routes that go on from r.
func (r route) children() (list []route) {
	if r.root != nil && r.root != r.at {
		chain := lineage(r.root, containerBase)
		return []route{{chain[slices.Index(chain, r.at)+1], r.root}}
	}
	for _, c := range r.at.Children() {
		list = append(list, route{at: c})
	}
	return list
}

// final reports whether a packet that reaches r can be of its kind.
func (r route) final() bool { return !r.at.Abstract && (r.root == nil || r.root == r.at) }

// aboveAbstract reports whether an abstract container descends from c. A packet
// that is too short for that one may still be of a kind that is tried after c.
func aboveAbstract(c *mdb.Container) bool {
	return slices.ContainsFunc(c.Children(), func(c *mdb.Container) bool { return c.Abstract || aboveAbstract(c) })
}

// call returns the source of the two results of decoding b by a route.
func (d *dispatcher) call(r route) string {
	l := d.layoutOf(r.at)
	switch {
	case l.bad != nil:
		return "nil, " + message("unsupported", l.title+": "+l.bad.Text)
	case r.final() && len(r.children()) == 0 && lineage(r.at, containerBase)[0].When == nil && l.apidTest().is(always):
		return fmt.Sprintf("&%s, %[1]s.UnmarshalBinary(b)", d.hold(l))
	}
	if d.made[r] == "" {
		d.made[r] = d.names.claim("decodeAs" + l.name)
		body := d.method(r, l)
		d.methods.line("func (d *Decoder) %s(b []byte) (Packet, error) {\n%v\n}\n", d.made[r], body)
	}
	return "d." + d.made[r] + "(b)"
}

// attempt is call for where the results are given names.
func (d *dispatcher) attempt(r route) string {
	if x := d.call(r); x[0] != 'd' {
		return "result(" + x + ")"
	}
	return d.call(r)
}

func (d *dispatcher) method(r route, l *layout) (c code) {
	self, s := "nil", l.scope(peeking)
	if r.final() {
		self = "&" + d.hold(l)
	}
	if l.dynamic {
		s = l.scope(reading)
		for _, f := range l.fields {
			s.sure[f] = f.shape == single || f.shape == array
		}
		read := "UnmarshalBinary"
		if l.hasCRC() && len(r.at.Children()) > 0 {
			read = "read"
		}
		c.line("p := &%s\nif err := p.%s(b); err != nil {\nreturn result(%s, err)\n}", d.hold(l), read, self)
	} else if l.bytes > 0 {
		c.when(versus("len(b)", "<", fmt.Sprint(l.bytes)), "return %s, %s", self, message("cutShort", l.title))
	}
	var tries code
	ended := d.choose(&tries, d.choices(r, s), l.bytes)
	searches := words(tries.String(), map[string]int{})["s."] > 0
	if searches {
		c.line("var s search")
	}
	if c = append(c, tries...); ended {
		return c
	}
	if searches {
		c.line("if s.err != nil {\nreturn nil, s.err\n}")
	}
	if r.final() {
		c.line("return result(%s, %s.UnmarshalBinary(b))", self, self[1:])
	} else {
		c.line("return nil, ErrUnrecognized")
	}
	return c
}

func (d *dispatcher) choices(r route, s *scope) (list []choice) {
	children := r.children()
	for _, child := range children {
		when := s.test(child.at.When)
		if s.bad != nil { // no later child may stand in for this one
			when, s.bad = always, nil
			d.layoutOf(child.at).refuse("its condition cannot be generated")
		}
		list = append(list, choice{when, child, len(children) <= fewChildren})
	}
	return list
}

// inPlace tries the children of an abstract container without the cost of a call.
func (d *dispatcher) inPlace(c *code, ch choice, checked int) {
	l := d.layoutOf(ch.at)
	if c.line("if %v {", ch.when); l.bytes > checked {
		c.line("if len(b) < %d {\ns.over(false, %s)\n} else {", l.bytes, message("cutShort", l.title))
		defer c.line("}")
	}
	d.choose(c, d.choices(ch.route, l.scope(peeking)), max(checked, l.bytes))
	c.line("}")
}

// choose tries choices in order, in a packet that has at least checked bytes.
// It reports whether the code always returns.
func (d *dispatcher) choose(c *code, choices []choice, checked int) bool {
	for len(choices) > 0 {
		if key, n := commonKey(choices); n > 1 {
			d.branch(c, key, choices[:n], checked)
			choices = choices[n:]
			continue
		}
		first := choices[0]
		choices = choices[1:]
		settles := first.final() && !aboveAbstract(first.at) || d.layoutOf(first.at).bad != nil
		if !settles && !first.final() && first.few && !d.layoutOf(first.at).dynamic {
			d.inPlace(c, first, checked)
			continue
		}
		statement := "return " + d.call(first.route)
		if !settles {
			statement = "if p, err := " + d.attempt(first.route) + "; s.over(p != nil, err) {\nreturn p, err\n}"
		}
		if !first.when.is(always) {
			c.when(first.when, "%s", statement)
		} else if c.line("%s", statement); settles {
			return true
		}
	}
	return false
}

// equality returns the constant that t requires key to equal, and what else it requires.
func equality(t test, key string) (value string, rest test) {
	terms := t.split("&&")
	i := slices.IndexFunc(terms, func(t test) bool { return t.op == "==" && t.constant && t.ordered && t.left == key })
	if i < 0 {
		return "", t
	}
	return terms[i].right, and(slices.Delete(slices.Clone(terms), i, i+1)...)
}

// commonKey returns the value that the most of the leading choices compare with a constant.
func commonKey(choices []choice) (key string, most int) {
	for _, term := range choices[0].when.split("&&") {
		n := 0
		for ; n < len(choices); n++ {
			if value, _ := equality(choices[n].when, term.left); value == "" {
				break
			}
		}
		if n > most {
			key, most = term.left, n
		}
	}
	return key, most
}

func (d *dispatcher) branch(c *code, key string, choices []choice, checked int) {
	var values []string
	cases := map[string][]choice{}
	for _, choice := range choices {
		var value string
		if value, choice.when = equality(choice.when, key); cases[value] == nil {
			values = append(values, value)
		}
		cases[value] = append(cases[value], choice)
	}
	c.line("switch %s {", key)
	for _, value := range values {
		c.line("case %s:", value)
		d.choose(c, cases[value], checked)
	}
	c.line("}")
}
