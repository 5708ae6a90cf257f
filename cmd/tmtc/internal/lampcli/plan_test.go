package lampcli

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/clitest"
)

func TestPlanTakesWhatEncodeTakes(t *testing.T) {
	image := clitest.TempFile(t, "patch.s19", []byte("S107007E0102030470\nS9030000FC\n"))
	if strings.ContainsAny(image, " #") {
		t.Skip("a plan cannot name this path")
	}
	for line, after := range map[string]string{
		"LADISCSET disc_level=0.5V":                      "params from=default ReportParam=12\nexpect parameter=42",
		"LAHTRCTRL HEATER=Mirror setpoint=25°C":          "wait 8s\nexpect mirror_heater=both",
		"time seconds=0x10 fraction=1 dump=held":         "wait 1s\nexpect time=16",
		"params from=default to=hardcoded ReportParam=9": "expect parameter=7",
		"patch memory_type=data file=" + image:           "LAMEMCHK start_address=0x81 length=1 memory_type=data\nwait 1s\nexpect checksum=4",
	} {
		callEncode(t, line).Want(cli.StatusClean)
		call(t, []byte("LACHKOUTMODE\n"+line+"\n"+after), "run", "lamp").Want(cli.StatusClean)
	}
	for line, message := range map[string]string{
		"patch memory_type=data file=no-such":      "no-such",
		"patch memory_type=eeprom-1 file=" + image: "needs all of the page",
		"params from=default HvLevle=1":            "did you mean HvLevel?",
		"LAHVPSACT hv_level=99kV":                  "is not from",
		"expect hv=5V":                             "a number and kV",
		"expect fail_code=ecNO_EROR_INITIAL":       "did you mean ecNO_ERROR_INITIAL?",
		"expect state=acquire":                     "acquire-pixel",
	} {
		call(t, []byte(line), "run", "lamp").Want(cli.StatusUsage).Says(message)
	}
}

func TestDoorTimingTable(t *testing.T) {
	const timeDoor = "LAPRGSTRT code_memory=prom start_address=0x30df\nLACRITCONF opcode=LAPRGSTRT\n"
	telemetry := filepath.Join(t.TempDir(), "tm")
	plan := "LACHKOUTMODE\n" + timeDoor + timeDoor + "LAMEMDMP start_address=0x8400 length=128 memory_type=data\nwait 2s"
	call(t, []byte(plan), "run", "lamp", "-telemetry", telemetry).Want(cli.StatusClean)
	call(t, nil, "decode", "lamp", "-memory", "-json", telemetry).Want(cli.StatusClean,
		`door_timing`, `{"slot":1,"open_start":15.2,"open_end":74.4,"close_start":13.9,"close_end":74.0}]`)
}

func TestCompileAndBack(t *testing.T) {
	const text = "wait 2s\nLACHKOUTMODE\ntime seconds=900\nwait 500ms\ntime seconds=5 dump=held\nwait 1m\n"
	lines := []byte(call(t, []byte(text), "compile", "lamp").Want(cli.StatusClean).Out)
	if back := call(t, lines, "decode", "lamp", "-plan").Want(cli.StatusClean).Out; back != text {
		t.Errorf("comes back as\n%s", back)
	}
	out := call(t, lines, "simulate", "lamp", "-speed", "max").Want(cli.StatusClean).Out
	call(t, []byte(out), "stats", "lamp", "-json").Want(cli.StatusClean, `"housekeeping":64,`)

	bare := []byte(call(t, []byte(text), "compile", "lamp", "-binary").Want(cli.StatusClean).Out)
	bare[10]++
	call(t, bare, "decode", "lamp", "-plan").Want(cli.StatusFaults, "# fault in standard input: offset 0", "\ntime seconds=900\n")
	call(t, bare, "decode", "lamp", "-plan", "-packets").Want(cli.StatusUsage)
	call(t, []byte("LACHKOUTMODE channel=redundant"), "compile", "lamp").Want(cli.StatusClean).Says("redundant channel")
}

func TestSimulateStart(t *testing.T) {
	for _, mode := range startModes {
		out := call(t, nil, "simulate", "lamp", "-speed", "max", "-duration", "3s", "-start", mode.String()).Want(cli.StatusClean).Out
		call(t, []byte(out), "decode", "lamp").Want(cli.StatusClean, "state="+mode.String())
	}
}
