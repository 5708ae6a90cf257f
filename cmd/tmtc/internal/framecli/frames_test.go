package framecli

import (
	"bytes"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/coding"
	"github.com/tmtc/tmtc/ccsds/downlink"
	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/clitest"
)

// callFrames runs a verb and flags, given as one line, on the frames format.
func callFrames(t *testing.T, stdin []byte, line string) clitest.Result {
	t.Helper()
	return call(t, stdin, slices.Insert(strings.Fields(line), 1, "frames")...)
}

// fourFrames returns four TM frames of 120 bytes with a FECF.
func fourFrames(t *testing.T, link coding.Config) []byte {
	s := settings{downlink.Config{FrameLen: 120, FECF: true, Marker: link.Marker, Randomized: link.Randomized, Depth: link.Depth}}
	b, err := s.Sample()
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func TestFramesSample(t *testing.T) {
	for _, flags := range []string{"", "-asm -randomized -rs 8 -fecf", "-length 64 -ocf -fhec -insert 3 -no-packets 5,6"} {
		callFrames(t, nil, "stats -sample -json "+flags).Want(cli.StatusClean, `"packets":6,`, `"frames_idle":1,`, `"frames_bad":0,`)
		packets := callFrames(t, nil, "extract -sample "+flags).Want(cli.StatusClean).Out
		call(t, []byte(packets), "stats", "packets", "-crc", "-json").Want(cli.StatusClean, `"apids":{"100":6}`)
	}
	callFrames(t, nil, "decode -sample").Want(cli.StatusClean, "120 frame version=TM scid=42 vcid=1 count=1", "clcw vcid=0 report=5", "apid=100 count=5", "idle=true")
	if o := callFrames(t, nil, "decode -sample -json -insert 1").Want(cli.StatusClean).Objects(); len(o) != 4 || string(o[0]["insert"]) != `"00"` {
		t.Errorf("got %s", o)
	}
}

func TestFramesDamage(t *testing.T) {
	b := fourFrames(t, coding.Config{})
	b[150] ^= 1
	callFrames(t, b[:470], "stats -json -length 120 -fecf").
		Want(cli.StatusFaults, `"frames":3,"frames_bad":1,`, `"packets":3,`, `"trailing_bytes":110`).Says("offset 120 (120 bytes)", "error control")
	callFrames(t, b, "decode -length 120 -fecf").Want(cli.StatusFaults, "fault=", "missing=1")
	callFrames(t, b, "extract -length 120 -fecf").Want(cli.StatusFaults).Says("frames missing: 1; partial packets dropped: 1")

	b = fourFrames(t, coding.Config{Marker: true, Depth: 1})
	for i := range 17 {
		b[156+20+i] ^= 0xFF
	}
	b[20] ^= 1
	r := callFrames(t, append([]byte{1, 2, 3}, b...), "stats -json -length 120 -fecf -asm -rs 1").
		Want(cli.StatusFaults, `"frames":4,"frames_bad":1,`, `"skipped_bytes":3,"corrected_bytes":1,`).Says("more than 16 errors")
	if strings.Contains(r.Err, "probably") {
		t.Errorf("right settings are blamed: %s", r.Err)
	}
}

// With packets of one size, the pointer after 256 lost frames fits the packet
// that was begun before them.
func TestFramesOutage(t *testing.T) {
	link := coding.Config{FrameLen: 28, Marker: true}
	packer, _ := frame.NewPacker(frame.Config{Len: 28, FECF: true}, frame.Header{}, frame.Extras{})
	var frames, b []byte
	for i := range 140 {
		p, _ := ccsds.Append(nil, ccsds.Header{APID: 1}, bytes.Repeat([]byte{byte(i)}, 34))
		frames, _ = packer.Append(frames, 0, p)
	}
	for f := range slices.Chunk(frames, 28) {
		b, _ = link.Append(b, f)
	}
	n := link.Len()
	bad := slices.Clone(b[n : 2*n])
	bad[20] ^= 1
	for name, outage := range map[string][]byte{
		"noise":                make([]byte, 256*n),
		"one bad frame":        bad,
		"noise with a marker":  slices.Concat(make([]byte, 100*n), bad, make([]byte, 155*n)),
		"noise and bad frames": slices.Concat(bytes.Repeat(bad, 200), make([]byte, 56*n-1)),
	} {
		out := callFrames(t, slices.Concat(b[:n], outage, b[257*n:]), "extract -input binary -length 28 -asm -fecf").Want(cli.StatusFaults).Out
		if len(out) != 11*40 || out[6] != 129 {
			t.Errorf("%s: %d bytes, starting %X", name, len(out), out[:40])
		}
	}
}

func TestFramesHints(t *testing.T) {
	const right = "-length 120 -asm -randomized -rs 2 -fecf"
	b := fourFrames(t, coding.Config{Marker: true, Randomized: true, Depth: 2})
	for _, flag := range []string{"-asm", "-randomized", "-rs 2", "-fecf"} {
		callFrames(t, b, "stats "+strings.Replace(right, flag, "", 1)).Want(cli.StatusFaults).
			Says("probably wrong or missing: " + strings.Fields(flag)[0] + "; try " + right)
	}
	callFrames(t, b, "stats "+right+" -length 100").Want(cli.StatusFaults).Says("missing: -length;")
	call(t, nil, "stats", "frames", clitest.TempFile(t, "pass", b)).Want(cli.StatusUsage).Says("needs -length", "try "+right)
	if r := callFrames(t, make([]byte, 999), "stats "+right+" -input binary").Want(cli.StatusFaults); strings.Contains(r.Err, "try") {
		t.Errorf("zeros get a hint: %s", r.Err)
	}
}

func TestFramesWrongCalls(t *testing.T) {
	if runtime.GOOS == "linux" { // a file that opens and cannot be read
		call(t, nil, "stats", "frames", "/proc/self/mem").Want(cli.StatusUsage)
	}
	for line, message := range map[string]string{
		"stats":                             "needs -length",
		"stats -length 4000":                "over 2048",
		"stats -length 120 -rs 6":           "1 to 5 or 8",
		"stats -length 121 -rs 2":           "times the Reed-Solomon depth",
		"stats -length 120 -insert -1":      "insert zone",
		"stats -no-packets 64":              `virtual channel "64"`,
		"stats -sample -length 8":           "no sample fits",
		"stats -sample -no-packets 1 -rs 1": "no sample fits",
	} {
		callFrames(t, nil, line).Want(cli.StatusUsage).Says(message)
	}
}
