package packetcli

import (
	"fmt"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/pus"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
)

// DescribeGap writes the field for the gap before a packet.
func DescribeGap(w *report.Writer, g ccsds.Gap) {
	switch {
	case g.Got.Next() == g.Want:
		w.Bool("repeat", true)
	case g.Missing() > int(ccsds.MaxCount)/2:
		w.Bool("reset", true)
	default:
		w.Int("missing", int64(g.Missing()))
	}
}

// describeOrder writes the field for what one packet has added to its APID's tally.
func describeOrder(w *report.Writer, before, after ccsds.Tally) {
	switch {
	case after.Missing < before.Missing-1, after.Resets < before.Resets:
		// The counts go on as they did before the last packet, which was astray.
	case after.Missing > before.Missing:
		w.Int("missing", after.Missing-before.Missing)
	case after.Reordered > before.Reordered:
		w.Bool("reordered", true)
	case after.Repeated > before.Repeated:
		w.Bool("repeat", true)
	case after.Resets > before.Resets:
		w.Bool("reset", true)
	}
}

// DescribePacket writes the fields of a packet's primary header.
func DescribePacket(w *report.Writer, p ccsds.Packet) {
	w.Uint("apid", uint64(p.APID()))
	w.Uint("count", uint64(p.Count()))
	w.String("type", p.Type().String())
	w.String("segment", p.Segment().String())
	w.Bool("secondary", p.Secondary())
	if w.JSON() || p.Version() != 0 {
		w.Uint("version", uint64(p.Version()))
	}
	w.Int("length", int64(len(p.Bytes())))
}

// DescribeReport writes the fields of a verification report, and names the
// command that it answers, if one was found.
func DescribeReport(w *report.Writer, v pus.Report, answered pus.Request) {
	if v.Routing {
		w.String("stage", "routing")
	} else {
		w.String("stage", v.Stage.String())
	}
	w.Bool("failed", v.Failed)
	w.Hex("request", uint64(v.Request), 8)
	if answered.ID != 0 {
		w.String("answers", fmt.Sprintf("%d,%d", answered.Service, answered.Subtype))
	}
}
