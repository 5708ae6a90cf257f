package gentest

import (
	"bytes"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/mdb"
)

// fresh returns a new struct for c, with its defaults.
func (j *Judge) fresh(c *mdb.Command) Message {
	start := reflect.ValueOf(j.commands[c]).Elem()
	m := reflect.New(start.Type())
	m.Elem().Set(start)
	for _, v := range m.Elem().Fields() {
		if v.Kind() == reflect.Slice {
			v.Set(reflect.AppendSlice(reflect.Zero(v.Type()), v))
		}
	}
	return m.Interface().(Message)
}

// Command checks that b, which is a good c, is read and then written as it was,
// and that the interpreter makes it too from the values that were read.
func (j *Judge) Command(t testing.TB, c *mdb.Command, b []byte) Message {
	t.Helper()
	m := j.fresh(c)
	if err := m.UnmarshalBinary(b); err != nil {
		t.Fatalf("%s: %x: %v", c.Name, b, err)
	}
	if again, err := m.AppendBinary(nil); err != nil || !bytes.Equal(again, b) {
		t.Fatalf("%s: %x becomes %x, %v", c.Name, b, again, err)
	}
	j.send(t, c, m, nil)
	return m
}

// Vary changes the arguments of m at random, and encodes each result both ways.
func (j *Judge) Vary(t testing.TB, c *mdb.Command, m Message, rng *rand.Rand, times int) {
	t.Helper()
	params, all, good := leaves(c), slots(m), false
	for i := 0; i < times; i++ {
		given := map[string]mdb.Value{}
		undo := func() {}
		if len(params) > 0 && i > 0 {
			p := params[rng.IntN(len(params))]
			if len(all[p.Name]) == 0 {
				continue
			}
			s := all[p.Name][0]
			old := reflect.New(s.Type()).Elem()
			old.Set(s.Value)
			undo = func() { s.Set(old) }
			if set := reflect.ValueOf(m).MethodByName("Set" + s.name); set.IsValid() && set.Type() == reflect.TypeFor[func(float64) error]() && rng.IntN(2) == 0 {
				v := near(element(p.Type), rng)
				if given[p.Name] = mdb.Float(v); !set.Call([]reflect.Value{reflect.ValueOf(v)})[0].IsNil() {
					if b, err := encode(c, m, given, mdb.Uint(0)); err == nil {
						t.Fatalf("%s: Set%s refuses %v, which the interpreter sends as %x", c.Name, s.name, v, b)
					}
					continue
				}
			} else {
				scramble(s.Value, element(p.Type), rng)
			}
		}
		if sent := j.send(t, c, m, given); good && !sent {
			undo() // to stay near good commands
		} else {
			good = sent
		}
	}
}

// AllCommands varies each command from its defaults and from random bytes.
func (j *Judge) AllCommands(t testing.TB, rng *rand.Rand, times int) {
	t.Helper()
	for _, c := range j.order {
		if j.commands[c] != nil {
			j.Vary(t, c, j.fresh(c), rng, times)
		}
	}
	for range 3 {
		b := make([]byte, 300)
		for i := range b {
			b[i] = byte(rng.Uint32()) & byte(rng.Uint32()>>8)
		}
		j.From(t, b, rng, times/3)
	}
}

// From varies each command from as much as it can read of b.
func (j *Judge) From(t testing.TB, b []byte, rng *rand.Rand, times int) {
	t.Helper()
	for _, c := range j.order {
		if j.commands[c] != nil {
			m := j.fresh(c)
			m.UnmarshalBinary(b)
			j.Vary(t, c, m, rng, times)
		}
	}
}

// send encodes m both ways, and reports whether it was sent.
func (j *Judge) send(t testing.TB, c *mdb.Command, m Message, given map[string]mdb.Value) bool {
	t.Helper()
	got, err := m.AppendBinary([]byte{0xaa})
	want, refusal := encode(c, m, given, mdb.Uint(0))
	var blamed []slot
	if p, ok := errors.AsType[mdb.ParameterError](refusal); ok {
		if blamed = slots(m)[p.Parameter().Name]; element(p.Parameter().Type).Class == mdb.Deduced {
			want, refusal = encode(c, m, given, mdb.Bytes(nil))
		}
	}
	switch {
	case err == nil && refusal != nil && len(blamed) > 0 && blamed[0].optional:
		// The interpreter also checks an argument that a condition leaves out.
	case refusal != nil && (strings.Contains(refusal.Error(), "that way round") || refusal == errUnsayable):
	case (err == nil) != (refusal == nil) || !bytes.Equal(got[1:], want):
		t.Fatalf("%s: %+v with %v gives %x, %v; the interpreter gives %x, %v", c.Name, m, given, got[1:], err, want, refusal)
	case err == nil:
		j.Sent++
	default:
		j.Withheld++
	}
	return err == nil
}

// leaves returns the arguments and members of c that are not aggregates.
func leaves(c *mdb.Command) (list []*mdb.Parameter) {
	var add func(p *mdb.Parameter)
	add = func(p *mdb.Parameter) {
		if element(p.Type).Class != mdb.Aggregate {
			list = append(list, p)
		}
		for _, m := range p.Members() {
			add(m)
		}
	}
	for _, p := range c.Inputs() {
		add(p)
	}
	return list
}

var errUnsayable = mdb.Problem{Text: "the interpreter takes these values in another shape"}

// encode has the interpreter make a command of the raw values in m, or of
// those given. An empty Deduced stands for the value empty.
func encode(c *mdb.Command, m Message, given map[string]mdb.Value, empty mdb.Value) ([]byte, error) {
	var args []mdb.Arg
	all := slots(m)
	for _, p := range leaves(c) {
		if len(all[p.Name]) == 0 {
			continue
		}
		s, t := all[p.Name][0], element(p.Type)
		var list []mdb.Value
		for _, v := range s.elements(t) {
			list = append(list, argument(v, t, empty))
		}
		v := mdb.Raw(mdb.List(list...))
		if !s.many || isBytes(s.Value, t) {
			v = mdb.Raw(list[0])
			if start, ok := t.RawOf(p.Default); ok && start.Equal(list[0]) && given[p.Name].Kind() == mdb.KindNone {
				continue // only a default may lack a label
			}
		}
		if g, ok := given[p.Name]; ok {
			v = g
		}
		if v.Kind() == mdb.KindList && (len(list) == 0 && p.Default.Kind() != mdb.KindNone || p.Type.Class == mdb.Array && (p.Type.Element != t || nested(c, p))) {
			return nil, errUnsayable
		}
		args = append(args, mdb.Arg{Name: p.Name, Value: v})
	}
	var e mdb.Encoder
	if count := reflect.ValueOf(m).Elem().FieldByName("SequenceCount"); c.Framing != mdb.Plain {
		e.Count = uint16(count.Uint())
	}
	return e.Append(nil, c, args...)
}

// nested reports whether an array is not placed just once, plainly.
func nested(c *mdb.Command, p *mdb.Parameter) bool {
	for ; c != nil; c = c.Base {
		for _, e := range c.Entries {
			if e.Parameter == p && e.Repeat == nil && e.If == nil {
				return false
			}
		}
	}
	return true
}

func argument(v reflect.Value, t *mdb.Type, empty mdb.Value) mdb.Value {
	if v.Kind() != reflect.Struct {
		return raw(v, t)
	}
	for _, member := range v.Fields() {
		if !member.IsZero() && (member.Kind() != reflect.Slice || member.Len() > 0) {
			return raw(member, &mdb.Type{Encoding: mdb.Encoding{Form: mdb.Octets}})
		}
	}
	return empty
}

// near returns a number at or beside a limit of t, or a small one.
func near(t *mdb.Type, rng *rand.Rand) float64 {
	limits := []float64{0, 1, math.Ldexp(1, t.Encoding.Size.N), math.Ldexp(1, t.Encoding.Size.N-1), -math.Ldexp(1, t.Encoding.Size.N-1), float64(rng.IntN(300))}
	for _, r := range t.Valid {
		low, _ := r.Min.Float()
		high, _ := r.Max.Float()
		limits = append(limits, low, high, (low+high)/2)
	}
	for _, l := range t.Labels {
		limits = append(limits, float64(l.Min), float64(l.Max))
	}
	return limits[rng.IntN(len(limits))] + float64(rng.IntN(3)-1)
}

func scramble(v reflect.Value, t *mdb.Type, rng *rand.Rand) {
	switch x := near(t, rng); {
	case v.Kind() == reflect.Bool:
		v.SetBool(!v.Bool())
	case v.CanUint():
		v.SetUint(uint64(int64(min(x, 1<<62))))
	case v.CanInt():
		v.SetInt(int64(min(x, 1<<62)))
	case v.CanFloat():
		v.SetFloat([]float64{x, x / 3, math.Ldexp(x, rng.IntN(300)-150), math.NaN()}[rng.IntN(4)])
	case isBytes(v, t):
		v.SetBytes([]byte(strings.Repeat([]string{"a", "\x00", "é", "😀", "\xff", "b;"}[rng.IntN(6)], rng.IntN(5))))
	case v.Kind() == reflect.Slice:
		n := max(v.Len()+rng.IntN(5)/2-rng.IntN(2), 0)
		other := reflect.MakeSlice(v.Type(), n, n)
		if reflect.Copy(other, v); n > 0 {
			scramble(other.Index(rng.IntN(n)), t, rng)
		}
		v.Set(other)
	}
}
