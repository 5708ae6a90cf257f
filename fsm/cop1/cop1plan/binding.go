package cop1plan

import (
	"slices"
	"strings"
	"time"

	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/cop1"
	"github.com/tmtc/tmtc/fsm/internal/bind"
	"github.com/tmtc/tmtc/internal/enum"
)

type (
	binding    = bind.Binding[world, event, cop1.Effect]
	rig        = bind.Rig[world, event, cop1.Effect]
	transition = fsm.Transition[world, event, cop1.Effect]
)

func newBinding(m machines) *binding {
	return &binding{
		Start:      func() world { return world{} },
		Step:       m.step,
		Deadline:   func(w world) (time.Duration, bool) { return w.FOP.Deadline() },
		Elapse:     elapse,
		Commands:   commands(),
		Keys:       keys(),
		Line:       line,
		Effect:     effect,
		Sent:       sent,
		SentNames:  frameNames,
		React:      react,
		Troubles:   troubles,
		Unfinished: unfinished,
		Models:     models(),
		Diagram:    diagram(),
	}
}

func elapse(d time.Duration) event { return event{Event: cop1.Event{Duration: d}} }

func plain(k cop1.EventKind) event { return event{Event: cop1.Event{Kind: k}} }

func lower(k cop1.EventKind, t frame.TCType) event {
	return event{Event: cop1.Event{Kind: k, Frame: cop1.Frame{Type: t}}}
}

func keys() []bind.Key[world] {
	suspensions := enum.Names(cop1.Initializing)
	suspensions[cop1.Initial] = "no"
	return []bind.Key[world]{
		bind.Enum("mode", cop1.InitializingBC, func(w world) cop1.FOPMode { return w.FOP.Mode() }),
		bind.Choice("suspended", suspensions, func(w world) int { return int(w.FOP.Suspended()) }),
		bind.Enum("alert", cop1.AlertTerm, func(w world) cop1.AlertReason { return w.alert }),
		bind.Number("vs", func(w world) uint8 { return w.FOP.VS() }),
		bind.Number("nnr", func(w world) uint8 { return w.FOP.NNR() }),
		bind.Number("outstanding", func(w world) int { return w.FOP.Outstanding() }),
		bind.Bool("waiting", func(w world) bool { return w.FOP.Waiting() }),
		bind.Number("transmissions", func(w world) int { return w.FOP.Transmissions() }),
		bind.Duration("timer", func(w world) time.Duration { d, _ := w.FOP.Deadline(); return d }).Quiet(),
		bind.Enum("farm", cop1.Lockout, func(w world) cop1.FARMMode { return w.FARM.Mode() }),
		bind.Number("vr", func(w world) uint8 { return w.FARM.VR() }),
		bind.Bool("retransmit", func(w world) bool { return w.FARM.CLCW().Retransmit }),
		bind.Number("farm_b", func(w world) uint8 { return w.FARM.CLCW().FARMB }),
		bind.Number("on_link", func(w world) int { return w.n }).Quiet(),
		bind.Number("delivered", func(w world) int64 { return w.delivered }),
		bind.Number("confirmed", func(w world) int64 { return w.confirmed }),
		bind.Number("negative", func(w world) int64 { return w.negative }),
		bind.Number("rejected", func(w world) int64 { return w.rejected }),
		bind.Number("unfounded", func(w world) int64 { return w.unfounded }),
	}
}

// effect leaves out the handles of all but AD frames, since they have none here.
func effect(f cop1.Effect) string {
	switch {
	case f.Kind == stirred:
		return ""
	case isAnswer(f) && f.Request != cop1.RequestAD, f.Frame.Type == frame.BD:
		return strings.TrimSuffix(f.String(), " #0")
	}
	return f.String()
}

func sent(f cop1.Effect) string {
	switch {
	case f.Kind != cop1.Send:
		return ""
	case f.Frame.Type == frame.BC:
		return f.Frame.Control.Op.String()
	}
	return typeNames[f.Frame.Type]
}

// reportEvery is the healthy link's interval between CLCWs.
const reportEvery = time.Second

// react plays the healthy link. It also carries what a plan left on it by hand.
func react(r *rig, f cop1.Effect) {
	switch f.Kind {
	case cop1.Send:
		r.Cancel(func(ev event) bool { return ev.act == carry })
		for range r.State().n {
			r.Send(event{act: carry})
		}
		r.Send(lower(cop1.Taken, f.Frame.Type))
	case stirred:
		r.Cancel(func(ev event) bool { return ev.act == report })
		r.After(reportEvery-r.Now()%reportEvery, event{act: report})
	}
}

func has(t *transition, k cop1.EffectKind) bool {
	return slices.ContainsFunc(t.Effects, func(f cop1.Effect) bool { return f.Kind == k })
}

// troubles names what a step gives up. A plan that expects an alert knows what that
// takes with it, but Terminate is no trouble in itself and so excuses nothing.
func troubles(t *transition, dst []bind.Trouble) []bind.Trouble {
	var alert []string
	if has(t, cop1.Alert) && t.To.alert != cop1.AlertTerm {
		alert = []string{"alert"}
		dst = append(dst, bind.Failed("the FOP raised the alert "+t.To.alert.String(), "alert"))
	}
	if has(t, cop1.Negative) {
		dst = append(dst, bind.Failed("a request got a negative confirmation", append(alert, "negative")...))
	}
	if t.To.rejected > t.From.rejected && t.Event.Kind != cop1.RequestAD {
		dst = append(dst, bind.Dropped("the waiting request was rejected", append(alert, "rejected")...))
	}
	if has(t, cop1.Suspend) {
		dst = append(dst, bind.Failed("the FOP suspended the service", "suspended"))
	}
	if t.To.FARM.Mode() == cop1.Lockout && t.From.FARM.Mode() != cop1.Lockout && t.Event.act != newFARM {
		dst = append(dst, bind.Failed("the FARM locked out", "farm"))
	}
	if t.To.unfounded > t.From.unfounded {
		dst = append(dst, bind.Failed("the FOP confirmed a frame that the FARM never accepted", "unfounded"))
	}
	if has(t, cop1.Send) && t.From.n == maxFrames {
		dst = append(dst, bind.Dropped("the link was full, and lost the frame"))
	}
	return dst
}

func unfinished(w world) (what string, keys []string) {
	switch s := &w.FOP; {
	case s.Outstanding() > 0:
		return "a frame is unconfirmed", []string{"outstanding"}
	case s.Waiting():
		return "a request is waiting", []string{"waiting"}
	case s.Mode() >= cop1.Initializing:
		return "an Initiate directive is unconfirmed", []string{"mode"}
	case s.Suspended() == cop1.Initializing:
		return "an Initiate directive is suspended", []string{"suspended"}
	}
	return "", nil
}
