package mdb_test

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/mdb"
	"github.com/tmtc/tmtc/mdb/internal/mdbtest"
)

// A reference reads what mdbtest.Random makes, bit by bit and straight from a
// model that was never prepared. It is copied to back out of a container.
type reference struct {
	b                []byte
	at, origin, high int
	fields           []plainField
	bad              bool
}

type plainField struct {
	name     string
	p        *mdb.Parameter
	t        *mdb.Type
	raw      string
	number   float64
	repeated bool
}

func (r *reference) bits(n int, little bool) *big.Int {
	x := new(big.Int)
	if r.bad = r.bad || n < 0 || r.at+n > 8*len(r.b); r.bad {
		return x
	}
	for i := range n {
		if c := uint(r.b[r.at/8]); little {
			x.SetBit(x, i, c>>(r.at%8)&1)
		} else {
			x.SetBit(x, n-1-i, c>>(7-r.at%8)&1)
		}
		r.at++
	}
	r.high = max(r.high, r.at)
	return x
}

// find looks back from field n, and then on from it.
func (r *reference) find(ref *mdb.Ref, n int) (float64, bool) {
	order := slices.Clone(r.fields)
	slices.Reverse(order[:n])
	for _, f := range order {
		if f.p == ref.Parameter {
			return f.number, true
		}
	}
	return 0, false
}

func (r *reference) holds(c *mdb.Condition, n int) bool {
	switch {
	case c == nil:
		return true
	case c.Op == mdb.And:
		return r.holds(c.Terms[0], n) && r.holds(c.Terms[1], n)
	case c.Op == mdb.Or:
		return r.holds(c.Terms[0], n) || r.holds(c.Terms[1], n)
	}
	a, found := r.find(&c.Ref, n)
	b, other := c.Value.Float()
	if c.Other != nil {
		b, other = r.find(c.Other, n)
	}
	return found && other && []bool{a == b, a != b, a < b, a <= b, a > b, a >= b}[c.Op]
}

func (r *reference) size(z mdb.Size) int {
	if z.Of == nil {
		return z.N
	}
	v, found := r.find(z.Of, len(r.fields))
	r.bad = r.bad || !found
	return z.N + int(z.Times*v)
}

func (r *reference) count(z mdb.Size) int {
	n := r.size(z)
	r.bad = r.bad || n < 0
	return n
}

func (r *reference) container(db *mdb.Database, c *mdb.Container) (found *mdb.Container) {
	if r.entries(c.Entries, false); r.bad {
		return c
	}
	var short *mdb.Container
	for _, conditional := range []bool{true, false} {
		for _, child := range db.Containers {
			if child.Base != c || (child.When != nil) != conditional || !r.holds(child.When, len(r.fields)) {
				continue
			}
			trial := *r
			if found = trial.container(db, child); found != nil && !found.Abstract {
				*r = trial
				return found
			} else if short == nil {
				short = found
			}
		}
	}
	if r.bad = short != nil; r.bad || c.Abstract {
		return short
	}
	return c
}

func (r *reference) entries(list []mdb.Entry, repeated bool) {
	for _, e := range list {
		if r.bad || !r.holds(e.If, len(r.fields)) {
			continue
		}
		before, n := r.at, 1
		switch offset := r.size(e.Offset); e.From {
		case mdb.Previous:
			r.at += offset
		case mdb.Start:
			r.at = r.origin + offset
		case mdb.End:
			r.at = 8*len(r.b) - offset - e.Parameter.Type.Encoding.Size.N
		}
		if r.bad = r.bad || r.at < 0; e.Repeat != nil {
			n = r.count(*e.Repeat)
		}
		for i := 0; i < n && !r.bad; i++ {
			r.at += e.Gap * min(i, 1)
			r.entry(e, repeated || e.Repeat != nil)
		}
		if e.From == mdb.End {
			r.at = before
		}
	}
}

func (r *reference) entry(e mdb.Entry, repeated bool) {
	switch {
	case e.Parameter != nil:
		r.value(e.Parameter, e.Parameter.Name, e.Parameter.Type, repeated)
	case e.Fixed != nil:
		r.bits(e.Fixed.Len, false)
	case e.Container != nil:
		origin := r.origin
		r.origin = r.at
		r.entries(e.Container.Entries, repeated)
		r.origin = origin
	default:
		r.entries(e.Group, repeated)
	}
}

func (r *reference) value(p *mdb.Parameter, name string, t *mdb.Type, repeated bool) {
	f := plainField{name: name, p: p, t: t, repeated: repeated}
	switch t.Class {
	case mdb.Array:
		n := 1
		for _, d := range t.Dims {
			if d.Rest {
				n = r.count(mdb.Size{N: 8*len(r.b) - d.N - r.at}) / t.Element.Encoding.Size.N
			} else {
				n *= r.count(d)
			}
		}
		for i := 0; i < n && !r.bad; i++ {
			r.value(p, name, t.Element, true)
		}
		return
	case mdb.Aggregate:
		for _, m := range t.Members {
			r.value(p, name+"."+m.Name, m.Type, repeated)
		}
		return
	case mdb.Binary:
		n := max(r.count(t.Encoding.Size), 0)
		f.raw = fmt.Sprintf("%x", r.bits(n, false).FillBytes(make([]byte, (n+7)/8)))
	case mdb.String:
		f.raw = r.text(t.Encoding)
	default:
		f.raw, f.number = r.number(t.Encoding)
	}
	r.fields = append(slices.Clip(r.fields), f)
}

func (r *reference) text(e mdb.Encoding) string {
	n := e.Size.N / 8
	if e.LengthBits > 0 {
		n = int(r.bits(e.LengthBits, false).Int64())
	}
	r.bits(0, false)
	var s []byte
	for open := n == 0 && e.Terminator != nil; !r.bad && (len(s) < n || open && !slices.Contains(s, 0)); {
		s = append(s, byte(r.bits(8, false).Int64()))
	}
	if i := slices.Index(s, 0); i >= 0 && e.Terminator != nil {
		s = s[:i]
	}
	return string(s)
}

func (r *reference) number(e mdb.Encoding) (string, float64) {
	n := e.Size.N
	x := r.bits(n, e.LittleEndian)
	if e.ReverseBits {
		y := new(big.Int)
		for i := range n {
			y.SetBit(y, i, x.Bit(n-1-i))
		}
		x = y
	}
	whole := new(big.Int).Lsh(big.NewInt(1), uint(n))
	switch {
	case e.Form == mdb.IEEE754:
		f := math.Float64frombits(x.Uint64())
		if n == 32 {
			f = float64(math.Float32frombits(uint32(x.Uint64())))
		}
		return fmt.Sprint(f), f
	case x.Bit(n-1) == 0:
	case e.Form == mdb.TwosComplement:
		x.Sub(x, whole)
	case e.Form == mdb.OnesComplement:
		x.Sub(x, whole).Add(x, big.NewInt(1))
	case e.Form == mdb.SignMagnitude:
		x.SetBit(x, n-1, 0).Neg(x)
	}
	f, _ := x.Float64()
	return x.String(), f
}

// describe gives a line for each field that is not hidden.
func (r *reference) describe() (lines []string) {
	for i, f := range r.fields {
		cal, eng := f.t.Calibrator, f.raw
		if len(f.t.Contexts) > 0 && r.holds(f.t.Contexts[0].When, i+1) {
			cal = f.t.Contexts[0].Calibrator
		}
		if p, ok := cal.(mdb.Polynomial); ok {
			if eng = fmt.Sprint(p[0] + float64(p[1]*f.number)); eng == "NaN" {
				eng = "none"
			}
		}
		if !f.p.Hidden {
			lines = append(lines, fmt.Sprintln(f.name, f.raw, eng, f.repeated))
		}
	}
	return lines
}

func widened(v mdb.Value) string {
	if f, _ := v.Float(); v.Kind() == mdb.KindFloat {
		return fmt.Sprint(f)
	}
	return v.String()
}

// agree decodes packets by a random model, and returns how many had each outcome.
func agree(t *testing.T, seed uint64, packets ...[]byte) (outcomes [3]int) {
	db, plain := prepared(t, mdbtest.Random(seed)), mdbtest.Random(seed)
	d := decoder(t, db)
	for _, b := range packets {
		want := reference{b: b}
		c := want.container(plain, plain.Root)
		r, err := d.Decode(b)
		testkit.Classed(t, err)
		var got []string
		for f := range r.All {
			got = append(got, fmt.Sprintln(f.Name(), widened(f.Raw()), widened(f.Value()), f.Repeated()))
		}
		switch {
		case errors.Is(err, mdb.ErrUnrecognized) != (c == nil), c != nil && ((err != nil) != want.bad || r.Container().Name != c.Name):
			t.Fatalf("seed %d, packet %x: %v, %v; want %v, malformed %v", seed, b, nameOf(r.Container()), err, nameOf(c), want.bad)
		case c == nil:
			outcomes[0]++
		case want.bad:
			outcomes[1]++
		case !slices.Equal(got, want.describe()) || r.UnreadBits() != 8*len(b)-want.high:
			t.Fatalf("seed %d, packet %x:\ngot  %q, %d bits unread\nwant %q, %d", seed, b, got, r.UnreadBits(), want.describe(), 8*len(b)-want.high)
		default:
			outcomes[2]++
		}
	}
	return outcomes
}

func nameOf(c *mdb.Container) string {
	if c == nil {
		return "no container"
	}
	return c.Name
}

func TestAgainstReference(t *testing.T) {
	models := uint64(300)
	if testing.Short() {
		models = 60
	}
	var total [3]int
	for seed := range models {
		rng := rand.New(rand.NewPCG(seed, 2))
		packets := make([][]byte, 24)
		for i := range packets {
			packets[i] = make([]byte, rng.IntN(120))
			for j := range packets[i] {
				packets[i][j] = byte(rng.Uint32()) * byte(min(rng.IntN(6), 1))
			}
		}
		for i := 1; i < len(packets); i++ { // a packet one bit from the last must not be taken for it
			if last := packets[i-1]; i%3 > 0 && len(last) > 16 {
				packets[i] = slices.Clone(last[:len(last)-rng.IntN(2)*rng.IntN(len(last)-16)])
				packets[i][rng.IntN(1+rng.IntN(16))] ^= 1 << rng.IntN(8)
			}
		}
		for i, n := range agree(t, seed, packets...) {
			total[i] += n
		}
	}
	if slices.Min(total[:]) < int(models) {
		t.Errorf("unrecognized, malformed and good packets: %v; one kind is hardly tried", total)
	}
}

func FuzzDecode(f *testing.F) {
	for seed := range uint64(6) {
		f.Add(seed, slices.Repeat([]byte{0x41, 0, 0xc7}, 30))
	}
	f.Fuzz(func(t *testing.T, seed uint64, b []byte) {
		b = b[:min(len(b), 200)]
		agree(t, seed, b, b[:len(b)/2], b[len(b)/3:])
	})
}
