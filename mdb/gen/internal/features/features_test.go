package features_test

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/mdb"
	"github.com/tmtc/tmtc/mdb/gen"
	"github.com/tmtc/tmtc/mdb/gen/internal/features"
	"github.com/tmtc/tmtc/mdb/gen/internal/gentest"
	"github.com/tmtc/tmtc/mdb/xtce"
)

func load(t testing.TB) mdb.Source {
	db, err := xtce.Load(os.DirFS("../../../xtce/testdata"), xtce.Config{}, "features.xml")
	if err != nil {
		t.Fatal(err)
	}
	return mdb.Source{Database: db}
}

func judge(t testing.TB, s mdb.Source) *gentest.Judge {
	var d features.Decoder
	return gentest.NewJudge(t, []mdb.Source{s}, gentest.Code{
		Decode: func(b []byte) (gentest.Message, error) { return d.Decode(b) },
		Containers: []gentest.Message{
			new(features.Header), features.NewLittle(), features.NewOdd(),
			features.NewCalibrated(), features.NewText_2(), features.NewArrays(), features.NewTimes(),
			new(features.Kinds), new(features.KindA), features.NewKindB(),
		},
		Commands: []gentest.Message{
			nil, features.NewNoop(), features.NewSet(), features.NewMove(), features.NewTune(), features.NewName(), features.NewLoad(), features.NewTable(),
		},
	})
}

func TestUpToDate(t *testing.T) {
	want, _, err := gen.Generate(gen.Config{Package: "features"}, load(t))
	got, _ := os.ReadFile("features.go")
	if err != nil || !bytes.Equal(bytes.ReplaceAll(got, []byte("\r"), nil), want) {
		t.Errorf("features.go is out of date: run go generate (%v)", err)
	}
}

// packets returns one of each kind, with counts of 2 wherever they lie.
func packets() (list [][]byte) {
	for apid := range byte(9) {
		list = append(list, append([]byte{0, apid, 0xc0, 0, 0, 63}, bytes.Repeat([]byte{2}, 64)...))
	}
	return append(list, []byte{0, 7, 0xc0, 0, 0, 9, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0})
}

func FuzzDecode(f *testing.F) {
	j := judge(f, load(f))
	for _, b := range packets() {
		f.Add(b)
	}
	f.Fuzz(func(t *testing.T, b []byte) { j.Packet(t, b) })
}

// What UnmarshalBinary makes of any bytes, both encoders must treat alike.
func FuzzCommand(f *testing.F) {
	s := load(f)
	j := judge(f, s)
	for i := range s.Database.Commands {
		f.Add(append([]byte{0x11, 0x23, 0xc0, 0, 0, 0, byte(i)}, bytes.Repeat([]byte{2}, 30)...), uint64(i))
	}
	f.Fuzz(func(t *testing.T, b []byte, seed uint64) { j.From(t, b, rand.New(rand.NewPCG(seed, 1)), 4) })
}

func TestDamage(t *testing.T) {
	j, rng := judge(t, load(t)), rand.New(rand.NewPCG(1, 2))
	for _, b := range packets() {
		for range 200 {
			j.Packet(t, gentest.Damage(b, rng.IntN))
		}
	}
	if j.AllCommands(t, rng, 100); j.Encoded < 500 || j.Refused < 200 || j.Sent < 100 || j.Withheld < 50 {
		t.Errorf("too little was compared: %v", j)
	}
}

func TestRefusals(t *testing.T) {
	little, set := features.NewLittle(), features.NewSet()
	little.U24, set.Level = 1<<24, 91
	for want, m := range map[string]gentest.Message{
		"U24 must fit 24 bits":                       little,
		"APID must identify":                         new(features.Odd),
		"level must be a whole number from 10 to 90": set,
		"mode must be one of OFF, LOW, HIGH":         &features.Set{Mode: 3, Level: 50},
		"steps must be a whole number from -4096":    &features.Move{Steps: 4096},
	} {
		dst := make([]byte, 1, 100)
		b, err := m.AppendBinary(dst)
		if len(b) != 1 || !errors.Is(err, features.ErrValue) || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%x, %v; want %s", b, err, want)
		}
		testkit.NoAlloc(t, func() { m.AppendBinary(dst) })
	}
}

func TestNoAlloc(t *testing.T) {
	var d features.Decoder
	var buf []byte
	all := packets()
	testkit.NoAlloc(t, func() {
		for _, b := range all {
			for n := range len(b) + 1 {
				if p, err := d.Decode(b[:n]); err == nil {
					buf, _ = p.AppendBinary(buf[:0])
				}
			}
		}
	})
}

func TestCountDoesNotSizeSlices(t *testing.T) {
	b := append([]byte{0, 5, 0xc0, 0, 0, 29}, bytes.Repeat([]byte{0xff}, 30)...)
	var p features.Arrays
	if err := p.UnmarshalBinary(b); !errors.Is(err, features.ErrShort) {
		t.Fatal(err)
	}
	for name, v := range reflect.ValueOf(p).Fields() {
		if v.Kind() == reflect.Slice && v.Cap() > 2*len(b) {
			t.Errorf("%s has room for %d", name.Name, v.Cap())
		}
	}
}

func Example() {
	var d features.Decoder
	p, err := d.Decode([]byte{0, 3, 0xc0, 0, 0, 3, 0x40, 40, 100, 6})
	if c, ok := p.(*features.Calibrated); ok && err == nil {
		fmt.Println(c.Mode, c.Volts, c.VoltsValue())
	}
	set := features.NewSet()
	set.On, set.Mode = true, features.AmodeHigh
	b, err := set.AppendBinary(nil)
	fmt.Printf("% x, %v\n", b, err)
	// Output:
	// LOW 40 4.3
	// 11 23 c0 00 00 00 02 82 32, <nil>
}
