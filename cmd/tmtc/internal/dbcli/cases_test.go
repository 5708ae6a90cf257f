package dbcli_test

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/internal/testkit"
)

// A sharedCase is one entry of databases/cases.json.
type sharedCase struct {
	Name, Root                           string
	Definition                           []string
	APIDs                                map[string]string
	Packets, Expected, Records, Commands string
	Prefix                               int
	CRC                                  bool
	PacketsExpected                      int `json:"packets_expected"`
}

// A line is one of an expected file, or of the command's output.
type line struct {
	Container           *string
	Error, Root, Hex    string
	SPID                int
	UnreadBits          *int `json:"unread_bits"`
	Raw, Values, Alarms map[string]any
	Unsure              map[string]string
}

func TestCases(t *testing.T) {
	var cases []sharedCase
	if err := json.Unmarshal(testkit.Shared(t, "databases/cases.json"), &cases); err != nil || len(cases) < 14 {
		t.Fatal(len(cases), err)
	}
	for _, c := range cases {
		if testing.Short() && c.Name == "xtce-ctim" {
			continue
		}
		t.Run(c.Name, func(t *testing.T) {
			c.checkPackets(t)
			if c.Records != "" {
				for i, want := range c.lines(t, c.Records) {
					r := call(t, []byte(want.Hex), append([]string{"decode", "record", "-json", "-input", "hex", "-root", want.Root}, c.flags(t)...)...)
					compare(t, fmt.Sprint("record ", i), readLines(t, strings.NewReader(r.Want(cli.StatusClean).Out))[0], want)
				}
			}
			if c.Commands != "" {
				c.checkCommands(t)
			}
		})
	}
}

func (c sharedCase) path(t *testing.T, name string) string {
	if strings.HasPrefix(name, "captures/") {
		return testkit.SharedPath(t, name)
	}
	return filepath.Join(testkit.SharedPath(t, "databases/"+c.Name), name)
}

func (c sharedCase) file(t *testing.T, name string) []byte {
	b, err := os.ReadFile(c.path(t, name))
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func (c sharedCase) flags(t *testing.T) (flags []string) {
	for apid, name := range c.APIDs {
		flags = append(flags, "-db", apid+"="+c.path(t, name))
	}
	if flags == nil {
		flags = []string{"-db", c.path(t, c.Definition[0])}
	}
	return flags
}

func (c sharedCase) lines(t *testing.T, name string) []line {
	z, err := gzip.NewReader(bytes.NewReader(c.file(t, name)))
	if err != nil {
		t.Fatal(err)
	}
	return readLines(t, z)
}

func readLines(t *testing.T, r io.Reader) (lines []line) {
	d := json.NewDecoder(r)
	for d.UseNumber(); d.More(); {
		var l line
		if err := d.Decode(&l); err != nil {
			t.Fatal(err)
		}
		lines = append(lines, l)
	}
	return lines
}

func (c sharedCase) checkPackets(t *testing.T) {
	b, end := c.file(t, c.Packets), 0
	for range c.PacketsExpected {
		end += c.Prefix + 7 + int(b[end+c.Prefix+4])<<8 + int(b[end+c.Prefix+5])
	}
	args := append(c.flags(t), "-json", "-prefix", fmt.Sprint(c.Prefix), fmt.Sprint("-crc=", c.CRC))
	if c.Root != "" {
		args = append(args, "-root", c.Root)
	}
	formats := []string{"packets"}
	if strings.HasPrefix(c.Name, "mib") {
		formats = append(formats, "pus")
	}
	want := c.lines(t, c.Expected)
	for _, format := range formats {
		out := call(t, b[:end], append([]string{"decode", format}, args...)...).Want(cli.StatusClean).Out
		got := readLines(t, strings.NewReader(out))
		if len(got) != len(want) {
			t.Fatalf("%s: %d lines, want %d", format, len(got), len(want))
		}
		for i := range want {
			compare(t, fmt.Sprint(format, " ", i), got[i], want[i])
		}
	}
}

func compare(t *testing.T, at string, got, want line) {
	t.Helper()
	switch {
	case got.Error != want.Error, got.SPID != want.SPID, (got.Container == nil) != (want.Container == nil),
		got.Container != nil && *got.Container != *want.Container,
		want.UnreadBits != nil && (got.UnreadBits == nil || *got.UnreadBits != *want.UnreadBits),
		got.Raw == nil, got.Values == nil:
		t.Fatalf("%s is %.300s, want %.300s", at, fmt.Sprint(got), fmt.Sprint(want))
	}
	check := func(what, name string, got, want any, tolerance float64) {
		if !slices.EqualFunc(asList(got), asList(want), func(a, b any) bool { return same(a, b, tolerance) }) {
			t.Fatalf("%s: %s of %s is %.200s, want %.200s", at, what, name, fmt.Sprint(got), fmt.Sprint(want))
		}
	}
	for name := range got.Raw {
		if _, ok := want.Raw[name]; !ok {
			t.Fatalf("%s has %s, and should not", at, name)
		}
	}
	for name, raw := range want.Raw {
		if len(asList(raw)) == 0 && got.Raw[name] == nil {
			continue
		}
		check("raw value", name, got.Raw[name], raw, 0)
		if want.Unsure[name] == "" {
			check("value", name, got.value(name), want.value(name), 1e-6)
		}
		if want.Alarms != nil {
			check("alarm", name, got.Alarms[name], want.Alarms[name], 0)
		}
	}
}

func (l line) value(name string) any {
	if v, differs := l.Values[name]; differs {
		return v
	}
	return l.Raw[name]
}

func asList(v any) []any {
	if list, ok := v.([]any); ok {
		return list
	}
	return []any{v}
}

func same(got, want any, tolerance float64) bool {
	if got == want {
		return true
	}
	if a, ok := got.(json.Number); ok {
		b, ok := want.(json.Number)
		x, _ := a.Float64()
		y, _ := b.Float64()
		return ok && strings.ContainsAny(string(a+b), ".e") && math.Abs(x-y) <= tolerance*math.Abs(y)
	}
	a, errA := time.Parse(time.RFC3339Nano, fmt.Sprint(got))
	b, errB := time.Parse(time.RFC3339Nano, fmt.Sprint(want))
	return errA == nil && errB == nil && a.Sub(b).Abs() < time.Millisecond // the files give no more
}

func (c sharedCase) checkCommands(t *testing.T) {
	var commands []struct {
		Name, Hex        string
		Args, Parameters json.RawMessage
		Count            int
		Error            bool
	}
	if err := json.Unmarshal(c.file(t, c.Commands), &commands); err != nil || len(commands) == 0 {
		t.Fatal(len(commands), err)
	}
	if testing.Short() {
		commands = commands[:min(len(commands), 4)] // each loads the database anew
	}
	for _, want := range commands {
		args := append([]string{"encode", "db", want.Name, "-count", fmt.Sprint(want.Count)}, c.flags(t)...)
		for _, object := range []json.RawMessage{want.Args, want.Parameters} {
			if object != nil {
				args = append(args, "-args", string(object))
			}
		}
		status := cli.StatusClean
		if want.Error {
			status = cli.StatusFaults
		}
		if got := strings.Join(strings.Fields(call(t, nil, args...).Want(status).Out), ""); got != want.Hex {
			t.Errorf("%s is %s, want %s", want.Name, got, want.Hex)
		}
	}
}
