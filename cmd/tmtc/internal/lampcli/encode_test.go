package lampcli

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/clitest"
	"github.com/tmtc/tmtc/lampcmd"
)

func callEncode(t *testing.T, line string, more ...string) clitest.Result {
	t.Helper()
	return call(t, nil, append(strings.Fields("encode lamp "+line), more...)...)
}

// sent decodes what a call of encode gives.
func sent(t *testing.T, line string, more ...string) clitest.Result {
	t.Helper()
	r := callEncode(t, "-binary "+line, more...).Want(cli.StatusClean)
	return call(t, []byte(r.Out), "decode", "lamp")
}

func TestLampEncodesTheManualsCommands(t *testing.T) {
	exchange, _ := vectors(t)
	var got, want string
	for _, line := range []string{
		"LACHKOUTMODE",
		"time seconds=0x000cf2ff fraction=0x0139",
		"lamemdmp start_address=0 length=512 memory_type=0x56",
		"LAHVPSDEACT -confirm",
		"LASTARTHISTGRM apdoor_position=0 mode_select=1 -confirm",
	} {
		got += callEncode(t, line).Want(cli.StatusClean).Out
	}
	for _, frame := range exchange[1:] {
		want += fmt.Sprintf("% x\n", frame)
	}
	if got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
	if r := callEncode(t, "-bare LANOOP"); r.Out != "66 01 00 02 66 01 00 02\n" {
		t.Errorf("-bare gives %q", r.Out)
	}
}

func TestLampEncodeRefuses(t *testing.T) {
	if r := callEncode(t, "LAHVPSACT hv_level=185").Want(cli.StatusFaults).Says("0x80", "-force"); r.Out != "" {
		t.Errorf("a refused command prints %q", r.Out)
	}
	sent(t, "LAHVPSACT hv_level=185 -force").Want(cli.StatusClean, "hv_level=185 (-5.24kV)", "refused=0x80")
	p := lampcmd.DefaultParams()
	p.Set(lampcmd.ParamHVMaxSet, 100)
	callEncode(t, "LAHVPSACT hv_level=101 -params", clitest.TempFile(t, "p", p[:])).Want(cli.StatusFaults).Says("0x80")
	for line, message := range map[string]string{
		"LANOP":                                "did you mean LANOOP?",
		"LAHVPSACT":                            "hv_level",
		"LAHVPSACT hv_level=256 -force":        "256",
		"LAHVPSACT hv_level=1 hv_level=2":      "twice",
		"LAHVPSACT hv_level=99kV":              "is not from 0.00kV",
		"LAHVPSACT hv_level=5V":                "hv_level",
		"LANOOP -params no-such-file":          "no-such-file",
		"time":                                 "seconds",
		"params HvLevel=1":                     "from",
		"params from=default HvLevle=1":        "did you mean HvLevel?",
		"params from=default DoorAuto=2":       "DoorAuto",
		"patch file=x memory_type=flash":       "flash",
		"patch file=no-such memory_type=data":  "no-such",
		"params from=default HvLevel=1 to=nil": "nil",
	} {
		callEncode(t, line).Want(cli.StatusUsage).Says(message)
	}
}

func TestLampEncodeInUnits(t *testing.T) {
	for line, want := range map[string]string{
		"LAHVPSACT hv_level=4.95kV":             "hv_level=175 ",
		"LAHVPSACT HV-Level=-4.95KV":            "hv_level=175 ",
		"LAHTRCTRL heater=mirror setpoint=20°C": "setpoint=168 (20.0°C)",
		"LAHTRCTRL heater=mirror setpoint=0x1C": "setpoint=28 ",
		"LADISCSET disc_level=1.05V":            "disc_level=89 ",
	} {
		sent(t, line).Want(cli.StatusClean, want)
	}
}

func TestLampEncodeParams(t *testing.T) {
	r := sent(t, "params from=default HvLevel=170 AcqTimeout=0x1b59").Want(cli.StatusClean,
		"parameter_index=13 parameter_value=170", "parameter_index=21 parameter_value=89", "LACRITCONF")
	if n := strings.Count(r.Out, "\n"); n != 4 {
		t.Errorf("%d commands", n)
	}
	p := lampcmd.HardcodedParams()
	sent(t, "params from=default", "to="+clitest.TempFile(t, "p", p[:])).Want(cli.StatusClean, "parameter_index=12 parameter_value=43")
	callEncode(t, "params from=hardcoded", "to="+clitest.TempFile(t, "p", p[:])).Want(cli.StatusClean).Says("the same")
	callEncode(t, "params", "from="+clitest.TempFile(t, "p", p[1:])).Want(cli.StatusFaults).Says("127 bytes, not 128")
	p[100] = 1
	callEncode(t, "params from=default", "to="+clitest.TempFile(t, "p", p[:])).Want(cli.StatusFaults)
}

func TestLampEncodePatch(t *testing.T) {
	const records = "S107007E0102030470\nS9030000FC\n"
	file := "file=" + clitest.TempFile(t, "patch.s19", []byte(records))
	sent(t, "patch memory_type=data", file).Want(cli.StatusClean, "start_address=0x007e length=4", "data=01020304", "(LAMEMLD)")
	callEncode(t, "patch memory_type=eeprom-4", file).Want(cli.StatusUsage).Says("needs all of the page", "fill=N")
	callEncode(t, "patch memory_type=0x56", file).Want(cli.StatusFaults).Says("ecNO_MEMLOAD_INTO_CODE_PROM")
	if r := callEncode(t, "patch memory_type=eeprom-4 fill=0xff", file).Want(cli.StatusClean).Says("LAMEMCHK"); strings.Count(r.Out, "\n") != 510 {
		t.Errorf("a whole page takes %d commands", strings.Count(r.Out, "\n"))
	}
	blank := "base=" + clitest.TempFile(t, "page", make([]byte, 1<<15))
	sent(t, "patch memory_type=eeprom-4", file, blank).Want(cli.StatusClean, "start_address=0x0080 length=2", "start_address=0x7f7e length=2")
	callEncode(t, "patch memory_type=eeprom-4 checksum_start=1", file, blank).Want(cli.StatusFaults).Says("start value")

	bad := clitest.TempFile(t, "bad.s19", []byte("\n"+strings.Replace(records, "0470", "0471", 1)))
	if r := callEncode(t, "patch memory_type=data", "file="+bad).Want(cli.StatusFaults).Says("bad.s19: line 2", "checksum"); r.Out != "" {
		t.Errorf("a bad image prints %q", r.Out)
	}
	callEncode(t, "patch memory_type=eeprom-1", file, "base="+bad).Want(cli.StatusFaults).Says("as S-records, line 2", "as a whole page")
}

func TestEncodeLampSaysWhatToDo(t *testing.T) {
	for line, message := range map[string]string{
		"LAHVPSACT hv_level=4950V":                            "give counts, or a number and kV",
		"LAHTRCTRL heater=1 setpoint=20.5":                    "give counts, or a number and °C",
		"LAPARAMSET parameter_index=HvLevl parameter_value=3": "did you mean HvLevel?",
		"LAPRGSTRT code_memory=promm start_address=0":         "eeprom-4, prom (did you mean prom?)",
		"params from=defualt":                                 "did you mean default?",
	} {
		call(t, nil, append([]string{"encode", "lamp"}, strings.Fields(line)...)...).Want(cli.StatusUsage).Says(message)
	}
	spare := clitest.TempFile(t, "spare", append(make([]byte, 127), 1))
	call(t, nil, "encode", "lamp", "params", "from=default", "to="+spare).Want(cli.StatusFaults).Says("differ in the spare bytes")
}
