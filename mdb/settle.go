package mdb

import (
	"encoding/hex"
	"math"
	"strconv"
	"strings"

	"github.com/tmtc/tmtc/ccsds/timecode"
)

// settle turns a value from a database or a setting into the kind that t
// requires. It may allocate. On failure the result is none.
func (t *Type) settle(v Value) (Value, bool) {
	mark := v.mark & markRaw
	switch {
	case t.composite() && v.kind == KindText:
		var err error
		if v, err = parseJSON([]byte(v.view())); err != nil {
			return Value{}, false
		}
		fallthrough
	case t.composite():
		if v.mark |= mark; v.kind == KindList && t.Class == Array || v.kind == KindMembers && t.Class == Aggregate {
			return v, true
		}
		return Value{}, false
	case v.kind == KindList: // for each time that a command holds the argument
		return v, true
	case v.kind == KindText && t.Encoding.Form == Octets && t.Class != Deduced && (mark != 0 || t.Class == Binary):
		b, err := hex.DecodeString(hexDigits(v.view()))
		if err != nil {
			return Value{}, false
		}
		v = Bytes(b)
	case t.Class == Deduced:
		if n := toNumber(v); n.kind != KindNone {
			v = n
		}
	case mark != 0 && t.numeric():
		v = toNumber(v)
	case mark == 0:
		labels := t.labels
		for i := 0; i < len(t.others) && t.engineering(v, labels).kind == KindNone; i++ {
			labels = t.others[i]
		}
		v = t.engineering(v, labels)
	}
	if v.kind == KindNone {
		return Value{}, false
	}
	v.mark |= mark
	return v, true
}

// engineering returns v as the kind of engineering value that t has, or none.
// Text for a Binary is left as it is.
func (t *Type) engineering(v Value, labels *labelIndex) Value {
	switch t.Class {
	case Enumerated:
		return toLabel(v, labels)
	case Boolean:
		return toBool(v, labels)
	case String, Binary:
		if t.numeric() {
			return toNumber(v)
		}
		if v.kind == KindText || v.kind == KindBytes {
			return v
		}
		return Value{}
	case Time:
		if v.kind == KindTime {
			return v
		}
		if n := toNumber(v); n.kind != KindNone || v.kind != KindText {
			return n
		}
		// The copy lets every other argument stay on the caller's stack.
		if d, err := timecode.ParseDate(strings.Clone(v.view())); err == nil && !d.Leap() {
			return Instant(d.Time())
		}
		return Value{}
	}
	return toNumber(v)
}

// toLabel takes a label, or a number that has one. A label that looks like the
// number comes first, because arguments are engineering values.
func toLabel(v Value, labels *labelIndex) Value {
	name := v.view()
	var buf [32]byte
	if v.isNumber() {
		name = Bytes(v.append(buf[:0])).view()
	}
	if l, _ := labels.find(name); l != nil && (v.kind == KindText || v.isNumber()) {
		return Text(l.Text)
	}
	if n := toNumber(v); n.kind != KindNone {
		if _, ok := labels.text(n); ok {
			return Raw(n) // not its label, which may stand for other numbers too
		}
	}
	return Value{}
}

func toBool(v Value, labels *labelIndex) Value {
	if v.kind == KindText {
		switch l, _ := labels.find(v.view()); {
		case l != nil:
			return Bool(l.Min != 0)
		case strings.EqualFold(v.view(), "true"):
			return Bool(true)
		case strings.EqualFold(v.view(), "false"):
			return Bool(false)
		}
	}
	if v.kind == KindBool {
		return Bool(v.n != 0)
	}
	if u, ok := toNumber(v).Uint(); ok && u <= 1 {
		return Bool(u == 1)
	}
	return Value{}
}

// toNumber returns the number that v is or spells, or none.
func toNumber(v Value) Value {
	switch {
	case v.kind == KindFloat:
		return Float(v.real())
	case v.isNumber():
		return Value{head: head{kind: v.kind}, n: v.n}
	case v.kind == KindText:
		return parseNumber(v.view())
	}
	return Value{}
}

// parseNumber reads a decimal number, or a whole one after 0x, 0o or 0b. A
// leading zero does not mean octal. The result is none if s is no number.
func parseNumber(s string) Value {
	s = strings.TrimSpace(s)
	digits, negative := strings.CutPrefix(s, "-")
	if !negative {
		digits = strings.TrimPrefix(s, "+")
	}
	base := uint64(10)
	if len(digits) > 2 && digits[0] == '0' {
		if i := strings.IndexByte("xob", digits[1]|0x20); i >= 0 {
			base, digits = [...]uint64{16, 8, 2}[i], digits[2:]
		}
	}
	u, whole := parseDigits(digits, base)
	switch {
	case whole && (!negative || u == 0):
		return Uint(u)
	case whole && u <= 1<<63:
		return Int(-int64(u))
	case base != 10 || !decimal(digits):
		return Value{}
	}
	f, err := strconv.ParseFloat(s, 64)
	if err != nil {
		return Value{}
	}
	return Float(f)
}

func parseDigits(s string, base uint64) (u uint64, ok bool) {
	for i := range len(s) {
		d := uint64(hexDigit(s[i]))
		if d >= base || u > (math.MaxUint64-d)/base {
			return 0, false
		}
		u = u*base + d
	}
	return u, s != ""
}

// hexDigit returns the value of c, or 16 if it is no digit.
func hexDigit(c byte) byte {
	switch {
	case c-'0' < 10:
		return c - '0'
	case c|0x20-'a' < 6:
		return c | 0x20 - 'a' + 10
	}
	return 16
}

// decimal checks the form of a real number, which spares strconv's allocated errors.
func decimal(s string) bool {
	allDigits := func(s string) bool { return strings.Trim(s, "0123456789") == "" }
	if i := strings.IndexAny(s, "eE"); i >= 0 {
		exponent := s[i+1:]
		if exponent != "" && (exponent[0] == '-' || exponent[0] == '+') {
			exponent = exponent[1:]
		}
		if s = s[:i]; exponent == "" || !allDigits(exponent) {
			return false
		}
	}
	whole, part, _ := strings.Cut(s, ".")
	return len(whole)+len(part) > 0 && allDigits(whole) && allDigits(part)
}

func hexDigits(s string) string { return strings.TrimPrefix(strings.TrimPrefix(s, "0x"), "0X") }

// rawOf returns the raw value of an engineering one. It is false if the
// conversion cannot go this way. A value that is out of reach gives none.
func (t *Type) rawOf(eng Value, cal Calibrator, labels *labelIndex) (Value, bool) {
	switch t.Class {
	case Enumerated:
		if l, _ := labels.find(eng.view()); l != nil {
			return t.labelValue(l), true
		}
		return Value{}, true
	case Boolean:
		return Uint(eng.n), true
	case Time:
		raw, ok := t.Clock.raw(eng, &t.Encoding)
		if !ok {
			raw = Value{}
		}
		return raw, cal == nil
	}
	if cal == nil || t.Class != Number {
		return eng, true
	}
	f, _ := eng.Float()
	if t.Inverse {
		f = cal.Apply(f)
	} else if p, ok := cal.(Polynomial); ok && p.linear() {
		f = (f - p[0]) / p[1]
	} else {
		return Value{}, false
	}
	if !t.Encoding.real() {
		f = math.Round(f)
	}
	return Float(f), true
}

func (p Polynomial) linear() bool {
	for len(p) > 2 && p[len(p)-1] == 0 {
		p = p[:len(p)-1]
	}
	return len(p) == 2 && p[1] != 0
}
