package conv

import (
	"bytes"
	"encoding/json"
	"slices"
	"testing"

	"github.com/tmtc/tmtc/internal/testkit"
)

// TestMarker has the symbols that GNU Radio 3.10 gives for the CCSDS marker.
func TestMarker(t *testing.T) {
	for v, want := range []string{"56081C971AA73D3E", "A9042C6B255B3E3D", "035D49C24FF2686B", "03AE86C18FF19497"} {
		c := Config{Variant: Variant(v), Symbols: Bits}
		marker := testkit.Hex(t, "1ACFFC1D")
		if got := encode(c, marker); !bytes.Equal(got, testkit.Hex(t, want)) {
			t.Errorf("%v: got %X, want %s", c.Variant, got, want)
		}
		if got, _ := decode(t, c, testkit.Hex(t, want)); !bytes.Equal(got, marker) {
			t.Errorf("%v: %s gives %X", c.Variant, want, got)
		}
	}
}

// vectors come from GNU Radio and libfec.
type vectors struct {
	Encode []map[string]json.RawMessage
	Decode []struct {
		Variant, Data, Soft string
	}
	Real []struct {
		File, Variant string
		NRZM          bool `json:"nrz_m"`
		Frames        []struct {
			Symbol int
			Truth  string
			Libfec int `json:"errors_libfec"`
		}
	}
}

func readVectors(t *testing.T) (v vectors) {
	if err := json.Unmarshal(testkit.Shared(t, "link/convolutional.json"), &v); err != nil {
		t.Fatal(err)
	}
	if len(v.Encode) == 0 || len(v.Decode) == 0 || len(v.Real) == 0 {
		t.Fatal("vectors are missing")
	}
	return v
}

func variant(name string) Variant { return Variant(slices.Index(variantNames, name)) }

func TestEncoderVectors(t *testing.T) {
	configs := map[string]Config{"nrz_m": {Variant: Uncoded, NRZM: true}, "nrz_m_ccsds": {NRZM: true}}
	for _, c := range codes {
		if c.Rate == Rate1of2 {
			configs[c.Variant.String()] = c
		} else {
			configs[c.Rate.String()] = c
		}
	}
	for _, v := range readVectors(t).Encode {
		field := func(key string) []byte {
			var s struct{ Hex string }
			if json.Unmarshal(v[key], &s.Hex) != nil && json.Unmarshal(v[key], &s) != nil {
				t.Fatalf("no vector for %s", key)
			}
			return testkit.Hex(t, s.Hex)
		}
		for key, c := range configs {
			c.Symbols = Bits
			e, data, want := Encoder{config: c}, field("data"), field(key)
			var got []byte
			for piece := range slices.Chunk(data, 4) {
				got = e.Append(got, piece)
			}
			if got = e.Flush(got); !bytes.Equal(got, want) {
				t.Errorf("%s: got %x, want %x", key, got, want)
			}
			if got, _ := decode(t, c, want); !bytes.HasPrefix(got, data[:len(data)-1]) {
				t.Errorf("%s: decoded %x, want %x", key, got, data)
			}
		}
	}
}

func TestDecoderVectors(t *testing.T) {
	vectors := readVectors(t).Decode
	eachPath(t, func(t *testing.T, p path) {
		for i, v := range vectors {
			got, _ := decodeOn(t, p, Config{Variant: variant(v.Variant)}, testkit.Hex(t, v.Soft))
			if want := testkit.Hex(t, v.Data); !bytes.HasPrefix(got, want) {
				t.Errorf("vector %d: %d wrong bits", i, distance(want, got))
			}
		}
	})
}

func TestRecordings(t *testing.T) {
	for _, r := range readVectors(t).Real {
		symbols := testkit.Shared(t, "link/"+r.File)
		own := Config{Variant: variant(r.Variant), NRZM: r.NRZM}
		got, stats := decode(t, own, symbols)
		rate, _ := stats.ErrorRate()
		t.Logf("%s: %+v, error rate %.4f", r.File, stats, rate)
		for _, c := range codes {
			if c.NRZM = r.NRZM; testing.Short() && c != own {
				continue
			}
			if score := Score(c, symbols[:min(len(symbols), 150_000)]); c == own && score < 0.05 || c != own && score > 0.005 {
				t.Errorf("%s scores %.3f as %s", r.File, score, name(c))
			}
		}
		if r.File != "real/voyager1.s8" {
			continue // the tests of package downlink check their frames
		}
		wrong, libfec := 0, 0
		// The recording begins with noise. No bits are added once the signal is found.
		added := int(stats.Bits - stats.Symbols/2)
		for _, f := range r.Frames {
			truth := testkit.Hex(t, f.Truth)
			// The symbols are inverted.
			wrong += 8*len(truth) - distance(truth, bitsAt(got, f.Symbol/2+added, len(truth)))
			libfec += f.Libfec
		}
		t.Logf("%d wrong bits, and libfec has %d", wrong, libfec)
		if wrong > libfec || libfec == 0 {
			t.Fail()
		}
	}
}
