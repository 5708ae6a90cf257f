package lampplan

import (
	"strings"
	"testing"

	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/lampcmd"
)

func TestCommand(t *testing.T) {
	for line, want := range map[string]string{
		"lanoop":                    "LANOOP",
		"LACRITCONF opcode=0x6606":  "LACRITCONF opcode=LASTARTPIXELLST",
		"LACRITCONF opcode=lanoop":  "LACRITCONF opcode=0x6601",
		"LAHVPSACT HV_LEVEL=255":    "LAHVPSACT hv_level=255",
		"LAPARAMLD table-source=17": "LAPARAMSLD table_source=hardcoded",
		"LAPARAMSET parameter_index=SafetyMask parameter_value=0x80": "LAPARAMSET parameter_index=63 parameter_value=128",
		"LAPRGSTRT code_memory=PROM start_address=0":                 "LAPRGSTRT code_memory=code start_address=0x0",
		"LAMEMLD start_address=1 memory_type=EEPROM_2 data=aabb":     "LAMEMLD start_address=0x1 length=2 memory_type=eeprom-2 data=aabb",
		"LAMEMLD start_address=1 memory_type=data length=0":          "LAMEMLD start_address=0x1 length=0 memory_type=data",

		"LANOP":                   "did you mean LANOOP",
		"LANOOP x=1":              `unknown key "x"`,
		"LAHVPSACT":               "hv_level",
		"LAHVPSACT hv_level=256":  `hv_level: "256"`,
		"LAWPASMAACT actuator=up": "vent-open",
		"LAPARAMSET parameter_index=AcqTimeout parameter_value=1":                    "indices 20 and 21",
		"LAPARAMSET parameter_index=DoorAuto parameter_value=1":                      "all of index 0",
		"LAMEMLD start_address=1 memory_type=data":                                   "data",
		"LAMEMLD start_address=1 memory_type=data length=3 data=aabb":                "is not the 2 bytes",
		"LAMEMLD start_address=1 memory_type=data data=" + strings.Repeat("00", 129): "longer than 128",
	} {
		words := strings.Fields(line)
		c, err := ParseCommand(words[0], words[1:]...)
		testkit.Classed(t, err)
		if good := strings.HasPrefix(want, "LA"); good != (err == nil) || good && c.String() != want || !good && !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, %v; want %s", line, c, err, want)
		}
	}
}

func TestUsage(t *testing.T) {
	for op, want := range map[lampcmd.Opcode]string{
		lampcmd.OpNoOp:          "",
		lampcmd.OpConfirm:       "opcode=MNEMONIC",
		lampcmd.OpControlHeater: "heater=mirror|grating setpoint=N",
		lampcmd.OpStartProgram:  "code_memory=eeprom-1|eeprom-2|eeprom-3|eeprom-4|prom start_address=N",
		lampcmd.OpLoadMemory:    "start_address=N memory_type=data|eeprom-1|eeprom-2|eeprom-3|eeprom-4|acquisition|code data=HEX",
	} {
		if got := Usage(op); got != want {
			t.Errorf("%v: %s", op, got)
		}
	}
}
