package hifitc_test

import (
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/hifitc"
)

func canonical(t *testing.T, csv string) string {
	t.Helper()
	table, err := hifitc.ReadTable(strings.NewReader(csv))
	if err != nil {
		t.Fatalf("%v in\n%s", err, csv)
	}
	b, _ := table.AppendText(nil)
	return string(b)
}

func TestTableAsSaved(t *testing.T) {
	const plain = "command,function,activity,sid,parameters\nHIFI_force_boot,112,9,0,spare:8=0 partition:8\nHIFI_goto_safe,,1,,\n"
	want := canonical(t, plain)
	for _, row := range []string{"\nHIFI_force_boot,112,9,,spare:8=0 partition:8\n", "\nHIFI_goto_safe,17,1,,none\n", "\nHIFI_load_boot,,,,\n"} {
		if !strings.Contains(want, row) {
			t.Errorf("no row %q in\n%s", row, want)
		}
	}
	wide := []byte{0xff, 0xfe}
	for _, u := range utf16.Encode([]rune(strings.ReplaceAll(plain, ",", "\t"))) {
		wide = append(wide, byte(u), byte(u>>8))
	}
	for _, saved := range []string{
		want,
		string(wide),
		strings.Replace(plain, "parameters\n", "parameters,Remarks,note\n", 1),
		"\ufeff" + strings.ReplaceAll(plain, "\n", "\r\n"),
		strings.ReplaceAll(plain, "\n", "\r"),
		"sep=;\n" + strings.ReplaceAll(plain, ",", ";"),
		"My commands,,,,\n,,,,\n# command,note\n" + strings.ReplaceAll(plain, "\n", ",,\n,,\n\n"),
		"\"Note\", \"Parameters\",\"ACTIVITY\",\"Command\",\"Function\"\n\"caf\xe9,\nsecond line\", \"spare:8=0x0\npartition:8\",9.0,force-boot,0x70\n,,01 ,save\n\"# off\",,,reset\n",
	} {
		if got := canonical(t, saved); got != want {
			t.Errorf("%q is read as\n%s", saved, got)
		}
	}
}

func TestTableFaults(t *testing.T) {
	const head = "command,function,activity,sid,parameters\n"
	for csv, want := range map[string]string{
		"":                                     "line 1: hifitc: command table has no header",
		"force_boot,1,2\n":                     "no header",
		"command,function,activty\n":           `line 1: hifitc: unknown column "activty"`,
		"command,sid,SID\n":                    "twice",
		head + "HIFI_forse_boot,1,2\n":         "did you mean HIFI_force_boot",
		head + ",1,2\n":                        `no command is named ""`,
		"title\n" + head + "\nreset,256\n":     `line 4: hifitc: function "256"`,
		head + "reset,1,2,1.000\n":             `sid "1.000"`,
		head + "reset,1,2,3,none,x\n":          "under no heading",
		head + "reset,\"1\n":                   "line 2: hifitc: command table has a quotation mark",
		head + "reset\nHIFI_reset\n":           "line 3: hifitc: HIFI_reset has a second row",
		head + "load_PRAM,1\n":                 "not a function command",
		head + "copy_mem_to_low,1\n":           "follows from HIFI_copy_memory",
		head + "reset,,,,a\n":                  "is not name:bits",
		head + "reset,,,,a:16=x\n":             "is not name:bits",
		head + "reset,,,,a:8\n":                "whole 16-bit words",
		head + "reset,,,,a:80\n":               "1 to 64 bits",
		head + "reset,,,,1a:16\n":              "whose name",
		head + "reset,,,,a:8 A:8\n":            `"A" twice`,
		head + "reset,,,,a:16=65536\n":         "does not fit",
		head + "copy_memory,,,,direction:16\n": "needs a parameter named destination",
		head + "check_PM_memory,,,,start:32 end:32 crc:16 x:16\n": "does not give it",
		head + "reset,,,," + strings.Repeat("s:64=0 ", 30):        "232 bytes",
		head + strings.Repeat("\n", hifitc.MaxTableLen):           "longer than 1 MiB",
	} {
		if table, err := hifitc.ReadTable(strings.NewReader(csv)); table != nil || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.80q: %v; want %q", csv, err, want)
		}
	}
	if _, err := hifitc.ReadTable(iotest.ErrReader(io.ErrClosedPipe)); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("a reader's error becomes %v", err)
	}
}

func TestLookup(t *testing.T) {
	f, params, err := withTable(t).Table.Lookup(hifitc.OpCopyMemToHigh, nil)
	if err != nil || f.ID != 112 || params[0] != (hifitc.Param{Name: "direction", Bits: 16, Fixed: true, Value: 1}) {
		t.Errorf("got %v, %v, %v", f, params, err)
	}
	for cmd, class := range map[hifitc.Opcode]error{hifitc.OpReset: nil, hifitc.OpGotoSafe: tmtc.ErrConfig, hifitc.OpLoadPRAM: tmtc.ErrUnknown} {
		if _, _, err := public.Table.Lookup(cmd, nil); !errors.Is(err, class) {
			t.Errorf("%v: %v", cmd, err)
		}
	}
}

func BenchmarkReadTable(b *testing.B) {
	csv := tableText(b)
	for b.Loop() {
		hifitc.ReadTable(strings.NewReader(csv))
	}
}
