package xtce

import (
	"strings"

	"github.com/tmtc/tmtc/internal/text"
	"github.com/tmtc/tmtc/mdb"
)

const noValues = "it has no engineering values"

// scalar reads a type that is neither an array nor an aggregate.
func (r *reader) scalar(t *mdb.Type, n *node, s scope) {
	holder := n
	if t.Class == mdb.Time && n.child("Encoding") != nil {
		holder = n.child("Encoding")
	}
	e := holder.child("IntegerDataEncoding", "FloatDataEncoding", "StringDataEncoding", "BinaryDataEncoding")
	if e == nil {
		t.Encoding, r.shapes[t] = standIn(n), shape{unknown, n}
	} else {
		t.Encoding = r.encoding(e, n, s)
		r.shapes[t] = shape{bits: fixedBits(&t.Encoding)}
		r.asBytes(t, e, s)
	}
	ok := r.calibration(t, n, e, s)
	switch t.Class {
	case mdb.Enumerated:
		list := n.child("EnumerationList")
		ok = r.part(list, noValues, func() { t.Labels = r.labels(list, t.Encoding.Form) }) && ok
	case mdb.Boolean:
		t.Labels = []mdb.Label{{Text: n.or("zeroStringValue", "False")}, {Min: 1, Max: 1, Text: n.or("oneStringValue", "True")}}
	case mdb.Time:
		ok = r.clock(&t.Clock, n) && ok
	}
	if !ok {
		t.Calibrator, t.Contexts, t.ContextOnly = nil, nil, true
	}
	r.valid(t, n)
	r.alarms(t, n, s)
}

// asBytes tells of a number that can be had only as bytes or text, so that the
// fields around it are not lost with it.
func (r *reader) asBytes(t *mdb.Type, n *node, s scope) {
	switch e := &t.Encoding; {
	case t.Class == mdb.Number && e.Form <= mdb.TwosComplement && e.Size.N > 64 && !e.LittleEndian && !e.ReverseBits:
		t.Class, e.Form = mdb.Binary, mdb.Octets
		r.note(n, "an integer of more than 64 bits is taken as bytes")
	case s.argument && e.Form >= mdb.Octets && t.Class != mdb.String && t.Class != mdb.Binary:
		r.note(n, "an argument that is converted to text or bytes must be given as a raw value")
	}
}

// standIn returns an encoding for a type that has none, such as that of a
// constant. Conditions can then use its value, though no packet can hold it.
func standIn(n *node) mdb.Encoding {
	switch family(n) {
	case "String":
		return mdb.Encoding{Form: mdb.UTF8, Size: mdb.Size{Rest: true}}
	case "Binary":
		return mdb.Encoding{Form: mdb.Octets, Size: mdb.Size{Rest: true}}
	case "Float":
		return mdb.Encoding{Form: mdb.IEEE754, Size: mdb.Size{N: 64}}
	}
	return mdb.Encoding{Form: mdb.TwosComplement, Size: mdb.Size{N: 64}}
}

func fixedBits(e *mdb.Encoding) int {
	if e.Size.Of != nil || e.Size.N <= 0 {
		return unknown
	}
	return e.Size.N
}

func (r *reader) labels(list *node, form mdb.Form) (labels []mdb.Label) {
	value := func(n *node, s string) int64 {
		v := r.number(n, s)
		i, ok := v.Int()
		if u, large := v.Uint(); !ok && large && form == mdb.Unsigned {
			return int64(u)
		}
		if !ok {
			r.fail(n, "%s in %s is not a whole number", text.Quote(s), n.name)
		}
		return i
	}
	for n := range list.each("Enumeration") {
		first := r.need(n, "value")
		labels = append(labels, mdb.Label{Min: value(n, first), Max: value(n, n.or("maxValue", first)), Text: r.need(n, "label")})
	}
	return labels
}

// valid reads the values, or the lengths, that a type allows.
func (r *reader) valid(t *mdb.Type, n *node) {
	calibrated := func(n *node, otherwise bool) bool {
		return r.flag(n, "validRangeAppliesToCalibrated", r.flag(n, "rangeAppliesToCalibrated", otherwise))
	}
	add := func(k *node, otherwise bool) {
		raw, span := !calibrated(k, otherwise), r.span(k)
		if len(t.Valid) > 0 && raw != t.ValidRaw {
			r.fail(k, "it mixes ranges of raw and of engineering values")
		}
		if bounded(span) {
			t.Valid, t.ValidRaw = append(t.Valid, span), raw
		}
	}
	ofType := calibrated(n, true)
	if t.Encoding.Form >= mdb.Octets && (t.Class == mdb.String || t.Class == mdb.Binary) {
		r.lengths(t, n)
		return
	}
	for k := range n.each("ValidRange") {
		add(k, ofType)
	}
	for set := range n.each("ValidRangeSet") {
		ofSet := calibrated(set, ofType)
		for k := range set.each("ValidRange") {
			add(k, ofSet)
		}
	}
	if len(t.Valid) == 0 && ofArgument(n) && family(n) == "Integer" && t.Encoding.Form != mdb.Unsigned && !r.flag(n, "signed", true) {
		t.Valid = []mdb.Range{{Min: mdb.Int(0)}}
	}
}

// lengths reads the lengths that text or bytes may have.
func (r *reader) lengths(t *mdb.Type, n *node) {
	var span mdb.Range
	if k := n.child("SizeRangeInCharacters"); k != nil {
		span = r.span(k)
	}
	for k := range ancillary(n, "Yamcs") {
		switch key, value, _ := strings.Cut(k.text, "="); strings.TrimSpace(key) {
		case "minLength":
			span.Min = r.number(k, value)
		case "maxLength":
			span.Max = r.number(k, value)
		}
	}
	if bounded(span) {
		t.Valid = []mdb.Range{span}
	}
	if restriction, ok := n.attr("restrictionPattern"); ok && restriction != "" {
		if ofArgument(n) {
			r.fail(n, "restrictionPattern is not supported")
		} else {
			r.note(n, "restrictionPattern is not checked")
		}
	}
}
