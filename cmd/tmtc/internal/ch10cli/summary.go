package ch10cli

import (
	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
	"github.com/tmtc/tmtc/mil1553"
	"github.com/tmtc/tmtc/mil1553/ch10"
)

func (r *reader) Summary(w *report.Writer) {
	var packets int64
	for _, n := range r.types {
		packets += n
	}
	w.Int("packets", packets)
	w.Int("packets_bad", r.bad)
	w.Group("types")
	for t, n := range r.types {
		if n > 0 {
			w.Int(ch10.DataType(t).String(), n)
		}
	}
	w.Close()
	w.Int("setup_bytes", r.setup.bytes)
	if r.first != (ch10.Date{}) {
		w.String("first_date", r.first.String())
		w.String("last_date", r.last.String())
	}
	describeCounts(w, r.stats.Total)

	var terminals [mil1553.Broadcast + 1]int64
	for p, c := range r.stats.All {
		terminals[p.Address] += c.Messages
	}
	w.Counts("terminals", terminals[:])

	r.traffic(w, "by_bus", func(p ch10.Path) ch10.Path { return ch10.Path{Channel: p.Channel, BusB: p.BusB} }, func(p ch10.Path) {
		w.String("bus", busName(p.BusB))
	})
	r.traffic(w, "by_terminal", func(p ch10.Path) ch10.Path { return ch10.Path{Channel: p.Channel, Address: p.Address} }, func(p ch10.Path) {
		w.Uint("terminal", uint64(p.Address))
	})
	r.traffic(w, "by_subaddress", func(p ch10.Path) ch10.Path { p.BusB = false; return p }, func(p ch10.Path) {
		w.Uint("terminal", uint64(p.Address))
		w.Uint("subaddress", uint64(p.Subaddress))
		w.Bool("transmit", p.Transmit)
	})
}

// traffic lists the counts of the paths as group merges them.
func (r *reader) traffic(w *report.Writer, key string, group func(ch10.Path) ch10.Path, describe func(ch10.Path)) {
	w.List(key)
	for p, c := range r.stats.By(group) {
		w.Item()
		w.Uint("channel", uint64(p.Channel))
		describe(p)
		describeCounts(w, c)
		w.Close()
	}
	w.Close()
}

func describeCounts(w *report.Writer, c ch10.Counts) {
	w.Int("messages", c.Messages)
	w.Int("words", c.Words)
	w.Int("errors", c.Errors)
	w.Int("timeouts", c.Timeouts)
	w.Int("irregular", c.Irregular)
}
