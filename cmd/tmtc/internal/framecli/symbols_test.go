package framecli

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/ccsds/conv"
	"github.com/tmtc/tmtc/ccsds/downlink"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/internal/testkit"
)

func TestSymbolRecordings(t *testing.T) {
	var cases struct {
		Real []struct{ File, SHA256 string }
	}
	if err := json.Unmarshal(testkit.Shared(t, "link/convolutional.json"), &cases); err != nil {
		t.Fatal(err)
	}
	want := map[string]string{}
	for _, c := range cases.Real {
		want[c.File] = c.SHA256
	}
	for file, flags := range map[string]string{
		"real/ks_1q.s8":       "-conv ccsds -length 223 -rs 1",
		"real/by701.s8":       "-conv ccsds -nrzm -length 114 -rs 1 -rs-basis conventional",
		"real/trisat.s8":      "-conv nasa-dsn -length 223 -rs 1",
		"real/bluewalker3.s8": "-conv ccsds -length 355",
	} {
		out := callFrames(t, testkit.Shared(t, "link/"+file), "extract -raw -asm -randomized "+flags).Want(cli.StatusFaults).Out
		if got := fmt.Sprintf("%x", sha256.Sum256([]byte(out))); got != want[file] {
			t.Errorf("%s: %d bytes with SHA-256 %s, want %s", file, len(out), got, want[file])
		}
	}
}

func TestSymbolSamples(t *testing.T) {
	for _, code := range []string{"-conv ccsds", "-conv nasa-dsn-uninverted -nrzm", "-puncture 2/3", "-conv ccsds -puncture 5/6", "-puncture 7/8", "-nrzm", ""} {
		for _, format := range []string{"s8", "u8", "f32", "bits"} {
			for _, link := range []string{"", "-asm -randomized -rs 1"} {
				flags := strings.Join([]string{code, "-symbols", format, link}, " ")
				callFrames(t, nil, "stats -sample -json "+flags).Want(cli.StatusClean, `"packets":6,`, `"frames_bad":0,`, `"symbols":`)
			}
		}
	}
}

// symbolsOf returns four frames as symbols, which symbolFlags and a code read.
func symbolsOf(t *testing.T, c conv.Config) []byte {
	s := settings{downlink.Config{Symbols: true, Conv: c, FrameLen: 120, Marker: true, Randomized: true, FECF: true}}
	b, err := s.Sample()
	if err != nil {
		t.Fatal(err)
	}
	return b
}

const symbolFlags = "stats -json -length 120 -asm -randomized -fecf "

func TestSymbolErrorRate(t *testing.T) {
	in := symbolsOf(t, conv.Config{})
	for i := 20; i < len(in); i += 64 {
		in[i] = -in[i]
	}
	callFrames(t, in, symbolFlags+"-conv ccsds").Want(cli.StatusClean, `"packets":6,`, `"symbol_error_rate":0.0156`, `"realignments":0`)
}

func TestSymbolFlagsWithoutConvMeanUncoded(t *testing.T) {
	callFrames(t, symbolsOf(t, conv.Config{Variant: conv.Uncoded}), symbolFlags+"-symbols s8").Want(cli.StatusClean, `"packets":6,`)
	callFrames(t, symbolsOf(t, conv.Config{Variant: conv.Uncoded, NRZM: true}), symbolFlags+"-nrzm").Want(cli.StatusClean, `"packets":6,`)
}

func TestSymbolsAreNotText(t *testing.T) {
	symbols := symbolsOf(t, conv.Config{})
	for _, start := range []string{"0123456789abcdef 01 23\n", "# a comment\n", "\xC0\x00\x20\x20\xC0\xC0\x00\x20\x20\xC0"} {
		in := slices.Concat(bytes.Repeat([]byte(start), 40), make([]byte, 50), symbols)
		var zipped bytes.Buffer
		z := gzip.NewWriter(&zipped)
		z.Write(in)
		z.Close()
		for _, stdin := range [][]byte{in, zipped.Bytes()} {
			callFrames(t, stdin, symbolFlags+"-conv ccsds").Want(cli.StatusFaults, `"packets":6,`, fmt.Sprintf(`"symbols":%d,`, len(in)))
		}
	}
	callFrames(t, fmt.Appendf(nil, "%x", symbols), symbolFlags+"-conv ccsds -input hex").Want(cli.StatusClean, `"packets":6,`)
}

func TestSymbolMistakes(t *testing.T) {
	in := symbolsOf(t, conv.Config{Rate: conv.Rate3of4, Symbols: conv.F32})
	callFrames(t, in, symbolFlags+"-conv ccsds").Want(cli.StatusFaults).Says("try -conv ccsds -puncture 3/4 -symbols f32")
	callFrames(t, in, symbolFlags+"-symbols f32").Want(cli.StatusFaults).Says("try -conv ccsds -puncture 3/4 -symbols f32")
	callFrames(t, in, symbolFlags+"-puncture 3/4 -symbols f32 -nrzm").Want(cli.StatusFaults).Says("wrong or missing: -nrzm;")
	callFrames(t, append(in, 0), symbolFlags+"-puncture 3/4 -symbols f32").Want(cli.StatusFaults, `"packets":6,`, `"trailing_bytes":1`)
	callFrames(t, in, symbolFlags+"-conv nasa-dsn -puncture 3/4").Want(cli.StatusUsage).Says("only the ccsds variant")
	callFrames(t, in, symbolFlags+"-conv nasa").Want(cli.StatusUsage).Says("nasa-dsn")
}
