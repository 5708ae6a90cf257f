package lampcli

import (
	"math"
	"strconv"
	"strings"

	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/text"
	"github.com/tmtc/tmtc/lamptm"
)

// units has the arguments that stand for a physical quantity.
var units = map[string]lamptm.Conversion{
	"hv_level":   lamptm.HVSetPoint,
	"setpoint":   lamptm.Temperature,
	"disc_level": lamptm.DiscriminatorVoltage,
}

// levelsToCounts returns the arguments with each quantity that has a unit turned
// into counts.
func levelsToCounts(a *args.Args) ([]string, error) {
	var words []string
	for _, key := range a.Keys() {
		value := a.String(key)
		c, ok := units[strings.ReplaceAll(text.Fold(key), "-", "_")]
		lower := strings.ToLower(strings.Replace(value, "°", "", 1))
		number, hasUnit := strings.CutSuffix(lower, strings.ToLower(strings.TrimPrefix(c.Unit(), "°")))
		if ok && hasUnit && !strings.Contains(number, "0x") { // 0x1C is a count
			v, err := args.ParseFloat(strings.TrimSpace(number))
			if c == lamptm.HVSetPoint {
				v = -math.Abs(v) // the manual writes it with either sign
			}
			counts, outside := c.Counts(v)
			if err != nil || outside != nil {
				a.Fail(key, "is not from "+quantity(c, 0)+" to "+quantity(c, math.MaxUint8))
			}
			value = strconv.Itoa(int(counts))
		} else if _, err := args.ParseInt(value, 64); ok && err != nil {
			a.Fail(key, "is no level: give counts, or a number and "+c.Unit())
		}
		words = append(words, key+"="+value)
	}
	return words, a.Err()
}

// decimals gives the precision of the manual's table 33.
func decimals(c lamptm.Conversion) int {
	switch c {
	case lamptm.AnodeVoltage:
		return 0
	case lamptm.HVSetPoint, lamptm.MCPVoltage, lamptm.DiscriminatorVoltage:
		return 2
	}
	return 1
}

func quantity(c lamptm.Conversion, counts uint8) string {
	return strconv.FormatFloat(c.Value(counts), 'f', decimals(c), 64) + c.Unit()
}
