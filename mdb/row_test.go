package mdb_test

import (
	"fmt"
	"log"
	"math"
	"slices"
	"testing"

	"github.com/tmtc/tmtc/mdb"
)

// checkRow compares the raw values in bulk with those of the fields.
func checkRow(t *testing.T, d *mdb.Decoder, b []byte) {
	t.Helper()
	r, wantErr := d.Decode(b)
	want, container := []float64{-1}, r.Container()
	for f := range r.All {
		x, ok := f.Raw().Float()
		if !ok {
			x = math.NaN()
		}
		want = append(want, x)
	}
	if wantErr != nil {
		want = want[:1]
	}
	if got, c, err := d.DecodeFloats([]float64{-1}, b); slices.Compare(got, want) != 0 || c != container || fmt.Sprint(err) != fmt.Sprint(wantErr) {
		t.Fatalf("DecodeFloats(%x) gives %v, %v; want %v, %v", b, got, err, want, wantErr)
	}
}

func TestDecodeFloats(t *testing.T) {
	field := func(form mdb.Form, bits int) mdb.Entry {
		return mdb.Entry{Parameter: &mdb.Parameter{Type: &mdb.Type{Encoding: mdb.Encoding{Form: form, Size: mdb.Size{N: bits}}}}}
	}
	packet := []byte{0x80, 0, 0, 0, 0, 0, 0, 0, 0xfe, 0x3f, 0xc0, 0, 0, 0xc0, 0x04, 0, 0, 0, 0, 0, 0, 0x83, 7}
	all := []float64{1 << 63, -2, 1.5, -2.5, -3, 7}
	for _, hidden := range []bool{false, true} {
		entries := []mdb.Entry{
			field(mdb.Unsigned, 64), field(mdb.TwosComplement, 8), field(mdb.IEEE754, 32),
			field(mdb.IEEE754, 64), field(mdb.SignMagnitude, 8), field(mdb.Unsigned, 8),
		}
		want := all
		if entries[0].Parameter.Hidden = hidden; hidden {
			want = all[1:]
		}
		d := decoder(t, prepared(t, &mdb.Database{Containers: []*mdb.Container{{Entries: entries}}}))
		row := make([]float64, 0, len(all))
		allocs := testing.AllocsPerRun(5, func() {
			row, _, _ = d.DecodeFloats(row[:0], packet[:len(packet)-1])
			row, _, _ = d.DecodeFloats(row, packet)
		})
		if !slices.Equal(row, want) || allocs > 0 {
			t.Errorf("got %v with %v allocations, want %v", row, allocs, want)
		}
	}
}

func ExampleDecoder_DecodeFloats() {
	d, err := mdb.NewDecoder(mdb.Source{Database: power()})
	if err != nil {
		log.Fatal(err)
	}
	row, c, err := d.DecodeFloats(nil, []byte{0x01, 0x3f})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(c.Name, row)
	// Output: Power [1 63]
}
