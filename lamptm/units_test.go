package lamptm_test

import (
	"errors"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/lamptm"
)

func TestTable33(t *testing.T) {
	table, err := os.ReadFile("testdata/conversions.txt")
	if err != nil {
		t.Fatal(err)
	}
	checked := 0
	for line := range strings.Lines(string(table)) {
		row := strings.Fields(line)
		counts, err := strconv.Atoi(row[0])
		if err != nil {
			continue
		}
		for i, want := range row[1:] {
			if want == "-" {
				continue
			}
			c := lamptm.Conversion(i)
			_, decimals, _ := strings.Cut(want, ".")
			if got := strconv.FormatFloat(c.Value(uint8(counts)), 'f', len(decimals), 64); got != want {
				t.Errorf("%v of %d is %s %s, want %s", c, counts, got, c.Unit(), want)
			}
			checked++
		}
	}
	if checked != 288 {
		t.Errorf("checked %d values, want 288", checked)
	}
}

func TestCounts(t *testing.T) {
	for c := lamptm.Temperature; c <= lamptm.DiscriminatorVoltage; c++ {
		for n := range uint8(255) {
			lo, hi := c.Value(n), c.Value(n+1)
			below, _ := c.Counts(0.51*lo + 0.49*hi)
			if above, err := c.Counts(0.49*lo + 0.51*hi); below != n || above != n+1 || err != nil {
				t.Fatalf("%v between %d and %d gives %d and %d, %v", c, n, n+1, below, above, err)
			}
		}
		for _, v := range []float64{2*c.Value(0) - c.Value(1), 2*c.Value(255) - c.Value(254), math.NaN(), math.Inf(1)} {
			if _, err := c.Counts(v); !errors.Is(err, tmtc.ErrValue) {
				t.Errorf("%v of %v %s: %v", c, v, c.Unit(), err)
			}
		}
	}
	unknown := lamptm.Conversion(7)
	if _, err := unknown.Counts(0); err == nil || unknown.Unit() != "" || !math.IsNaN(unknown.Value(1)) {
		t.Error("an unknown conversion gives a value")
	}
	testkit.NoAlloc(t, func() {
		lamptm.HVSetPoint.Counts(-4.95)
		lamptm.HVSetPoint.Counts(4.95)
	})
}
