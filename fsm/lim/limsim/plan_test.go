package limsim

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/tmtc/tmtc/fsm/internal/plantest"
	"github.com/tmtc/tmtc/fsm/lim"
	"github.com/tmtc/tmtc/fsm/lim/limplan"
	"github.com/tmtc/tmtc/mil1553/lat"
)

// madeUp gives a code to each command that has no public one.
var madeUp = lim.Link{ARRDuration: 40 * time.Second, Codes: map[lat.Opcode]lim.EventKind{
	0x663_0020: lim.ARRAbort, 0x663_0021: lim.StatusRequest, 0x674_0009: lim.LPACommand, 0x67c_0009: lim.LCICommand,
	0x690_0001: lim.DiagnosticStart, 0x690_0002: lim.DiagnosticAbort, 0x690_0003: lim.LDFCommand,
}}

func randomPlan(rng *rand.Rand) string {
	words := strings.Split(`main-feed-on siu=1 pdu0=true,main-feed-on other=0x100,boot data=01,power-on,power-off,no-op count=16383,
		hold-enter,hold-exit,hold-exit,load-shed,safe-mode,saa-enter,saa-exit,saa-exit,status-request,arr-abort,too-abort,
		calibration-start run_id=7,calibration-abort,lci-command data=0102,diagnostic-start,diagnostic-abort,ldf-command,
		physics-start,LPASTART run_id=42,physics-start,physics-stop,lpa-command,too-start duration=30s,raw apid=0x674 function=77,
		arr-response accepted=true duration=40s,arr-response accept=9 duration=40s,arr-response accepted=false,
		attitude qx=0.1 rate_y=0.3,ancillary in_sun=true gnc_mode=capture,time-tone seconds=5`, ",")
	lines := []string{"main-feed-on"}
	for range rng.IntN(40) {
		if lines = append(lines, strings.TrimSpace(words[rng.IntN(len(words))])); rng.IntN(2) == 0 {
			lines = append(lines, fmt.Sprintf("wait %dms", 500<<rng.IntN(7)))
		}
	}
	return strings.Join(lines, "\n")
}

// The bytes of a passing plan lead the simulator to the state that the plan
// reaches, and read back as a plan with the same bytes.
func TestCompiledPlans(t *testing.T) {
	rng, modes := rand.New(rand.NewPCG(17, 1)), map[lim.Mode]int{}
	for range 400 {
		times := lim.TaskTimes{Calibration: 8 * time.Second, Diagnostic: 4 * time.Second, Stop: time.Second << rng.IntN(4)}
		m := limplan.NewWith(lim.Config{}, limplan.Options{Link: madeUp, Tasks: &times})
		text := plantest.Excuse(t, m, randomPlan(rng))
		p := plantest.Compile(t, m, text)
		r := newRig(t, Config{Link: madeUp, Tasks: times})
		plantest.Play(t, r, p)
		if r.State() != m.State() || len(r.refused) > 0 {
			t.Fatalf("the simulator has %+v and refused %v; the plan has %+v\n%s", r.State(), r.refused, m.State(), text)
		}
		heard := r.listen(0)
		upToDate(t, heard[len(heard)-1], m.State())
		modes[m.State().Mode()]++

		back := plantest.Transcribe(t, limplan.NewTranslator(madeUp), p)
		plantest.SameCommands(t, plantest.Compile(t, m, plantest.Excuse(t, m, back)), p)
	}
	if len(modes) != int(lim.Boot)+1 {
		t.Errorf("the plans end only in %v", modes)
	}
}

// A plan that gives the completions itself, when they are due, agrees too.
func TestPlanWithItsOwnCompletions(t *testing.T) {
	m := limplan.New(lim.Config{})
	p := plantest.Compile(t, m, `main-feed-on
		calibration-start
		physics-start
		wait 1m
		calibration-complete
		too-start duration=10m
		wait 1s
		physics-complete
		wait 4s
		expect mode=too repoint_left=9m55s`)
	r := newRig(t, Config{})
	if plantest.Play(t, r, p); r.State() != m.State() || fmt.Sprint(p.Unsent) != "[5 8]" {
		t.Errorf("%+v, want %+v; unsent %v", r.State(), m.State(), p.Unsent)
	}
}

// A task that loses its power owes nothing, or its late message would end the next run.
func TestShutdownEndsTheTasks(t *testing.T) {
	times := lim.TaskTimes{Stop: 20 * time.Second}
	m, r := limplan.NewWith(lim.Config{}, limplan.Options{Tasks: &times}), newRig(t, Config{Tasks: times})
	const run = "main-feed-on\nphysics-start\n"
	plantest.Play(t, r, plantest.Compile(t, m, run+"load-shed\nwait 5s\n"+run+"wait 1m\nexpect lpa=running"))
	if r.State() != m.State() {
		t.Errorf("%+v, want %+v", r.State(), m.State())
	}
}
