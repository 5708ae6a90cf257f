package limplan

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/internal/plantest"
	"github.com/tmtc/tmtc/fsm/lim"
	"github.com/tmtc/tmtc/fsm/plan"
)

// FuzzPlanText also writes the timeline back as a plan that expects each result
// and change. That plan must pass, and without its results must fail at each line
// that was not accepted.
func FuzzPlanText(f *testing.F) {
	plantest.Seeds(f, "lim")
	f.Add([]byte("\xef\xbb\xbfMAIN_FEED_ON id = 0x10\r\nwait 5 s\rwait 2562047h\nwait 1h\nexpect\nexpect sent=lpa:stop, x saa=2 mod=1\n\x1b[2J\x00"))
	f.Add([]byte("\xff\xfeb\x00o\x00o\x00t\x00\n\x00"))
	f.Fuzz(func(t *testing.T, text []byte) {
		m := newBinding(lim.Config{})
		r := plantest.Check(t, m, text)
		var bare, checked strings.Builder
		unaccepted, result := map[int]bool{}, fsm.Accepted
		for i, row := range r.Rows {
			if row.Source == plan.FromPlan {
				bare.WriteString(row.Event + "\n")
				checked.WriteString(row.Event + "\n")
				result = fsm.Accepted
			}
			if result = max(result, row.Outcome.Result); result != fsm.Accepted {
				unaccepted[row.Line] = true
			}
			if i+1 == len(r.Rows) || r.Rows[i+1].Line != row.Line {
				fmt.Fprintf(&checked, "expect result=%v\n", result)
				for _, c := range row.Changes {
					fmt.Fprintf(&checked, "expect %s=%s\n", c.Key, c.To)
				}
			}
		}
		if again := plantest.Run(t, m, strings.NewReader(checked.String())); again.Problems != nil || again.Summary.Time != r.Summary.Time {
			t.Fatalf("%+v in\n%s", again.Problems, &checked)
		}
		again := plantest.Run(t, m, strings.NewReader(bare.String()))
		if lines := slices.CompactFunc(again.Problems, func(a, b plan.Problem) bool { return a.Line == b.Line }); len(lines) != len(unaccepted) {
			t.Fatalf("%+v in\n%s", again.Problems, &bare)
		}
	})
}
