package hifiplan

import (
	"fmt"
	"strings"
	"time"

	"github.com/tmtc/tmtc/fsm/hifi"
	"github.com/tmtc/tmtc/fsm/internal/bind"
	"github.com/tmtc/tmtc/hifitc"
	"github.com/tmtc/tmtc/internal/enum"
)

// binding is the plan runner's view of HIFI.
type binding = bind.Binding[hifi.State, hifi.Event, hifi.Effect]

type (
	command = bind.Command[hifi.State, hifi.Event, hifi.Effect]
	rig     = bind.Rig[hifi.State, hifi.Event, hifi.Effect]
)

// binding returns HIFI's binding under the assumptions c.
func (s *sender) binding(c hifi.Config) *binding {
	return &binding{
		Start:     func() hifi.State { return s.begin(hifi.New(c)) },
		Wire:      func(*rig, hifi.Event) {}, // each line that is a telecommand transmits it
		Step:      hifi.Step,
		Deadline:  hifi.State.Deadline,
		Elapse:    func(d time.Duration) hifi.Event { return hifi.Event{Duration: d} },
		Commands:  s.commands(),
		Lookup:    lookup,
		Troubles:  troubles,
		Keys:      keys(),
		Line:      line,
		Effect:    effect,
		Sent:      sent,
		SentNames: sentNames(),
		Models:    models(c),
		Diagram:   diagram(),
	}
}

func keys() []bind.Key[hifi.State] {
	list := []bind.Key[hifi.State]{bind.Enum("mode", hifi.Primary, hifi.State.Mode), bind.Bool("lo", hifi.State.LO)}
	add := func(prefix string, first, last hifi.Unit, get func(hifi.State, hifi.Unit) bool) {
		for u := first; u <= last; u++ {
			list = append(list, bind.Bool(unitKey(prefix, u), func(s hifi.State) bool { return get(s, u) }).Quiet())
		}
	}
	add("laser_", hifi.WBSV, hifi.WBSH, hifi.State.Laser)
	add("powered_", hifi.ICU, hifi.HRSH, hifi.State.Powered)
	add("noticed_", hifi.FCU, hifi.HRSH, hifi.State.Noticed)
	add("configured_", hifi.FCU, hifi.HRSH, hifi.State.Configured)
	add("fto_", hifi.HRSV, hifi.HRSH, hifi.State.FTODone)
	return append(list, bind.Bool("copy_checked", hifi.State.CopyChecked).Quiet())
}

func unitKey(prefix string, u hifi.Unit) string {
	return prefix + strings.ReplaceAll(u.String(), "-", "_")
}

// troubles names the ICU's reactions to a failure (section 8.3.2.2).
func troubles(t *transition, dst []bind.Trouble) []bind.Trouble {
	for _, f := range t.Effects {
		switch f.Kind {
		case hifi.SwitchOffBoard:
			dst = append(dst, bind.Failed("the ICU switched off a board that does not answer", "sent", "configured_fcu"))
		case hifi.SwitchOffSection:
			dst = append(dst, bind.Failed("the ICU switched off a section for its heater current", "sent", "configured_fcu"))
		case hifi.SwitchOffLaser:
			keys := []string{"sent", unitKey("laser_", f.Unit)}
			if t.From.Mode() != t.To.Mode() {
				keys = append(keys, "mode")
			}
			dst = append(dst, bind.Failed("the ICU switched off a hot laser", keys...))
		}
	}
	return dst
}

func effect(f hifi.Effect) string {
	switch {
	case f.Kind == hifi.SwitchOffBoard || f.Kind == hifi.SwitchOffSection:
		return fmt.Sprintf("%v(%d)", f.Kind, f.Part)
	case f.Unit != 0 && (f.Kind == hifi.Send || f.Kind == hifi.SwitchOffLaser):
		return fmt.Sprintf("%s(%v)", sent(f), f.Unit)
	}
	return sent(f)
}

func sent(f hifi.Effect) string {
	if f.Kind == hifi.Send {
		return f.Report.String()
	}
	return f.Kind.String()
}

func sentNames() (names []string) {
	for _, k := range [...]hifitc.Kind{
		hifitc.Accepted, hifitc.AcceptanceFailed, hifitc.Started, hifitc.Completed, hifitc.CompletionFailed,
		hifitc.Housekeeping, hifitc.EventInformation, hifitc.EventException, hifitc.MemoryDump, hifitc.MemoryCheck,
		hifitc.FunctionStatus, hifitc.ConnectionReport, hifitc.TuneReport, hifitc.Science,
	} {
		names = append(names, k.String())
	}
	return append(names, enum.Names(hifi.FCUBandZero)[hifi.SwitchOffBoard:]...)
}
