package ch10cli

import (
	"errors"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
	"github.com/tmtc/tmtc/mil1553"
	"github.com/tmtc/tmtc/mil1553/ch10"
)

func describeMessage(w *report.Writer, clock *ch10.Clock, p ch10.Header, h ch10.MessageHeader, m mil1553.Message, problem, fault error) {
	w.Uint("channel", uint64(p.Channel))
	w.String("bus", busName(h.Status&ch10.BusB != 0))
	if t, ok := p.Relative(h.Time); ok {
		w.Uint("time", uint64(t))
	}
	if d, ok := clock.Date(p, h.Time); ok {
		w.String("date", d.String())
	}
	if p.Flags&ch10.SecondaryTags != 0 {
		w.String("stamp_format", p.Flags.TimeFormat().String())
		w.Hex("stamp", uint64(h.Time), 16)
	}
	w.String("format", m.Format().String())
	if len(m.Words()) > 0 {
		describeCommand(w, "command", m.Command())
	}
	if c, ok := m.Source(); ok {
		describeCommand(w, "source", c)
	}
	if s, ok := m.SourceStatus(); ok {
		describeStatus(w, "source_status", s)
	}
	if s, ok := m.Status(); ok {
		describeStatus(w, "status", s)
	}
	if bits := h.Status &^ (ch10.BusB | ch10.RTToRT); bits != 0 {
		w.String("errors", bits.String())
	}
	if missing := m.Missing(); missing != (mil1553.Missing{}) {
		w.String("missing", missing.String())
	}
	if problem != nil && !errors.Is(problem, mil1553.ErrNoResponse) {
		w.String("problem", problem.Error())
	}
	if fault != nil {
		w.String("fault", fault.Error())
	}
	if w.JSON() {
		report.Numbers(w, "gaps", h.Gaps[:], 0)
	}
	if w.JSON() || len(m.Data()) > 0 {
		report.Numbers(w, "data", m.Data(), 4)
	}
	if len(m.Extra()) > 0 {
		report.Numbers(w, "extra", m.Extra(), 4)
	}
}

func describeCommand(w *report.Writer, key string, c mil1553.Command) {
	if !w.JSON() {
		w.String(key, c.String())
		return
	}
	w.Line(key)
	w.Uint("terminal", uint64(c.Address))
	w.Bool("transmit", c.Transmit)
	w.Uint("subaddress", uint64(c.Subaddress))
	if c.IsMode() {
		w.String("mode", c.Mode.String())
	} else {
		w.Uint("count", uint64(c.Count))
	}
	w.Close()
}

func describeStatus(w *report.Writer, key string, s mil1553.Status) {
	if !w.JSON() {
		w.String(key, s.String())
		return
	}
	w.Line(key)
	w.Uint("terminal", uint64(s.Address))
	w.String("flags", s.Flags.String())
	w.Close()
}

func busName(b bool) string {
	if b {
		return "B"
	}
	return "A"
}
