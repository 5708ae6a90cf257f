package gen

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/tmtc/tmtc/mdb"
)

type deducedKey struct {
	db      *mdb.Database
	stage   stage
	command bool
}

// deduced returns the name of the function that reads or writes a Deduced,
// given the selector's value and the bits of its slot, or 0 if it has none.
func (l *layout) deduced(st stage) string {
	key := deducedKey{l.db, st, l.command != nil && st == writing}
	if name := l.deducers[key]; name != "" {
		return name
	}
	var bodies []string
	keys := map[string][]string{}
	for _, k := range slices.Sorted(maps.Keys(l.db.Deduced)) {
		t := l.db.Deduced[k]
		if t == nil || t.Class >= mdb.Array || t.Unusable != nil {
			continue
		}
		body := l.deducedCase(t, st)
		if k >= 1<<53 || body == "" {
			l.omit(t.Place, "deduced type %d is not generated: its number is too large, or it depends on other fields", k)
			continue
		}
		if keys[body] == nil {
			bodies = append(bodies, body)
		}
		keys[body] = append(keys[body], strconv.FormatUint(k, 10))
	}
	c := code{"(v *Deduced, b []byte, at *int, key float64, slot int) error {\n*v = Deduced{Bytes: v.Bytes[:0]}"}
	name, end := "readDeduced", "return "+message("misfit", "a value has no type that its selector names and its slot holds")
	if st == writing {
		c, name, end = code{"(w *writer, v Deduced, key float64, slot int, refusal error) {"}, "writeDeduced", "w.fail(refusal)"
	}
	c.line("switch key {")
	for _, body := range bodies {
		c.line("case %s:\n%s", strings.Join(keys[body], ", "), body)
	}
	c.line("}\n%s\n}", end)
	l.deducers[key] = l.share("func", name, c.String())
	return l.deducers[key]
}

// deducedCase returns the code for one type, or "" if it depends on other fields.
func (l *layout) deducedCase(t *mdb.Type, st stage) string {
	s, e := scalar{t: t}, &t.Encoding
	if !isFixed(e.Size) || st == writing && l.command != nil && len(t.Contexts) > 0 && (len(t.Valid) > 0 || t.Class == mdb.Enumerated) {
		return ""
	}
	member, goType := "Uint", "uint64"
	switch {
	case !s.numeric():
		member, goType = "Bytes", "[]byte"
	case s.real():
		member, goType = "Float", "float64"
	case s.signed():
		member, goType = "Int", "int64"
	}
	var c code
	size, padding := strconv.Itoa(e.Size.N), fmt.Sprintf("max(slot-%d, 0)", e.Size.N)
	wrong := and(versus("slot", ">", "0"), versus("slot", "<", size))
	if !s.numeric() && selfSized(e) {
		size, wrong = "asNeeded", versus("slot", ">", "0")
	}
	short := message("cutShort", "a value of a deduced type")
	switch {
	case st == reading && s.numeric():
		c.when(wrong, "break")
		c.line("if *at += max(slot, %s); *at > 8*len(b) {\nreturn %s\n}", size, short)
		c.line("at := *at - %s\nv.%s = %s\nreturn nil", size, member, as(goType, s.goType(), s.load(position{moving: true})))
	case st == reading:
		c.when(wrong, "break")
		c.line("if *at += %s; !%s.read(&v.Bytes, b, at, %s) {\nreturn %s\n}\nreturn nil", padding, l.format(e), size, short)
	default:
		for _, other := range []string{"v.Uint", "v.Int", "v.Float", "len(v.Bytes)"} {
			wrong = or(wrong, and(known(!strings.Contains(other, "."+member)), versus(other, "!=", "0")))
		}
		x := as(s.basic(), goType, "v."+member)
		if s.basic() == "bool" {
			x = "(v.Uint != 0)"
		}
		if s.basic() == "float32" {
			wrong = or(wrong, test{left: "(math.IsInf(float64(" + x + "), 0) != math.IsInf(v.Float, 0))"})
		}
		if l.command != nil {
			wrong = or(wrong, not(l.scope(writing).allowed(s, x, nil)))
		}
		c.when(wrong, "break")
		if c.line("w.seek(w.at + %s)", padding); s.numeric() {
			c.line("w.put(%s, refusal)\nreturn", s.store("v."+member, goType))
		} else {
			c.line("%s.write(w, v.Bytes, %s, refusal)\nreturn", l.format(e), size)
		}
	}
	return c.String()
}
