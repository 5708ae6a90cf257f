package uplinkcli

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/encap"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/clitest"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/framecli"
	"github.com/tmtc/tmtc/internal/testkit"
)

var call = clitest.Caller(clitest.Program([]cli.Format{TC(), CLTU(), framecli.Format()}, cli.Pack(PackTC(), PackCLTU(), framecli.Packer())))

func run(t *testing.T, stdin []byte, line string) clitest.Result {
	t.Helper()
	return call(t, stdin, strings.Fields(line)...)
}

type dice struct{ *rand.Rand }

// maybe returns a flag every other time.
func (d dice) maybe(format string, a ...any) string { return d.pick("", fmt.Sprintf(format, a...)) }

func (d dice) pick(flags ...string) string { return " " + flags[d.IntN(len(flags))] }

// commandLink returns flags for both directions, more for pack, and the longest packet.
func (d dice) commandLink() (both, pack string, longest int) {
	both = d.pick("tc", "cltu") + d.maybe("-scid %d", d.IntN(1024)) + d.maybe("-vcid %d", d.IntN(64)) + d.maybe("-fecf") + d.maybe("-randomized")
	if strings.Contains(both, "cltu") {
		both += d.maybe("-tail 5555555555555555")
		pack = d.maybe("-acquisition %d", d.IntN(40)) + d.maybe("-idle %d", d.IntN(20))
	}
	pack += d.maybe("-aggregate") + d.maybe("-unlock")
	if d.IntN(3) == 0 {
		pack += " -bypass"
	} else {
		pack += d.pick("", fmt.Sprint("-sequence ", d.IntN(256)), fmt.Sprint("-set-vr ", d.IntN(256)))
	}
	if d.IntN(3) == 0 {
		return both, pack, 1017
	}
	return both + " -segment-header" + d.maybe("-map %d", d.IntN(64)), pack + d.maybe("-max-length %d", 12+d.IntN(1000)), ccsds.MaxLen
}

func (d dice) telemetryLink() (both, pack string, longest int) {
	length, depth := 60+d.IntN(160), d.IntN(4)
	both = "frames" + d.maybe("-scid %d", d.IntN(256)) + d.maybe("-vcid %d", d.IntN(8)) + d.pick("", "-randomized", "-randomizer long") + d.maybe("-prefix 3") + d.maybe("-trailer 2")
	fixed := fmt.Sprintf(" -length %d -rs %d", length*max(depth, 1), depth)
	if depth > 0 {
		fixed += d.maybe("-rs-basis conventional") + d.maybe("-rs-errors 8")
	}
	switch d.IntN(4) {
	case 0:
		both, pack = both+fixed+d.maybe("-fecf")+d.maybe("-secondary 5"), d.maybe("-clcw 01000005")
	case 1:
		both, pack = both+fixed+d.maybe("-fecf")+d.maybe("-ocf")+d.maybe("-fhec")+d.maybe("-insert 4")+d.maybe("-aos-issue 5"), " -version aos"
	case 2:
		both, pack = both+fixed+d.pick("", "-fecf", "-fecf32")+d.maybe("-insert 4"), " -version uslp"+d.maybe("-map 9")
	default:
		both += d.pick("", "-fecf", "-fecf32") + d.maybe("-variable -length %d", length)
		pack = " -version uslp" + d.maybe("-aggregate") + d.maybe("-count-length %d", 1+d.IntN(7))
	}
	if both, pack = both+d.pick("", "-asm", "-marker 034776c7272895b0"), pack+d.maybe("-count 250"); d.IntN(5) > 0 {
		return both, pack, ccsds.MaxLen
	}
	return both + " -asm" + d.pick("-conv ccsds", "-conv nasa-dsn", "-puncture 3/4") + d.maybe("-nrzm") + d.pick("", "-symbols u8", "-symbols f32", "-symbols bits"), pack + " -binary", 300
}

func (d dice) packets(longest int, mixed bool) (b []byte) {
	for range 1 + d.IntN(8) {
		data := make([]byte, 1+d.IntN(min(longest-ccsds.HeaderLen, []int{4, 60, 60, 1100, 1100, 3000}[d.IntN(6)])))
		if d.IntN(100) == 0 {
			data = make([]byte, longest-ccsds.HeaderLen)
		}
		if d.IntN(4) > 0 {
			for i := range data {
				data[i] = byte(d.Uint32())
			}
		}
		if mixed && d.IntN(2) == 0 {
			b, _ = encap.Append(b, encap.Header{Protocol: encap.CFDP}, data[:min(len(data), 5000)])
		} else {
			b, _ = ccsds.Append(b, ccsds.Header{Type: ccsds.Telecommand, Secondary: d.IntN(2) == 0, APID: ccsds.APID(d.IntN(2047)), Count: ccsds.Count(d.IntN(1 << 14))}, data)
		}
	}
	return b
}

func TestPackThenExtract(t *testing.T) {
	rounds := uint64(400)
	if testing.Short() {
		rounds = 30
	}
	for seed := range rounds {
		d := dice{rand.New(rand.NewPCG(seed, 18))}
		both, pack, longest := []func() (string, string, int){d.commandLink, d.telemetryLink}[seed%2]()
		both += d.pick("", "", "-encapsulation")
		sent := d.packets(longest, strings.Contains(both, "-encapsulation"))
		pack = "pack " + both + pack + d.maybe("-binary") + d.maybe("-stream")
		link := run(t, sent, pack)
		got := run(t, []byte(link.Out), "extract "+both)
		if link.Status != cli.StatusClean || got.Status != cli.StatusClean || got.Out != string(sent) {
			t.Errorf("seed %d: %s: %d bytes come back as %d\n%s%.600s", seed, pack, len(sent), len(got.Out), link.Err, got.Err)
		}
	}
}

const ping = "18 64 c0 01 00 06 20 11 01 00 00 bd 50\n"

func TestFaultyInputSendsNothing(t *testing.T) {
	long, _ := ccsds.Append(nil, ccsds.Header{Type: ccsds.Telecommand}, make([]byte, 1100))
	for in, message := range map[string]string{
		ping + ping[:20]:                            "cut short",
		ping + "18 64 zz\n" + ping:                  "line 2",
		ping + "00 00 00 00 00 00 00\n":             "fill",
		ping + "ed 03 aa\n":                         "-encapsulation",
		ping + strings.Replace(ping, "bd", "bc", 1): "CRC",
		"please reboot the instrument":              "nothing is written",
	} {
		for _, format := range []string{"tc", "cltu", "frames -length 20"} {
			if r := run(t, []byte(in), "pack "+format+" -crc").Want(cli.StatusFaults).Says(message); r.Out != "" {
				t.Errorf("%s writes %s for %q", format, r.Out, in)
			}
		}
	}
	run(t, long, "pack tc").Want(cli.StatusFaults).Says("-segment-header")
	if r := run(t, []byte(ping), "pack tc - no-such-file").Want(cli.StatusUsage); r.Out != "" {
		t.Errorf("a missing file leaves %s", r.Out)
	}
	p := testkit.Hex(t, ping)
	if r := run(t, slices.Concat(p, long, p), "pack tc -stream").Want(cli.StatusFaults).Says("stopped after 1"); r.Out != "00 00 00 11 00 "+ping {
		t.Errorf("-stream writes %s", r.Out)
	}
}

func TestLongOutputIsHeldInAFile(t *testing.T) {
	if testing.Short() {
		t.Skip("writes 5 MiB")
	}
	t.Setenv("TMPDIR", t.TempDir())
	one, _ := ccsds.Append(nil, ccsds.Header{APID: 1}, make([]byte, 50000))
	sent := slices.Repeat(one, 110)
	if got := run(t, []byte(run(t, sent, "pack frames -length 1115 -binary").Out), "extract frames -length 1115"); got.Out != string(sent) {
		t.Errorf("%d bytes come back as %d", len(sent), len(got.Out))
	}
}

func TestFlagsThatCannotApply(t *testing.T) {
	for line, message := range map[string]string{
		"tc -scid 1024":                          "-scid",
		"tc -map 1":                              "-segment-header",
		"tc -bypass -sequence 1":                 "sequence",
		"tc -set-vr 1 -sequence 2":               "disagrees",
		"tc -idle 1":                             "unknown flag",
		"cltu -tail 00000000000000fe":            "valid codeblock",
		"frames":                                 "need -length",
		"frames -length 99 -vcid 8":              "-version aos",
		"frames -length 99 -vcid 1,2":            "one channel",
		"frames -length 99 -count 256":           "does not fit",
		"frames -length 99 -version tm -fhec":    "does not apply",
		"frames -length 99 -ocf -insert -1":      "negative",
		"frames -length 99 -no-packets 0":        "no packets",
		"frames -length 99 -fhec -clcw 01000000": "-ocf",
		"frames -length 3000":                    "over 2048",
		"frames -version uslp -rs 1":             "fixed length",
	} {
		run(t, []byte(ping), "pack "+line).Want(cli.StatusUsage).Says(message)
	}
	for _, line := range []string{"tc -drop-repeats", "frames -length 99 -resync", "frames -length 99 -rs-errors 8", "frames -length 99 -aggregate"} {
		run(t, []byte(ping), "pack "+line).Want(cli.StatusClean).Says("no effect")
	}
}

func TestPackedHeaders(t *testing.T) {
	for flags, want := range map[string]string{"-secondary 3": "00 00 00 00 98 00 02 00 00 18", "-aos-issue 4": "40 00 00 00 00 00 00 00 18"} {
		run(t, []byte(ping), "pack frames -length 40 "+flags).Want(cli.StatusClean, want)
	}
}

func TestReading(t *testing.T) {
	link := []byte(run(t, []byte(ping+ping), "pack cltu -scid 5 -fecf -segment-header -set-vr 7 -idle 3").Out)
	run(t, link, "decode cltu -fecf -segment-header").Want(cli.StatusClean, "control=set-vr vr=7", "sequence=8", "apid=100")
	run(t, link, "stats cltu -fecf -segment-header -json").Want(cli.StatusClean, `"frames":3`, `"packets":2`, `"idle_bytes":9`, `"gaps":0`)
	run(t, link, "extract cltu -fecf -segment-header -scid 6").Says("no frame has")
	for _, wrong := range []string{"cltu -fecf", "cltu -segment-header", "cltu -fecf -segment-header -randomized", "tc"} {
		if r := run(t, link, "extract "+wrong).Want(cli.StatusFaults).Says("try", " -segment-header -fecf\n"); r.Out != "" {
			t.Errorf("%s gives %x", wrong, r.Out)
		}
	}
	frames := []byte(run(t, link, "extract cltu -fecf -raw").Want(cli.StatusClean).Out)
	run(t, clitest.Network{}.Capture(9, frames[:10], frames[10:20], frames[31:]), "stats tc -fecf -segment-header -json").Want(cli.StatusFaults, `"packets":1`, `"frames_missing":1`)
}

func TestBypassSegments(t *testing.T) {
	const sent = "1864c0010005aaaaaaaaaaaa\n1864c0020005bbbbbbbbbbbb\n"
	for _, format := range []string{"tc", "cltu"} {
		link := run(t, []byte(sent), "pack "+format+" -segment-header -bypass -max-length 14").Out
		stats := "stats " + format + " -segment-header -json -input lines"
		run(t, []byte(link), stats).Want(cli.StatusClean, `"packets":2`, `"packets_unproven":2`).Says("no numbers")
		lines := strings.SplitAfter(link, "\n")
		run(t, []byte(lines[0]+"eb 9?\neb 9?\n"+lines[3]), stats).Want(cli.StatusFaults, `"packets":0`)
	}
}

func TestOutsideCLTUs(t *testing.T) {
	b := testkit.Capture(t, "frames/synthetic_3.cltu")
	run(t, b, "stats cltu -fecf -randomized -no-packets 0 -json").Want(cli.StatusClean, `"frames":3`, `"cltus":3`)
	run(t, b, "stats cltu -fecf -randomized").Want(cli.StatusFaults).Says("-no-packets")
}
