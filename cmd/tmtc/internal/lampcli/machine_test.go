package lampcli

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/clitest"
	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/itf"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
	"github.com/tmtc/tmtc/lamptm/science"
)

// heard returns the last housekeeping in some telemetry, and counts frames and dumps.
func heard(t *testing.T, r io.Reader) (last lamptm.Housekeeping, frames, dumps int) {
	t.Helper()
	for f, err := range itf.NewScanner(r).All {
		var tm lamptm.Telemetry
		if err != nil || tm.UnmarshalBinary(f.Data()) != nil {
			t.Fatalf("frame %d: %v", frames, err)
		}
		last, frames = tm.Housekeeping, frames+1
		if tm.HasDump {
			dumps++
		}
	}
	return last, frames, dumps
}

func scienceFrames(t *testing.T, path string) int {
	t.Helper()
	info, err := os.Stat(path)
	if err != nil || (info.Size()-science.FileHeaderLen)%science.RecordLen != 0 {
		t.Fatalf("%v, %v", info, err)
	}
	return int(info.Size() / science.RecordLen)
}

func TestRunLampWritesFiles(t *testing.T) {
	tm, sci := filepath.Join(t.TempDir(), "tm"), filepath.Join(t.TempDir(), "sci")
	plan := testkit.Path(t, "testdata/plans/lamp/bright-object.txt")
	call(t, nil, "run", "lamp", plan, "-telemetry", tm, "-science", sci).Want(cli.StatusClean, "frame(pixel-list 4 last)")
	data, _ := os.ReadFile(tm)
	if last, frames, _ := heard(t, bytes.NewReader(data)); frames != 252 || last.FailCode != 0x30 || scienceFrames(t, sci) != 5 {
		t.Errorf("%d frames, the last with %v", frames, last.FailCode)
	}
	mine := clitest.TempFile(t, "plan", []byte("wait 1s"))
	call(t, nil, "run", "lamp", mine, "-telemetry", mine).Want(cli.StatusUsage).Says("will not be overwritten")
	call(t, nil, "run", "lamp", mine, "-telemetry", tm, "-science", tm).Want(cli.StatusUsage).Says("name the same file")
}

func TestRunLampFlags(t *testing.T) {
	plan := "LACHKOUTMODE\nLAMEMCHK start_address=0 length=1 memory_type=data\nwait 1s\nexpect checksum=6 parameter=99"
	call(t, []byte(plan), "run", "lamp", "-checksum-start", "3", "-heater-seconds", "10", "-param", "ReportParam=13", "-param", "hvlevel=99").Want(cli.StatusClean)
}

func TestSimulateAppendixK(t *testing.T) {
	in := bytes.Join(testkit.Vectors(t, "lamp-exchange.hex")[1:], nil)
	sci := filepath.Join(t.TempDir(), "sci")
	r := call(t, in, "simulate", "lamp", "-speed", "max", "-gap", "5s", "-duration", "70s", "-param", "HistoExpDuration=5", "-science", sci).Want(cli.StatusClean)
	last, frames, dumps := heard(t, strings.NewReader(r.Out))
	if frames != 70 || dumps != 4 || last.State != lampcmd.AcquireHistogram || last.Time.Seconds != 0xcf2ff+64 || scienceFrames(t, sci) != 3 {
		t.Errorf("%d frames, %d dumps, %v at %v", frames, dumps, last.State, last.Time)
	}
}

func TestSimulateEndsAfterInput(t *testing.T) {
	checkout := testkit.Vectors(t, "lamp-exchange.hex")[1]
	for _, speed := range []string{"max", "100"} {
		r := call(t, checkout, "simulate", "lamp", "-speed", speed).Want(cli.StatusClean)
		if last, frames, _ := heard(t, strings.NewReader(r.Out)); frames < 2 || speed == "max" && frames != 2 || last.State != lampcmd.Checkout {
			t.Errorf("speed %s: %d frames, %v", speed, frames, last.State)
		}
	}
}

// With no flags to pace it, each command of a file must finish before the next.
func TestSimulateFinishesCommands(t *testing.T) {
	hex, err := os.ReadFile(testkit.Path(t, "testdata/vectors/lamp-exchange.hex"))
	if err != nil {
		t.Fatal(err)
	}
	frames := testkit.Vectors(t, "lamp-exchange.hex")
	sci := filepath.Join(t.TempDir(), "sci")
	for _, tt := range []struct {
		in    []byte
		flags string
		dumps int
		state lampcmd.State
		code  lampcmd.ErrorCode
		says  string
	}{
		{hex, "-speed 1000", 4, lampcmd.AcquireHistogram, 0x09, "-science writes"},
		{hex, "-speed 1000 -param AcqTimeout=40 -science " + sci, 4, lampcmd.Checkout, 0xa6, "s to go"},
		{hex, "-speed max -gap 0", 4, lampcmd.Checkout, 0x52, ""},
		{hex, "-speed max -duration 2s", 2, lampcmd.Checkout, 0x09, "input left over"},
		{bytes.Join(frames[1:], nil), "-speed 1000", 4, lampcmd.Checkout, 0x52, ""}, // a live link
		{bytes.Join([][]byte{frames[1], frames[3]}, nil), "-speed max", 0, lampcmd.Checkout, 0xfe, "time message"},
		{bytes.Join(frames[1:], nil), "-speed max -param AcqTimeout=250 -science " + sci, 4, lampcmd.Checkout, 0xa6, ""},
	} {
		r := call(t, tt.in, strings.Fields("simulate lamp "+tt.flags)...).Want(cli.StatusClean).Says(tt.says)
		if last, _, dumps := heard(t, strings.NewReader(r.Out)); dumps != tt.dumps || last.State != tt.state || last.FailCode != tt.code {
			t.Errorf("%s: %d dumps, %v, %v", tt.flags, dumps, last.State, last.FailCode)
		}
	}
	if n := scienceFrames(t, sci); n != 3 {
		t.Errorf("%d science frames in 250 s", n)
	}
}

// slowLines gives a line at each read, after a delay.
type slowLines struct{ lines [][]byte }

func (s *slowLines) Read(b []byte) (int, error) {
	if len(s.lines) == 0 {
		return 0, io.EOF
	}
	time.Sleep(15 * time.Millisecond)
	n := copy(b, s.lines[0])
	s.lines = s.lines[1:]
	return n, nil
}

// At this speed each delay would be 15 s, and a frame may take only 1 s.
func TestSimulateWaitsForASlowScript(t *testing.T) {
	in := &slowLines{bytes.SplitAfter([]byte(strings.Repeat("fe fa 30 02 08 00 08\n66 03 00 02 66 03 00 02\n", 3)), []byte("\n"))}
	var out bytes.Buffer
	program.Run(strings.Fields("simulate lamp -speed 1000 -input hex"), in, &out, io.Discard)
	if last, _, _ := heard(t, &out); last.Accepted != 3 {
		t.Errorf("%d commands accepted, then %v", last.Accepted, last.FailCode)
	}
}

func TestSimulateReportsAFullDiskOnce(t *testing.T) {
	if _, err := os.Stat("/dev/full"); err != nil {
		t.Skip(err)
	}
	in := bytes.Join(testkit.Vectors(t, "lamp-exchange.hex")[4:], nil)
	if r := call(t, in, "simulate", "lamp", "-speed", "max", "-science", "/dev/full").Want(cli.StatusUsage); strings.Count(r.Err, "/dev/full") != 1 {
		t.Error(r.Err)
	}
}

// Time must pass while the input is open and silent.
func TestSimulateWithSilentInput(t *testing.T) {
	in, w := io.Pipe()
	defer w.Close()
	var out bytes.Buffer
	st := program.Run(strings.Fields("simulate lamp -speed 1000 -duration 10s"), in, &out, io.Discard)
	if _, frames, _ := heard(t, &out); st != cli.StatusClean || frames != 10 {
		t.Errorf("status %d, %d frames", st, frames)
	}
}

func TestLampMachineWrongCalls(t *testing.T) {
	for line, message := range map[string]string{
		"simulate":                          "must be followed by",
		"simulate lim":                      "lamp",
		"simulate lamp file":                "standard input",
		"simulate lamp -speed 0":            "max",
		"simulate lamp -gap -1s":            "negative",
		"simulate lamp -frame-timeout -1s":  "negative",
		"simulate lamp -science -":          "name a file",
		"run lamp -channel-retention -1s":   "negative",
		"run lamp -param HvLevl=1":          "did you mean HvLevel",
		"run lamp -param DoorAuto=2":        "\"2\"",
		"run lamp -science no/such/dir/sci": "no/such",
	} {
		call(t, nil, strings.Fields(line)...).Want(cli.StatusUsage).Says(message)
	}
}
