package latcli

import (
	"fmt"
	"strconv"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/timecode"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
	"github.com/tmtc/tmtc/mil1553/lat"
)

func (r *reader) print(j *cli.Job, kind string, p ccsds.Packet, fault error) {
	w := r.Record(j, kind, p)
	defer w.End()
	if c, _, _ := lat.Parse(p.Bytes()); c.Bytes() != nil {
		w.String("name", c.Opcode().String())
		w.Uint("function", uint64(c.Opcode().Function()))
	}
	if fault != nil && r.Err == nil {
		w.String("fault", fault.Error())
	}
	if d, ok := dateOf(p, r.leaps.Table); ok {
		w.String("time", d.String())
		r.leaps.Check(j.Env, d)
	}
	if r.fields {
		describeFields(w, p)
	} else {
		describeValues(w, p)
	}
}

// dateOf returns the time that p's payload starts with, if it has one.
func dateOf(p ccsds.Packet, leaps *timecode.Leaps) (timecode.Date, bool) {
	c, _, _ := lat.Parse(p.Bytes())
	var t lat.Time
	found := false
	for f := range lat.Fields(p) {
		switch {
		case f.Name == "seconds" && c.Opcode() != lat.OpToOStart: // there it is a duration
			t.Seconds, found = uint32(f.Raw), true
		case f.Name == "micros":
			t.Micros = uint32(f.Raw)
		}
	}
	d, err := t.Date(leaps)
	return d, found && err == nil
}

// describeFields lays out every bit of p.
func describeFields(w *report.Writer, p ccsds.Packet) {
	w.List("fields")
	for f := range lat.Fields(p) {
		w.Item()
		w.Int("offset", int64(f.Offset))
		if w.JSON() {
			w.Int("length", int64(f.Len))
			w.Int("bit", int64(f.Bit))
			w.Int("width", int64(f.Width))
		} else {
			w.String("bits", fmt.Sprintf("%d-%d", f.Bit, f.Bit+f.Width-1))
		}
		w.String("name", f.Name)
		w.String("raw", fmt.Sprintf("0x%0*x", (f.Width+3)/4, f.Raw)) // JSON numbers lose 64 bits
		if f.Meaning != "" {
			w.String("meaning", f.Meaning)
		}
		w.Close()
	}
}

// describeValues writes the payload's fields by name, and as bytes too if that is not all of it.
func describeValues(w *report.Writer, p ccsds.Packet) {
	start, end := ccsds.HeaderLen, len(p.Bytes())
	if c, _, _ := lat.Parse(p.Bytes()); c.Bytes() != nil {
		start, end = lat.HeaderLen, lat.HeaderLen+len(c.Data())
	}
	if start == end {
		return
	}
	w.Group("payload")
	unnamed := false
	for f := range lat.Fields(p) {
		switch {
		case f.Offset < start || f.Offset >= end:
		case f.Kind == lat.KindNumber:
			w.Uint(f.Name, f.Raw)
		case f.Kind == lat.KindFlag:
			w.Bool(f.Name, f.Raw != 0)
		case f.Kind == lat.KindName:
			w.String(f.Name, f.Meaning)
		case f.Kind == lat.KindFloat:
			// The shortest decimal of a float32 is not that of the float64 it widens to.
			v, _ := strconv.ParseFloat(strconv.FormatFloat(f.Float(), 'g', -1, f.Width), 64)
			w.Float(f.Name, v, -1, "")
		default:
			unnamed = unnamed || worthShowing(f)
		}
	}
	if unnamed {
		w.Bytes("data", p.Bytes()[start:end])
	}
}

// worthShowing reports whether a field with no known meaning calls for the raw
// bytes: it has a bit set, or it is opaque and fills whole bytes.
func worthShowing(f lat.Field) bool {
	return f.Raw != 0 || f.Kind == lat.KindOpaque && f.Width == 8*f.Len
}
