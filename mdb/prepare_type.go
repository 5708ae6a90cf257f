package mdb

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
)

// variable is the size of something whose size depends on the packet.
const variable = -1

// typePlan is what Prepare adds to a Type.
type typePlan struct {
	shaped progress
	linked bool
	depth  int
	bits   int // or variable
	count  int // of members at all depths, held below 2×maxMembers
	cells  int // the work of adding a value to a run; tooMany unless it is all numbers
	labels *labelIndex
	others []*labelIndex // of each context
}

// FixedBits returns the size of a value of t, and false if that depends on the
// packet. The type's database must be prepared.
func (t *Type) FixedBits() (int, bool) { return max(t.bits, 0), t.bits != variable && t.usable() }

func (t *Type) usable() bool { return t != nil && t.shaped == done && t.Unusable == nil }

// element returns the type that is left when all arrays are taken off t.
func (t *Type) element() *Type {
	for t.Class == Array {
		t = t.Element
	}
	return t
}

func (t *Type) composite() bool { return t.Class == Array || t.Class == Aggregate }

// numeric reports whether t is one number in the packet.
func (t *Type) numeric() bool { return t.Class < Array && t.Encoding.Form < Octets }

func (t *Type) owner() owner { return owner{"type", t.Name, t.Place} }

// shape checks all of t that does not depend on a parameter.
func (pr *preparer) shape(t *Type, depth int) *Problem {
	switch {
	case t.Unusable != nil || t.shaped == done:
		return t.Unusable
	case t.shaped == entered:
		return pr.report(t.owner(), "it contains itself")
	case depth > maxNesting:
		return pr.report(t.owner(), "types nest more than %d deep", maxNesting)
	}
	t.shaped = entered
	switch t.Class {
	case Array:
		t.Unusable = pr.shapeArray(t, depth)
	case Aggregate:
		t.Unusable = pr.shapeAggregate(t, depth)
	default:
		t.Unusable = pr.shapeScalar(t)
	}
	if t.Unusable == nil && t.depth > maxNesting {
		t.Unusable = pr.report(t.owner(), "types nest more than %d deep", maxNesting)
	}
	t.shaped = done
	return t.Unusable
}

func (pr *preparer) shapeArray(t *Type, depth int) *Problem {
	if t.Element == nil {
		return pr.report(t.owner(), "an array has no type of element")
	}
	if bad := pr.shape(t.Element, depth+1); bad != nil {
		return bad
	}
	t.depth, t.count, t.cells = t.Element.depth+1, t.Element.count, arrayCells(t.Element, t.Dims)
	var err error
	if t.bits, err = arrayBits(t.Element, t.Dims); err != nil {
		return pr.report(t.owner(), "%v", err)
	}
	return nil
}

var errTooLarge = fmt.Errorf("a size is negative or more than %d bits or elements", maxBits)

func arrayBits(element *Type, dims []Size) (int, error) {
	if len(dims) > maxNesting {
		return 0, fmt.Errorf("an array has more than %d dimensions", maxNesting)
	}
	n, fixed := int64(1), len(dims) > 0 && element.bits != variable
	for _, d := range dims {
		switch {
		case d.Rest && len(dims) > 1:
			return 0, errors.New("an array that fills the packet has more than one dimension")
		case !d.fixed():
			fixed = false
		case d.N < 0 || d.N > maxBits:
			return 0, errTooLarge
		default:
			n *= int64(d.N)
		}
		if n > maxBits {
			return 0, errTooLarge
		}
	}
	if !fixed {
		return variable, nil
	}
	if n *= int64(element.bits); n > maxBits {
		return 0, errTooLarge
	}
	return int(n), nil
}

func (s *Size) fixed() bool { return s.Of == nil && !s.Rest }

func (pr *preparer) shapeAggregate(t *Type, depth int) *Problem {
	seen := make(map[string]bool, len(t.Members))
	t.cells = 1
	for _, m := range t.Members {
		if m.Type == nil {
			return pr.report(t.owner(), "member %s has no type", m.Name)
		}
		if seen[m.Name] {
			return pr.report(t.owner(), "two members are named %s", m.Name)
		}
		seen[m.Name] = true
		if bad := pr.shape(m.Type, depth+1); bad != nil {
			return bad
		}
		t.depth = max(t.depth, m.Type.depth+1)
		t.count, t.cells = min(t.count+1+m.Type.count, 2*maxMembers), min(t.cells+m.Type.cells, tooMany)
		if t.bits = addBits(t.bits, m.Type.bits); t.bits > maxBits {
			return pr.report(t.owner(), "%v", errTooLarge)
		}
	}
	return nil
}

func addBits(a, b int) int {
	if a == variable || b == variable {
		return variable
	}
	return a + b
}

func (pr *preparer) shapeScalar(t *Type) *Problem {
	if err := t.check(); err != nil {
		return pr.report(t.owner(), "%v", err)
	}
	e := &t.Encoding
	if t.bits = e.Size.N; !e.Size.fixed() || e.Size.N == 0 && (e.delimited() || t.Class == Deduced) {
		t.bits = variable
	}
	if t.cells = 1; !t.numeric() {
		t.cells = tooMany
	}
	t.labels = pr.indexLabels(t.Labels)
	err := pr.calibrator(t.Calibrator)
	for _, c := range t.Contexts {
		t.others = append(t.others, pr.indexLabels(c.Labels))
		err = cmp.Or(err, pr.calibrator(c.Calibrator))
	}
	if err != nil {
		pr.report(t.owner(), "%v, so it has no engineering values", err)
		t.dropConversions()
	}
	return nil
}

func (t *Type) dropConversions() { t.Calibrator, t.Contexts, t.ContextOnly = nil, nil, true }

func (pr *preparer) calibrator(c Calibrator) error {
	if c == nil {
		return nil
	}
	s, shared := c.(*Spline)
	if !shared {
		return c.check()
	}
	err, seen := pr.splines[s]
	if !seen {
		err = s.check()
		pr.splines[s] = err
	}
	return err
}

// delimited reports whether bytes or text say where they end.
func (e *Encoding) delimited() bool { return e.LengthBits > 0 || len(e.Terminator) > 0 }

func (t *Type) check() error {
	e, c := &t.Encoding, &t.Clock
	n := e.Size.N
	switch {
	case t.Class > Deduced || e.Form > Latin1 || c.Code > SecondsMicros:
		return errors.New("its class, form or time code is unknown")
	case e.Size.fixed() && (n < 0 || n > maxBits):
		return errTooLarge
	case e.XOR && (t.Class != Number || e.Form != Unsigned || n != 32 || e.LittleEndian || e.ReverseBits):
		return errors.New("a checksum must be a plain unsigned number of 32 bits")
	case t.Class == Deduced:
		if t.Selector == nil || !e.Size.fixed() {
			return errors.New("a deduced type needs a selector and a fixed slot")
		}
		return nil
	case e.Form >= Octets:
		if e.LengthBits < 0 || e.LengthBits > 64 || len(e.Terminator) > 8 {
			return errors.New("its length or terminator is wider than 64 bits")
		}
		if e.Size.fixed() && (e.Form != Octets || e.delimited()) && (n-e.LengthBits)%8 != 0 && n != 0 {
			return fmt.Errorf("text of %d bits does not fill whole bytes", n)
		}
	case !e.Size.fixed() || n < 1 || n > 64:
		return fmt.Errorf("a number must have a fixed size of 1 to 64 bits, not %d", n)
	case e.Form == IEEE754 && n != 16 && n != 32 && n != 64,
		e.Form == MIL1750A && n != 32 && n != 48,
		e.Form == BCD && n%8 != 0,
		e.Form == PackedBCD && n%4 != 0:
		return fmt.Errorf("%v numbers of %d bits are not supported", e.Form, n)
	}
	if t.Class != Time {
		return nil
	}
	switch {
	case c.Code == DaySegmented && (e.Form != Unsigned || n != 48 && n != 64),
		c.Code == SecondsMicros && (e.Form != Unsigned || n != 64):
		return errors.New("its size does not suit its time code")
	case c.Code != Count && (t.Calibrator != nil || len(t.Contexts) > 0):
		return errors.New("only a time that is a count can be calibrated")
	case c.Tick < 0 || math.IsNaN(finite(c.Tick+c.Offset)):
		return errors.New("its clock has an impossible tick or offset")
	case c.Epoch != nil:
		return c.Epoch.Check()
	}
	return nil
}

// link resolves the references in a type that has been shaped.
func (pr *preparer) link(t *Type) *Problem {
	if t.linked || t.Unusable != nil {
		return t.Unusable
	}
	t.linked = true
	o := t.owner()
	switch t.Class {
	case Array:
		t.Unusable = cmp.Or(pr.link(t.Element), pr.sizes(o, t.Dims))
	case Aggregate:
		for _, m := range t.Members {
			t.Unusable = cmp.Or(t.Unusable, pr.link(m.Type))
		}
	case Deduced:
		t.Unusable = pr.ref(o, t.Selector)
	default:
		t.Unusable = pr.size(o, &t.Encoding.Size)
	}
	if slices.ContainsFunc(t.Contexts, func(c Context) bool { return pr.condition(o, c.When) != nil }) {
		pr.report(o, "a context cannot be judged, so it has no engineering values")
		t.dropConversions()
	}
	if slices.ContainsFunc(t.Alarms, func(a Alarm) bool { return a.Group > 63 || pr.condition(o, a.When) != nil }) {
		pr.report(o, "an alarm cannot be judged, so none is checked")
		t.Alarms = nil
	}
	return t.Unusable
}

// deduced prepares the types that a Deduced may take.
func (pr *preparer) deduced() {
	for _, key := range slices.Sorted(maps.Keys(pr.db.Deduced)) {
		if t := pr.db.Deduced[key]; t != nil && pr.shape(t, 0) == nil {
			pr.link(t)
		}
	}
}
