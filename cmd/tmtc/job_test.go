package main

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/tmtc/tmtc/internal/testkit"
)

// Packets of APID 1, idle, and APID 2, and one more of APID 1 after a gap.
const fourPackets = "0001 C000 0000 AA  07FF C000 0000 55  0002 C000 0000 BB  0001 C005 0000 CC"

func TestEveryFormatHasACleanSample(t *testing.T) {
	for name, f := range formats {
		for _, verb := range []string{"decode", "stats"} {
			text := call(t, nil, verb, name, "-sample").want(statusClean)
			json := call(t, nil, verb, name, "-sample", "-json").want(statusClean)
			if text.out == "" || len(json.objects()) == 0 {
				t.Errorf("%s %s -sample prints nothing", verb, name)
			}
		}
		call(t, nil, "stats", name, "-h").want(statusClean, "-sample")
		if r := call(t, nil, "extract", name, "-sample"); f.holdsPackets {
			call(t, []byte(r.want(statusClean).out), "decode", "packets").want(statusClean, "apid=")
		} else {
			r.want(statusUsage).says("holds no packets")
		}
	}
}

func TestInputForms(t *testing.T) {
	raw := testkit.Hex(t, fourPackets)
	var zipped bytes.Buffer
	z := gzip.NewWriter(&zipped)
	z.Write(raw)
	z.Close()
	want := call(t, raw, "decode", "packets").want(statusClean, "21 packet apid=1 count=5", "missing=4").out
	for _, in := range [][]byte{zipped.Bytes(), []byte(fourPackets)} {
		if got := call(t, in, "decode", "packets", "-").want(statusClean).out; got != want {
			t.Errorf("%q gives\n%s", in, got)
		}
	}
	call(t, []byte(fourPackets), "decode", "packets", "-input", "binary").want(statusFaults)
}

func TestPackets(t *testing.T) {
	raw := testkit.Hex(t, fourPackets)
	call(t, raw[:25], "stats", "packets", "-json").
		want(statusFaults, `"packets":3,"apids":{"1":1,"2":1,"2047":1},"gaps":0`, `"faults":1,"trailing_bytes":4}`).
		says("standard input: offset 21 (4 bytes): ccsds: packet header is cut short")
	if r := call(t, raw, "extract", "packets").want(statusClean).says("gaps"); r.out != string(raw[:7])+string(raw[14:]) {
		t.Errorf("extracted % x", r.out)
	}
	if r := call(t, raw, "extract", "packets", "-apid", "0x2,2047"); r.out != string(raw[14:21]) {
		t.Errorf("extracted % x", r.out)
	}
	if n := len(call(t, raw, "decode", "packets", "-apid", "1", "-json").objects()); n != 2 {
		t.Errorf("%d packets of APID 1", n)
	}

	call(t, append(make([]byte, 10), raw[:7]...), "decode", "packets", "-prefix", "010").want(statusClean, "data=aa")

	badCRC := testkit.Hex(t, "EE 1864 C001 0006 29 11 01 0010 071E")
	call(t, badCRC, "decode", "packets", "-crc", "-prefix=1").want(statusFaults, "fault=", "prefix=ee data=2911010010\n").says("got 0x71e, want 0x71d")
	call(t, badCRC, "stats", "packets", "-crc", "-prefix=1", "-json").want(statusFaults, `"packets":1`, `"crc_bad":1`)
	if r := call(t, badCRC, "extract", "packets", "-crc", "-prefix=1").want(statusFaults); r.out != "" {
		t.Errorf("extracted % x", r.out)
	}

	call(t, nil, "decode", "packets", "-sample", "-join").want(statusClean, "apid=200 count=7 segments=2 data=cafe0001cafe0003")
	call(t, testkit.Hex(t, "0001 4000 0000 AA"), "decode", "packets", "-join").want(statusFaults, "data=aa").says("APID 1", "lacks its last")
}

func TestSeveralFiles(t *testing.T) {
	raw := testkit.Hex(t, fourPackets)
	a, b := tempFile(t, "a", raw[:14]), tempFile(t, "b", raw[14:])
	call(t, nil, "stats", "packets", a, "-json", b).want(statusClean, `"packets":4`, `"gaps":1`)
	call(t, nil, "decode", "packets", a, "gone\x1b[2J", b, "-json").want(statusUsage, `"count":5`, `"file":`).says(`gone\x1b[2J`)
	if _, err := createFile(a, b, a); err == nil {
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
		st := run([]string{verb, "packets"}, endless(raw), fullDisk{}, &errs)
		if want := "tmtc: cannot write the output: no space left\n"; st != statusUsage || errs.String() != want {
			t.Errorf("%s to a full disk: status %d, %q", verb, st, &errs)
		}
	}
	var out, errs strings.Builder
	in := io.MultiReader(bytes.NewReader(raw[:9]), iotest.ErrReader(errors.New("cable pulled")))
	st := run([]string{"decode", "packets"}, in, &out, &errs)
	if st != statusUsage || !strings.Contains(out.String(), "data=aa") || errs.String() != "tmtc: cable pulled\n" {
		t.Errorf("a failed read: status %d, %q, %q", st, &out, &errs)
	}
}

func TestALiveStreamIsShownLive(t *testing.T) {
	stdin, link := io.Pipe()
	screen, stdout := io.Pipe()
	done := make(chan status)
	go func() { done <- run([]string{"decode", "packets"}, stdin, stdout, io.Discard) }()
	link.Write(testkit.Hex(t, "0001 C000 0000 AA"))
	line, _ := bufio.NewReader(screen).ReadString('\n')
	link.Close()
	if st := <-done; st != statusClean || !strings.Contains(line, "data=aa") {
		t.Errorf("status %d after %q", st, line)
	}
}

func TestTheOutputIsNotReadBack(t *testing.T) {
	raw := testkit.Hex(t, fourPackets)
	path := tempFile(t, "pass", raw)
	file, err := os.OpenFile(path, os.O_RDWR|os.O_APPEND, 0)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	// Without the check, extract would never end; stats does.
	for _, input := range []string{path, "-"} {
		var errs strings.Builder
		st := run([]string{"stats", "packets", input}, file, file, &errs)
		if got, _ := os.ReadFile(path); st != statusUsage || !bytes.Equal(got, raw) || !strings.Contains(errs.String(), "is also the output") {
			t.Errorf("reading %s: status %d, %q", input, st, &errs)
		}
	}
}

func TestExtractSparesTheScreen(t *testing.T) {
	device, err := os.OpenFile("/dev/zero", os.O_WRONLY, 0)
	if err != nil || !isTerminal(device) {
		t.Skip("no device to stand for a terminal")
	}
	defer device.Close()
	args := []string{"extract", "packets", "-sample"}
	if st := run(args, nil, device, device); st != statusUsage {
		t.Errorf("to the screen: status %d", st)
	}
	if st := run(args, nil, device, io.Discard); st != statusClean {
		t.Errorf("to another device, such as a serial port: status %d", st)
	}
}

func TestProgressFitsALine(t *testing.T) {
	var line string
	e := &env{terminal: true, out: bufio.NewWriter(io.Discard), errs: bufio.NewWriter(io.Discard)}
	s := newSource(e, strings.Repeat("pass/", 40)+"é.bin", strings.NewReader(""))
	s.size, s.r.n = 1<<40, 1<<40
	s.show = func(format string, a ...any) { line = fmt.Sprintf(format, a...) }
	s.Read(nil)
	if len(line) >= 80 || !strings.HasSuffix(line, "pass/é.bin: 1048576 MiB, 100%") {
		t.Errorf("progress is %q", line)
	}
}
