package lyracli

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/internal/testkit"
)

var nominalPlan = []byte("stand-by\nwait 1m\nacquire submode=nominal integration=1s\nwait 5m\n")

func TestCompileAndReadBack(t *testing.T) {
	fromLaunch := []byte("stand-by\nwait 1h\nacquire submode=nominal\nwait 5m\n")
	layout := testkit.Path(t, "testdata/lyra-made-up-layout.txt")
	call(t, fromLaunch, "compile", "lyra").Want(cli.StatusUsage).Says("-layout")
	call(t, fromLaunch, "compile", "lyra", "-layout", testkit.Path(t, "testdata/lyra-example-layout.txt")).Want(cli.StatusUsage).Says("no bits for")
	call(t, []byte("night"), "compile", "lyra", "-layout", layout).Want(cli.StatusFaults)
	call(t, []byte("stand-by\nwait 1s\nfifo percent=1"), "compile", "lyra", "-layout", layout).
		Want(cli.StatusClean, "+1.000  e8 00 00 00 03 00 eb  # line 2: uv-leds unit=3 on=false").Says("no bytes: 3\n")
	for _, form := range []string{"-binary=false", "-binary"} {
		words := []byte(call(t, fromLaunch, "compile", "lyra", "-layout", layout, "-checksum", "sum", form).Want(cli.StatusClean).Out)
		call(t, words, "decode", "lyra", "-checksum", "sum", "-layout", layout).Want(cli.StatusClean, "hk-power on=true")
		call(t, words, "decode", "lyra-tc", "-checksum", "sum", "-json").Want(cli.StatusClean, `"word"`)
		call(t, words, "stats", "lyra-tc", "-json").Want(cli.StatusFaults)
		call(t, words, "decode", "lyra", "-checksum", "sum").Want(cli.StatusFaults)
		for _, args := range [][]string{{"lyra", "-layout", layout}, {"lyra-tc", "-layout", layout}, {"lyra"}} {
			text := call(t, words, append(append([]string{"decode"}, args...), "-plan", "-checksum", "sum")...).Want(cli.StatusClean).Out
			call(t, []byte(text+"expect cover1=open heater2_ab=on"), "run", "lyra", "-quiet", "-layout", layout).Want(cli.StatusClean)
		}
	}
	call(t, []byte("e10000000101e0"), "decode", "lyra", "-plan", "-layout", layout).Want(cli.StatusFaults, "# ")
	call(t, []byte("0123456789ab22"), "decode", "lyra", "-plan", "-layout", layout).Want(cli.StatusFaults, "left out")
	call(t, []byte("0123456789ab22"), "stats", "lyra", "-json", "-layout", layout).Want(cli.StatusClean, `"unexplained":1`)
	call(t, nil, "decode", "lyra", "-sample", "-plan", "-csv", "x.csv").Want(cli.StatusUsage).Says("-csv is for science")
}

func TestSimulate(t *testing.T) {
	layout, science := testkit.Path(t, "testdata/lyra-made-up-layout.txt"), filepath.Join(t.TempDir(), "science")
	words := []byte(call(t, nominalPlan, "compile", "lyra", "-commissioned", "-layout", layout).Out)
	sets := call(t, words, "simulate", "lyra", "-commissioned", "-layout", layout, "-speed", "max", "-science", science).Want(cli.StatusClean).Out
	call(t, []byte(sets), "decode", "lyra-hk").Want(cli.StatusClean, "cover1-open", "temp-filter1")
	call(t, nil, "stats", "lyra", "-json", science).Want(cli.StatusClean, `"blocks":101,`)

	call(t, words, "simulate", "lyra", "-layout", layout, "-speed", "max").Want(cli.StatusClean).Says("the cover is locked", "-science writes")
	call(t, words, "simulate", "lyra", "-speed", "max").Want(cli.StatusClean).Says("no -layout")
	call(t, nil, "simulate", "lyra", "-start", "backup", "-duration", "3s", "-speed", "max", "-science", science).Want(cli.StatusClean)
	call(t, nil, "stats", "lyra", "-json", science).Want(cli.StatusClean, `"blocks":300,`)
}

func TestRunWritesTelemetry(t *testing.T) {
	dir := t.TempDir()
	science, sets, path := filepath.Join(dir, "science"), filepath.Join(dir, "sets"), filepath.Join(dir, "plan")
	os.WriteFile(path, nominalPlan, 0o666)
	call(t, nil, "run", "lyra", "-commissioned", "-science", science, "-housekeeping", sets, path).Want(cli.StatusClean)
	call(t, nil, "stats", "lyra", "-json", science).Want(cli.StatusClean, `"blocks":99,`, `"calibration_blocks":9,`)
	call(t, nil, "stats", "lyra-hk", "-json", sets).Want(cli.StatusClean, `"housekeeping":35,`, `"out_of_limits":0`)
	// The first switch-on leaves the second group on a calibration voltage, but switched off.
	call(t, []byte("stand-by\nwait 1h\nacquire submode=nominal\nwait 205s"), "run", "lyra", "-science", science).Want(cli.StatusClean)
	call(t, nil, "stats", "lyra", "-json", science).Want(cli.StatusClean, `"calibration_blocks":0,`)
	call(t, nil, "run", "lyra", "-science", path, path).Want(cli.StatusUsage)
	call(t, nil, "run", "lyra", "-science", sets, "-housekeeping", sets, path).Want(cli.StatusUsage).Says("same file")
}

// The box drops a word after 2 ms, which is no time at all between two reads.
func TestReadsCutNoWord(t *testing.T) {
	words := bytes.Repeat([]byte{0x81, 2, 4, 8, 0x10, 0x20, 0xbf}, 5000)
	r := call(t, words, "simulate", "lyra", "-speed", "1000").Want(cli.StatusClean).Says("no more of these")
	if n := strings.Count(r.Err, "refuses"); n != 3 {
		t.Errorf("one reason is told %d times", n)
	}
	call(t, []byte(r.Out), "stats", "lyra-hk", "-json").Want(cli.StatusClean, `"status":5000,`, `"command_checksum_errors":0,`)
}
