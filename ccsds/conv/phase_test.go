package conv

import (
	"flag"
	"math"
	"slices"
	"testing"
)

// TestSlipBetweenFrames loses or adds symbols right between two frames, at
// every place in a segment. Each must come out once, whole but for the few
// bits that touch the slip.
func TestSlipBetweenFrames(t *testing.T) {
	for _, c := range codes {
		ch := newChannel(30)
		for trial := range trials(60) {
			first, second := ch.data(105+ch.IntN(150)), ch.data(120)
			x := ch.send(c, slices.Concat(first, second), weak[c.Rate]+3)
			at, n := len(encode(c, first)), 1+ch.IntN(phases(c)-1)
			if trial%2 == 0 {
				x = slices.Delete(x, at-n, at)
			} else {
				x = slices.Insert(x, at, ch.noise(n, 1)...)
			}
			got, stats := decode(t, c, store(S8, x, 32))
			a, b := copies(got, first[:len(first)-8], 0), copies(got, second[6:len(second)-2], 0)
			if a != 1 || b != 1 || stats.Realignments != 1 {
				t.Errorf("%s, trial %d: %d and %d copies, %+v", name(c), trial, a, b, stats)
			}
		}
	}
}

// TestLoneFrames sends short, weak frames in any phase, between noise of any
// loudness or silence. Each must come out once.
func TestLoneFrames(t *testing.T) {
	for _, c := range codes {
		c.Symbols = F32
		ch := newChannel(31)
		for trial := range trials(*bursts) {
			var x []float64
			var frames [][]byte
			for range 5 {
				loudness := []float64{0, sigma(c, weak[c.Rate]), 1, 3}[ch.IntN(4)]
				data := ch.data(130)
				x = slices.Concat(x, ch.noise(ch.IntN(3000), loudness), ch.send(c, data, weak[c.Rate]+1))
				frames = append(frames, data[4:len(data)-4])
			}
			got, _ := decode(t, c, store(F32, x, math.Pow(10, ch.NormFloat64()*3)))
			for i, frame := range frames {
				if n := copies(got, frame, 60); n != 1 {
					t.Errorf("%s, trial %d: %d copies of frame %d", name(c), trial, n, i)
				}
			}
		}
	}
}

var bursts = flag.Int("bursts", 8, "how many streams TestLoneFrames tries with each code")

// TestDropoutKeepsThePhase matters because a change of phase would break a
// frame that Reed-Solomon could repair.
func TestDropoutKeepsThePhase(t *testing.T) {
	for _, c := range codes {
		ch := newChannel(32)
		x := ch.send(c, ch.data(trials(20)*1050), weak[c.Rate]+1)
		for at := 2000; at+1000 < len(x); at += 3001 {
			copy(x[at:], ch.noise(ch.IntN(1000), ch.Float64()*2))
		}
		if _, stats := decode(t, c, store(S8, x, 32)); stats.Realignments != 0 {
			t.Errorf("%s: %+v", name(c), stats)
		}
	}
}

// TestIdleThenData begins with a pattern that fits in every phase.
func TestIdleThenData(t *testing.T) {
	for _, c := range codes {
		data := newChannel(33).data(100)
		symbols := encode(c, append(make([]byte, 300), data...))
		for start := range phases(c) {
			if got, _ := decode(t, c, symbols[start:]); copies(got, data, 0) != 1 {
				t.Errorf("%s from symbol %d: got %x, want %x in it", name(c), start, got, data)
			}
		}
	}
}

// TestSlipInSparseFrames has frames of mostly zeros, on which a wrong phase makes few errors.
func TestSlipInSparseFrames(t *testing.T) {
	for _, c := range codes {
		ch := newChannel(37)
		for trial := range trials(20) {
			head, fill := ch.data(8*phases(c)), make([]byte, 200+trial)
			symbols := encode(c, slices.Concat(ch.data(40), fill, head, fill))
			got, _ := decode(t, c, slices.Delete(symbols, 1000, 1001))
			if copies(got, head, 0) != 1 {
				t.Errorf("%s, trial %d: got %x, want %x in it", name(c), trial, got, head)
			}
		}
	}
}

// TestWeakSparseBurst has a head too short to show its phase, then fill that fits
// several, and only then varied data, like the parity of a frame that is not randomised.
func TestWeakSparseBurst(t *testing.T) {
	for _, c := range codes {
		ch := newChannel(38)
		for trial := range trials(24) {
			fill := slices.Repeat([]byte{0x55 * byte(trial%2)}, []int{300, 300, 1100}[trial%3])
			data := slices.Concat(ch.data(12), fill, ch.data(64))
			before := ch.send(c, ch.data(150), weak[c.Rate]+1)
			x := slices.Concat(before, make([]float64, ch.IntN(700)), ch.send(c, data, weak[c.Rate]+1))
			got, stats := decode(t, c, store(S8, x, 32))
			if copies(got, data[2:len(data)-2], 20) != 1 || stats.Compared > stats.Symbols {
				t.Errorf("%s, trial %d: the burst is lost or counted twice: %+v", name(c), trial, stats)
			}
		}
	}
}

func TestLockedStreamTriesNoOtherPhase(t *testing.T) {
	for _, c := range codes {
		for _, c.Symbols = range []Format{S8, Bits} {
			ch := newChannel(34)
			d := newDecoder(t, c, bestPath())
			d.Append(nil, store(c.Symbols, ch.send(c, ch.data(trials(10_000)), weak[c.Rate]+2), 32))
			if d.tried != 0 {
				t.Errorf("%s as %v: the rivals ran on segment %d", name(c), c.Symbols, d.tried-1)
			}
		}
	}
}

// TestMaxLen changes the phase as often as the decoder can follow.
func TestMaxLen(t *testing.T) {
	for _, c := range []Config{{}, {Rate: Rate7of8}} {
		symbols := encode(c, newChannel(35).data(trials(20)*500))
		var in []byte
		for piece := range slices.Chunk(symbols, segmentLen+1) {
			in = append(in, piece[1:]...)
		}
		d := newDecoder(t, c, bestPath())
		got, _ := d.Flush(d.Append(nil, in))
		if changes := int(d.Stats().Realignments); len(got) > d.MaxLen(len(in)) || changes < len(in)/segmentLen-2 {
			t.Errorf("%s: %d bytes after %d changes, and MaxLen is %d", name(c), len(got), changes, d.MaxLen(len(in)))
		}
	}
}

func TestScore(t *testing.T) {
	ch := newChannel(36)
	n := max(trials(12), 3) * segmentLen
	for _, f := range []Format{S8, Bits} {
		score := func(c Config, x []float64) float64 {
			c.Symbols = f
			return Score(c, store(f, x[:n], 32))
		}
		for _, sent := range codes {
			for _, ebn0 := range []float64{weak[sent.Rate] + 2, 40} {
				x := ch.send(sent, ch.data(n/8), ebn0)[3:]
				for _, c := range codes {
					if got := score(c, x); c == sent && got < 0.9 || c != sent && got > 0.1 {
						t.Errorf("%s as %v at %v dB scores %.2f as %s", name(sent), f, ebn0, got, name(c))
					}
				}
			}
			for _, x := range [][]float64{ch.noise(n, 1), make([]float64, n), slices.Repeat([]float64{1}, n), slices.Repeat([]float64{1, -1}, n)} {
				if got := score(sent, x); got > 0 {
					t.Errorf("%.1f... as %v scores %.2f as %s", x[:4], f, got, name(sent))
				}
			}
		}
	}
}
