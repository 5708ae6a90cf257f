package cop1plan

import (
	"slices"

	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/cop1"
)

type property = fsm.Property[world, event, cop1.Effect]

func anyEffect(match func(cop1.Effect) bool) func(*transition) bool {
	return func(t *transition) bool { return slices.ContainsFunc(t.Effects, match) }
}

func without(b breach) func(*transition) bool {
	return func(t *transition) bool { return t.To.breaches&b == 0 }
}

func confirmedArrived(hazard bool) property {
	return property{
		Name: "when the FOP confirms a frame, the FARM has accepted it",
		When: anyEffect(confirmsAD), Step: without(unfounded), Hazard: hazard,
	}
}

// delivery adds up to this: every confirmed frame was accepted exactly once, and in order.
func delivery() []property {
	return []property{confirmedArrived(false), {
		Name: "when the FARM accepts an AD frame, it was requested later than the last one accepted",
		When: anyEffect(deliversAD), Step: without(disorder),
	}, {
		Name: "when the FOP confirms a frame, the one requested before it is no longer outstanding",
		When: anyEffect(confirmsAD), Step: without(early),
	}, {
		Name: "when the FOP sends an AD frame, its request is accepted and still unconfirmed",
		When: anyEffect(sendsAD),
		Step: func(t *transition) bool {
			return !slices.ContainsFunc(t.Effects, func(f cop1.Effect) bool { return sendsAD(f) && !t.To.open.has(uint8(f.Handle)) })
		},
	}}
}

// answers, with a claim that the answers owed can all come, says that every request
// gets each of its answers once.
func answers() []property {
	return []property{{
		Name: "when the FOP answers, that answer is owed: accept or reject once, then one confirmation if accepted and not BD",
		When: anyEffect(isAnswer), Step: without(stray),
	}, {
		Name:  "while an AD request is owed an answer, the FOP holds as many requests as are owed one",
		Where: func(w world) bool { return w.asked != set{} || w.open != set{} },
		State: func(w world) bool {
			return w.open.size() == w.FOP.Outstanding() && w.asked.size() <= 1 && w.FOP.Waiting() == (w.asked != set{})
		},
	}, {
		Name: "when both ends are in step and idle, an AD request is sent at once",
		When: func(t *transition) bool { return t.Event.Kind == cop1.RequestAD && ready(t.From) },
		Step: func(t *transition) bool { return has(t, cop1.Send) },
	}}
}

// ready is what the properties call in step and idle: the service runs, with nothing
// left over from before but perhaps a delayed CLCW.
func ready(w world) bool {
	return w.FOP.Mode() == cop1.Active && !w.owes() && w.n == 0 && !w.FOP.Busy(frame.AD) &&
		w.FARM.Mode() == cop1.Open && !w.FARM.CLCW().Retransmit && w.FARM.VR() == w.FOP.VS() && w.FOP.NNR() == w.FOP.VS()
}

func running(w *world) bool {
	return w.FOP.Mode() >= cop1.Active && w.FOP.Mode() <= cop1.RetransmitWait
}

// progress holds where CLCWs keep their order and the operator only resumes.
func progress() []property {
	return []property{{
		Name: "when a CLCW reaches the running FOP, it raises no alert",
		When: func(t *transition) bool { return has(t, cop1.Report) && running(&t.From) },
		Step: func(t *transition) bool { return !has(t, cop1.Alert) },
	}, {
		Name: "while the FOP runs, owes an answer and has a transmission left, all can be confirmed with no further loss, request or directive",
		From: func(w world) bool {
			return running(&w) && w.owes() && w.FOP.Transmissions() < int(w.FOP.Config().Limit)
		},
		Via:   func(ev event) bool { return ev.act != drop && !isRequest(ev.Kind) },
		Reach: ready,
	}}
}

// recovery holds where the operator may stop and start the service.
func recovery() []property {
	return []property{{
		Name: "when a BD request or a directive is given, it is accepted or rejected in that step",
		When: func(t *transition) bool { return isRequest(t.Event.Kind) && t.Event.Kind != cop1.RequestAD },
		Step: func(t *transition) bool { return t.To.unanswered == 0 },
	}, {
		Name:  "while the FOP is stopped and not suspended, no answer is owed",
		Where: func(w world) bool { return w.FOP.Mode() == cop1.Initial && w.FOP.Suspended() == cop1.Initial },
		State: func(w world) bool { return !w.owes() },
	}, {
		Name: "from every other state, directives and a link that loses no more frames can bring both ends in step and idle, with no answer owed",
		From: func(w world) bool { return !ready(w) },
		Via: func(ev event) bool {
			return ev.act != drop && ev.Kind != cop1.RequestAD && ev.Kind != cop1.RequestBD && ev.Kind != cop1.Refused
		},
		Reach: ready,
	}}
}

// windowFree leaves out Resume after a refusal, which keeps the numbers of frames given up.
func windowFree() property {
	return property{
		Name:  "while the FOP runs, only outstanding frames take up its window",
		Where: func(w world) bool { return running(&w) },
		State: func(w world) bool { return int(w.FOP.VS()-w.FOP.NNR()) == w.open.size() },
	}
}

func timerRuns(hazard bool) property {
	return property{
		Name: "while frames are outstanding and the FOP is active or retransmitting without wait, the timer runs",
		Where: func(w world) bool {
			return w.FOP.Outstanding() > 0 && (w.FOP.Mode() == cop1.Active || w.FOP.Mode() == cop1.Retransmit)
		},
		State:  func(w world) bool { _, on := w.FOP.Deadline(); return on },
		Hazard: hazard,
	}
}
