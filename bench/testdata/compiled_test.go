package bench

import (
	"math"
	"reflect"
	"testing"

	ctimcode "github.com/tmtc/tmtc/bench/internal/ctim"
	jpsscode "github.com/tmtc/tmtc/bench/internal/jpss"
)

// agree checks that generated code finds the same values as the code by hand.
func agree[P any](b *testing.B, c mdbCase, decode func([]byte) (P, error)) [][]byte {
	_, packets := c.load(b)
	for _, packet := range packets {
		p, err := decode(packet)
		if err != nil {
			b.Fatal(err)
		}
		got := 0.0
		for _, v := range reflect.ValueOf(p).Elem().Fields() {
			got += v.Convert(reflect.TypeFor[float64]()).Float()
		}
		if want := c.byHand(packet, true); math.Abs(got-want) > 1e-12*math.Abs(want) {
			b.Fatalf("the fields add up to %v, and by hand to %v", got, want)
		}
	}
	return packets
}

func side(b *testing.B, name string, all func()) {
	b.Run(name, func(b *testing.B) {
		for b.Loop() {
			all()
		}
	})
}

// BenchmarkMDBCompiled finds the kind of each of 500 packets, and stores all
// its raw values. Both sides are called directly.
func BenchmarkMDBCompiled(b *testing.B) {
	b.Run("JPSS", func(b *testing.B) {
		d := new(jpsscode.Decoder)
		packets := agree(b, mdbCases[0], d.Decode)
		side(b, "tmtc", func() {
			for _, p := range packets {
				d.Decode(p)
			}
		})
		side(b, "by-hand", func() {
			for _, p := range packets {
				jpssByHand(p, false)
			}
		})
	})
	b.Run("JPSS-unmarshal", func(b *testing.B) { // for a caller who knows the kind
		packets, one := agree(b, mdbCases[0], new(jpsscode.Decoder).Decode), new(jpsscode.JpssAttEphem)
		side(b, "tmtc", func() {
			for _, p := range packets {
				one.UnmarshalBinary(p)
			}
		})
		side(b, "by-hand", func() {
			for _, p := range packets {
				jpssByHand(p, false)
			}
		})
	})
	b.Run("CTIM", func(b *testing.B) {
		d := new(ctimcode.Decoder)
		packets := agree(b, mdbCases[1], d.Decode)
		side(b, "tmtc", func() {
			for _, p := range packets {
				d.Decode(p)
			}
		})
		for name, block := range map[string]bool{"by-hand": false, "by-copy": true} {
			side(b, name, func() {
				for _, p := range packets {
					ctim(p, false, block)
				}
			})
		}
	})
}
