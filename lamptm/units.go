package lamptm

import (
	"math"
	"strconv"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/internal/errs"
)

var errRange = errs.New(tmtc.ErrValue, "lamptm: value is outside the conversion's range")

// A Conversion relates the counts in telemetry and commands to a physical
// quantity, by a polynomial of table 32. The high voltages are negative.
type Conversion uint8

// The conversions.
const (
	Temperature          Conversion = iota // °C
	HVSetPoint                             // kV
	MCPVoltage                             // kV
	AnodeVoltage                           // V
	SummedStripCurrent                     // µA, with both supplies on
	StripCurrent                           // µA, with one supply on
	DiscriminatorVoltage                   // V
)

var conversionNames = [...]string{
	"temperature", "hv-set-point", "mcp-voltage", "anode-voltage",
	"summed-strip-current", "strip-current", "discriminator-voltage",
}

var conversions = [len(conversionNames)]struct {
	unit    string
	factors [6]float64 // of x⁰ to x⁵
}{
	Temperature:          {"°C", [6]float64{-78.03, 2.385, -4.087e-2, 3.752e-4, -1.601e-6, 2.594e-9}},
	HVSetPoint:           {"kV", [6]float64{0, -6.16945e-2, 8.07683e-4, -8.32813e-6, 4.09109e-8, -7.68956e-11}},
	MCPVoltage:           {"kV", [6]float64{0, -6.83613e-2, 8.62698e-4, -8.49849e-6, 3.9583e-8, -7.11661e-11}},
	AnodeVoltage:         {"V", [6]float64{0, -3.168035}},
	SummedStripCurrent:   {"µA", [6]float64{0, 9.30464e-2}},
	StripCurrent:         {"µA", [6]float64{0, 1.182147e-1}},
	DiscriminatorVoltage: {"V", [6]float64{0, 1.176471e-2}},
}

// String returns the conversion's name, such as "mcp-voltage".
func (c Conversion) String() string { return enum.Name(conversionNames[:], "conversion", c) }

// Unit returns the symbol of the quantity's unit, or "" for an unknown conversion.
func (c Conversion) Unit() string {
	if int(c) >= len(conversions) {
		return ""
	}
	return conversions[c].unit
}

// Value returns the quantity that counts stand for, or NaN for an unknown
// conversion. The manual tabulates [HVSetPoint] and [MCPVoltage] up to 210 counts
// only; beyond that their values are extrapolated.
func (c Conversion) Value(counts uint8) float64 {
	if int(c) >= len(conversions) {
		return math.NaN()
	}
	x, y := float64(counts), 0.0
	factors := &conversions[c].factors
	for i := len(factors) - 1; i >= 0; i-- {
		y = float64(y*x) + factors[i] // the cast keeps the result the same on every processor
	}
	return y
}

// Coefficients returns the factors of x⁰ to x⁵ in the conversion's polynomial,
// or zeros for an unknown conversion.
func (c Conversion) Coefficients() (factors [6]float64) {
	if int(c) < len(conversions) {
		factors = conversions[c].factors
	}
	return factors
}

// Decimals returns how many digits table 33 gives after the point.
func (c Conversion) Decimals() int {
	switch c {
	case AnodeVoltage:
		return 0
	case HVSetPoint, MCPVoltage, DiscriminatorVoltage:
		return 2
	}
	return 1
}

// Format returns the quantity that counts stand for with its unit, such as "-4.95kV".
func (c Conversion) Format(counts uint8) string {
	return strconv.FormatFloat(c.Value(counts), 'f', c.Decimals(), 64) + c.Unit()
}

// Counts returns the counts whose [Conversion.Value] is nearest to value, as a
// command or parameter wants them. It refuses a value that is more than half a
// count outside the range of 0 to 255.
func (c Conversion) Counts(value float64) (uint8, error) {
	lo := 1.5*c.Value(0) - 0.5*c.Value(1)
	hi := 1.5*c.Value(255) - 0.5*c.Value(254)
	if !(value >= min(lo, hi) && value <= max(lo, hi)) { // written so that NaN fails
		return 0, errRange
	}
	// Every polynomial is monotonic, so the distance falls and then rises.
	n := uint8(0)
	for n < 255 && math.Abs(c.Value(n+1)-value) < math.Abs(c.Value(n)-value) {
		n++
	}
	return n, nil
}
