package main

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/clitest"
	"github.com/tmtc/tmtc/internal/testkit"
)

// proposed returns the arguments that identify proposes for data, or nil.
func proposed(t *testing.T, data []byte) (args []string) {
	t.Helper()
	r := call(t, data, "identify", "-json")
	objects := r.Objects()
	if len(objects) != 1 {
		t.Fatalf("got %q\n%s", r.Out, r.Err)
	}
	if list, ok := objects[0]["args"]; ok {
		if err := json.Unmarshal(list, &args); err != nil {
			t.Fatal(err)
		}
	}
	if (args == nil) != (r.Status == cli.StatusFaults) {
		t.Errorf("status %d with %q", r.Status, args)
	}
	return args
}

func TestIdentifyCaptures(t *testing.T) { identifyCases(t, "expected.json", testkit.Capture) }

func TestIdentifyRecordings(t *testing.T) {
	identifyCases(t, "cases.json", func(t testing.TB, name string) []byte { return testkit.Shared(t, "recordings/"+name) })
}

// TestIdentifyAwkward leaves out the case whose flags are a choice, and not a fact of the file.
func TestIdentifyAwkward(t *testing.T) {
	identifyCases(t, "cases.json", func(t testing.TB, name string) []byte {
		b, err := os.ReadFile(testkit.Path(t, "testdata/awkward/"+name))
		if err != nil {
			t.Fatal(err)
		}
		return b
	}, "two-channels.bin")
}

// identifyCases holds each case to its figures, under the flags that identify proposes.
func identifyCases(t *testing.T, list string, read func(testing.TB, string) []byte, except ...string) {
	var cases map[string]sharedCase
	if err := json.Unmarshal(read(t, list), &cases); err != nil || len(cases) == 0 {
		t.Fatal("no expected figures:", err)
	}
	for _, name := range except {
		delete(cases, name)
	}
	for name, want := range cases {
		t.Run(name, func(t *testing.T) {
			data := read(t, name)
			if want.Args = proposed(t, data); want.Args == nil {
				t.Fatal("no proposal")
			}
			if name == "starts-mid-frame.bin" {
				want.Status = nil // the cut frame is skipped, which is no fault
			}
			t.Log(strings.Join(want.Args, " "))
			want.check(t, data)
		})
	}
}

// sampleFor returns the built-in sample of a format under the given flags.
func sampleFor(t *testing.T, line string) []byte {
	words := strings.Fields(line)
	all := formats()
	f := all[slices.IndexFunc(all, func(f cli.Format) bool { return f.Name == words[0] })]
	fs := flag.NewFlagSet("", flag.ContinueOnError)
	r := f.Open(cli.TaskDecode, fs)
	if err := cmp.Or(fs.Parse(words[1:]), r.Start(&cli.Job{Env: new(cli.Env)})); err != nil {
		t.Fatal(err)
	}
	b, err := r.Sample()
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func TestIdentifyEachFormat(t *testing.T) {
	for _, line := range []string{
		"packets", "packets -crc", "packets -crc-data", "pus -crc", "ch10", "lamp", "lamp -packets", "lamp-science", "lat", "hifi", "hifi -eeprom",
		"lyra -checksum xor", "lyra -checksum sum", "lyra-hk -checksum xor", "lyra-hk -checksum neg-sum",
		"frames -length 120 -asm -randomized -rs 2 -fecf -crc", "frames -variable -fecf -crc",
		"tc -segment-header -fecf", "tc", "cltu -segment-header -fecf -randomized", "cfdp", "cfdp -packets -offset 10",
	} {
		data := sampleFor(t, line)
		if line == "lamp -packets" { // whose sample is one packet
			data = append(data, data...)
			data[3]--
		}
		if got := strings.Join(proposed(t, data), " "); got != line {
			t.Errorf("%s: got %q", line, got)
		}
	}
}

// TestIdentifySymbols holds the frames of real symbols to those that other decoders get.
func TestIdentifySymbols(t *testing.T) {
	var cases struct {
		Real []struct {
			File, SHA256 string
			FrameLen     int `json:"frame_len"`
		}
	}
	if err := json.Unmarshal(testkit.Shared(t, "link/convolutional.json"), &cases); err != nil || len(cases.Real) == 0 {
		t.Fatal("no expected figures:", err)
	}
	for _, want := range cases.Real {
		data := testkit.Shared(t, "link/"+want.File)
		if want.FrameLen == 0 { // Voyager has a marker of its own
			call(t, data, "identify").Want(cli.StatusFaults, "-conv nasa-dsn\n")
			continue
		}
		args := proposed(t, data)
		out := call(t, data, slices.Concat([]string{"extract"}, args, []string{"-raw"})...).Out
		if want.File == "real/bluewalker3.s8" {
			// Its published frames of 355 bytes still have their parity, and one byte more.
			var bare []byte
			for f := range slices.Chunk([]byte(call(t, data, strings.Fields("extract frames -raw -conv ccsds -asm -randomized -length 355")...).Out), 355) {
				bare = append(bare, f[:290]...)
			}
			want.SHA256 = fmt.Sprintf("%x", sha256.Sum256(bare))
		}
		if got := fmt.Sprintf("%x", sha256.Sum256([]byte(out))); got != want.SHA256 || out == "" {
			t.Errorf("%s: %q gives frames with SHA-256 %s, want %s", want.File, args, got, want.SHA256)
		}
	}
}

func TestIdentifyCall(t *testing.T) {
	frames := sampleFor(t, "frames -length 120 -asm -fecf")
	path := clitest.TempFile(t, "first pass.gz", clitest.Gzip(frames))
	call(t, nil, "identify", path).Want(cli.StatusClean, "because", "gzip", "tmtc stats frames -length 120 -asm -fecf -crc '"+path+"'\n")
	r := call(t, []byte("hello\n"), "identify", "-json", path, "-").Want(cli.StatusFaults, `"format":"unknown"`).Says("cannot tell")
	if objects := r.Objects(); len(objects) != 2 || objects[1]["args"] != nil {
		t.Errorf("got %s", r.Out)
	}
	call(t, nil, "identify", path+".missing").Want(cli.StatusUsage)
}

func TestHints(t *testing.T) {
	frames := sampleFor(t, "frames -length 120 -asm -fecf")
	for _, format := range []string{"packets", "lamp", "ch10", "lyra", "tc"} {
		call(t, frames, "stats", format).Says("try tmtc stats frames -length 120 -asm -fecf")
	}
	path := clitest.TempFile(t, "pass", sampleFor(t, "packets -prefix 4 -crc"))
	call(t, nil, "stats", "packets", "-crc", path).Says("try -prefix 4 -crc")
	call(t, nil, "stats", "frames", path).Want(cli.StatusUsage).Says("try tmtc stats packets -prefix 4 -crc")

	late := slices.Concat(bytes.Repeat(sampleFor(t, "pus -crc"), 40), bytes.Repeat([]byte{0x7E}, 30_000))
	if r := call(t, late, "stats", "packets", "-crc").Want(cli.StatusFaults); strings.Contains(r.Err, "try") {
		t.Errorf("of PUS packets and junk, it says %s", r.Err)
	}

	// Damage is no reason for a hint when the flags are right.
	frames[140] ^= 1
	if r := call(t, frames, "stats", "frames", "-length", "120", "-asm", "-fecf").Want(cli.StatusFaults); strings.Contains(r.Err, "try") {
		t.Errorf("it says %s", r.Err)
	}
}
