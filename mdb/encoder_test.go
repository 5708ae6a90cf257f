package mdb_test

import (
	"bytes"
	"encoding/hex"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/mdb"
	"github.com/tmtc/tmtc/mdb/internal/mdbtest"
)

// expectCommand takes pairs of arguments and either the bytes or a part of the error.
func expectCommand(t *testing.T, c *mdb.Command, pairs ...string) {
	t.Helper()
	var e mdb.Encoder
	for i := 0; i < len(pairs); i += 2 {
		args, err := c.ParseArgs(strings.Fields(pairs[i])...)
		var b []byte
		if err == nil {
			b, err = testkit.Append(t, func(dst []byte) ([]byte, error) { return e.Append(dst, c, args...) })
		}
		testkit.Classed(t, err)
		if want := pairs[i+1]; err == nil && hex.EncodeToString(b) != want || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %x, %v; want %s", pairs[i], b, err, want)
		}
		if !errors.Is(err, tmtc.ErrUnknown) && !errors.Is(err, tmtc.ErrSyntax) {
			testkit.NoAlloc(t, func() { e.Append(b[:0], c, args...) })
		}
	}
}

// loadCommand has a base, defaults, a fixed member and an array of aggregates.
func loadCommand(t testing.TB) *mdb.Command {
	head := param("head", &mdb.Type{Class: mdb.Aggregate, Members: []mdb.Member{
		{Name: "kind", Type: labelled(4, "TM", "TC")}, {Name: "unit", Type: unsigned(4), Default: mdb.Text("2")}}})
	op, n := param("op", unsigned(8)), param("n", unsigned(8))
	row := &mdb.Type{Class: mdb.Aggregate, Members: []mdb.Member{{Name: "k", Type: unsigned(8)}, {Name: "v", Type: unsigned(8), Default: mdb.Int(9)}}}
	base := &mdb.Command{Name: "base", Abstract: true,
		Entries: append([]mdb.Entry{{Fixed: &mdb.Bits{Bytes: []byte{0xa}, Len: 16}}}, entries(head, op)...)}
	c := &mdb.Command{Name: "load", Base: base, Entries: entries(n, param("rows", array(row, sizeOf(n, 1)))),
		Assignments: []mdb.Assignment{{Argument: op, Value: mdb.Text("0x10")}, {Argument: head, Member: "kind", Value: mdb.Text("TC")}}}
	prepared(t, &mdb.Database{Commands: []*mdb.Command{c, base}})
	return c
}

func TestEncodeStructure(t *testing.T) {
	c := loadCommand(t)
	expectCommand(t, c,
		"n=0", "000a121000",
		"n=0 rows=[] op=16 head.kind=TC head.unit=3", "000a131000",
		`n=2 rows=[{"k":1},{"v":3,"k":2}] head={"unit":4}`, "000a14100201090203",
		"n=2 rows.k=[1,2]", "000a12100201090209",
		"n=2 rows.k=1,2", "000a12100201090209",
		"n=2 rows.k=[1,2,3]", "rows.k must have one value for each",
		"n=2 rows.k=1", "rows.k must have one value for each",
		"n=0 rows.k=1", "rows.k must have one value for each",
		"n=1", "rows.k is needed",
		`n=1 rows=[{"k":1},{"k":2}]`, "rows must be a list of as many as n says",
		`n=1 rows=[{"k":256}]`, "rows.k must be a whole number from 0 to 255",
		`n=1 rows=[{"k":1,"k":2}]`, "rows.k is given twice",
		`n=1 rows=[{"k":1,"vv":2}]`, `rows has no member "vv"`,
		`n=1 rows=[5]`, "rows must be the members k, v",
		`n=1 rows=[{"k":1}`, "rows: ",
		"", "n is needed: give a whole number from 0 to 255",
		"n=0 n=0", "n is given twice",
		`n=0 head={"unit":4} head.unit=5`, "head.unit is given twice",
		"n=0 op=17", "op is fixed",
		`n=0 head={"kind":"TM"}`, "head.kind is fixed",
		"n=0 row=[]", `load has no argument "row" (did you mean rows?)`,
		"n", "is not name=value")
	expectCommand(t, c.Base, "op=1", "abstract")
	if in := c.Inputs(); len(in) != 3 || in[0].Name != "head" || in[2].Name != "rows" {
		t.Errorf("Inputs gives %d arguments", len(in))
	}
}

func TestEncodeRepeats(t *testing.T) {
	n, m := param("n", unsigned(8)), param("m", unsigned(8))
	inner := mdb.Entry{Parameter: param("x", unsigned(8)), Repeat: new(sizeOf(m, 1))}
	db := prepared(t, layout(mdb.Entry{Parameter: n}, mdb.Entry{Group: []mdb.Entry{{Parameter: m}, inner}, Repeat: new(sizeOf(n, 1))}))
	expectCommand(t, db.Commands[0],
		"n=2 m=1,2 x=7,8,9", "020107020809",
		"n=1 m=1 x=7", "010107",
		"n=0 m= x=", "00",
		"n=1 m=2 x=7", "x must have one value",
		"n=1 m=1 x=7,8", "x must have one value",
		"n=1 m=0 x=7", "x must have one value",
		"n=3 m=0,0", "m must have one value")
}

func TestEncodeSizes(t *testing.T) {
	n, on := param("n", unsigned(8)), param("on", with(unsigned(8), func(t *mdb.Type) { t.Class = mdb.Boolean }))
	data := param("data", text(mdb.Encoding{Form: mdb.Octets, Size: sizeOf(n, 8)}))
	grid := param("grid", array(unsigned(4), mdb.Size{N: 2}, mdb.Size{N: 2}))
	grid.Default = mdb.Text("[0,0,0,1]")
	level := param("level", with(calibrated(&mdb.Spline{Points: []mdb.Point{{X: 0, Y: 0}, {X: 5, Y: 255}}}), func(t *mdb.Type) { t.Inverse = true }))
	db := layout(append(entries(data, n, grid), mdb.Entry{Parameter: level, If: is(on, "true")})...)
	db.Commands[0].Arguments = []*mdb.Parameter{on}
	expectCommand(t, prepared(t, db).Commands[0],
		"data=0xabcd n=2 on=false", "abcd020001",
		"data= n=0 on=true level=1.01 grid=[[1,2],[3,4]]", "00123434",
		"data= n=0 on=1 level=raw:7 grid=1,2,3,4", "00123407",
		"data= n=0 on=true level=5.1", "level must be a number",
		"data= n=0 on=false grid=[[1,2,3],[4]]", "grid must be a list of 2 by 2",
		"data=ab n=2 on=false", "data does not have the size that n gives",
		"data= n=0", "on has no value",
		"data= on=false", "n has no value")
}

// A calibration that depends on an unknown value is not guessed.
func TestEncodeContexts(t *testing.T) {
	gain := param("gain", labelled(8, "LOW", "HIGH"))
	x := param("x", with(unsigned(8), func(t *mdb.Type) {
		t.Contexts = []mdb.Context{{When: is(gain, "HIGH"), Calibrator: mdb.Polynomial{0, 10}}}
	}))
	db := layout(entries(x)...)
	db.Commands[0].Arguments = []*mdb.Parameter{gain}
	expectCommand(t, prepared(t, db).Commands[0], "x=20 gain=HIGH", "02", "x=20 gain=LOW", "14", "x=20", "gain has no value", "x=raw:20", "14")
}

func TestFraming(t *testing.T) {
	db := layout(mdb.Entry{Fixed: &mdb.Bits{Bytes: testkit.Hex(t, "1dacffffffff"), Len: 48}},
		mdb.Entry{Parameter: param("data", text(mdb.Encoding{Form: mdb.Octets, Size: mdb.Size{Rest: true}}))})
	c := db.Commands[0]
	c.Framing = mdb.PacketCRC
	prepared(t, db)
	encode := func(count uint16, n int) ([]byte, error) {
		e := mdb.Encoder{Count: count}
		return e.Append([]byte{0xee}, c, mdb.Arg{Name: "data", Value: mdb.Bytes(make([]byte, n))})
	}
	if b, err := encode(0x123, 1); err != nil || !bytes.HasPrefix(b, testkit.Hex(t, "ee 1dacc1230002 00")) || crc.CCITT(b[1:]) != 0 {
		t.Errorf("got %x, %v", b, err)
	}
	_, count := encode(16384, 1)
	_, longest := encode(0, 65534)
	if _, long := encode(0, 65535); !errors.Is(count, tmtc.ErrValue) || longest != nil || !errors.Is(long, tmtc.ErrLength) {
		t.Errorf("at the limits: %v, %v, %v", count, longest, long)
	}
}

func TestArgumentsStayOnTheStack(t *testing.T) {
	c, dst := loadCommand(t), make([]byte, 0, 64)
	var e mdb.Encoder
	testkit.NoAlloc(t, func() {
		row := mdb.Members(mdb.Arg{Name: "k", Value: mdb.Int(1)})
		if _, err := e.Append(dst, c, mdb.Arg{Name: "n", Value: mdb.Int(2)}, mdb.Arg{Name: "rows", Value: mdb.List(row, row)}); err != nil {
			t.Fatal(err)
		}
	})
}

// What is accepted must decode to just what was given.
func FuzzEncode(f *testing.F) {
	c := loadCommand(f)
	rows := c.Entries[1].Parameter
	f.Add(`{"n":2,"rows":[{"k":1},{"v":3,"k":"0x2"}],"head":{"unit":4}}`)
	f.Add(`{"n":1,"rows.k":[7],"op":16}`)
	f.Fuzz(func(t *testing.T, object string) {
		args, err := mdb.JSONArgs([]byte(object))
		var b []byte
		if err == nil {
			b, err = new(mdb.Encoder).Append(nil, c, args...)
		}
		if testkit.Classed(t, err); err != nil {
			testkit.Printable(t, err.Error())
			return
		}
		if b[2]>>4 != 1 || b[3] != 16 || len(b) != 5+2*int(b[4]) {
			t.Fatalf("%s gives %x", object, b)
		}
		for _, a := range args {
			for i, row := range a.Value.List() {
				for _, m := range row.Members() {
					sent := mdb.Uint(uint64(b[5+2*i+strings.Index("kv", m.Name)]))
					if a.Name == rows.Name && m.Value.Kind() < mdb.KindBool && !m.Value.Equal(sent) {
						t.Fatalf("%s gives %x", object, b)
					}
				}
			}
		}
	})
}

// What a random layout decodes from a packet, it must encode to a packet that
// decodes the same. Layouts whose fields overlap, or lie by the end, are left out.
func TestEncodeWhatWasDecoded(t *testing.T) {
	tried := 0
	for seed := range uint64(1000) {
		list := mdbtest.Random(seed).Root.Entries
		if !inOrder(list) {
			continue
		}
		db := prepared(t, layout(list...))
		d, rng, b := decoder(t, db), rand.New(rand.NewPCG(seed, 3)), make([]byte, 300)
		for i := range b {
			b[i] = byte(rng.Uint32()) & 0x3f // which keeps most floats finite
		}
		r, err := d.Decode(b)
		if err != nil {
			continue
		}
		args := asArguments(r)
		again, err := new(mdb.Encoder).Append(nil, db.Commands[0], args...)
		if err != nil {
			continue // a field was hidden, or an array needs its lists nested
		}
		if want, got := show(d, b), show(d, again); got != want {
			t.Fatalf("seed %d: %s\nencodes as %x, which is\n%s", seed, want, again, got)
		}
		tried++
	}
	if tried < 100 {
		t.Errorf("only %d layouts were tried", tried)
	}
}

func inOrder(list []mdb.Entry) bool {
	for _, e := range list {
		if e.From != mdb.Previous || e.Offset.N < 0 || !inOrder(e.Group) || e.Container != nil && !inOrder(e.Container.Entries) ||
			e.Parameter != nil && !sequential(e.Parameter.Type) {
			return false
		}
	}
	return true
}

// sequential is false for a little-endian field, which may share bits with its
// big-endian neighbour, and for an array that fills the packet.
func sequential(t *mdb.Type) bool {
	if t.Class == mdb.Array {
		return !t.Dims[0].Rest && sequential(t.Element)
	}
	return !t.Encoding.LittleEndian && !slices.ContainsFunc(t.Members, func(m mdb.Member) bool { return !sequential(m.Type) })
}

func asArguments(r *mdb.Record) (args []mdb.Arg) {
	for f := range r.All {
		i := slices.IndexFunc(args, func(a mdb.Arg) bool { return a.Name == f.Name() })
		if i < 0 {
			i, args = len(args), append(args, mdb.Arg{Name: f.Name()})
		}
		args[i].Value = mdb.Raw(mdb.List(append(args[i].Value.List(), f.Raw())...))
	}
	return args
}

func TestDecodedValuesAreArguments(t *testing.T) {
	fields := []*mdb.Parameter{param("F", number(mdb.IEEE754, 32)), param("I", number(mdb.TwosComplement, 32))}
	db := layout(entries(fields...)...)
	db.Parameters = fields
	d, packet := decoder(t, prepared(t, db)), []byte{0x41, 0x44, 0xcc, 0xcd, 0xff, 0xff, 0xff, 0xfe}
	r, err := d.Decode(packet)
	var args []mdb.Arg
	for f := range r.All {
		args = append(args, mdb.Arg{Name: f.Name(), Value: f.Raw()})
	}
	if err != nil || !args[0].Value.Equal(mdb.Float(float64(float32(12.3)))) || args[0].Value.String() != "12.3" {
		t.Fatal(args, err)
	}
	if b, err := new(mdb.Encoder).Append(nil, db.Commands[0], args...); string(b) != string(packet) {
		t.Errorf("sent %x, %v", b, err)
	}
	if err := d.Set("I", mdb.List()); err == nil {
		t.Error("a list is taken as a setting")
	}
}
