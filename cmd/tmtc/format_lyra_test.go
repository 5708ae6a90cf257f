package main

import (
	"bytes"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/lyrawire"
)

func TestLyraDecode(t *testing.T) {
	// Worked out from the table of section 10.1.1.
	block := testkit.Hex(t, "abcdecd4 440004 330003 220002 110001 888008 777007 666006 555005 1e")
	call(t, block, "decode", "lyra").want(statusClean, "counter=703710", "integration=10s input1=3 input2=6", "nominal=1114113,")
	call(t, block, "decode", "lyra", "-checksum", "sum").want(statusFaults, "counter=703710 fault=").says("got 0x1e, want 0x60", "fit -checksum xor")
	call(t, nil, "decode", "lyra", "-checksum", "crc").want(statusUsage)

	r := lyraReader{lyraFiles: lyraFiles{config: lyrawire.Config{Checksum: lyrawire.NegSum}}}
	sample, _ := r.sample()
	o := call(t, slices.Delete(sample, 100, 101), "stats", "lyra", "-json", "-checksum", "auto").want(statusFaults).objects()[0]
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
		call(t, blocks[:n*lyrawire.BlockLen], "decode", "lyra").want(statusClean, "integration=20ms input1=1", "nominal=0,0,0,5")
	}
	call(t, blocks, "decode", "lyra", "-integration-times", "10s,5s", "-mux-inputs", "8,1").want(statusClean, "time_s=10.00", "integration=5s input1=8")
	call(t, blocks, "stats", "lyra", "-json", "-mux-inputs", "8,1").want(statusClean, `"duration_s":0.04`, `"calibration_blocks":3`)
	call(t, blocks, "decode", "lyra", "-integration-times", "1s,0s").want(statusClean, "integration=integration(1)").says("3 of the blocks has no time")
	call(t, nil, "decode", "lyra", "-integration-times", "3s").want(statusUsage).says("one of the ten")
	call(t, nil, "decode", "lyra", "-mux-inputs", "1,x").want(statusUsage).says(`"x"`)
	call(t, nil, "decode", "lyra", "-mux-inputs", "1,2,3,4,5,6,7,8,1").want(statusUsage).says("more than 8")
}

func TestLyraHK(t *testing.T) {
	sets := testkit.Hex(t, "000a414b 8e3200bc 912af843")
	call(t, sets, "decode", "lyra-hk").want(statusClean, "set=head1-on,checksum-error,hk-on,cover1-closed", "channel=current-plus-9v5 count=12800\n")
	call(t, sets, "decode", "lyra-hk", "-calibration", "1000,11000,21000").want(statusClean, "volts=2.9500 value=0.563 unit=A in_limits=false", "rough=true")
	call(t, sets, "stats", "lyra-hk", "-json", "-calibration", "1000,11000,21000").want(statusClean, `"out_of_limits":1,"command_checksum_errors":1`)
	call(t, sets, "decode", "lyra-hk", "-hk-from-zero").want(statusClean, "current-minus-9v5")
	call(t, sets[:11], "decode", "lyra-hk").want(statusFaults).says("offset 8")
	call(t, sets, "decode", "lyra-hk", "-calibration", "3,2,1").want(statusUsage).says("rising")
}

func TestLyraFiles(t *testing.T) {
	for format, rows := range map[string]int{"lyra": 58, "lyra-hk": 47} {
		table, picture := filepath.Join(t.TempDir(), "t.csv"), filepath.Join(t.TempDir(), "p.png")
		call(t, nil, "stats", format, "-sample", "-csv", table, "-png", picture).want(statusClean)
		text, _ := os.ReadFile(table)
		head, _, _ := strings.Cut(string(text), "\n")
		if bytes.Count(text, []byte("\n")) != rows || bytes.Count(text, []byte(",")) != rows*strings.Count(head, ",") {
			t.Errorf("%s:\n%s", format, text)
		}
		data, _ := os.ReadFile(picture)
		if _, err := png.Decode(bytes.NewReader(data)); err != nil {
			t.Error(err)
		}
		call(t, nil, "stats", format, "-png", picture).want(statusClean) // an empty input
		call(t, nil, "stats", format, table, "-csv", table).want(statusUsage).says("is an input")
		call(t, nil, "stats", format, "-csv", "-").want(statusUsage)
	}
}

func TestLyraTraceKeepsPeaks(t *testing.T) {
	var trace lyraTrace
	for i := range 200000 {
		trace.add(float64(i), float64(lyraCount(i == 777)-lyraCount(i == 150001)), false)
	}
	trace.add(400000, 0, true)
	ys := trace.appendSeries(nil, "")[0].Y
	if len(ys) > 4100 || !slices.Contains(ys, 1) || !slices.Contains(ys, -1) || !math.IsNaN(ys[len(ys)-3]) {
		t.Errorf("%d points, without a peak or the gap", len(ys))
	}
}

func TestLyraEncode(t *testing.T) {
	layout := testkit.Path(t, "testdata/lyra-example-layout.txt")
	encode := func(words string, more ...string) result {
		return call(t, nil, slices.Concat([]string{"encode", "lyra"}, strings.Fields(words), more)...)
	}
	encode("word value=0x0123456789ab").want(statusClean, "01 23 45 67 89 ab 22\n")
	encode("word value=1 -checksum neg-sum").want(statusClean, "00 00 00 00 00 01 ff\n")
	encode("word value=0x1000000000000").want(statusUsage)
	encode("head-power unit=2 on=true -base 1 -layout", layout).want(statusClean, "12 00 00 00 00 03 11\n")
	encode("head-power unit=2 on=true").want(statusUsage).says("not public")
	encode("head-power unit=2").want(statusUsage).says("on")
	encode("head-powr").want(statusUsage).says("did you mean head-power")
	encode("head-power unit=4 on=true -layout", layout).want(statusFaults).says("unit is not")
	encode("head-power unit=3 on=true -layout", layout).want(statusFaults).says("no bits")
	encode("loop-hk -layout", tempFile(t, "l.txt", []byte("lyra-layout 1\nloop-hk 50=1"))).want(statusFaults).says("l.txt: line 2")
}

func TestLyraMachine(t *testing.T) {
	call(t, []byte("stand-by\nwait 1s\nexpect power=false"), "run", "lyra", "-line-wait", "2s").want(statusClean)
	call(t, []byte("night in=1s at=1s"), "run", "lyra").want(statusUsage)
	call(t, nil, "run", "lyra", "-cover-wait", "0s").want(statusUsage).says("more than 0")
	call(t, nil, "run", "lyra", "-full-percent", "101").want(statusUsage)
	if !testing.Short() {
		call(t, nil, "verify", "lyra").want(statusClean, "holds: no cover is moved", "known hazard")
	}
}
