package limplan

import (
	"bytes"
	"strings"
	"testing"
	"time"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/fsm/internal/plantest"
	"github.com/tmtc/tmtc/fsm/lim"
	"github.com/tmtc/tmtc/fsm/plan"
	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/mil1553/lat"
)

func TestCountsAndDefaults(t *testing.T) {
	p := plantest.Compile(t, New(lim.Config{}), "main-feed-on\nphysics-start\nno-op count=16383\nwait 2s\ntoo-start duration=10m\nphysics-complete")
	if len(p.Commands) != 4 {
		t.Fatalf("%+v", p)
	}
	for i, count := range []int{0, 0, 16383, 0} {
		if c := p.Commands[i]; c.Count != count || !c.Counted {
			t.Errorf("%+v, want the count %d", c, count)
		}
	}
	// Added up by hand.
	if c := p.Commands[3]; !bytes.Equal(c.Bytes, testkit.Hex(t, "1e63 c000 0007 0000 00000258 01a2")) || c.Time != 2*time.Second || c.Line != 5 {
		t.Errorf("%+v", c)
	}
}

func TestWhatCannotBeCompiled(t *testing.T) {
	swapped := lim.Link{Codes: map[lat.Opcode]lim.EventKind{lat.OpHoldEnter: lim.ARRAbort}}
	for text, want := range map[string]string{
		"diagnostic-start\ndiagnostic-start":    "-code diagnostic-start=",
		"too-start duration=1500ms":             "whole seconds",
		"too-start duration=1200000h":           "whole seconds",
		"hold-enter":                            "read as arr-abort",
		"diagnostic-start\nexpect mode=physics": "expected mode=physics",
	} {
		var problems []plan.Problem
		p, err := NewWith(lim.Config{}, Options{Link: swapped}).Compile(strings.NewReader("main-feed-on\n"+text),
			plan.Options{Problem: func(p plan.Problem) { problems = append(problems, p) }})
		if err != nil || p.Passed() || p.Commands != nil || len(problems) != 1 || !strings.Contains(problems[0].Text, want) {
			t.Errorf("%s: %v, %+v, %+v", text, err, p, problems)
		}
	}
}

// A command either has a line that compiles to its very bytes, or is refused.
func FuzzTranslate(f *testing.F) {
	for op := range lat.Opcodes {
		n, _ := op.DataLen()
		for _, fill := range []byte{0, 1, 0xff} {
			f.Add(uint32(op), uint16(fill), bytes.Repeat([]byte{fill}, n))
		}
	}
	for _, b := range testkit.Vectors(f, "lat-commands.hex") {
		c, _, _ := lat.Parse(b)
		f.Add(uint32(c.Opcode()), uint16(0), c.Data())
	}
	link := lim.Link{ARRDuration: time.Hour, Codes: map[lat.Opcode]lim.EventKind{0x690_0001: lim.DiagnosticStart, 0x663_0020: lim.HoldEnter}}
	m := NewWith(lim.Config{}, Options{Link: link})
	f.Fuzz(func(t *testing.T, op uint32, count uint16, data []byte) {
		s, err := NewTranslator(link)(data)
		testkit.Classed(t, err)
		testkit.Printable(t, strings.ReplaceAll(s.Text, "\n", " "))
		b, err := lat.Append(nil, lat.Header{Op: lat.Opcode(op), Count: ccsds.Count(count)}, data)
		if err != nil {
			return
		}
		if s, err = NewTranslator(link)(b); err != nil {
			if c, _, _ := lat.Parse(b); c.Check() == nil && len(data) <= maxData || s.Text != "" {
				t.Fatalf("% x: %q, %v", b, s.Text, err)
			}
			return
		}
		plantest.SameCommands(t, plantest.Compile(t, m, plantest.Excuse(t, m, s.Text)), plan.Program{Commands: []plan.Command{{Bytes: b}}})
	})
}

func BenchmarkCompile(b *testing.B) {
	m, text := New(lim.Config{}), "main-feed-on\n"+strings.Repeat("saa-enter\nwait 10s\nsaa-exit\n", 500)
	for b.Loop() {
		plantest.Compile(b, m, text)
	}
}
