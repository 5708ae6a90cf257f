package mdb

import (
	"cmp"
	"encoding/hex"
	"math"
	"strconv"
	"time"
	"unsafe"

	"github.com/tmtc/tmtc/internal/enum"
)

// A Value is a raw or engineering value, or an argument. Making one allocates
// nothing. The zero Value is no value at all.
//
// Text and bytes that come from a [Record] are valid only as long as it is.
type Value struct {
	_ [0]func() // == would compare addresses
	head
	n uint64         // a number's bits, a time's Unix seconds, or a length
	p unsafe.Pointer // to n bytes, values or members, as in log/slog
}

// head keeps Value to four fields, the most that the compiler holds in registers.
type head struct {
	kind Kind
	mark mark
	nano uint32 // of a time
}

type mark uint8

const (
	markRaw    mark = 1 << iota // made by Raw
	markSingle                  // a float that was read from 32 bits or fewer, and whose bits are those of a float32
)

// A Kind says what a [Value] holds.
type Kind uint8

// The kinds. A label is a KindText.
const (
	KindNone Kind = iota
	KindUint
	KindInt
	KindFloat
	KindBool
	KindText
	KindBytes
	KindTime
	KindList
	KindMembers
)

var kindNames = []string{"none", "uint", "int", "float", "bool", "text", "bytes", "time", "list", "members"}

func (k Kind) String() string { return enum.Name(kindNames, "kind", k) }

// An Arg is a named value: an argument of a command, or a member of one.
type Arg struct {
	Name  string
	Value Value
}

// Uint returns a Value for u.
func Uint(u uint64) Value { return Value{head: head{kind: KindUint}, n: u} }

// Int returns a Value for i.
func Int(i int64) Value { return Value{head: head{kind: KindInt}, n: uint64(i)} }

// Float returns a Value for f.
func Float(f float64) Value { return Value{head: head{kind: KindFloat}, n: math.Float64bits(f)} }

// Bool returns a Value for b.
func Bool(b bool) Value {
	if b {
		return Value{head: head{kind: KindBool}, n: 1}
	}
	return Value{head: head{kind: KindBool}}
}

// Text returns a Value for s. As an argument it is read as its type requires:
// as a string, a label, a number, true or false, a date, or bytes in hex.
func Text(s string) Value {
	return Value{head: head{kind: KindText}, n: uint64(len(s)), p: unsafe.Pointer(unsafe.StringData(s))}
}

// Bytes returns a Value that refers to b.
func Bytes(b []byte) Value {
	return Value{head: head{kind: KindBytes}, n: uint64(len(b)), p: unsafe.Pointer(unsafe.SliceData(b))}
}

// Instant returns a Value for t.
func Instant(t time.Time) Value {
	return Value{head: head{kind: KindTime, nano: uint32(t.Nanosecond())}, n: uint64(t.Unix())}
}

// List returns a Value for the elements of an array, or for the values of an
// argument that a command repeats.
func List(elements ...Value) Value {
	return Value{head: head{kind: KindList}, n: uint64(len(elements)), p: unsafe.Pointer(unsafe.SliceData(elements))}
}

// Members returns a Value for an aggregate.
func Members(members ...Arg) Value {
	return Value{head: head{kind: KindMembers}, n: uint64(len(members)), p: unsafe.Pointer(unsafe.SliceData(members))}
}

// Raw marks an argument or a default as a raw value, to be sent without
// calibration.
func Raw(v Value) Value {
	v.mark |= markRaw
	return v
}

// Kind says what v holds.
func (v Value) Kind() Kind { return v.kind }

// IsRaw reports whether v was marked by [Raw].
func (v Value) IsRaw() bool { return v.mark&markRaw != 0 }

// Uint returns v as a uint64, and whether it is a number that one holds exactly.
func (v Value) Uint() (uint64, bool) {
	switch v.kind {
	case KindUint:
		return v.n, true
	case KindInt:
		if int64(v.n) >= 0 {
			return v.n, true
		}
	case KindFloat:
		if f := v.real(); f >= 0 && f < 1<<64 && f == math.Trunc(f) {
			return uint64(f), true
		}
	}
	return 0, false
}

// Int returns v as an int64, and whether it is a number that one holds exactly.
func (v Value) Int() (int64, bool) {
	switch v.kind {
	case KindInt:
		return int64(v.n), true
	case KindUint:
		if int64(v.n) >= 0 {
			return int64(v.n), true
		}
	case KindFloat:
		if f := v.real(); f >= -1<<63 && f < 1<<63 && f == math.Trunc(f) {
			return int64(f), true
		}
	}
	return 0, false
}

// Float returns the nearest float64 to v, and whether v is a number.
func (v Value) Float() (float64, bool) {
	switch v.kind {
	case KindUint:
		return float64(v.n), true
	case KindInt:
		return float64(int64(v.n)), true
	case KindFloat:
		return v.real(), true
	}
	return 0, false
}

// real returns a KindFloat. To widen a float32 only here keeps decoding quick.
func (v Value) real() float64 {
	if v.mark&markSingle != 0 {
		return float64(math.Float32frombits(uint32(v.n)))
	}
	return math.Float64frombits(v.n)
}

// Bool reports whether v is the boolean true.
func (v Value) Bool() bool { return v.kind == KindBool && v.n != 0 }

// Bytes returns the bytes that v refers to, or nil if it is not KindBytes.
// For text, use [Value.String] or [Value.AppendText].
func (v Value) Bytes() []byte {
	if v.kind != KindBytes {
		return nil
	}
	return unsafe.Slice((*byte)(v.p), v.n)
}

// Time returns v in UTC, or the zero time if it is not KindTime.
func (v Value) Time() time.Time {
	if v.kind != KindTime {
		return time.Time{}
	}
	return time.Unix(int64(v.n), int64(v.nano)).UTC()
}

// List returns the elements of v, or nil if it is not KindList.
func (v Value) List() []Value {
	if v.kind != KindList {
		return nil
	}
	return unsafe.Slice((*Value)(v.p), v.n)
}

// Members returns the members of v, or nil if it is not KindMembers.
func (v Value) Members() []Arg {
	if v.kind != KindMembers {
		return nil
	}
	return unsafe.Slice((*Arg)(v.p), v.n)
}

// view returns text or bytes without a copy. The result must not be kept.
func (v Value) view() string {
	if v.kind != KindText && v.kind != KindBytes {
		return ""
	}
	return unsafe.String((*byte)(v.p), v.n)
}

func (v Value) isNumber() bool { return v.kind >= KindUint && v.kind <= KindFloat }

// String returns a copy of v as [Value.AppendText] writes it.
func (v Value) String() string {
	var buf [40]byte
	return string(v.append(buf[:0]))
}

// AppendText appends v to dst: a number in decimal, bytes in hex, a time as in
// RFC 3339, and no value as "none". A float that was read from 32 bits gets
// just the digits that tell it from its neighbours; [Value.Float] widens it
// exactly. Text is appended as it is, so escape it before it reaches a
// terminal. The error is always nil.
func (v Value) AppendText(dst []byte) ([]byte, error) { return v.append(dst), nil }

func (v Value) append(dst []byte) []byte {
	switch v.kind {
	case KindUint:
		return strconv.AppendUint(dst, v.n, 10)
	case KindInt:
		return strconv.AppendInt(dst, int64(v.n), 10)
	case KindFloat:
		return v.appendFloat(dst)
	case KindBool:
		return strconv.AppendBool(dst, v.n != 0)
	case KindText:
		return append(dst, v.view()...)
	case KindBytes:
		return hex.AppendEncode(dst, v.Bytes())
	case KindTime:
		layout := "2006-01-02T15:04:05.000Z"
		if v.nano%1e3 != 0 {
			layout = "2006-01-02T15:04:05.000000000Z"
		} else if v.nano%1e6 != 0 {
			layout = "2006-01-02T15:04:05.000000Z"
		}
		return v.Time().AppendFormat(dst, layout)
	case KindList:
		dst = append(dst, '[')
		for i, e := range v.List() {
			dst = e.append(separate(dst, i))
		}
		return append(dst, ']')
	case KindMembers:
		dst = append(dst, '{')
		for i, m := range v.Members() {
			dst = m.Value.append(append(append(separate(dst, i), m.Name...), ": "...))
		}
		return append(dst, '}')
	}
	return append(dst, "none"...)
}

func separate(dst []byte, i int) []byte {
	if i > 0 {
		return append(dst, ", "...)
	}
	return dst
}

func (v Value) appendFloat(dst []byte) []byte {
	f, format, size := v.real(), byte('f'), 64
	if a := math.Abs(f); a != 0 && (a < 1e-6 || a >= 1e21) {
		format = 'e'
	}
	if v.mark&markSingle != 0 {
		size = 32
	}
	return strconv.AppendFloat(dst, f, format, -1, size)
}

// Equal reports whether v and w are the same value. Numbers of different kinds
// are compared exactly. No value, NaN, lists and members equal nothing.
func (v Value) Equal(w Value) bool {
	c, ok := v.Compare(w)
	return ok && c == 0
}

// Compare returns -1, 0 or +1 as v is less than, equal to or greater than w,
// and false if the two have no order.
func (v Value) Compare(w Value) (int, bool) {
	switch {
	case v.isNumber() && w.isNumber():
		return compareNumbers(v, w)
	case v.kind != w.kind:
	case v.kind == KindBool:
		return cmp.Compare(v.n, w.n), true
	case v.kind == KindText, v.kind == KindBytes:
		return cmp.Compare(v.view(), w.view()), true
	case v.kind == KindTime:
		return cmp.Or(cmp.Compare(int64(v.n), int64(w.n)), cmp.Compare(v.nano, w.nano)), true
	}
	return 0, false
}

func compareNumbers(v, w Value) (int, bool) {
	if v.kind == KindUint && w.kind == KindUint {
		return cmp.Compare(v.n, w.n), true
	}
	a, _ := v.Float()
	b, _ := w.Float()
	switch {
	case a != a || b != b:
		return 0, false
	case a != b || v.kind == KindFloat && w.kind == KindFloat:
		return cmp.Compare(a, b), true
	case a < 0: // from here on, both are whole numbers that round to one float
		i, _ := v.Int()
		j, _ := w.Int()
		return cmp.Compare(i, j), true
	}
	i, vFits := v.Uint()
	j, wFits := w.Uint()
	if vFits != wFits { // one is the float 2⁶⁴
		return int(truth(wFits) - truth(vFits)), true
	}
	return cmp.Compare(i, j), true
}
