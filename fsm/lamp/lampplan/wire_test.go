package lampplan

import (
	"bytes"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/fsm/internal/plantest"
	"github.com/tmtc/tmtc/fsm/lamp"
	"github.com/tmtc/tmtc/fsm/plan"
	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/itf"
)

// The manual's frames come back byte for byte, by way of their lines.
func TestManualsFramesCompile(t *testing.T) {
	var want plan.Program
	for _, frame := range testkit.Vectors(t, "lamp-exchange.hex")[1:] {
		want.Commands = append(want.Commands, plan.Command{Bytes: frame})
	}
	m, text := New(lamp.Config{}, Output{}), plantest.Transcribe(t, Translate, want)
	if strings.Contains(text, "bytes") {
		t.Errorf("a command has no name:\n%s", text)
	}
	plantest.SameCommands(t, plantest.Compile(t, m, plantest.Excuse(t, m, text)), want)
}

func TestCompileTheWorldAndChannels(t *testing.T) {
	p := plantest.Compile(t, New(lamp.Config{}, Output{}),
		"sense lts_a=1\npulse\nLACHKOUTMODE channel=redundant\nwait 5s\nparams from=default HvLevel=99\nreset")
	if len(p.Commands) != 3 || p.Commands[0].Channel != "redundant" || p.Commands[2].Line != 5 || len(p.Unsent) != 3 {
		t.Errorf("%+v", p)
	}
}

// Each sound frame has a line that gives its very bytes.
func FuzzTranslate(f *testing.F) {
	for _, b := range testkit.Vectors(f, "lamp-exchange.hex")[1:] {
		data := b[itf.HeaderLen:]
		f.Add(itf.Type(b[3]) == itf.TypeTime, data)
		f.Add(itf.Type(b[3]) == itf.TypeTime, append(data[:len(data)-1:len(data)-1], 0x77))
	}
	m := New(lamp.Config{}, Output{})
	f.Fuzz(func(t *testing.T, isTime bool, data []byte) {
		_, err := Translate(data)
		testkit.Classed(t, err)
		kind := itf.TypeCommand
		if isTime {
			kind = itf.TypeTime
		}
		frame, err := itf.Append(nil, kind, data)
		if err != nil {
			return
		}
		s, err := Translate(frame)
		testkit.Classed(t, err)
		text := plantest.Excuse(t, m, s.Text+"\nwait 5m") // a command that waits for its confirmation is dropped
		if p := plantest.Compile(t, m, text); len(p.Commands) != 1 || !bytes.Equal(p.Commands[0].Bytes, frame) {
			t.Fatalf("% x gives %q, and that %+v", frame, s.Text, p.Commands)
		}
	})
}
