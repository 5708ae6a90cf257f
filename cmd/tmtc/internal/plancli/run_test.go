package plancli_test

import (
	"encoding/json"
	"errors"
	"io"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/clitest"
)

const tooPlan = "main-feed-on\ntoo-start duration=1.5s id=4\nwait 8760h\nexpect lpa=stopping\n"

func TestRunTimeline(t *testing.T) {
	const want = `     0:00:00    1  main-feed-on                     accepted
                       mode terminal -> quiescent, hv false -> true
                       => pig:main-feed, report:quiescent
     0:00:00    2  too-start duration=1.5s id=4     accepted
                       mode quiescent -> too, lpa idle -> running, too idle -> active
                       => lpa:too(id=4), report:too
     0:00:00    3  wait 8760h                       accepted
   0:00:01.5    3    (timer)
                       lpa running -> stopping, too active -> idle
                       => lpa:stop2
standard input: passed (3 events, 1 expect, 8760h)
`
	// The same plan as Notepad's "Unicode" saves it.
	wide := []byte{0xff, 0xfe}
	for _, u := range utf16.Encode([]rune(strings.ReplaceAll(tooPlan, "\n", "\r\n"))) {
		wide = append(wide, byte(u), byte(u>>8))
	}
	for _, plan := range [][]byte{[]byte(tooPlan), wide} {
		if r := call(t, plan, "run", "lim").Want(cli.StatusClean); r.Out != want {
			t.Errorf("got\n%s", r.Out)
		}
	}
	if r := call(t, []byte(tooPlan), "run", "lim", "-quiet").Want(cli.StatusClean, "passed"); strings.Count(r.Out, "\n") != 1 {
		t.Errorf("-quiet prints\n%s", r.Out)
	}
}

func TestRunJSON(t *testing.T) {
	r := call(t, []byte(tooPlan+"hold-exit\n"), "run", "lim", "-json").Want(cli.StatusFaults,
		`{"file":"standard input","line":3,"time":1.5,"source":"timer","event":"","result":"accepted","reason":"",`+
			`"changes":{"lpa":{"from":"running","to":"stopping"},"too":{"from":"active","to":"idle"}},"effects":["lpa:stop2"]}`,
		`"event":"hold-exit","result":"rejected","reason":"LIM is not in HOLD","changes":{},"effects":[]}`)
	if n := len(r.Objects()); n != 5 {
		t.Errorf("%d rows", n)
	}
}

func TestRunProblems(t *testing.T) {
	good := clitest.TempFile(t, "good.txt", []byte(tooPlan))
	fails := clitest.TempFile(t, "fails.txt", []byte("physics-start\n\nexpect mode=physics\n"))
	wrong := clitest.TempFile(t, "wrong.txt", []byte("main-fed-on\nexpect mode=quiesent\nexpect mod=hold\nhold-exit\n"))
	call(t, nil, "run", "lim", fails, good).Want(cli.StatusFaults, "fails.txt: FAILED with 2 problems", "good.txt: passed").
		Says("fails.txt:1: physics-start was rejected", "fails.txt:3: expected mode=physics, got terminal")
	call(t, nil, "run", "lim", wrong, fails).Want(cli.StatusUsage, "fails.txt: FAILED").
		Says("wrong.txt:1: ", "did you mean main-feed-on?", "wrong.txt:2: ", "did you mean quiescent?", "wrong.txt:3: ", "did you mean mode?", "wrong.txt:4: ")
	call(t, []byte("# nothing\n"), "run", "lim").Want(cli.StatusClean).Says("the plan is empty")
	call(t, nil, "run", "lim", "no-such-plan", good).Want(cli.StatusUsage, "good.txt: passed").Says("no-such-plan")
}

func TestMachineCalls(t *testing.T) {
	call(t, nil, "help", "run", "lim").Want(cli.StatusClean, "too-start duration=", "-saved-limit", "idle, running, stopping")
	call(t, nil, "diagram", "lim", "-format", "dot").Want(cli.StatusClean, "digraph {", `[label="quiescent"]`)
	for line, message := range map[string]string{
		"run":                     "must be followed by a machine",
		"run lin":                 "did you mean lim?",
		"run lim -saved-limit 17": "from 1 to 16",
		"run lim -saved-limit 0":  "from 1 to 16",
		"verify lim plan.txt":     "use tmtc run lim",
		"diagram lim -format png": "dot, mermaid",
	} {
		call(t, nil, strings.Fields(line)...).Want(cli.StatusUsage).Says(message)
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("disk full") }

func TestRunFailedWrite(t *testing.T) {
	plan := strings.NewReader(strings.Repeat("saa-enter\n", 100_000))
	if st := program.Run([]string{"run", "lim"}, plan, fullDisk{}, io.Discard); st != cli.StatusUsage || plan.Len() == 0 {
		t.Errorf("status %d, with %d bytes unread", st, plan.Len())
	}
}

func TestVerifyPrintsPlansThatRun(t *testing.T) {
	hazards := 0
	for _, o := range call(t, nil, "verify", "lim", "-json", "-saved-limit", "1").Want(cli.StatusClean, `"verdict":"holds"`).Objects() {
		var plan []string
		if err := json.Unmarshal(o["plan"], &plan); err != nil {
			t.Fatal(err)
		}
		if len(plan) > 0 {
			hazards++
			call(t, []byte(strings.Join(plan, "\n")), "run", "lim").Want(cli.StatusClean, "HOLD does not stop")
		}
	}
	if hazards != 4 {
		t.Errorf("%d hazards", hazards)
	}
}
