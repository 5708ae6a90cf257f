package main

import (
	"strings"
	"testing"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/clitest"
)

var program = newProgram()

var call = clitest.Caller(program)

func TestHelp(t *testing.T) {
	call(t, nil).Want(cli.StatusUsage).Says("Usage:", "packets")
	for _, arg := range []string{"help", "-h", "--help"} {
		call(t, nil, arg).Want(cli.StatusClean, "tmtc decode FORMAT", "packets")
	}
	for _, v := range program.Verbs {
		name := v.Name
		call(t, nil, "help", name).Want(cli.StatusClean, "Usage:", "tmtc "+name)
	}
	call(t, nil, "help", "stats", "packets").Want(cli.StatusClean, "tmtc stats packets [flags]", "-prefix bytes")
	call(t, nil, "version").Want(cli.StatusClean, "tmtc ", " go1.")
}

func TestWrongCalls(t *testing.T) {
	for line, message := range map[string]string{
		"decod packets":                   "did you mean decode?",
		"decode":                          "must be followed by a format",
		"decode -json packets":            "must be followed by a format",
		"decode pakets":                   "did you mean packets?",
		"decode packets -jsno":            "did you mean -json?",
		"decode packets -prefix -1":       "prefix must be",
		"decode packets -input morse":     "morse",
		"decode packets -sample file":     "not both",
		"decode packets no-such-file":     "no-such-file",
		"decode packets -- -json":         "open -json",
		"decode packets .":                "is a directory",
		"extract packets -apid 1,2048":    `APID "2048"`,
		"stats packets -sample -known 12": "no sample fits",
		"version now":                     "no arguments",
	} {
		if r := call(t, nil, strings.Fields(line)...).Want(cli.StatusUsage).Says(message); r.Out != "" {
			t.Errorf("tmtc %s prints %q", line, r.Out)
		}
	}
}

func TestEveryFormatHasACleanSample(t *testing.T) {
	for _, f := range formats() {
		name := f.Name
		for _, verb := range []string{"decode", "stats"} {
			text := call(t, nil, verb, name, "-sample").Want(cli.StatusClean)
			json := call(t, nil, verb, name, "-sample", "-json").Want(cli.StatusClean)
			if text.Out == "" || len(json.Objects()) == 0 {
				t.Errorf("%s %s -sample prints nothing", verb, name)
			}
		}
		call(t, nil, "stats", name, "-h").Want(cli.StatusClean, "-sample")
		if r := call(t, nil, "extract", name, "-sample"); f.HoldsPackets {
			call(t, []byte(r.Want(cli.StatusClean).Out), "decode", "packets").Want(cli.StatusClean, "apid=")
		} else if f.HoldsFiles {
			r.Want(cli.StatusUsage).Says("-dir")
			call(t, nil, "extract", name, "-sample", "-dir", t.TempDir()).Want(cli.StatusClean)
		} else {
			r.Want(cli.StatusUsage).Says("holds no packets")
		}
	}
}
