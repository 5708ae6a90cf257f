package cli_test

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"os"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/clitest"
	"github.com/tmtc/tmtc/internal/testkit"
)

// Packets of APID 1, idle, and APID 2, and one more of APID 1 after a gap.
const fourPackets = "0001 C000 0000 AA  07FF C000 0000 55  0002 C000 0000 BB  0001 C005 0000 CC"

func TestInputForms(t *testing.T) {
	raw := testkit.Hex(t, fourPackets)
	var zipped bytes.Buffer
	z := gzip.NewWriter(&zipped)
	z.Write(raw)
	z.Close()
	want := call(t, raw, "decode", "packets").Want(cli.StatusClean, "21 packet apid=1 count=5", "missing=4").Out
	for _, in := range [][]byte{zipped.Bytes(), []byte(fourPackets)} {
		if got := call(t, in, "decode", "packets", "-").Want(cli.StatusClean).Out; got != want {
			t.Errorf("%q gives\n%s", in, got)
		}
	}
	call(t, []byte(fourPackets), "decode", "packets", "-input", "binary").Want(cli.StatusFaults)
}

func TestSeveralFiles(t *testing.T) {
	raw := testkit.Hex(t, fourPackets)
	a, b := clitest.TempFile(t, "a", raw[:14]), clitest.TempFile(t, "b", raw[14:])
	call(t, nil, "stats", "packets", a, "-json", b).Want(cli.StatusClean, `"packets":4`, `"gaps":1`)
	call(t, nil, "decode", "packets", a, "gone\x1b[2J", b, "-json").Want(cli.StatusUsage, `"count":5`, `"file":`).Says(`gone\x1b[2J`)
	if _, err := cli.CreateFile(a, b, a); err == nil {
		t.Error("an input was overwritten")
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("no space left") }

type endless []byte

func (e endless) Read(b []byte) (n int, err error) {
	for len(b)-n >= len(e) {
		n += copy(b[n:], e)
	}
	return n, nil
}

func TestFailedIOIsStatus2(t *testing.T) {
	raw := testkit.Hex(t, fourPackets)
	for _, verb := range []string{"decode", "extract"} {
		var errs strings.Builder
		st := program.Run([]string{verb, "packets"}, endless(raw), fullDisk{}, &errs)
		if want := "tmtc: cannot write the output: no space left\n"; st != cli.StatusUsage || errs.String() != want {
			t.Errorf("%s to a full disk: status %d, %q", verb, st, &errs)
		}
	}
	var out, errs strings.Builder
	in := io.MultiReader(bytes.NewReader(raw[:9]), iotest.ErrReader(errors.New("cable pulled")))
	st := program.Run([]string{"decode", "packets"}, in, &out, &errs)
	if st != cli.StatusUsage || !strings.Contains(out.String(), "data=aa") || errs.String() != "tmtc: cable pulled\n" {
		t.Errorf("a failed read: status %d, %q, %q", st, &out, &errs)
	}
}

func TestALiveStreamIsShownLive(t *testing.T) {
	stdin, link := io.Pipe()
	screen, stdout := io.Pipe()
	done := make(chan cli.Status)
	go func() { done <- program.Run([]string{"decode", "packets"}, stdin, stdout, io.Discard) }()
	link.Write(testkit.Hex(t, "0001 C000 0000 AA"))
	line, _ := bufio.NewReader(screen).ReadString('\n')
	link.Close()
	if st := <-done; st != cli.StatusClean || !strings.Contains(line, "data=aa") {
		t.Errorf("status %d after %q", st, line)
	}
}

func TestTheOutputIsNotReadBack(t *testing.T) {
	raw := testkit.Hex(t, fourPackets)
	path := clitest.TempFile(t, "pass", raw)
	file, err := os.OpenFile(path, os.O_RDWR|os.O_APPEND, 0)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	// Without the check, extract would never end; stats does.
	for _, input := range []string{path, "-"} {
		var errs strings.Builder
		st := program.Run([]string{"stats", "packets", input}, file, file, &errs)
		if got, _ := os.ReadFile(path); st != cli.StatusUsage || !bytes.Equal(got, raw) || !strings.Contains(errs.String(), "is also the output") {
			t.Errorf("reading %s: status %d, %q", input, st, &errs)
		}
	}
}

func TestExtractSparesTheScreen(t *testing.T) {
	device, err := os.OpenFile("/dev/zero", os.O_WRONLY, 0)
	if err != nil || !cli.IsTerminal(device) {
		t.Skip("no device to stand for a terminal")
	}
	defer device.Close()
	args := []string{"extract", "packets", "-sample"}
	if st := program.Run(args, nil, device, device); st != cli.StatusUsage {
		t.Errorf("to the screen: status %d", st)
	}
	if st := program.Run(args, nil, device, io.Discard); st != cli.StatusClean {
		t.Errorf("to another device, such as a serial port: status %d", st)
	}
}
