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
