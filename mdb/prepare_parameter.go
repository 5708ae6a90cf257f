package mdb

import (
	"cmp"
	"strings"
)

// node is what Prepare adds to a Parameter.
type node struct {
	db       *Database // nil until it is expanded
	id       uint32
	linked   bool
	placed   bool // in some container
	repeated bool // by an array that holds it, or by some command
	watched  bool // some Ref names it
	members  []*Parameter
	byName   map[string]*Parameter // if there are many members
}

// Members returns a parameter for each member of an aggregate, or of an array
// of aggregates, once the database is prepared. Their names are "Name.member",
// and it is they that the fields of a [Record] give.
func (p *Parameter) Members() []*Parameter { return p.members }

// Index returns a number from 0 that no other parameter, member or argument of
// the prepared database has. It suits a slice of figures for each parameter.
func (p *Parameter) Index() int { return int(p.id) }

func (p *Parameter) owner() owner { return owner{"parameter", p.Name, p.Place} }

// member returns the member at a path such as "id.apid", or nil.
func (p *Parameter) member(path string) *Parameter {
	for p != nil && path != "" {
		if m := p.child(path); m != nil { // a member's name may hold a dot
			return m
		}
		var name string
		name, path, _ = strings.Cut(path, ".")
		p = p.child(name)
	}
	return p
}

func (p *Parameter) child(name string) *Parameter {
	if p.byName != nil {
		return p.byName[name]
	}
	for _, m := range p.members {
		if m.Name[len(p.Name)+1:] == name {
			return m
		}
	}
	return nil
}

// expand numbers p and makes its members. It follows no Ref.
func (pr *preparer) expand(p *Parameter) *Problem {
	if p.db == pr.db {
		return p.Unusable
	}
	if p.db != nil {
		return pr.report(p.owner(), "it belongs to another database")
	}
	p.db, p.id = pr.db, uint32(pr.db.nodes)
	pr.db.nodes++
	switch {
	case p.Unusable != nil:
	case p.Type == nil:
		p.Unusable = pr.report(p.owner(), "it has no type")
	default:
		if p.Type.Place == (Place{}) && p.Type.shaped == unseen {
			p.Type.Place = p.Place
		}
		p.Unusable = pr.shape(p.Type, 0)
	}
	if p.Unusable != nil {
		return p.Unusable
	}
	if pr.members+p.Type.count > maxMembers {
		pr.members = maxMembers + 1
		p.Unusable = &Problem{Place: p.Place, Text: errMembers.Error()}
		return p.Unusable
	}
	pr.expandMembers(p)
	pr.settleDefault(p)
	return nil
}

func (pr *preparer) expandMembers(p *Parameter) {
	t := p.Type.element()
	if t.Class != Aggregate {
		return
	}
	if len(t.Members) > fewLabels {
		p.byName = make(map[string]*Parameter, len(t.Members))
	}
	for _, m := range t.Members {
		// Long names count as more members, so that memory too is bounded.
		pr.members += 1 + (len(p.Name)+len(p.Path)+2*len(m.Name))/512
		q := &Parameter{Place: p.Place, Type: m.Type, Default: m.Default, Hidden: p.Hidden, ValidIf: p.ValidIf}
		q.repeated = p.repeated || p.Type.Class == Array
		if q.Name = p.Name + "." + m.Name; p.Path != "" {
			q.Path = p.Path + "." + m.Name
		}
		if p.members = append(p.members, q); p.byName != nil {
			p.byName[m.Name] = q
		}
		if p.Unusable = pr.expand(q); p.Unusable != nil {
			return
		}
	}
}

func (pr *preparer) settleDefault(p *Parameter) {
	if p.Default.kind == KindNone {
		return
	}
	v, ok := p.Type.settle(p.Default)
	if !ok {
		pr.report(p.owner(), "its default, %v, is not %s", p.Default, p.Type.Allowed())
	}
	if p.Default = v; p.Type.Class != Aggregate {
		return
	}
	for _, given := range v.Members() { // for a Ref to find
		if m := p.child(given.Name); m != nil {
			m.Default = given.Value.marked(v)
			pr.settleDefault(m)
		}
	}
}

// parameter prepares p, and returns what makes it unusable.
func (pr *preparer) parameter(p *Parameter) *Problem {
	if bad := pr.expand(p); bad != nil || p.linked || p.Unusable != nil {
		return cmp.Or(bad, p.Unusable)
	}
	p.linked = true
	if p.Unusable = pr.link(p.Type); p.Unusable == nil && pr.condition(p.owner(), p.ValidIf) != nil {
		pr.report(p.owner(), "its validity cannot be judged, so no value counts as valid")
		p.visit(func(q *Parameter) { q.ValidIf = &Condition{Op: Or} })
	}
	return p.Unusable
}

// visit calls f for p and its members at all depths.
func (p *Parameter) visit(f func(*Parameter)) {
	f(p)
	for _, m := range p.members {
		m.visit(f)
	}
}

func (pr *preparer) ref(o owner, r *Ref) *Problem {
	p := r.Parameter
	if p == nil {
		return pr.report(o, "a reference names no parameter")
	}
	if bad := cmp.Or(pr.expand(p), p.Unusable); bad != nil {
		return bad
	}
	if !p.linked {
		pr.unlinked = append(pr.unlinked, p) // later, so that a chain of references needs no deep stack
	}
	target := p.member(r.Member)
	switch {
	case target == nil:
		return pr.report(o, "%s has no member %s", p.Name, r.Member)
	case target.Type.composite():
		return pr.report(o, "it depends on %s, which is not a single value", target.Name)
	}
	r.target, target.watched = target, true
	return nil
}

func (pr *preparer) size(o owner, s *Size) *Problem {
	switch {
	case s.N < -maxBits || s.N > maxBits || s.Rest && s.N < 0:
		return pr.report(o, "%v", errTooLarge)
	case s.Of != nil && s.Rest:
		return pr.report(o, "a size both fills the packet and depends on a parameter")
	case s.Of != nil:
		return pr.ref(o, s.Of)
	}
	return nil
}

func (pr *preparer) sizes(o owner, list []Size) *Problem {
	for i := range list {
		if bad := pr.size(o, &list[i]); bad != nil {
			return bad
		}
	}
	return nil
}

type conditionInfo struct {
	state       progress
	size, depth int
	bad         *Problem
}

// condition prepares c, which may be nil.
func (pr *preparer) condition(o owner, c *Condition) *Problem {
	if c == nil {
		return nil
	}
	return pr.conditionAt(o, c, 0).bad
}

func (pr *preparer) conditionAt(o owner, c *Condition, depth int) conditionInfo {
	info := pr.conditions[c]
	switch {
	case info.state == done:
		return info
	case c == nil || c.Op > Or:
		return conditionInfo{bad: pr.report(o, "a condition is missing or has an unknown operator")}
	case info.state == entered || depth > maxNesting:
		return conditionInfo{bad: pr.report(o, "conditions nest more than %d deep", maxNesting)}
	}
	info = conditionInfo{state: done, size: 1}
	if c.Op < And {
		info.bad = pr.comparison(o, c)
	} else {
		pr.conditions[c] = conditionInfo{state: entered}
		for i := 0; i < len(c.Terms) && info.bad == nil; i++ {
			term := pr.conditionAt(o, c.Terms[i], depth+1)
			info.size, info.depth, info.bad = info.size+term.size, max(info.depth, term.depth+1), term.bad
			if info.bad == nil && (info.size > maxCondition || info.depth > maxNesting) {
				info.bad = pr.report(o, "a condition has more than %d parts or %d levels", maxCondition, maxNesting)
			}
		}
	}
	pr.conditions[c] = info
	return info
}

// comparison settles the value of c, as a raw value where that means the same.
func (pr *preparer) comparison(o owner, c *Condition) *Problem {
	if bad := pr.ref(o, &c.Ref); bad != nil {
		return bad
	}
	if c.Other != nil {
		return pr.ref(o, c.Other)
	}
	t, v := c.Ref.target.Type, c.Value
	if c.Ref.Raw = c.Ref.Raw || v.IsRaw(); c.Ref.Raw {
		v = Raw(v)
	}
	v, ok := t.settle(v)
	if !ok && t.Class == Enumerated { // files give a number for a label, and a label for a number
		if v, ok = t.settle(Raw(c.Value)); !ok {
			v, ok = t.settle(c.Value)
		}
	}
	if !ok {
		return pr.report(o, "it compares %s with %v, which is not %s", c.Ref.target.Name, c.Value, t.Allowed())
	}
	if !v.IsRaw() && t.numeric() && len(t.Contexts) == 0 && !t.ContextOnly {
		switch l, only := t.labels.find(v.view()); {
		case t.Class == Number && t.Calibrator == nil:
			v = Raw(v)
		case t.Class == Boolean && t.bits == 1 && t.Encoding.Form == Unsigned:
			v = Raw(Uint(v.n))
		case t.Class == Enumerated && l != nil && (only && l.Min == l.Max || c.Op > NotEqual):
			if first, _ := t.labels.text(t.labelValue(l)); first == l.Text {
				v = Raw(t.labelValue(l))
			}
		}
	}
	c.Ref.Raw = v.IsRaw()
	if v.mark &^= markRaw; c.Ref.Raw && t.Encoding.Form == IEEE754 && t.bits == 32 {
		if f, ok := v.Float(); ok {
			v = Float(float64(float32(f))) // or 0.1 would never be equal
		}
	}
	c.Value = v
	return nil
}
