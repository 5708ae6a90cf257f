package dbcli

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
	"github.com/tmtc/tmtc/mdb"
)

// A field is all the values of one name in a record.
type field struct {
	name, unit string
	raw, value []mdb.Value
	list       bool
	differs    bool // some engineering value is not its raw value
	invalid    bool
	quoted     bool      // its values are text from the packet
	alarm      mdb.Level // the worst
}

// fields gathers a record's values by name, and keeps its buffers for the next.
type fields struct {
	all    []field
	byName map[string]int
}

func (fs *fields) gather(r *mdb.Record) []field {
	if fs.byName == nil {
		fs.byName = map[string]int{}
	}
	fs.all = fs.all[:0]
	for f := range r.All {
		// An index that an earlier record left is known by the name at it.
		i, ok := fs.byName[f.Name()]
		if !ok || i >= len(fs.all) || fs.all[i].name != f.Name() {
			i = len(fs.all)
			fs.all, fs.byName[f.Name()] = slices.Grow(fs.all, 1)[:i+1], i
			x := &fs.all[i]
			*x = field{name: f.Name(), unit: f.Unit(), raw: x.raw[:0], value: x.value[:0]}
		}
		fs.all[i].add(f)
	}
	return fs.all
}

func (x *field) add(f mdb.Field) {
	raw, value := f.Raw(), f.Value()
	x.raw, x.value = append(x.raw, raw), append(x.value, value)
	x.list = x.list || f.Repeated() || len(x.raw) > 1
	x.differs = x.differs || !same(raw, value)
	x.invalid = x.invalid || !f.Valid()
	x.quoted = x.quoted || f.Type().Class == mdb.String
	if x.alarm = max(x.alarm, f.Alarm()); f.Unit() != x.unit {
		x.unit = "" // deduced values can each have their own
	}
}

func same(a, b mdb.Value) bool {
	x, _ := a.Float()
	y, _ := b.Float()
	return a.Equal(b) || math.IsNaN(x) && math.IsNaN(y) || a.Kind() == mdb.KindNone && b.Kind() == mdb.KindNone
}

// Describe ends the description of the latest input. Text leaves out the bytes
// of data once it has their values.
func (d *decoder) Describe(w *report.Writer, data []byte) {
	if w.JSON() || d.outcome != decoded {
		w.Bytes("data", data)
	}
	if d.outcome == decoded {
		d.describeRecord(w)
		return
	}
	if w.Null("container"); w.JSON() {
		writeJSON(w, nil)
	}
	w.String("error", d.outcome.String())
	if c := d.record.Container(); c != nil && d.outcome != unrecognized {
		w.Line("partial") // what could be read, apart from what can be trusted
		d.describeRecord(w)
	}
}

func (d *decoder) describeRecord(w *report.Writer) {
	c := d.record.Container()
	if w.String("container", c.Name); c.ID != 0 {
		w.Uint("spid", uint64(c.ID))
	}
	if n := d.record.UnreadBits(); n > 0 && d.outcome == decoded {
		w.Int("unread_bits", int64(n))
	}
	all := d.fields.gather(d.record)
	if w.JSON() {
		writeJSON(w, all)
	} else if len(all) > 0 {
		w.Group("values")
		for i := range all {
			w.Phrase(w.Name(all[i].name), all[i].phrase())
		}
	}
}

func writeJSON(w *report.Writer, all []field) {
	var alarmed bool
	var invalid []string
	w.Group("raw")
	for i := range all {
		x := &all[i]
		x.write(w, x.raw)
		if alarmed = alarmed || x.alarm != mdb.Unchecked; x.invalid {
			invalid = append(invalid, x.name)
		}
	}
	w.Close()
	w.Group("values")
	for i := range all {
		if x := &all[i]; x.differs {
			x.write(w, x.value)
		}
	}
	if w.Close(); alarmed {
		w.Group("alarms")
		for i := range all {
			if x := &all[i]; x.alarm != mdb.Unchecked {
				w.String(x.name, x.alarm.String())
			}
		}
		w.Close()
	}
	if invalid != nil {
		w.Strings("invalid", invalid)
	}
}

func (x *field) write(w *report.Writer, values []mdb.Value) {
	if x.list {
		w.List(x.name)
		defer w.Close()
	}
	for _, v := range values {
		writeValue(w, x.name, v)
	}
}

// writeValue keeps whole numbers exact. JSON widens a float of 32 bits exactly,
// where text gives it only the digits that it has.
func writeValue(w *report.Writer, key string, v mdb.Value) {
	switch kind := v.Kind(); {
	case kind == mdb.KindNone:
		w.Null(key)
	case kind == mdb.KindUint:
		u, _ := v.Uint()
		w.Uint(key, u)
	case kind == mdb.KindInt:
		i, _ := v.Int()
		w.Int(key, i)
	case kind == mdb.KindFloat && w.JSON():
		f, _ := v.Float()
		w.Float(key, f, -1, "")
	case kind == mdb.KindBool:
		w.Bool(key, v.Bool())
	default:
		w.String(key, shown(v))
	}
}

// shown is v for people. The last digits of a calibrated value are only rounding.
func shown(v mdb.Value) string {
	s := v.String()
	if f, _ := v.Float(); v.Kind() == mdb.KindFloat && len(s) > 16 {
		f, _ = strconv.ParseFloat(strconv.FormatFloat(f, 'g', 15, 64), 64)
		if short := mdb.Float(f).String(); len(short) <= len(s)-4 {
			return short
		}
	}
	return s
}

// phrase returns the field as text shows it: "7.9 V (raw 790) WARNING".
func (x *field) phrase() string {
	s := x.join(x.value)
	if x.unit != "" && slices.ContainsFunc(x.value, func(v mdb.Value) bool { _, ok := v.Float(); return ok }) {
		s += " " + x.unit
	}
	if x.differs {
		s += " (raw " + x.join(x.raw) + ")"
	}
	if x.alarm > mdb.Normal {
		s += " " + strings.ToUpper(x.alarm.String())
	}
	if x.invalid {
		s += " INVALID"
	}
	return s
}

func (x *field) join(values []mdb.Value) string {
	words := make([]string, len(values))
	for i, v := range values {
		if words[i] = shown(v); v.Kind() == mdb.KindText && x.quoted || words[i] == "" {
			words[i] = strconv.Quote(words[i])
		}
	}
	if x.list {
		return "[" + strings.Join(words, ", ") + "]"
	}
	return words[0]
}
