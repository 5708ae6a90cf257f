package lampplan

import (
	"math"
	"strings"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
)

// Unit returns the conversion of an argument that stands for a physical quantity.
func Unit(arg lampcmd.Arg) (lamptm.Conversion, bool) {
	switch arg.Name() {
	case "hv_level":
		return lamptm.HVSetPoint, true
	case "setpoint":
		return lamptm.Temperature, true
	case "disc_level":
		return lamptm.DiscriminatorVoltage, true
	}
	return 0, false
}

// plainUnits spells units as any keyboard can.
var plainUnits = strings.NewReplacer("°", "", "µ", "u", "μ", "u")

// parseLevel reads counts, or a number with c's unit, which gives the nearest counts.
func parseLevel(c lamptm.Conversion, s string) (uint8, error) {
	plain := func(s string) string { return strings.ToLower(plainUnits.Replace(s)) }
	number, hasUnit := strings.CutSuffix(plain(s), plain(c.Unit()))
	if !hasUnit || strings.Contains(number, "0x") { // 0x1C is a count
		if _, err := args.ParseInt(s, 64); err != nil {
			return 0, errs.New(tmtc.ErrSyntax, "is no level: give counts, or a number and "+c.Unit())
		}
		counts, err := args.ParseUint(s, 8)
		return uint8(counts), err
	}
	v, err := args.ParseFloat(strings.TrimSpace(number))
	if c.Value(math.MaxUint8) < 0 {
		v = -math.Abs(v) // the manual writes high voltages with either sign
	}
	counts, outside := c.Counts(v)
	if err != nil || outside != nil {
		return 0, errs.New(tmtc.ErrValue, "is not from "+c.Format(0)+" to "+c.Format(math.MaxUint8))
	}
	return counts, nil
}
