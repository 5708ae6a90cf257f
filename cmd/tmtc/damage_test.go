package main

import (
	"flag"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
)

// TestDamagedSamples gives every format its own sample with bytes changed, lost
// and added. The output must stay JSON, and the status must match the faults.
func TestDamagedSamples(t *testing.T) {
	const mostRounds = 40
	rounds := mostRounds
	if testing.Short() {
		rounds = 5 // each faulty run searches for a hint
	}
	for _, f := range formats() {
		name := f.Name
		var flags []string
		if name == "frames" {
			flags = []string{"-length", "128"}
		} else if name == "record" {
			flags = []string{"-db", "sample"}
		}
		fs := flag.NewFlagSet(name, flag.ContinueOnError)
		r := f.Open(cli.TaskDecode, fs)
		if err := fs.Parse(flags); err != nil {
			t.Fatal(err)
		}
		if err := r.Start(&cli.Job{Env: new(cli.Env)}); err != nil {
			t.Fatal(name, err)
		}
		sample, err := r.Sample()
		if err != nil {
			t.Fatal(name, err)
		}

		rng, faulty := rand.New(rand.NewPCG(1, 2)), 0
		for round := 0; round < rounds || faulty == 0 && round < mostRounds; round++ {
			b := slices.Clone(sample)
			for range 1 + rng.IntN(3) {
				switch at := rng.IntN(len(b)); rng.IntN(3) {
				case 0:
					b[at] ^= 1 << rng.IntN(8)
				case 1:
					b = slices.Delete(b, at, at+1)
				default:
					b = slices.Insert(b, at, byte(rng.Uint32()))
				}
			}
			decoded := call(t, b, append([]string{"decode", name, "-json", "-input", "binary"}, flags...)...)
			decoded.Objects()
			stats := call(t, b, append([]string{"stats", name, "-json", "-input", "binary"}, flags...)...)
			want := cli.StatusClean
			if string(stats.Objects()[0]["faults"]) != "0" {
				want, faulty = cli.StatusFaults, faulty+1
			}
			stats.Want(want)
			if decoded.Want(want); want == cli.StatusFaults && !strings.Contains(decoded.Err, "offset ") {
				t.Errorf("%s: no offset in %q", name, decoded.Err)
			}
		}
		if faulty == 0 {
			t.Errorf("%s notices no damage", name)
		}
	}
}
