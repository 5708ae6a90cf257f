package lampcli

import (
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/packetcli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
	"github.com/tmtc/tmtc/fsm/lamp/lampplan"
	"github.com/tmtc/tmtc/itf"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm/science"
)

func describeStamp(w *report.Writer, count ccsds.Count, t itf.Time, gap ccsds.Gap) {
	w.Uint("count", uint64(count))
	if gap.Missing() > 0 {
		packetcli.DescribeGap(w, gap)
	}
	describeTime(w, t)
}

func describeTime(w *report.Writer, t itf.Time) {
	w.Uint("seconds", uint64(t.Seconds))
	w.Hex("fraction", uint64(t.Fraction), 4)
}

func describeBlock(w *report.Writer, m lampcmd.MemoryType, address uint32, data []byte) {
	w.String("memory_type", m.String())
	w.Hex("address", uint64(address), 4)
	w.Int("length", int64(len(data)))
}

// describeArgument writes an argument as a number, and for people also its meaning.
func describeArgument(w *report.Writer, arg lampcmd.Arg, c *lampcmd.Command) {
	v, key := arg.Get(c), arg.Name()
	switch key {
	case "opcode", "start_address":
		w.Hex(key, uint64(v), 4)
	case "memory_type", "code_memory", "test_mask":
		w.Hex(key, uint64(v), 2)
	default:
		w.Uint(key, uint64(v))
	}
	if unit, ok := lampplan.Unit(arg); ok {
		w.Remark(unit.Format(uint8(v)))
	} else if key == "opcode" {
		w.Remark(c.Confirms.String())
	} else {
		for value, name := range arg.Names {
			if value == v {
				w.Remark(name)
			}
		}
	}
}

func describeFrameHeader(w *report.Writer, h science.Header) {
	w.Uint("block", uint64(h.Block))
	w.String("kind", h.Kind.String())
	w.String("side", h.Side.String())
	w.Bool("last", h.Last)
	w.Bool("hardware", h.Hardware)
}
