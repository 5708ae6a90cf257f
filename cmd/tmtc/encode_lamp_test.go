package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/lampcmd"
)

func lampEncode(t *testing.T, line string, more ...string) result {
	t.Helper()
	return call(t, nil, append(strings.Fields("encode lamp "+line), more...)...)
}

// lampSent decodes what a call of encode gives.
func lampSent(t *testing.T, line string, more ...string) result {
	t.Helper()
	r := lampEncode(t, "-binary "+line, more...).want(statusClean)
	return call(t, []byte(r.out), "decode", "lamp")
}

func TestLampEncodesTheManualsCommands(t *testing.T) {
	exchange, _ := lampVectors(t)
	var got, want string
	for _, line := range []string{
		"LACHKOUTMODE",
		"time seconds=0x000cf2ff fraction=0x0139",
		"lamemdmp start_address=0 length=512 memory_type=0x56",
		"LAHVPSDEACT -confirm",
		"LASTARTHISTGRM apdoor_position=0 mode_select=1 -confirm",
	} {
		got += lampEncode(t, line).want(statusClean).out
	}
	for _, frame := range exchange[1:] {
		want += fmt.Sprintf("% x\n", frame)
	}
	if got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
	if r := lampEncode(t, "-bare LANOOP"); r.out != "66 01 00 02 66 01 00 02\n" {
		t.Errorf("-bare gives %q", r.out)
	}
}

func TestLampEncodeRefuses(t *testing.T) {
	if r := lampEncode(t, "LAHVPSACT hv_level=185").want(statusFaults).says("0x80", "-force"); r.out != "" {
		t.Errorf("a refused command prints %q", r.out)
	}
	lampSent(t, "LAHVPSACT hv_level=185 -force").want(statusClean, "hv_level=185 (-5.24kV)", "refused=0x80")
	p := lampcmd.DefaultParams()
	p.Set(lampcmd.ParamHVMaxSet, 100)
	lampEncode(t, "LAHVPSACT hv_level=101 -params", tempFile(t, "p", p[:])).want(statusFaults).says("0x80")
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
		lampEncode(t, line).want(statusUsage).says(message)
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
		lampSent(t, line).want(statusClean, want)
	}
}

func TestLampEncodeParams(t *testing.T) {
	r := lampSent(t, "params from=default HvLevel=170 AcqTimeout=0x1b59").want(statusClean,
		"parameter_index=13 parameter_value=170", "parameter_index=21 parameter_value=89", "LACRITCONF")
	if n := strings.Count(r.out, "\n"); n != 4 {
		t.Errorf("%d commands", n)
	}
	p := lampcmd.HardcodedParams()
	lampSent(t, "params from=default", "to="+tempFile(t, "p", p[:])).want(statusClean, "parameter_index=12 parameter_value=43")
	lampEncode(t, "params from=hardcoded", "to="+tempFile(t, "p", p[:])).want(statusClean).says("the same")
	lampEncode(t, "params", "from="+tempFile(t, "p", p[1:])).want(statusFaults).says("127 bytes, not 128")
	p[100] = 1
	lampEncode(t, "params from=default", "to="+tempFile(t, "p", p[:])).want(statusFaults)
}

func TestLampEncodePatch(t *testing.T) {
	const records = "S107007E0102030470\nS9030000FC\n"
	file := "file=" + tempFile(t, "patch.s19", []byte(records))
	lampSent(t, "patch memory_type=data", file).want(statusClean, "start_address=0x007e length=4", "data=01020304", "(LAMEMLD)")
	lampEncode(t, "patch memory_type=eeprom-4", file).want(statusUsage).says("needs all of the page", "fill=N")
	lampEncode(t, "patch memory_type=0x56", file).want(statusFaults).says("ecNO_MEMLOAD_INTO_CODE_PROM")
	if r := lampEncode(t, "patch memory_type=eeprom-4 fill=0xff", file).want(statusClean).says("LAMEMCHK"); strings.Count(r.out, "\n") != 510 {
		t.Errorf("a whole page takes %d commands", strings.Count(r.out, "\n"))
	}
	blank := "base=" + tempFile(t, "page", make([]byte, 1<<15))
	lampSent(t, "patch memory_type=eeprom-4", file, blank).want(statusClean, "start_address=0x0080 length=2", "start_address=0x7f7e length=2")
	lampEncode(t, "patch memory_type=eeprom-4 checksum_start=1", file, blank).want(statusFaults).says("start value")

	bad := tempFile(t, "bad.s19", []byte("\n"+strings.Replace(records, "0470", "0471", 1)))
	if r := lampEncode(t, "patch memory_type=data", "file="+bad).want(statusFaults).says("bad.s19: line 2", "checksum"); r.out != "" {
		t.Errorf("a bad image prints %q", r.out)
	}
	lampEncode(t, "patch memory_type=eeprom-1", file, "base="+bad).want(statusFaults).says("as S-records, line 2", "as a whole page")
}

func TestEncodeLampSaysWhatToDo(t *testing.T) {
	for line, message := range map[string]string{
		"LAHVPSACT hv_level=4950V":                            "give counts, or a number and kV",
		"LAHTRCTRL heater=1 setpoint=20.5":                    "give counts, or a number and °C",
		"LAPARAMSET parameter_index=HvLevl parameter_value=3": "did you mean HvLevel?",
		"LAPRGSTRT code_memory=promm start_address=0":         "eeprom-4, prom (did you mean prom?)",
		"params from=defualt":                                 "did you mean default?",
	} {
		call(t, nil, append([]string{"encode", "lamp"}, strings.Fields(line)...)...).want(statusUsage).says(message)
	}
	spare := tempFile(t, "spare", append(make([]byte, 127), 1))
	call(t, nil, "encode", "lamp", "params", "from=default", "to="+spare).want(statusFaults).says("differ in the spare bytes")
}
