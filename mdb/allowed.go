package mdb

import (
	"fmt"
	"strings"
)

// Allowed says in words what an argument of type t may be, such as "a whole
// number from 0 to 7". The type's database must be prepared.
func (t *Type) Allowed() string {
	if !t.usable() {
		return "a value of a type that cannot be used"
	}
	e := &t.Encoding
	switch t.Class {
	case Array:
		return "a list" + describeDims(t.Dims) + ", each " + t.Element.Allowed()
	case Aggregate:
		return "the members " + some(t.Members, ", ", func(m Member) string { return m.Name })
	case Deduced:
		return "a value of the type that is selected for it"
	case Boolean:
		return "true or false"
	case Enumerated:
		labels := t.Labels
		if len(labels) == 0 && len(t.Contexts) > 0 {
			labels = t.Contexts[0].Labels
		}
		return "one of " + some(labels, ", ", func(l Label) string { return l.Text }) + t.describeValid(", with a raw value ")
	}
	if !t.numeric() {
		return t.describeBytes()
	}
	fit := fmt.Sprintf("within the range of %d-bit %v", e.Size.N, e.Form)
	if least, greatest := e.limits(); !e.real() {
		fit = fmt.Sprintf("from %d to %d", least, greatest)
	}
	what, plain := "a number", t.Calibrator == nil && len(t.Contexts) == 0
	switch {
	case t.Class == Time && t.Clock.Epoch != nil:
		what, plain = "a date or a number of seconds", false
	case t.Class == Time:
		what, plain = "a number of seconds", false
	case plain && !e.real():
		what = "a whole number"
	}
	switch {
	case plain && len(t.Valid) == 0:
		return what + " " + fit
	case plain && t.validFits():
		return what + t.describeValid(" ")
	case plain:
		return what + t.describeValid(" ") + " and " + fit
	case t.ValidRaw && len(t.Valid) > 0:
		return what + t.describeValid(" whose raw value is ") + " and " + fit
	}
	return what + t.describeValid(" ") + " whose raw value is " + fit
}

// validFits reports whether the field can hold all that the valid ranges allow.
func (t *Type) validFits() bool {
	for _, r := range t.Valid {
		_, low := t.Encoding.bitsOf(r.Min)
		if _, high := t.Encoding.bitsOf(r.Max); !low || !high {
			return false
		}
	}
	return true
}

func (t *Type) describeValid(lead string) string {
	if len(t.Valid) == 0 {
		return ""
	}
	return lead + some(t.Valid, " or ", Range.String)
}

func (t *Type) describeBytes() string {
	e, what := &t.Encoding, "text"
	if e.Form == Octets {
		what = "binary"
	}
	switch most := e.room(); {
	case e.Form == Octets && !e.delimited() && e.Size.fixed() && e.Size.N%8 != 0:
		what += fmt.Sprintf(" of %d bits", e.Size.N)
	case e.Form == Octets && !e.delimited() && e.Size.fixed():
		what += fmt.Sprintf(" of %d bytes", e.Size.N/8)
	case most < maxBits/8:
		what += fmt.Sprintf(" of at most %d bytes", most)
	}
	if len(e.Terminator) > 0 {
		what += fmt.Sprintf(" without the terminator %#x", e.Terminator)
	}
	return what + t.describeValid(", with a length ")
}

func describeDims(dims []Size) string {
	if len(dims) == 0 || dims[0].Rest {
		return ""
	}
	return " of " + some(dims, " by ", func(z Size) string {
		switch {
		case z.Of == nil:
			return fmt.Sprint(z.N)
		case z.Of.Parameter == nil:
			return "some"
		}
		return "as many as " + strings.TrimSuffix(z.Of.Parameter.Name+"."+z.Of.Member, ".") + " says"
	})
}

// some joins the first few of a list.
func some[T any](list []T, between string, name func(T) string) string {
	const most = 16
	var names []string
	for _, x := range list[:min(len(list), most)] {
		names = append(names, name(x))
	}
	if len(list) > most {
		names = append(names, fmt.Sprintf("%d more", len(list)-most))
	}
	return strings.Join(names, between)
}

// String describes r, as in "from 1 to 5" or "above 0".
func (r Range) String() string {
	low, high := "at least ", "at most "
	if r.MinOpen {
		low = "above "
	}
	if r.MaxOpen {
		high = "below "
	}
	switch {
	case r.Min.kind == KindNone && r.Max.kind == KindNone:
		return "of any size"
	case r.Max.kind == KindNone:
		return low + r.Min.String()
	case r.Min.kind == KindNone:
		return high + r.Max.String()
	case r.MinOpen || r.MaxOpen:
		return low + r.Min.String() + " and " + high + r.Max.String()
	case r.Min.Equal(r.Max):
		return "equal to " + r.Min.String()
	}
	return "from " + r.Min.String() + " to " + r.Max.String()
}
