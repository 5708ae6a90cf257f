package main

import (
	"flag"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// TestDamagedSamples gives every format its own sample with bytes changed, lost
// and added. The output must stay JSON, and the status must match the faults.
func TestDamagedSamples(t *testing.T) {
	for name, f := range formats {
		var flags []string
		if name == "frames" {
			flags = []string{"-length", "128"}
		}
		fs := flag.NewFlagSet(name, flag.ContinueOnError)
		r := f.open(taskDecode, fs)
		if err := fs.Parse(flags); err != nil {
			t.Fatal(err)
		}
		if err := r.start(&job{env: new(env)}); err != nil {
			t.Fatal(name, err)
		}
		sample, err := r.sample()
		if err != nil {
			t.Fatal(name, err)
		}

		rng, faulty := rand.New(rand.NewPCG(1, 2)), 0
		for range 40 {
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
			decoded.objects()
			stats := call(t, b, append([]string{"stats", name, "-json", "-input", "binary"}, flags...)...)
			want := statusClean
			if string(stats.objects()[0]["faults"]) != "0" {
				want, faulty = statusFaults, faulty+1
			}
			stats.want(want)
			if decoded.want(want); want == statusFaults && !strings.Contains(decoded.err, "offset ") {
				t.Errorf("%s: no offset in %q", name, decoded.err)
			}
		}
		if faulty == 0 {
			t.Errorf("%s notices no damage", name)
		}
	}
}
