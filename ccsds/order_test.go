package ccsds_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tmtc/tmtc/ccsds"
)

func tallyOf(t *testing.T, counts []int) ccsds.Tally { return tallyOn(t, 5, counts) }

func tallyOn(t *testing.T, apid ccsds.APID, counts []int) ccsds.Tally {
	stats := new(ccsds.Stats)
	for _, c := range counts {
		p, _, _ := ccsds.Parse(build(t, ccsds.Config{}, ccsds.Header{APID: apid, Count: ccsds.Count(c) & ccsds.MaxCount}, []byte{1}))
		stats.Add(p)
	}
	return stats.Total()
}

// run returns the counts from first up to, but without, end.
func run(first, end int) (counts []int) {
	for c := first; c < end; c++ {
		counts = append(counts, c)
	}
	return counts
}

func TestOrder(t *testing.T) {
	for name, c := range map[string]struct {
		counts []int
		want   [4]int64 // missing, reordered, repeated, resets
	}{
		"loss":              {[]int{1, 2, 5, 6}, [4]int64{2}},
		"long loss":         {[]int{100, 3101, 3102, 3000}, [4]int64{2999, 1}},
		"loss at the wrap":  {[]int{16380, 1, 2}, [4]int64{4}},
		"swap":              {[]int{5, 7, 6, 8}, [4]int64{0, 1}},
		"swap at the wrap":  {[]int{16382, 0, 16383, 1}, [4]int64{0, 1}},
		"swap at the start": {[]int{1, 0, 2}, [4]int64{0, 1}},
		"swap at the end":   {[]int{1, 3, 2}, [4]int64{0, 1}},
		"two late":          {[]int{1, 5, 2, 3, 6}, [4]int64{1, 2}},
		"repeat":            {[]int{0, 0, 1, 1, 2, 0, 3}, [4]int64{0, 0, 3}},
		"replay":            {[]int{7, 8, 9, 7, 8, 9, 10}, [4]int64{0, 0, 3}},
		"reset":             {[]int{5000, 5001, 0, 1, 3}, [4]int64{1, 0, 0, 1}},
		"reset from high":   {[]int{12000, 12001, 0, 1}, [4]int64{0, 0, 0, 1}},
		"reset from low":    {[]int{0, 1, 2, 3, 0, 1, 2, 3, 4}, [4]int64{0, 0, 0, 1}},
		"reset, then loss":  {[]int{12000, 3, 4}, [4]int64{0, 0, 0, 1}},
		"damaged count":     {[]int{10, 11, 4108, 13, 14}, [4]int64{}},
		"far swap":          {slices.Concat(run(0, 5), []int{200}, run(6, 200), []int{5}, run(201, 210)), [4]int64{0, 1}},
		"farther swap":      {slices.Concat(run(0, 5), []int{2000}, run(6, 2000), []int{5}, run(2001, 2010)), [4]int64{0, 1}},
		"far too early":     {slices.Concat(run(0, 5), []int{105}, run(5, 105), run(106, 110)), [4]int64{0, 1}},
		"damaged, and lost": {slices.Concat(run(0, 5), []int{105}, run(6, 110), run(112, 115)), [4]int64{2}},
		"replay over holes": {slices.Concat(run(10, 90), run(93, 200), run(20, 203)), [4]int64{0, 3, 177}},
	} {
		if v := tallyOf(t, c.counts); [4]int64{v.Missing, v.Reordered, v.Repeated, v.Resets} != c.want {
			t.Errorf("%s: %+v", name, v)
		}
	}
}

// However packets are delayed and repeated, only those that never come are missing.
func TestMissingIsWhatNeverCame(t *testing.T) {
	for seed := range uint64(20) {
		rng := rand.New(rand.NewPCG(seed, 3))
		first := 100 + rng.IntN(10_000)
		counts, lost := []int{first}, int64(0)
		for c := first + 1; c < first+3000; c++ {
			switch rng.IntN(30) {
			case 0:
				lost++
			case 1:
				counts = append(counts, c, c)
			default:
				counts = append(counts, c)
			}
		}
		for i := 1; i+40 < len(counts); i += 40 {
			j := i + rng.IntN(40)
			counts[i], counts[j] = counts[j], counts[i]
		}
		if got := tallyOf(t, append(counts, first+3000)); got.Missing != lost || got.Resets != 0 || got.Reordered == 0 {
			t.Errorf("seed %d: %d are lost, but %+v", seed, lost, got)
		}
	}
}

// APID 0 takes none of the short cuts for losses and repeats, so it is their reference.
func TestShortCutsChangeNoTally(t *testing.T) {
	for seed := range uint64(40) {
		rng := rand.New(rand.NewPCG(seed, 4))
		counts := []int{rng.IntN(20_000)}
		for i := range 1500 {
			step := 1
			switch n := rng.IntN(100); {
			case n < int(seed):
				step += rng.IntN(70)
			case n == 99:
				step = rng.IntN(600) - 400
			}
			counts = append(counts, counts[i]+step)
		}
		if got, want := tallyOn(t, 5, counts), tallyOn(t, 0, counts); got != want || got.Repeated+got.Reordered == 0 {
			t.Errorf("seed %d: got %+v, want %+v", seed, got, want)
		}
	}
}

func TestNoiseIsNotPlausible(t *testing.T) {
	plausible := func(c ccsds.Config, b []byte) bool {
		stats, s := new(ccsds.Stats), ccsds.NewScanner(nil, c)
		s.ResetBytes(b)
		s.Count(stats, nil)
		return stats.Plausible(int64(len(b)))
	}
	noise := make([]byte, 400_000)
	for seed := range byte(10) {
		rand.NewChaCha8([32]byte{seed}).Read(noise)
		if plausible(ccsds.Config{}, noise) {
			t.Errorf("noise %d is plausible", seed)
		}
	}
	if !plausible(ccsds.Config{}, join(traffic(t, ccsds.Config{}, 3))) {
		t.Error("packets are not plausible")
	}
}
