package conv

import (
	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/internal/errs"
)

// Config describes a stream of symbols. The zero value is the CCSDS code at
// rate 1/2, as signed bytes.
type Config struct {
	Variant Variant
	Rate    Rate
	// NRZM says that the bits are differentially coded inside the convolutional
	// code: a 1 changes the level, and a 0 keeps it.
	NRZM    bool
	Symbols Format
}

// A Variant gives the order of a bit's two symbols, G1 and G2, and says
// whether G2 is inverted.
type Variant uint8

// The variants, by the names that gr-satellites gives them.
const (
	CCSDS             Variant = iota // G1, then G2 inverted
	NASADSN                          // G2 inverted, then G1
	CCSDSUninverted                  // G1, then G2
	NASADSNUninverted                // G2, then G1
	Uncoded                          // no code: each symbol is a bit
)

var variantNames = []string{"ccsds", "nasa-dsn", "ccsds-uninverted", "nasa-dsn-uninverted", "none"}

func (v Variant) String() string { return enum.Name(variantNames, "Variant", v) }

// A Rate is the number of bits for each symbol. Rates above 1/2 come from
// puncturing, which leaves symbols out in a fixed pattern. The standard's
// punctured codes send G1 first and invert nothing, so with them [CCSDS] and
// [CCSDSUninverted] mean the same, and other variants are refused.
type Rate uint8

// The rates.
const (
	Rate1of2 Rate = iota
	Rate2of3
	Rate3of4
	Rate5of6
	Rate7of8
)

var rateNames = []string{"1/2", "2/3", "3/4", "5/6", "7/8"}

func (r Rate) String() string { return enum.Name(rateNames, "Rate", r) }

// A Format says how symbols are stored. Soft symbols may have any amplitude.
type Format uint8

// The formats.
const (
	S8   Format = iota // a signed byte: positive for 1, negative for 0, and zero for unknown
	U8                 // a byte: above 128 for 1, below it for 0, and 128 for unknown
	F32                // a little-endian float32, signed like S8; NaN is unknown too
	Bits               // hard symbols, eight to a byte, with the first in the top bit
)

var formatNames = []string{"s8", "u8", "f32", "bits"}

func (f Format) String() string { return enum.Name(formatNames, "Format", f) }

// size returns the bytes that n symbols take. For Bits, n is a multiple of 8.
func (f Format) size(n int) int { return n * f.width() / 8 }

// count returns the number of whole symbols in n bytes.
func (f Format) count(n int) int { return n * 8 / f.width() }

// width returns the bits that a symbol takes.
func (f Format) width() int { return [...]int{S8: 8, U8: 8, F32: 32, Bits: 1}[f] }

var (
	errVariant   = errs.New(tmtc.ErrConfig, "conv: unknown variant")
	errRate      = errs.New(tmtc.ErrConfig, "conv: unknown rate")
	errFormat    = errs.New(tmtc.ErrConfig, "conv: unknown symbol format")
	errPunctured = errs.New(tmtc.ErrConfig, "conv: only the ccsds variant can be punctured")
)

// Check reports whether the settings are possible.
func (c Config) Check() error {
	switch {
	case c.Variant > Uncoded:
		return errVariant
	case c.Rate > Rate7of8:
		return errRate
	case c.Symbols > Bits:
		return errFormat
	case c.Rate != Rate1of2 && c.Variant != CCSDS && c.Variant != CCSDSUninverted:
		return errPunctured
	}
	return nil
}

// convolve returns G1 and G2 for each bit of r, whose newest bit is its lowest.
// The polynomials are 171 and 133 in octal.
func convolve(r uint) (g1, g2 uint) {
	shared := r ^ r>>2 ^ r>>3 ^ r>>6
	return shared ^ r>>1, shared ^ r>>5
}

// The symbols of a bit, as bits of a pair.
const g1, g2 = 2, 1

// patterns tells, for each bit of a rate's period, which symbols are sent.
var patterns = [...][]uint8{
	Rate1of2: {g1 | g2},
	Rate2of3: {g1 | g2, g2},
	Rate3of4: {g1 | g2, g2, g1},
	Rate5of6: {g1 | g2, g2, g1, g2, g1},
	Rate7of8: {g1 | g2, g2, g2, g2, g1, g2, g1},
}

// A code is what a Config says about the symbols that are sent.
type code struct {
	pattern  []uint8
	order    [2]uint8 // g1 and g2, as they are sent
	inverted uint8    // g2, or 0
}

func (c Config) code() code {
	k := code{pattern: patterns[c.Rate], order: [2]uint8{g1, g2}}
	if c.Variant == NASADSN || c.Variant == NASADSNUninverted {
		k.order = [2]uint8{g2, g1}
	}
	if c.Rate == Rate1of2 && (c.Variant == CCSDS || c.Variant == NASADSN) {
		k.inverted = g2
	}
	return k
}

// phases returns the number of symbols in a period. Any of them may come first.
func (k *code) phases() int { return len(k.pattern) + 1 }

// bits returns how many bits have a symbol among the first n of a stream that
// begins with a period.
func (k *code) bits(n int64) int64 {
	whole, rest := n/int64(k.phases()), n%int64(k.phases())
	// Only the first bit of a period has two symbols.
	return whole*int64(len(k.pattern)) + rest - min(rest/2, 1)
}
