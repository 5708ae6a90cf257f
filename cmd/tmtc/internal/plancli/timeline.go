package plancli

import (
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/plan"
	"github.com/tmtc/tmtc/internal/text"
)

// textRow prints a row as its time, line, event and outcome, with the changes and the effects below.
func (p planRun) textRow(r plan.Row) error {
	event := r.Event
	switch r.Source {
	case plan.FromTimer:
		event = "  (timer)"
	case plan.FromHardware:
		event = "  (hardware) " + event
	case plan.FromFold:
		event = "  (" + event + ")"
	}
	if r.Source == plan.FromPlan || r.Outcome.Result != fsm.Accepted {
		event = fmt.Sprintf("%-32s %v", event, r.Outcome)
	}
	head := fmt.Sprintf("%12s %4d  ", clockTime(r.Time), r.Line)
	_, err := p.Out.WriteString(head + event + "\n")
	indent := strings.Repeat(" ", len(head)+4)
	if len(r.Changes) > 0 {
		changes := make([]string, len(r.Changes))
		for i, c := range r.Changes {
			changes[i] = c.Key + " " + c.From + " -> " + c.To
		}
		p.Out.WriteString(indent + strings.Join(changes, ", ") + "\n")
	}
	if len(r.Effects) > 0 {
		p.Out.WriteString(indent + "=> " + strings.Join(r.Effects, ", ") + "\n")
	}
	return err
}

// clockTime writes a time as hours, minutes and seconds, with any fraction in full.
func clockTime(d time.Duration) string {
	s := fmt.Sprintf("%d:%02d:%02d", d/time.Hour, d/time.Minute%60, d/time.Second%60)
	if ns := d % time.Second; ns != 0 {
		s += strings.TrimRight(fmt.Sprintf(".%09d", ns), "0")
	}
	return s
}

func (p planRun) jsonRows(file string) func(plan.Row) error {
	type change struct {
		From string `json:"from"`
		To   string `json:"to"`
	}
	type row struct {
		File    string            `json:"file"`
		Line    int               `json:"line"`
		Time    float64           `json:"time"`
		Source  plan.Source       `json:"source"`
		Event   string            `json:"event"`
		Result  string            `json:"result"`
		Reason  string            `json:"reason"`
		Changes map[string]change `json:"changes"`
		Effects []string          `json:"effects"`
	}
	enc := json.NewEncoder(p.Out)
	return func(r plan.Row) error {
		changes := map[string]change{}
		for _, c := range r.Changes {
			changes[c.Key] = change{c.From, c.To}
		}
		return enc.Encode(row{
			text.Escape(file), r.Line, r.Time.Seconds(), r.Source, r.Event,
			r.Outcome.Result.String(), r.Outcome.Reason, changes, append([]string{}, r.Effects...),
		})
	}
}
