package limplan

import (
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/lim"
)

func rules(c lim.Config) []property {
	return []property{{
		Name: "nothing starts or resumes on LPA during a transit", Hazard: c.BootForgetsSAA,
		When: startsLPA,
		Step: func(t *transition) bool { return !t.To.transit },
	}, {
		Name: "nothing starts or resumes on LPA while it runs",
		When: startsLPA,
		Step: func(t *transition) bool { return judgeLPA(t).startsProper },
	}, {
		Name: "Stop goes only to a running LPA",
		When: stopsLPA,
		Step: func(t *transition) bool { return judgeLPA(t).stopsProper },
	}, {
		Name: "LIM's record of LPA follows what LPA is sent, its completion message and a shutdown",
		When: carriedOut,
		Step: func(t *transition) bool { return judgeLPA(t).recorded },
	}, {
		Name: "Stop saves configuration 1 for the physics run, and 2 for a repointed observation",
		When: stopsLPA,
		Step: savesOwnConfiguration,
	}, {
		Name: "Resume restores configuration 1 in PHYSICS, and 2 in ToO or ARR",
		When: func(t *transition) bool { return has(t.Effects, lim.ResumeLPA1, lim.ResumeLPA2) },
		Step: resumesOwnConfiguration,
	}, {
		Name: "high voltage that is at odds with the last SAA notice has a timer running that ends within 5 s of it", Hazard: c.BootForgetsSAA,
		Where: world.hvWrong,
		State: func(w world) bool {
			next, timing := w.Deadline()
			return timing && next <= lim.Grace-w.lag
		},
	}, {
		Name: "safe mode and load shed end exactly 5 s after they are first asked for",
		When: func(t *transition) bool { return asksShutdown(t) || shuttingDown(t.From) || shuttingDown(t.To) },
		Step: shutdownOnTime,
	}, {
		Name: "safe mode and load shed stop thermal control and each running task at once",
		When: func(t *transition) bool { return asksShutdown(t) && carriedOut(t) },
		Step: stopsEverything,
	}, {
		Name:  "time alone can complete safe mode and load shed",
		From:  shuttingDown,
		Via:   func(ev lim.Event) bool { return ev.Kind == lim.Elapse },
		Reach: func(w world) bool { return !w.powered() && !shuttingDown(w) },
	}, {
		Name: "HOLD and TERMINAL reject each start, each other command for a task, Power-On and Power-Off",
		When: func(t *transition) bool { return asksWork(t.Event.Kind) && frozen(t.From) },
		Step: func(t *transition) bool { return t.Outcome.Result == fsm.Rejected },
	}, {
		Name: "no task is started or resumed in HOLD, except by Hold-Exit",
		When: func(t *transition) bool { return t.From.Mode() == lim.Hold && t.Event.Kind != lim.HoldExit },
		Step: func(t *transition) bool { return !startsLPA(t) && !has(t.Effects, lim.StartLCI, lim.StartLDF) },
	}, {
		Name: "a rejected or ignored event changes nothing and sends nothing",
		When: func(t *transition) bool { return !carriedOut(t) },
		Step: func(t *transition) bool { return t.To.State == t.From.State && len(t.Effects) == 0 },
	}, {
		Name: "a step that changes the mode, or reports a change, ends with the new mode reported",
		When: func(t *transition) bool { return t.From.Mode() != t.To.Mode() || has(t.Effects, lim.Report) },
		Step: reportsMode,
	}, {
		Name:  "QUIESCENT can be reached from every state",
		Reach: func(w world) bool { return w.Mode() == lim.Quiescent && !shuttingDown(w) },
	}, {
		Name: "the number of tasks that are busy outside their mode grows only with a warning",
		When: func(t *transition) bool { return t.From.State != t.To.State && strays(t.To) > strays(t.From) },
		Step: func(t *transition) bool { return t.Outcome.Result == fsm.Warned },
	}, {
		// Only HOLD leaves LPA busy outside its own modes.
		Name: "a stopping LPA is started or resumed only from outside its own modes, and with a warning",
		When: func(t *transition) bool { return startsLPA(t) && judgeLPA(t).earlyStart },
		Step: func(t *transition) bool { return !observing(t.From.Mode()) && t.Outcome.Result == fsm.Warned },
	}, {
		Name: "a stopping LPA can be made to run again without its completion message or a shutdown",
		From: func(w world) bool { return w.Status().LPA == lim.Stopping && !shuttingDown(w) },
		Via: func(ev lim.Event) bool {
			return ev.Kind != lim.PhysicsComplete && ev.Kind != lim.LoadShed && ev.Kind != lim.SafeMode
		},
		Reach: func(w world) bool { return w.Status().LPA == lim.Running },
	}}
}

// hazards are claims that one would wish for, and that the design's rules break.
func hazards() []property {
	return []property{{
		Name: "no task is busy in QUIESCENT", Hazard: true,
		Where: func(w world) bool { return w.Mode() == lim.Quiescent },
		State: func(w world) bool { return busy(w) == 0 },
	}, {
		Name: "at most one task is busy", Hazard: true,
		Where: func(w world) bool { return busy(w) > 0 },
		State: func(w world) bool { return busy(w) == 1 },
	}, {
		Name: "Power-Off never meets a busy task", Hazard: true,
		When: func(t *transition) bool { return has(t.Effects, lim.PIGPowerOff) },
		Step: func(t *transition) bool { return busy(t.From) == 0 },
	}, {
		Name: "nothing starts or resumes on LPA while its completion message is due", Hazard: true,
		When: startsLPA,
		Step: func(t *transition) bool { return !judgeLPA(t).earlyStart },
	}}
}
