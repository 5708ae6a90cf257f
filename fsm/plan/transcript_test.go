package plan_test

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/tmtc/tmtc/fsm/lim"
	"github.com/tmtc/tmtc/fsm/lim/limplan"
	"github.com/tmtc/tmtc/fsm/plan"
	"github.com/tmtc/tmtc/mil1553/lat"
)

func ExampleProgram() {
	p, err := limplan.New(lim.Config{}).Compile(strings.NewReader("main-feed-on\nwait 90s\nsaa-enter\nexpect saa=true"), plan.Options{})
	if err != nil || !p.Passed() {
		return // there are no commands
	}
	for _, c := range p.Commands {
		fmt.Printf("%v, count %d: % x\n", c.Time, c.Count, c.Bytes)
	}
	// Output:
	// 0s, count 0: 1e 63 c0 00 00 07 00 04 00 00 00 00 01 4c
	// 1m30s, count 1: 1e 63 c0 01 00 03 00 08 01 4d
}

func ExampleTranscript() {
	start, _ := lat.AppendMessage(nil, 0, lat.ToOStart{Seconds: 600})
	abort, _ := lat.Append(nil, lat.Header{Op: lat.OpToOAbort, Count: 1}, nil)

	t := plan.NewTranscript(os.Stdout, limplan.NewTranslator(lim.Link{}))
	t.AddAt(0, start)
	t.AddAt(time.Minute, abort)
	abort[9]++
	if err := t.AddAt(time.Minute, abort); err == nil {
		fmt.Println("the damage went unseen")
	}
	// Output:
	// auto-complete  # assumed: not in the recording
	// too-start seconds=600
	// wait 1m
	// too-abort
	// # left out: lat: telecommand checksum does not match
	// #   1e 63 c0 01 00 03 00 01 01 47
}

// spelled takes a message for its own line. A duration is a time message, "tm" is
// telemetry, and "odd" has a fault.
func spelled(b []byte) (plan.Statement, error) {
	s := plan.Statement{Text: string(b)}
	if d, err := time.ParseDuration(s.Text); err == nil {
		return plan.Statement{Text: "tick", Clock: d, HasClock: true}, nil
	}
	switch s.Text {
	case "tm":
		s.Text = ""
	case "odd":
		return s, errors.New("two\nlines")
	}
	return s, nil
}

func TestTranscriptFollowsTimeMessages(t *testing.T) {
	var got strings.Builder
	w := plan.NewTranscript(&got, spelled)
	for _, m := range strings.Fields("a 100s b tm 103s 5s 6s odd") {
		if err := w.Add([]byte(m)); (err != nil) != (m == "odd") {
			t.Errorf("%s: %v", m, err)
		}
	}
	want := "a\ntick\nb\nwait 3s\ntick\n# the clock is set back here, so the time that passed is not known\ntick\nwait 1s\ntick\nodd  # two\\nlines\n"
	if err := w.End(0); err != nil || got.String() != want {
		t.Errorf("%v:\n%s", err, &got)
	}
}

func TestTranscriptFollowsArrivals(t *testing.T) {
	var got strings.Builder
	w := plan.NewTranscript(&got, spelled)
	for _, m := range []struct {
		at   time.Duration
		text string
	}{{2, "100s"}, {3, "tm"}, {5, "900s"}, {4, "early"}, {9, "tm"}, {6, "b"}, {8, "tm"}} {
		if err := w.AddAt(m.at*time.Second, []byte(m.text)); (err != nil) != (m.text == "early") {
			t.Errorf("%s: %v", m.text, err)
		}
	}
	w.End(0)
	if s := got.String(); !strings.HasPrefix(s, "wait 2s\ntick\nwait 3s\ntick\nearly  # ") || !strings.HasSuffix(s, "\nwait 1s\nb\nwait 2s\n") {
		t.Error(s)
	}
}

func TestTranscriptKeepsAFailedWrite(t *testing.T) {
	r, closed := io.Pipe()
	r.Close()
	w := plan.NewTranscript(closed, spelled)
	w.Add([]byte("a"))
	if err := w.End(0); err != io.ErrClosedPipe {
		t.Error(err)
	}
}
