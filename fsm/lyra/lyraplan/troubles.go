package lyraplan

import (
	"fmt"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/internal/bind"
	"github.com/tmtc/tmtc/fsm/lyra"
	"github.com/tmtc/tmtc/fsm/lyra/internal/box"
	"github.com/tmtc/tmtc/lyrawire"
)

// troubles appends what fails a plan that does not expect it. A first attempt that
// the second makes good is no trouble, nor is a reading that is only logged.
func (h *hardware) troubles(t *transition, dst []bind.Trouble) []bind.Trouble {
	if t.Outcome.Result == fsm.Rejected {
		return dst // its one effect only logs the line's own result
	}
	for i := range t.Effects {
		f := &t.Effects[i]
		count := func() string { return countKey(f.Kind) }
		switch {
		case f.Kind == lyra.Invalid && f.Activity != lyra.Idle:
			keys := withSwitch(f.Command, "failed", count(), countKey(lyra.SendFailed))
			dst = append(dst, bind.Failed(taskLine(f)+" was left out: "+f.Reason, keys...))
		case f.Kind == lyra.Invalid:
			dst = append(dst, bind.Dropped(taskLine(f)+": "+f.Reason, refusalKeys(f)...))
		case f.Kind == lyra.Send && h.mishap(f) == box.Lost && !showsInStatus(f.Command):
			dst = append(dst, bind.Failed(f.Command.String()+" is lost, and has no status bit to tell the manager so"))
		case f.Kind == lyra.Caution:
			dst = append(dst, bind.Failed(taskLine(f)+": "+f.Reason, count()))
		case f.Kind == lyra.SendFailed:
			dst = append(dst, bind.Failed(f.Command.String()+" failed twice", withSwitch(f.Command, "failed", count())...))
		case f.Kind == lyra.SwitchFailed:
			dst = append(dst, bind.Failed(fmt.Sprintf("switching the %v line failed twice", f.Line), lineFailureKeys(t, f)...))
		case f.Kind == lyra.Anomaly && f.On:
			dst = append(dst, bind.Failed(f.Channel.String()+" is beyond a limit that switches off", "mode", count()).Lasting())
		case f.Kind == lyra.LatchUp:
			dst = append(dst, bind.Failed("the ASIC latched up", count(), countKey(lyra.Reload), "sent"))
		case f.Kind == lyra.WrongStatus && f.Event == lyra.StatusReport:
			dst = append(dst, bind.Failed("a switch changed by itself", append(doubtedSwitches(t), count())...))
		case f.Kind == lyra.WrongLine && f.Event == lyra.LineReport:
			dst = append(dst, bind.Failed(fmt.Sprintf("the %v line changed by itself", f.Line), lineKeys[f.Line], count()))
		}
	}
	return dst
}

func showsInStatus(c lyrawire.Command) bool {
	mask, _ := c.Status()
	return mask != 0
}

var lineKeys = [...]string{lyra.MainLine: "power", lyra.UVLine: "uv_power"}

func withSwitch(c lyrawire.Command, keys ...string) []string {
	if name := switchName(c); name != "" {
		return append(keys, name)
	}
	return keys
}

// refusalKeys returns the keys that show that a command was refused.
func refusalKeys(f *lyra.Effect) []string {
	keys := []string{countKey(lyra.Invalid)}
	if f.Origin == lyra.Autonomous {
		return append(keys, "mode") // all that a neglected warning shows is that the mode stays
	}
	return keys
}

func lineFailureKeys(t *transition, f *lyra.Effect) []string {
	keys := []string{"failed", countKey(f.Kind)}
	if t.To.Mode() != t.From.Mode() {
		keys = append(keys, "mode")
	}
	if f.On { // a line in doubt reads as off, so that shows no failure to switch off
		keys = append(keys, lineKeys[f.Line])
	}
	return keys
}

// doubtedSwitches returns the keys of the switches that t made unknown.
func doubtedSwitches(t *transition) (keys []string) {
	for c := range lyrawire.Commands {
		if t.From.Holds(c) && !t.To.Holds(c) {
			keys = append(keys, switchName(c))
		}
	}
	return keys
}

// unfinished fails a plan that ends before a command is confirmed, or has been
// begun in spite of its time. Tasks whose time has not come, and
// a sequence that is going well, are left to run on.
func unfinished(w world) (what string, keys []string) {
	switch {
	case w.Unconfirmed():
		return "a command is unconfirmed", withSwitch(w.last.cmd, "activity", "sent")
	case w.Overdue():
		return "a scheduled task is overdue", []string{"scheduled", "mode", "activity"}
	}
	return "", nil
}
