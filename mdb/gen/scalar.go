package gen

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/tmtc/tmtc/mdb"
)

// A scalar is the type of one raw value, in the database and in Go.
type scalar struct {
	t    *mdb.Type
	enum *enum // or nil
}

func (s scalar) numeric() bool { return s.t.Class != mdb.Deduced && s.t.Encoding.Form < mdb.Octets }
func (s scalar) width() int    { return s.t.Encoding.Size.N }

func (s scalar) real() bool {
	return s.numeric() && (s.t.Encoding.Form == mdb.IEEE754 || s.t.Encoding.Form == mdb.MIL1750A)
}

func (s scalar) signed() bool {
	return s.t.Encoding.Form >= mdb.TwosComplement && s.t.Encoding.Form <= mdb.SignMagnitude
}

// digit returns the bits in a decimal digit, or 0 if s is not in BCD.
func (s scalar) digit() int { return map[mdb.Form]int{mdb.BCD: 8, mdb.PackedBCD: 4}[s.t.Encoding.Form] }

// goBits returns the size of the Go integer that holds s.
func (s scalar) goBits() int {
	n := 8
	for n < min(s.width(), 64) {
		n *= 2
	}
	return n
}

// basic returns the Go type of s, or that beneath its enumeration.
func (s scalar) basic() string {
	switch form := s.t.Encoding.Form; {
	case s.t.Class == mdb.Deduced:
		return "Deduced"
	case form == mdb.Octets:
		return "[]byte"
	case !s.numeric():
		return "Text"
	case form == mdb.IEEE754 && s.width() <= 32:
		return "float32"
	case s.real():
		return "float64"
	case s.t.Class == mdb.Boolean && form == mdb.Unsigned && s.width() == 1:
		return "bool"
	case s.signed():
		return fmt.Sprint("int", s.goBits())
	}
	return fmt.Sprint("uint", s.goBits())
}

func (s scalar) goType() string {
	if s.enum != nil {
		return s.enum.name
	}
	return s.basic()
}

// limits returns the least and greatest values of the Go integer that holds s.
func (s scalar) limits() (least, greatest mdb.Value) {
	if spare := 64 - s.goBits(); s.signed() {
		return mdb.Int(math.MinInt64 >> spare), mdb.Int(math.MaxInt64 >> spare)
	}
	return mdb.Uint(0), mdb.Uint(math.MaxUint64 >> (64 - s.goBits()))
}

// whole returns the digits of v, if it is a whole number.
func whole(v mdb.Value) (string, bool) {
	if u, ok := v.Uint(); ok {
		return strconv.FormatUint(u, 10), true
	}
	i, ok := v.Int()
	return strconv.FormatInt(i, 10), ok
}

// content returns the bytes of text or binary.
func content(v mdb.Value) string {
	if v.Kind() == mdb.KindBytes {
		return string(v.Bytes())
	}
	return v.String()
}

// source returns the source of a raw value that fits s.
func (s scalar) source(raw mdb.Value) string {
	f, _ := raw.Float()
	switch {
	case !s.numeric():
		return s.basic() + "(" + strconv.Quote(content(raw)) + ")"
	case s.basic() == "bool":
		return strconv.FormatBool(f != 0)
	case s.real():
		return float(f)
	}
	digits, _ := whole(raw)
	if s.enum != nil && s.enum.constants[digits] != "" {
		return s.enum.constants[digits]
	}
	return digits
}

// as converts an expression, unless it has the type already.
func as(want, have, x string) string {
	switch {
	case want == have:
		return x
	case have == "bool":
		return as(want, "uint8", "bit("+x+")")
	}
	return want + "(" + x + ")"
}

// A position is a number of bits from the start of the packet, or from the variable at.
type position struct {
	moving bool
	offset int
}

func (p position) String() string {
	switch {
	case !p.moving:
		return strconv.Itoa(p.offset)
	case p.offset == 0:
		return "at"
	}
	return fmt.Sprintf("at%+d", p.offset)
}

// loadBits returns the source that reads n bits of b, and its type. At a fixed
// place it is the load that a person would write.
func loadBits(p position, n int, little bool) (x, goType string) {
	skip, first := p.offset%8, p.offset/8
	bytes, size := (skip+n+7)/8, 1
	for size < bytes {
		size *= 2
	}
	first -= size - bytes // start early, as the packet may end with this field
	order, function, shift := "Big", "bitsAt", 8*bytes-skip-n
	if little {
		order, function, shift = "Little", "littleAt", 8*(size-bytes)+skip
	}
	if p.moving || size > 8 || first < 0 {
		return fmt.Sprintf("%s(b, %v, %d)", function, p, n), "uint64"
	}
	if x = fmt.Sprintf("b[%d]", first); size > 1 {
		x = fmt.Sprintf("binary.%sEndian.Uint%d(b[%d:%d])", order, 8*size, first, first+size)
	}
	if shift > 0 {
		x += fmt.Sprint(">>", shift)
	}
	if shift+n < 8*size {
		x += fmt.Sprintf("&%#x", uint64(1)<<n-1)
	}
	return x, fmt.Sprint("uint", 8*size)
}

// load returns the source that reads a number of type s.
func (s scalar) load(p position) string {
	e, n := &s.t.Encoding, s.width()
	x, have := loadBits(p, n, e.LittleEndian)
	call := func(result, function string, args ...any) {
		x = function + "(" + as("uint64", have, x)
		for _, arg := range args {
			x += fmt.Sprint(", ", arg)
		}
		x, have = x+")", result
	}
	if e.ReverseBits {
		call("uint64", "reverse", n)
	}
	switch {
	case s.basic() == "bool":
		return "(" + x + " != 0)"
	case e.Form == mdb.TwosComplement && n < s.goBits():
		call("int64", "fromTwos", n)
	case e.Form == mdb.OnesComplement:
		call("int64", "fromOnes", n)
	case e.Form == mdb.SignMagnitude:
		call("int64", "fromSignMagnitude", n)
	case s.digit() > 0:
		call("uint64", "fromBCD", s.digit())
	case e.Form == mdb.MIL1750A:
		call("float64", "from1750", n)
	case e.Form == mdb.IEEE754 && n == 16:
		call("float32", "fromFloat16")
	case e.Form == mdb.IEEE754:
		return fmt.Sprintf("math.Float%dfrombits(%s)", n, as(fmt.Sprint("uint", n), have, x))
	}
	return as(s.goType(), have, x)
}

// store returns the source that makes a support.number of x, which has the given type.
func (s scalar) store(x, have string) string {
	e, n := &s.t.Encoding, s.width()
	signed := map[mdb.Form]string{mdb.TwosComplement: "toTwos", mdb.OnesComplement: "toOnes", mdb.SignMagnitude: "toSignMagnitude"}
	switch {
	case s.signed():
		x = fmt.Sprintf("%s(%s, %d)", signed[e.Form], as("int64", have, x), n)
	case s.digit() > 0:
		x = fmt.Sprintf("toBCD(%s, %d, %d)", as("uint64", have, x), n, s.digit())
	case e.Form == mdb.MIL1750A:
		x = fmt.Sprintf("to1750(%s, %d)", x, n)
	case e.Form == mdb.IEEE754:
		x = fmt.Sprintf("toFloat%d(%s)", n, as(s.basic(), have, x))
	default:
		x = fmt.Sprintf("unsigned(%s, %d)", as("uint64", have, x), n)
	}
	if e.ReverseBits {
		x += ".reversed()"
	}
	if e.LittleEndian {
		x += ".littleEndian()"
	}
	return x
}

// format returns the name of the support.format for bytes or text.
func (g *generator) format(e *mdb.Encoding) string {
	parts := []string{"charset: " + []string{"octets", "inUTF8", "inUTF16", "inLatin1"}[e.Form-mdb.Octets]}
	add := func(set bool, format string, args ...any) {
		if set {
			parts = append(parts, fmt.Sprintf(format, args...))
		}
	}
	add(e.LittleEndian, "little: true")
	add(e.ReverseBits, "reversed: true")
	add(e.TrimZeros, "trimZeros: true")
	add(e.LengthBits > 0, "lengthBits: %d", e.LengthBits)
	add(e.MaxBits > 0, "maxBits: %d", min(e.MaxBits, maxBits))
	add(len(e.Terminator) > 0, "terminator: %q", e.Terminator)
	return g.share("var", "format", " = format{"+strings.Join(parts, ", ")+"}")
}

// selfSized reports whether the content of a field decides its size.
func selfSized(e *mdb.Encoding) bool {
	return e.Size == mdb.Size{Times: e.Size.Times} && (e.LengthBits > 0 || len(e.Terminator) > 0)
}

// describe says in a few words how s lies in a packet.
func (s scalar) describe() string {
	e := &s.t.Encoding
	switch {
	case s.t.Class == mdb.Deduced:
		return "of the type that " + prose(s.t.Selector.Target().Name) + " selects"
	case !isFixed(e.Size) || selfSized(e):
		return e.Form.String() + " of varying size"
	}
	size := fmt.Sprint(e.Size.N, " bits")
	if e.Size.N == 1 {
		size = "1 bit"
	}
	if e.Form == mdb.Unsigned {
		return size
	}
	return size + " of " + e.Form.String()
}
