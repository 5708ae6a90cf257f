package limplan

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/internal/plantest"
	"github.com/tmtc/tmtc/fsm/lim"
	"github.com/tmtc/tmtc/fsm/plan"
)

// FuzzPlanText also writes the timeline back as a plan that expects each result
// and change. That plan must pass, and without its results must fail as often as
// an event was not accepted.
func FuzzPlanText(f *testing.F) {
	plantest.Seeds(f, "lim")
	f.Add([]byte("\xef\xbb\xbfMAIN_FEED_ON id = 0x10\r\nwait 5 s\rwait 2562047h\nwait 1h\nexpect\nexpect sent=lpa:stop, x saa=2 mod=1\n\x1b[2J\x00"))
	f.Add([]byte("\xff\xfeb\x00o\x00o\x00t\x00\n\x00"))
	f.Fuzz(func(t *testing.T, text []byte) {
		m := newBinding(lim.Config{})
		r := plantest.Check(t, m, text)
		var bare, checked strings.Builder
		unaccepted := 0
		for i, row := range r.Rows {
			if row.Source == plan.FromPlan {
				bare.WriteString(row.Event + "\n")
				fmt.Fprintf(&checked, "%s\nexpect result=%v\n", row.Event, row.Outcome.Result)
				if row.Outcome.Result != fsm.Accepted {
					unaccepted++
				}
			}
			if i+1 == len(r.Rows) || r.Rows[i+1].Line != row.Line {
				for _, c := range row.Changes {
					fmt.Fprintf(&checked, "expect %s=%s\n", c.Key, c.To)
				}
			}
		}
		if again := plantest.Run(t, m, strings.NewReader(checked.String())); again.Problems != nil || again.Summary.Time != r.Summary.Time {
			t.Fatalf("%+v in\n%s", again.Problems, &checked)
		}
		if again := plantest.Run(t, m, strings.NewReader(bare.String())); again.Summary.Failed != unaccepted {
			t.Fatalf("%+v in\n%s", again.Problems, &bare)
		}
	})
}
