package latcli

import (
	"strings"
	"testing"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/clitest"
)

const transit = "wait 1.5s\nmain-feed-on siu=1\ntoo-start seconds=600\nwait 1m0.000001s\nsaa-enter count=9\nwait 10s\n"

const assumed = "auto-complete  # assumed: not in the recording\n"

func TestCompileAndBack(t *testing.T) {
	for _, name := range []string{"lim", "lat"} {
		lines := call(t, []byte(transit), "compile", name).Want(cli.StatusClean, "+61.500001  1e 63 c0 09 00 03 00 08 01 55  # line 5, count 9: ").Out
		call(t, []byte(lines), "stats", "lat", "-json").Want(cli.StatusClean, `"packets":3`)
		if back := call(t, []byte(lines), "decode", "lat", "-plan").Want(cli.StatusClean).Out; back != strings.Replace(transit, "too-start", assumed+"too-start", 1) {
			t.Errorf("comes back as\n%s", back)
		}
		file := clitest.TempFile(t, "lines", []byte(lines))
		call(t, nil, "decode", "lat", "-plan", file, file).Want(cli.StatusClean, "count=9\nwait 11.5s\nmain-feed-on siu=1 count=0\n")
	}
	call(t, []byte(transit), "compile", "lim", "-json").Want(cli.StatusClean,
		`{"time":61.500001,"line":5,"event":"saa-enter count=9","count":9,"bytes":"1e63c009000300080155"}`)
	bare := call(t, []byte(transit), "compile", "lim", "-binary").Want(cli.StatusClean).Out
	call(t, []byte(bare), "decode", "lat", "-plan").Want(cli.StatusClean, "siu=1\n"+assumed+"too-start seconds=600\nsaa-enter count=9\n")
	idle := call(t, []byte("wait 3s"), "compile", "lim").Want(cli.StatusClean).Says("no commands").Out
	call(t, []byte(idle), "decode", "lat", "-plan").Want(cli.StatusClean, "wait 3s\n").Says("no commands")
}

func TestCompileWritesAllOrNothing(t *testing.T) {
	for text, status := range map[string]cli.Status{
		"expect mode=hold": cli.StatusFaults, "diagnostic-start\nexpect mode=hold": cli.StatusFaults,
		"diagnostic-start": cli.StatusUsage, "nonsense": cli.StatusUsage,
	} {
		for _, form := range []string{"-json", "-binary", "-json=false"} {
			if r := call(t, []byte("main-feed-on\n"+text), "compile", "lim", form).Want(status).Says("nothing is written"); r.Out != "" {
				t.Errorf("%s %s writes %q", text, form, r.Out)
			}
		}
	}
	const code = "-code=diagnostic-start=0x690:1"
	lines := call(t, []byte("main-feed-on\ndiagnostic-start data=ab\ndiagnostic-complete"), "compile", "lim", code).Want(cli.StatusClean).Says("no bytes: 3").Out
	call(t, []byte(lines), "decode", "lat", "-plan", code).Want(cli.StatusClean, "\ndiagnostic-start data=ab\n")
	call(t, []byte(lines), "decode", "lat", "-plan").Want(cli.StatusFaults, "# left out: lat: unknown APID", "#   1e 90").Says("unknown APID")
}

func TestPlanFromRecordings(t *testing.T) {
	encode := func(line string) string {
		return call(t, nil, strings.Fields("encode lat "+line)...).Want(cli.StatusClean).Out
	}
	plan := func(in string, flags ...string) clitest.Result {
		return call(t, []byte(in), append([]string{"decode", "lat", "-plan"}, flags...)...)
	}
	abort, arr := encode("too-abort"), encode("arr-response transaction=1 accept=1")
	plan(encode("time-tone seconds=50")+encode("time-tone seconds=53 count=1")+abort).Want(cli.StatusClean, "=50\nwait 3s\ntime-tone seconds=53\ntoo-abort\n")
	plan("2020-12-31 23:59:59 "+abort+"2021-01-01 00:00:01 "+abort).Want(cli.StatusClean, "too-abort\nwait 2s\ntoo-abort count=0\n")
	plan("03/04/2020 10:00:00 "+abort).Want(cli.StatusFaults, "# fault in ", "\ntoo-abort\n").Says("give no waits")
	plan(abort+abort[:20]).Want(cli.StatusFaults, "too-abort\n# fault in standard input: offset 10")
	plan(arr).Want(cli.StatusFaults, "# left out").Says("-arr-duration")
	plan(arr, "-arr-duration", "5h").Want(cli.StatusClean, "accept=1 duration=5h")

	calibrate := "main-feed-on\ncalibration-start\nwait 20s\nexpect mode=quiescent"
	call(t, []byte(calibrate), "run", "lat").Want(cli.StatusFaults)
	call(t, []byte(calibrate), "run", "lat", "-auto-complete", "-calibration-time", "20s").Want(cli.StatusClean)

	// A recording runs with no flag, and its line lasts for one plan only.
	const twice = "main-feed-on\nphysics-start\nphysics-stop\nwait 1s\nphysics-complete\ncalibration-start\nwait 5m\ncalibration-complete"
	recorded := plan(call(t, []byte(twice), "compile", "lat").Want(cli.StatusClean).Out).Want(cli.StatusClean).Out
	first := clitest.TempFile(t, "first", []byte(recorded+"expect mode=quiescent lci=idle lpa=idle"))
	call(t, []byte(twice), "run", "lat", first, "-").Want(cli.StatusClean)
}

func TestSimulate(t *testing.T) {
	last := func(in, flags string) string {
		out := call(t, []byte(in), strings.Fields("simulate "+flags)...).Want(cli.StatusClean).Out
		all := call(t, []byte(out), "decode", "lat", "-json").Want(cli.StatusClean).Objects()
		return string(all[len(all)-1]["payload"])
	}
	timed := call(t, []byte(transit), "compile", "lim").Out
	calibrate := call(t, nil, strings.Fields("encode lat calibration-start latc_file=1 lci_file=2 ignore_file=3 run_id=4")...).Out
	for _, tt := range []struct{ in, flags, want string }{
		{timed, "lat -speed max", `"seconds":62,"micros":500001,`},
		{timed, "lim -speed 1000", `"seconds":62,"micros":500001,`},
		{timed, "lat -speed max -gap 10s", `"seconds":21,"micros":0,`},
		{timed, "lat -speed max -duration 30s -long", `"too_seconds":600`},
		{calibrate, "lat -speed max -start quiescent -seconds 100", `"seconds":160,"micros":0,"action":"mode-change","status":0,"mode":"quiescent"`},
		{calibrate, "lat -speed max", `"status":1,"mode":"terminal"`},
		{calibrate[:30], "lat -speed max -timeout 5s", `"seconds":5,"micros":0,"action":"unknown","status":1`},
		{"", "lat -speed max -start physics -virtual 7,8,9 -period 1s -duration 5s", `"seconds":5,"micros":0,"action":"unknown","status":0,"mode":"physics","virtual_mode":9`},
	} {
		if got := last(tt.in, tt.flags); !strings.Contains(got, tt.want) {
			t.Errorf("%s: ends with %s", tt.flags, got)
		}
	}
}

func TestPlanWrongCalls(t *testing.T) {
	for line, message := range map[string]string{
		"compile lim a b":                "one plan",
		"compile lim -json -binary":      "not both",
		"compile lim -code arr-abort=1":  "APID",
		"compile lim -code arr-abrt=1:1": "arr-abort",
		"run lim -stop-time 2s":          "-auto-complete",
		"decode lat -plan -json":         "not both",
		"decode lat -arr-duration 1s":    "only with -plan",
		"stats lat -plan":                "unknown flag",
		"simulate lat -start phisics":    "physics",
		"simulate lat -virtual 1,1,2":    "different",
		"simulate lat -virtual 1,2":      "three",
		"simulate lat -stop-time 0s":     "above zero",
		"simulate lat -period 1ns":       "below a millisecond",
		"simulate lat -max-length 3":     "from 10",
	} {
		if r := call(t, nil, strings.Fields(line)...).Want(cli.StatusUsage).Says(message); r.Out != "" {
			t.Errorf("%s prints %q", line, r.Out)
		}
	}
}
