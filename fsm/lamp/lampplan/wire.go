package lampplan

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"strings"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/fsm/internal/bind"
	"github.com/tmtc/tmtc/fsm/lamp"
	"github.com/tmtc/tmtc/fsm/plan"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/itf"
	"github.com/tmtc/tmtc/lampcmd"
)

var errNotOneFrame = errs.New(tmtc.ErrLength, "lampplan: bytes follow the frame")

// wire gives the frame of a command or a time message.
func wire(r *rig, ev lamp.Event) {
	switch ev.Kind {
	case lamp.Command:
		transmit(r, ev.Channel, ev.Command.AppendFrame)
	case lamp.TimeMessage:
		transmit(r, ev.Channel, ev.Time.AppendFrame)
	}
}

func transmit(r *rig, ch lampcmd.Channel, encode func(dst []byte) ([]byte, error)) {
	r.Transmit(func(bind.Counts) (c plan.Command, err error) {
		if ch != lampcmd.Primary {
			c.Channel = ch.String()
		}
		c.Bytes, err = encode(nil)
		return c, err
	})
}

// Translate is the [plan.Translator] of LAMP's transfer frames. The line that it
// gives compiles to the same bytes. Where no command does, as when a spare bit is
// set or the op-code is unknown, it is a "bytes" line. A frame that fails its own
// checks has no line.
func Translate(frame []byte) (s plan.Statement, err error) {
	f, n, err := itf.Parse(frame)
	switch {
	case err != nil:
		return s, err
	case n != len(frame):
		return s, errNotOneFrame
	case f.Type() == itf.TypeTelemetry:
		return s, nil
	}
	var again []byte
	if f.Type() == itf.TypeTime {
		s, again, err = translateTime(f.Data())
	} else {
		s, again, err = translateCommand(f.Data())
	}
	if !bytes.Equal(again, frame) {
		s.Text = "bytes data=" + hex.EncodeToString(frame)
	}
	return s, err
}

// translateTime also returns the frame that its line gives, if there is one.
func translateTime(data []byte) (s plan.Statement, frame []byte, err error) {
	var m itf.TimeMessage
	if err := m.UnmarshalBinary(data); err != nil {
		return s, nil, err
	}
	s = plan.Statement{Text: fmt.Sprintf("time seconds=%d", m.Time.Seconds), Clock: m.Time.Duration(), HasClock: true}
	if m.Time.Fraction != 0 {
		s.Text += fmt.Sprintf(" fraction=%d", m.Time.Fraction)
	}
	if m.Dump != itf.DumpAllowed {
		s.Text += " dump=" + m.Dump.String()
	}
	if m, err := ParseTime(strings.Fields(s.Text)[1:]...); err == nil {
		frame, _ = m.AppendFrame(nil)
	}
	return s, frame, nil
}

// translateCommand is translateTime for a command.
func translateCommand(data []byte) (s plan.Statement, frame []byte, err error) {
	var c lampcmd.Command
	if err := c.UnmarshalBinary(data); err != nil {
		return s, nil, err
	}
	s.Text = c.String()
	words := strings.Fields(s.Text)
	if c, err := ParseCommand(words[0], words[1:]...); err == nil {
		frame, _ = c.AppendFrame(nil)
	}
	return s, frame, nil
}
