package downlink

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"

	"github.com/tmtc/tmtc/ccsds/conv"
)

const (
	symbolWindow = 32 << 10 // symbols that are scored at a time
	maxWindows   = 12
	maxSymbols   = 1 << 20 // that are decoded
)

// symbols tries the sample as symbols, uncoded and in each code.
func (s *search) symbols() {
	formats := symbolFormats(s.sample)
	s.trySymbols(conv.Config{Variant: conv.Uncoded, Symbols: formats[0]})
	if formats[0] != conv.F32 {
		s.trySymbols(conv.Config{Variant: conv.Uncoded, Symbols: conv.Bits})
	}
	if len(s.found) > 0 {
		return
	}
	codes, plain := bestCodes(s.sample, formats)
	if plain {
		s.code = Detection{Config: Config{Symbols: true, Conv: codes[0]}, Reasons: []string{"the symbols fit a convolutional code, and no frames are found in its bits"}}
	}
	for _, code := range codes {
		if s.trySymbols(code); len(s.found) > 0 {
			return
		}
	}
}

// trySymbols searches the decoded bits for markers, with and without NRZ-M.
func (s *search) trySymbols(code conv.Config) {
	part := search{sample: s.sample[:min(len(s.sample), symbolBytes(code.Symbols, maxSymbols))]}
	part.cut = s.cut || len(part.sample) < len(s.sample)
	for _, code.NRZM = range [...]bool{false, true} {
		d, err := conv.NewDecoder(code)
		if err != nil || code == (conv.Config{Variant: conv.Uncoded, Symbols: conv.Bits}) {
			continue // those are the bytes themselves
		}
		bits, _ := d.Flush(d.Append(nil, part.sample)) // a sample may end anywhere
		part.marked(bits, Config{Symbols: true, Conv: code})
	}
	s.found = append(s.found, part.found...)
}

func symbolBytes(f conv.Format, symbols int) int {
	switch f {
	case conv.F32:
		return 4 * symbols
	case conv.Bits:
		return symbols / 8
	}
	return symbols
}

// symbolFormats returns the formats that b may have, the likeliest first. Signed and
// unsigned bytes have the same signs but for an inversion, and differ in their sizes.
func symbolFormats(b []byte) []conv.Format {
	b = b[:min(len(b), 16*symbolWindow)]
	floats, odd, nearZero := 0, 0, 0
	for i := 0; i+4 <= len(b); i += 4 {
		switch v := math.Abs(float64(math.Float32frombits(binary.LittleEndian.Uint32(b[i:])))); {
		case v > 1e-9 && v < 1e6:
			floats++
		case v != 0:
			odd++
		}
		if v := int8(b[i]); v >= -64 && v < 64 {
			nearZero++
		}
	}
	switch {
	case floats > 50*odd:
		return []conv.Format{conv.F32}
	case 8*nearZero >= len(b):
		return []conv.Format{conv.S8, conv.U8, conv.Bits}
	}
	return []conv.Format{conv.U8, conv.S8, conv.Bits}
}

// bestCodes returns the few codes that best fit any window of the sample: a pass may
// start with noise, and frames may come in bursts. plain says that the first fits beyond doubt.
func bestCodes(sample []byte, formats []conv.Format) (best []conv.Config, plain bool) {
	const least, enough, most = 1 << 10, 1 << 12, 3 // symbols that fit, and codes
	fitting := map[conv.Config]int{}
	for w := 0; w < maxWindows && !plain; w++ {
		for _, format := range formats {
			size := symbolBytes(format, symbolWindow)
			at := w * max(size, min(len(sample), symbolBytes(format, maxSymbols))/maxWindows&^3)
			window, symbols := lively(sample[min(at, len(sample)):min(at+size, len(sample))], format)
			for _, c := range convCodes(format) {
				score := conv.Score(c, window)
				if n := int(score * float64(symbols)); n >= least && n > fitting[c] {
					if fitting[c] == 0 {
						best = append(best, c)
					}
					fitting[c], plain = n, plain || n >= enough && score > 0.6
				}
			}
		}
	}
	slices.SortStableFunc(best, func(a, b conv.Config) int { return cmp.Compare(fitting[b], fitting[a]) })
	return best[:min(len(best), most)], plain
}

// lively leaves out the stretches of b whose signs repeat themselves, and counts the
// symbols that are left. Zeros, spaces and other fill are what a code makes of constant bits.
func lively(b []byte, f conv.Format) (kept []byte, symbols int) {
	const stretch = 1680 // whole periods of every puncturing pattern
	size := symbolBytes(f, stretch)
	for ; len(b) >= size; b = b[size:] {
		var seen [256]bool
		for group := range slices.Chunk(b[:size], size/(stretch/8)) {
			signs := group[0]
			for i := len(group)/8 - 1; i >= 0 && i < len(group); i += len(group) / 8 {
				signs = signs<<1 | group[i]>>7
			}
			seen[signs] = true
		}
		if kinds(&seen) >= 80 { // noise has about 140
			kept, symbols = append(kept, b[:size]...), symbols+stretch
		}
	}
	return kept, symbols
}

func convCodes(format conv.Format) (list []conv.Config) {
	for variant := range conv.Uncoded {
		list = append(list, conv.Config{Variant: variant, Symbols: format})
	}
	for rate := conv.Rate2of3; rate <= conv.Rate7of8; rate++ {
		list = append(list, conv.Config{Rate: rate, Symbols: format})
	}
	return list
}
