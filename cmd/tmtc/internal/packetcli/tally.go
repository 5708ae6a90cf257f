package packetcli

import (
	"strconv"

	"github.com/tmtc/tmtc/ccsds/pus"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
)

// A Tally counts services, and matches verification reports to commands.
type Tally struct {
	services                       [256]*[256]int64 // by service and subtype
	matcher                        pus.Matcher
	matched, unmatched, unanswered int64
}

// Add counts p, and returns the command that v, its report if any, answers.
// Only sound packets are matched.
func (t *Tally) Add(p pus.Packet, v pus.Report, sound bool) (answered pus.Request) {
	if p.Version() == 0 {
		return answered
	}
	service, subtype := p.Service()
	if t.services[service] == nil {
		t.services[service] = new([256]int64)
	}
	t.services[service][subtype]++
	var ok bool
	switch {
	case !sound:
	case v.Stage == 0:
		if _, ok = t.matcher.Add(p); ok {
			t.unanswered++
		}
	default:
		if answered, ok = t.matcher.Match(v); ok {
			t.matched++
		} else {
			t.unmatched++
		}
	}
	return answered
}

// Summary writes the counts of services and, with matching, those of reports
// and of commands that had none.
func (t *Tally) Summary(w *report.Writer, matching bool) {
	w.Group("services")
	for service, subtypes := range t.services {
		if subtypes == nil {
			continue
		}
		for subtype, n := range subtypes {
			if n > 0 {
				w.Int(strconv.Itoa(service)+","+strconv.Itoa(subtype), n)
			}
		}
	}
	w.Close()
	if matching {
		unanswered := t.unanswered
		for range t.matcher.Pending {
			unanswered++
		}
		w.Int("reports_matched", t.matched)
		w.Int("reports_unmatched", t.unmatched)
		w.Int("commands_unanswered", unanswered)
	}
}
