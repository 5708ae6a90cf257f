package gentest

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/mdb"
)

// A Judge compares generated code with the interpreter.
type Judge struct {
	Code
	decoder    *mdb.Decoder
	containers map[*mdb.Container]Message
	commands   map[*mdb.Command]Message
	order      []*mdb.Command

	// Counts of what was found to agree.
	Decoded, Refused, Values, Encoded, Sent, Withheld int
}

// NewJudge returns a judge of the code that was generated from sources.
func NewJudge(t testing.TB, sources []mdb.Source, code Code) *Judge {
	t.Helper()
	d, err := mdb.NewDecoder(sources...)
	if err != nil {
		t.Fatal(err)
	}
	j := &Judge{Code: code, decoder: d, containers: map[*mdb.Container]Message{}, commands: map[*mdb.Command]Message{}}
	for _, db := range Databases(sources) {
		for _, c := range db.Containers {
			j.containers[c] = code.Containers[len(j.containers)]
		}
		for _, c := range db.Commands {
			j.commands[c], j.order = code.Commands[len(j.order)], append(j.order, c)
		}
	}
	return j
}

// A slot is a field of a generated struct.
type slot struct {
	reflect.Value
	name string // in Go
	many bool

	optional, found bool // it has a field HasX, and that is set
}

// slots returns the fields of m by their names in the database.
func slots(m Message) map[string][]slot {
	all := make(map[string][]slot, reflect.TypeOf(m).Elem().NumField())
	var latest *slot
	for f, v := range reflect.ValueOf(m).Elem().Fields() {
		if name, ok := f.Tag.Lookup("mdb"); ok {
			all[name] = append(all[name], slot{Value: v, name: f.Name, many: v.Kind() == reflect.Array || v.Kind() == reflect.Slice})
			latest = &all[name][len(all[name])-1]
		} else if latest != nil {
			latest.optional, latest.found = true, v.Bool()
		}
	}
	return all
}

// isBytes reports whether v is one value of bytes or text, given the type of one value.
func isBytes(v reflect.Value, t *mdb.Type) bool {
	return t.Class != mdb.Deduced && t.Encoding.Form >= mdb.Octets && v.Kind() == reflect.Slice && v.Type().Elem().Kind() == reflect.Uint8
}

// elements returns the single values in s.
func (s slot) elements(t *mdb.Type) (list []reflect.Value) {
	if !s.many || isBytes(s.Value, t) {
		return []reflect.Value{s.Value}
	}
	for i := range s.Len() {
		list = append(list, s.Index(i))
	}
	return list
}

// raw returns what v holds, as the interpreter would give it for type t.
func raw(v reflect.Value, t *mdb.Type) mdb.Value {
	form := t.Encoding.Form
	switch {
	case v.Kind() == reflect.Struct && form >= mdb.Octets:
		return raw(v.FieldByName("Bytes"), t)
	case v.Kind() == reflect.Struct:
		return raw(v.FieldByName([]string{"Uint", "Int", "Int", "Int", "Uint", "Uint", "Float", "Float"}[form]), t)
	case v.Kind() == reflect.Bool && v.Bool():
		return mdb.Uint(1)
	case v.Kind() == reflect.Bool:
		return mdb.Uint(0)
	case v.CanUint():
		return mdb.Uint(v.Uint())
	case v.CanInt():
		return mdb.Int(v.Int())
	case v.CanFloat():
		return mdb.Float(v.Float())
	case form == mdb.Octets:
		return mdb.Bytes(v.Bytes())
	}
	return mdb.Text(string(v.Bytes()))
}

func element(t *mdb.Type) *mdb.Type {
	for t.Class == mdb.Array {
		t = t.Element
	}
	return t
}

func same(got, want mdb.Value) bool {
	if want.Kind() == mdb.KindNone { // a bad BCD digit
		u, _ := got.Uint()
		return u&0xff == 0xff && u&(u+1) == 0
	}
	return got.Equal(want) || got.String() == "NaN" && want.String() == "NaN"
}

// Packet decodes b both ways. If that works, it also encodes the result, and
// has the interpreter read that.
func (j *Judge) Packet(t testing.TB, b []byte) {
	t.Helper()
	m, err := j.Decode(b)
	r, want := j.decoder.Decode(b)
	limited := err != nil && strings.Contains(err.Error(), "too much work") || want != nil && strings.Contains(want.Error(), "steps")
	unknown := err != nil && err.Error() == "packet is of another kind"
	switch {
	case limited:
		return
	case (err == nil) != (want == nil), unknown != errors.Is(want, mdb.ErrUnrecognized):
		t.Fatalf("%x: error %v, but the interpreter's is %v", b, err, want)
	case err != nil:
		j.Refused++
		return
	}
	if err := j.compare(m, r); err != nil {
		t.Fatalf("%x as %T: %v", b, m, err)
	}
	j.Decoded++
	kind := r.Container()
	again, err := m.AppendBinary([]byte{0xaa})
	if err != nil {
		if len(again) != 1 {
			t.Fatalf("%x: %v, and yet dst grew", b, err)
		}
		return // the caller judges how often this may be
	}
	// Without the bits that it leaves over, a packet may be taken for a sibling or lack a child.
	if r, err = j.decoder.Decode(again[1:]); r.Container() == kind {
		if err == nil {
			err = j.compare(m, r)
		}
		if err != nil {
			t.Fatalf("%x as %T encodes as %x: %v", b, m, again[1:], err)
		}
		j.Encoded++
	}
}

// Record is like Packet for one container, which need not descend from the root.
func (j *Judge) Record(t testing.TB, db *mdb.Database, root string, b []byte) {
	t.Helper()
	d, err := mdb.NewDecoder(mdb.Source{Database: db, Root: root})
	if err != nil {
		t.Fatal(err)
	}
	r, err := d.Decode(b)
	if err != nil {
		return
	}
	m := j.containers[r.Container()]
	if err = m.UnmarshalBinary(b); err == nil {
		err = j.compare(m, r)
	}
	if j.Decoded++; err != nil {
		t.Fatalf("%x as %T: %v", b, m, err)
	}
}

func (j *Judge) compare(m Message, r *mdb.Record) error {
	if want := j.containers[r.Container()]; reflect.TypeOf(m) != reflect.TypeOf(want) {
		return fmt.Errorf("the interpreter has %s, which is %T", r.Container().Name, want)
	}
	all, used := slots(m), map[*mdb.Parameter]int{}
	mine, values := map[*mdb.Parameter]slot{}, map[*mdb.Parameter][]reflect.Value{}
	for f := range r.All {
		p := f.Parameter()
		if used[p] == 0 {
			if len(all[p.Name]) == 0 {
				return fmt.Errorf("no field for %s", p.Name)
			}
			mine[p], all[p.Name] = all[p.Name][0], all[p.Name][1:]
			values[p] = mine[p].elements(element(p.Type))
		}
		i := used[p]
		if used[p]++; i >= len(values[p]) {
			return fmt.Errorf("%s has only %d values", p.Name, i)
		}
		if got := raw(values[p][i], f.Type()); !same(got, f.Raw()) {
			return fmt.Errorf("%s[%d] is %v, want %v", p.Name, i, got, f.Raw())
		}
		if err := engineering(m, mine[p], i, values[p][i], f); err != nil {
			return fmt.Errorf("%s[%d]: %w", p.Name, i, err)
		}
		j.Values++
	}
	for p, n := range used {
		if n != len(values[p]) || mine[p].optional && !mine[p].found {
			return fmt.Errorf("%s has %d values, want %d", p.Name, len(values[p]), n)
		}
	}
	return j.absent(m, r, all)
}

// absent checks that the fields that the record lacks are empty.
func (j *Judge) absent(m Message, r *mdb.Record, rest map[string][]slot) error {
	for name, list := range rest {
		outer, _, _ := strings.Cut(name, ".")
		for _, s := range list {
			if !s.found && (s.IsZero() || s.Kind() == reflect.Slice && s.Len() == 0 || s.Kind() == reflect.Struct) {
				continue
			}
			if p, err := r.Database().Parameter(outer); err == nil && !p.Hidden {
				return fmt.Errorf("%s is %v, and not in the packet", name, s.Value)
			}
		}
	}
	return nil
}

func engineering(m Message, s slot, i int, v reflect.Value, f mdb.Field) error {
	if t := f.Type(); t.Class == mdb.Number && t.Calibrator == nil && t.Contexts == nil {
		return nil
	}
	method, want := reflect.ValueOf(m).MethodByName(s.name+"Value"), f.Value()
	if !method.IsValid() {
		method = v.MethodByName("Label")
	}
	if !method.IsValid() || f.Type().Clock.Epoch != nil {
		return nil
	}
	results := method.Call([]reflect.Value{reflect.ValueOf(i)}[:method.Type().NumIn()])
	if len(results) == 2 {
		if label, ok := results[0].String(), results[1].Bool(); ok != (want.Kind() == mdb.KindText) || ok && label != want.String() {
			return fmt.Errorf("label %q, %t; want %v", label, ok, want)
		}
		return nil
	}
	x, ok := want.Float()
	if !ok {
		x = math.NaN()
	}
	if got := results[0].Float(); got != x && !(math.Abs(got-x) <= 1e-12*math.Abs(x)) && !(math.IsNaN(got) && math.IsNaN(x)) {
		return fmt.Errorf("value %v, want %v", got, want)
	}
	return nil
}

// Damage returns a copy of b with a few bits flipped, and sometimes cut or lengthened.
func Damage(b []byte, intN func(int) int) []byte {
	b = bytes.Clone(b)
	for i := intN(4); i > 0 && len(b) > 0; i-- {
		b[intN(min(len(b), 8<<intN(8)))] ^= 1 << intN(8)
	}
	switch intN(6) {
	case 0:
		return b[:intN(len(b)+1)]
	case 1:
		return append(b, make([]byte, intN(9))...)
	}
	return b
}
