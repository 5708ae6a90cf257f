package xtce

import (
	"slices"

	"github.com/tmtc/tmtc/internal/text"
	"github.com/tmtc/tmtc/mdb"
)

var operators = map[string]mdb.Op{
	"==": mdb.Equal, "!=": mdb.NotEqual, "<": mdb.Less, "<=": mdb.LessOrEqual, ">": mdb.Greater, ">=": mdb.GreaterOrEqual,
	"=": mdb.Equal, "eq": mdb.Equal, "neq": mdb.NotEqual, "lt": mdb.Less, "leq": mdb.LessOrEqual, "gt": mdb.Greater, "geq": mdb.GreaterOrEqual,
}

// criteria reads an element that holds conditions, all of which must hold. Nil
// always holds. A condition that fails to be read counts as holding, so that
// the rest still tell which packets are spoiled by it.
func (r *reader) criteria(n *node, s scope) *mdb.Condition {
	return join(mdb.And, r.terms(n, s))
}

func (r *reader) terms(n *node, s scope) (terms []*mdb.Condition) {
	for k := range n.each("Comparison", "Condition", "ComparisonList", "BooleanExpression", "ANDedConditions", "ORedConditions") {
		var c *mdb.Condition
		bad := r.try(attempt{owner: r.now.owner, loss: r.now.loss, mild: r.now.mild}, k, func() { c = r.condition(k, s) })
		if r.spoil(bad); bad != nil && (k.name == "Comparison" || k.name == "Condition" || k.name == "ORedConditions") {
			c = nil
		}
		terms = append(terms, c)
	}
	return terms
}

func join(op mdb.Op, terms []*mdb.Condition) *mdb.Condition {
	if op == mdb.Or && slices.Contains(terms, nil) {
		return nil
	}
	switch terms = slices.DeleteFunc(terms, func(c *mdb.Condition) bool { return c == nil }); len(terms) {
	case 0:
		return nil
	case 1:
		return terms[0]
	}
	return &mdb.Condition{Op: op, Terms: terms}
}

func (r *reader) condition(n *node, s scope) *mdb.Condition {
	switch n.name {
	case "Comparison":
		from := n.child("ParameterInstanceRef", "ArgumentInstanceRef") // as in a command
		if from == nil {
			from = n
		}
		return &mdb.Condition{Op: r.operator(n, n.or("comparisonOperator", "==")), Ref: r.instance(from, s), Value: mdb.Text(r.need(n, "value"))}
	case "Condition":
		return r.check(n, s)
	case "ORedConditions":
		terms := r.terms(n, s)
		if len(terms) == 0 {
			r.fail(n, "ORedConditions holds no condition")
		}
		return join(mdb.Or, terms)
	}
	return r.criteria(n, s)
}

// check reads a Condition, which compares a value with a constant or with another.
func (r *reader) check(n *node, s scope) *mdb.Condition {
	var refs []mdb.Ref
	for k := range n.each("ParameterInstanceRef", "ArgumentInstanceRef", "ParameterInstanceRef1", "ParameterInstanceRef2") {
		refs = append(refs, r.instance(k, s))
	}
	op, value := n.child("ComparisonOperator"), n.child("Value")
	switch {
	case op != nil && value != nil && len(refs) == 1:
		return &mdb.Condition{Op: r.operator(op, op.content()), Ref: refs[0], Value: mdb.Text(value.content())}
	case op != nil && value == nil && len(refs) == 2:
		return &mdb.Condition{Op: r.operator(op, op.content()), Ref: refs[0], Other: &refs[1]}
	}
	r.fail(n, "a Condition needs a reference, an operator, and a value or a second reference")
	return nil
}

func (r *reader) operator(n *node, s string) mdb.Op {
	op, ok := operators[plain(s)]
	if !ok {
		r.fail(n, "%s is not a comparison", text.Quote(s))
	}
	return op
}

// context reads the ContextMatch of a calibrator or an alarm.
func (r *reader) context(n *node, s scope) *mdb.Condition {
	return r.criteria(r.needChild(n, "ContextMatch"), s)
}
