package lyracli

import (
	"bytes"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/clitest"
	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/lyrawire"
)

func TestLyraDecode(t *testing.T) {
	// Worked out from the table of section 10.1.1.
	block := testkit.Hex(t, "abcdecd4 440004 330003 220002 110001 888008 777007 666006 555005 1e")
	call(t, block, "decode", "lyra").Want(cli.StatusClean, "counter=703710", "integration=10s input1=3 input2=6", "nominal=1114113,")
	call(t, block, "decode", "lyra", "-checksum", "sum").Want(cli.StatusFaults, "counter=703710 fault=").Says("got 0x1e, want 0x60")
	blocks, _ := new(scienceReader).Sample()
	call(t, blocks, "stats", "lyra", "-checksum", "sum").Says("try -checksum xor")
	call(t, nil, "decode", "lyra", "-checksum", "crc").Want(cli.StatusUsage)

	r := scienceReader{files: files{config: lyrawire.Config{Checksum: lyrawire.NegSum}}}
	sample, _ := r.Sample()
	o := call(t, slices.Delete(sample, 100, 101), "stats", "lyra", "-json", "-checksum", "auto").Want(cli.StatusFaults).Objects()[0]
	for key, want := range map[string]string{"blocks": "56", "checksum": `"neg-sum"`, "gaps": "2", "missing": "4", "resets": "1", "duration_s": "59.00", "faults": "1"} {
		if string(o[key]) != want {
			t.Errorf("%s is %s, want %s", key, o[key], want)
		}
	}
}

func TestLyraCodes(t *testing.T) {
	// Counters 1 to 3, integration code 1, addresses 0 and 0, and a 5 in channel 4.
	rest := " 000005" + strings.Repeat(" 000000", 7)
	blocks := testkit.Hex(t, "00001080"+rest+" 95 00002080"+rest+" a5 00003080"+rest+" b5")
	for n := 1; n <= 3; n++ {
		call(t, blocks[:n*lyrawire.BlockLen], "decode", "lyra").Want(cli.StatusClean, "integration=20ms input1=1", "nominal=0,0,0,5")
	}
	call(t, blocks, "decode", "lyra", "-integration-times", "10s,5s", "-mux-inputs", "8,1").Want(cli.StatusClean, "time_s=10.00", "integration=5s input1=8")
	call(t, blocks, "stats", "lyra", "-json", "-mux-inputs", "8,1").Want(cli.StatusClean, `"duration_s":0.04`, `"calibration_blocks":3`)
	call(t, blocks, "decode", "lyra", "-integration-times", "1s,0s").Want(cli.StatusClean, "integration=integration(1)").Says("3 of the blocks has no time")
	call(t, nil, "decode", "lyra", "-integration-times", "3s").Want(cli.StatusUsage).Says("one of the ten")
	call(t, nil, "decode", "lyra", "-mux-inputs", "1,x").Want(cli.StatusUsage).Says(`"x"`)
	call(t, nil, "decode", "lyra", "-mux-inputs", "1,2,3,4,5,6,7,8,1").Want(cli.StatusUsage).Says("more than 8")
}

func TestLyraHK(t *testing.T) {
	sets := testkit.Hex(t, "000a414b 8e3200bc 912af843")
	call(t, sets, "decode", "lyra-hk").Want(cli.StatusClean, "set=head1-on,checksum-error,hk-on,cover1-closed", "channel=current-plus-9v5 count=12800\n")
	call(t, sets, "decode", "lyra-hk", "-calibration", "1000,11000,21000").Want(cli.StatusClean, "volts=2.9500 value=0.563 unit=A in_limits=false", "rough=true")
	call(t, sets, "stats", "lyra-hk", "-json", "-calibration", "1000,11000,21000").Want(cli.StatusClean, `"out_of_limits":1,"command_checksum_errors":1`)
	call(t, sets, "decode", "lyra-hk", "-hk-from-zero").Want(cli.StatusClean, "current-minus-9v5")
	call(t, sets[:11], "decode", "lyra-hk").Want(cli.StatusFaults).Says("offset 8")
	call(t, sets, "decode", "lyra-hk", "-calibration", "3,2,1").Want(cli.StatusUsage).Says("rising")
}

func TestLyraFiles(t *testing.T) {
	for format, rows := range map[string]int{"lyra": 58, "lyra-hk": 47} {
		table, picture := filepath.Join(t.TempDir(), "t.csv"), filepath.Join(t.TempDir(), "p.png")
		call(t, nil, "stats", format, "-sample", "-csv", table, "-png", picture).Want(cli.StatusClean)
		text, _ := os.ReadFile(table)
		head, _, _ := strings.Cut(string(text), "\n")
		if bytes.Count(text, []byte("\n")) != rows || bytes.Count(text, []byte(",")) != rows*strings.Count(head, ",") {
			t.Errorf("%s:\n%s", format, text)
		}
		data, _ := os.ReadFile(picture)
		if _, err := png.Decode(bytes.NewReader(data)); err != nil {
			t.Error(err)
		}
		call(t, nil, "stats", format, "-png", picture).Want(cli.StatusClean) // an empty input
		call(t, nil, "stats", format, table, "-csv", table).Want(cli.StatusUsage).Says("is an input")
		call(t, nil, "stats", format, "-csv", "-").Want(cli.StatusUsage)
	}
}

func TestLyraTraceKeepsPeaks(t *testing.T) {
	var trace trace
	for i := range 200000 {
		trace.add(float64(i), float64(oneIf(i == 777)-oneIf(i == 150001)), false)
	}
	trace.add(400000, 0, true)
	ys := trace.appendSeries(nil, "")[0].Y
	if len(ys) > 4100 || !slices.Contains(ys, 1) || !slices.Contains(ys, -1) || !math.IsNaN(ys[len(ys)-3]) {
		t.Errorf("%d points, without a peak or the gap", len(ys))
	}
}

func TestLyraEncode(t *testing.T) {
	layout := testkit.Path(t, "testdata/lyra-example-layout.txt")
	encode := func(words string, more ...string) clitest.Result {
		return call(t, nil, slices.Concat([]string{"encode", "lyra"}, strings.Fields(words), more)...)
	}
	encode("word value=0x0123456789ab").Want(cli.StatusClean, "01 23 45 67 89 ab 22\n")
	encode("word value=1 -checksum neg-sum").Want(cli.StatusClean, "00 00 00 00 00 01 ff\n")
	encode("word value=0x1000000000000").Want(cli.StatusUsage)
	encode("head-power unit=2 on=true -base 1 -layout", layout).Want(cli.StatusClean, "12 00 00 00 00 03 11\n")
	encode("head-power unit=2 on=true").Want(cli.StatusUsage).Says("not public")
	encode("head-power unit=2").Want(cli.StatusUsage).Says("on")
	encode("head-powr").Want(cli.StatusUsage).Says("did you mean head-power")
	encode("head-power unit=4 on=true -layout", layout).Want(cli.StatusFaults).Says("unit is not")
	encode("head-power unit=3 on=true -layout", layout).Want(cli.StatusFaults).Says("no bits")
	encode("loop-hk -layout", clitest.TempFile(t, "l.txt", []byte("lyra-layout 1\nloop-hk 50=1"))).Want(cli.StatusFaults).Says("l.txt: line 2")
}

func TestLyraMachine(t *testing.T) {
	call(t, []byte("stand-by\nwait 1s\nexpect power=false"), "run", "lyra", "-line-wait", "2s").Want(cli.StatusClean)
	call(t, []byte("night in=1s at=1s"), "run", "lyra").Want(cli.StatusUsage)
	call(t, nil, "run", "lyra", "-cover-wait", "0s").Want(cli.StatusUsage).Says("more than 0")
	call(t, nil, "run", "lyra", "-full-percent", "101").Want(cli.StatusUsage)
	layout := testkit.Path(t, "testdata/lyra-example-layout.txt")
	const word = "stand-by\nwait 1m\nword value=0x120000000003\nwait 1s\nexpect head2=on"
	call(t, []byte(word), "run", "lyra", "-commissioned", "-layout", layout).Want(cli.StatusClean)
	call(t, []byte("stand-by\nwait 1m\nword value=0x120000000002"), "run", "lyra", "-commissioned", "-layout", layout).Want(cli.StatusUsage).Says("one at a time")
	call(t, []byte("stand-by\nwait 1m\nword value=0x500000000000\nexpect sent=loop-hk"), "run", "lyra", "-commissioned", "-layout", layout).Want(cli.StatusClean)
	if !testing.Short() {
		call(t, nil, "verify", "lyra").Want(cli.StatusClean, "holds: no cover is moved", "known hazard")
	}
}
