package mdb

// RawOf returns the raw value that stands for v in a type that is one value. As
// in a Parameter's Default, v is an engineering value or its text, unless it is
// marked by [Raw]. The result is false if there is no such value, if it does not
// fit a number's bits, or if it depends on a context. The type's database must
// be prepared. RawOf may allocate.
func (t *Type) RawOf(v Value) (Value, bool) {
	if !t.usable() || t.Class >= Array || v.kind == KindList {
		return Value{}, false
	}
	v, _ = t.settle(v)
	if v.kind == KindNone {
		return Value{}, false
	}
	raw := t.sample(v).raw
	if t.numeric() {
		_, fits := t.Encoding.bitsOf(raw)
		return raw, fits
	}
	return raw, raw.kind == KindText || raw.kind == KindBytes
}

// Prepared reports whether [Database.Prepare] has succeeded.
func (db *Database) Prepared() bool { return db.ready }
