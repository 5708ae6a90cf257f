package framecli

import (
	"github.com/tmtc/tmtc/ccsds/coding"
	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
)

// describeFrame writes a frame's fields, and opens the list of its packets.
func describeFrame(w *report.Writer, u coding.CADU, f frame.Frame, missing int64, err error) {
	// Text leaves out what is nearly always zero.
	mark := func(key string, set bool) {
		if set || w.JSON() {
			w.Bool(key, set)
		}
	}
	number := func(key string, n int64) {
		if n != 0 || w.JSON() {
			w.Int(key, n)
		}
	}
	h, x := f.Header(), f.Extras()
	w.String("version", h.Version.String())
	w.Uint("scid", uint64(h.SCID))
	w.Uint("vcid", uint64(h.VCID))
	w.Uint("count", uint64(h.Count))
	if h.Version == frame.TM {
		w.Uint("master_count", uint64(h.MasterCount))
		mark("sync", h.Sync)
	} else {
		mark("replay", h.Replay)
	}
	if h.CycleUsed {
		w.Uint("cycle", uint64(h.Cycle))
	}
	w.Uint("pointer", uint64(h.Pointer))
	mark("idle", f.Idle())
	number("missing", missing)
	mark("inverted", u.Inverted)
	number("shift", int64(u.Shift))
	if err != nil {
		w.String("fault", err.Error())
	} else {
		number("corrected", int64(u.Corrected))
	}
	if x.Secondary != nil {
		w.Bytes("secondary", x.Secondary)
	}
	if x.Insert != nil {
		w.Bytes("insert", x.Insert)
	}
	if x.OCF != nil {
		w.Bytes("ocf", x.OCF)
	}
	if w.JSON() {
		w.Bytes("data", f.Data())
	}
	if c, ok := f.CLCW(); ok {
		w.Line("clcw")
		w.Uint("vcid", uint64(c.VCID))
		w.Uint("report", uint64(c.Report))
		w.Uint("farm_b", uint64(c.FARMB))
		w.Uint("cop", uint64(c.COP))
		number("status", int64(c.Status))
		mark("no_rf", c.NoRF)
		mark("no_bit_lock", c.NoBitLock)
		mark("lockout", c.Lockout)
		mark("wait", c.Wait)
		mark("retransmit", c.Retransmit)
		w.Close()
	}
	w.List("packets")
}
