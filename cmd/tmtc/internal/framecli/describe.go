package framecli

import (
	"github.com/tmtc/tmtc/ccsds/downlink"
	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/packetcli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
)

// describeFrame writes a frame's fields, and opens the list of its packets.
func describeFrame(w *report.Writer, received downlink.Frame, err error) {
	u, f := received.CADU, received.Fields
	mark := func(key string, set bool) {
		if set || w.JSON() {
			w.Bool(key, set)
		}
	}
	present := func(key string, b []byte) {
		if len(b) > 0 {
			w.Bytes(key, b)
		}
	}
	h, x := f.Header(), f.Extras()
	w.String("version", h.Version.String())
	w.Uint("scid", uint64(h.SCID))
	w.Uint("vcid", uint64(h.VCID))
	w.Uint("count", h.LongCount())
	switch h.Version {
	case frame.TM:
		w.Uint("master_count", uint64(h.MasterCount))
		mark("sync", h.Sync)
	case frame.AOS:
		mark("replay", h.Replay)
	default:
		describeUSLP(w, h.USLP)
		mark("destination", h.USLP.Destination)
		mark("truncated", h.USLP.Truncated)
	}
	if h.CycleUsed {
		w.Uint("cycle", uint64(h.Cycle))
	}
	if w.JSON() || h.USLP.Rule.HasPointer() {
		w.Uint("pointer", uint64(h.Pointer))
	}
	if n, ok := f.Bits(); ok {
		w.Int("bits", int64(n))
	}
	mark("idle", f.Idle())
	w.Rare("missing", received.Skipped)
	mark("inverted", u.Inverted)
	w.Rare("shift", int64(u.Shift))
	if err != nil {
		w.String("fault", err.Error())
	} else {
		w.Rare("corrected", int64(u.Corrected))
	}
	present("prefix", u.Prefix)
	present("secondary", x.Secondary)
	present("insert", x.Insert)
	present("security_header", x.SecurityHeader)
	present("security_trailer", x.SecurityTrailer)
	present("ocf", x.OCF)
	present("trailer", u.Trailer)
	present("unit", received.Unit)
	if w.JSON() {
		w.Bytes("data", f.Data())
	}
	if c, ok := f.CLCW(); ok {
		w.Line("clcw")
		w.Uint("vcid", uint64(c.VCID))
		w.Uint("report", uint64(c.Report))
		w.Uint("farm_b", uint64(c.FARMB))
		w.Uint("cop", uint64(c.COP))
		w.Rare("status", int64(c.Status))
		mark("no_rf", c.NoRF)
		mark("no_bit_lock", c.NoBitLock)
		mark("lockout", c.Lockout)
		mark("wait", c.Wait)
		mark("retransmit", c.Retransmit)
		w.Close()
	}
	w.List("packets")
}

// DescribeUnit writes one item of a frame's list of packets.
func DescribeUnit(w *report.Writer, p frame.Unit, err error) {
	w.Item()
	if h := p.Encap.Header(); p.IsEncap() {
		w.String("encapsulation", h.Protocol.String())
		w.Int("length", int64(len(p.Bytes())))
		w.Rare("user", int64(h.User))
		w.Rare("extension", int64(h.Extension))
	} else {
		packetcli.DescribePacket(w, p.Space)
	}
	if err != nil {
		w.String("fault", err.Error())
	}
	w.Close()
}
