// Package packetcli is the command's part for space packets and PUS. Other
// formats that are made of packets build on its [Stream] and [Tally].
package packetcli

import (
	"errors"
	"flag"
	"io"
	"slices"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
)

// A Stream is the part of a reader that every format made of bare space
// packets shares: their flags, scanning, counts and header fields.
type Stream struct {
	Config ccsds.Config

	// TelemetryGapsOnly leaves telecommands out of the search for gaps in the
	// sequence counts.
	TelemetryGapsOnly bool

	// Err is what has been found wrong with the packet being visited.
	Err error

	// Inspector, if set, reads the inside of each packet. A visitor must call
	// inspect itself.
	Inspector Inspector

	selected      cli.APIDList
	scanner       *ccsds.Scanner
	before, after ccsds.Tally // of the APID being visited, around its packet

	stats        ccsds.Stats
	telemetry    *ccsds.Stats // for TelemetryGapsOnly
	crcBad, fill int64
	cut, pieces  int64 // records that end inside a packet, and all records
	cutBytes     int64
	size         int64 // of all that was scanned
	doubted      bool  // the output has been called implausible
}

// Flags declares the flags for finding packets. The format adds -crc, if it
// leaves the choice open.
func (s *Stream) Flags(t cli.Task, fs *flag.FlagSet) {
	c := &s.Config
	fs.IntVar(&c.Prefix, "prefix", 0, "skip this many `bytes` before each packet")
	fs.IntVar(&c.Trailer, "trailer", 0, "skip this many `bytes` after each packet")
	fs.BoolVar(&c.Resync, "resync", false, "search for the next packet after damage")
	fs.BoolVar(&c.Strict, "strict", false, "take a packet version other than 0 for a fault")
	fs.IntVar(&c.MaxLen, "max-length", c.MaxLen, "take a packet of more than this many `bytes` for a fault")
	fs.Var((*cli.APIDList)(&c.APIDs), "known", "take any but these `APIDs` for a fault; guides -resync")
	if t == cli.TaskDecode {
		fs.Var(&s.selected, "apid", "print only these `APIDs`, separated by commas")
	}
}

// Start checks the flags, once they are parsed.
func (s *Stream) Start(*cli.Job) error {
	s.scanner = ccsds.NewScanner(nil, s.Config)
	if s.TelemetryGapsOnly {
		s.telemetry = new(ccsds.Stats)
	}
	return s.Config.Check()
}

// Scan reads in, reports its faults, and counts and extracts its packets. It
// calls visit, unless that is nil, with each selected packet whose bounds are
// sure; s.Err then tells whether the packet has already been found faulty.
func (s *Stream) Scan(j *cli.Job, in io.Reader, visit func(p ccsds.Packet)) {
	for range j.Pieces(s.scanner, in) {
		s.pieces++
		s.scanPiece(j, visit)
	}
	s.size += s.scanner.Offset()
	s.doubt(j)
}

func (s *Stream) scanPiece(j *cli.Job, visit func(p ccsds.Packet)) {
	if j.Task == cli.TaskStats && visit == nil && s.Inspector == nil && !s.TelemetryGapsOnly {
		s.scanner.Count(&s.stats, func(f tmtc.Fault) { s.report(j, f) })
		return
	}
	plain := j.Task != cli.TaskDecode && !s.TelemetryGapsOnly
	for p, err := range s.scanner.All {
		if err != nil {
			s.report(j, s.scanner.Fault())
		}
		if p.Bytes() == nil {
			continue
		}
		if plain {
			s.stats.Add(p)
		} else {
			s.count(j, p)
		}
		s.Err = err
		if visit != nil && s.selected.Selects(p.APID()) {
			visit(p)
		} else if visit == nil {
			s.inspect(j, p)
		}
		if s.Err == nil {
			j.Packet(p)
		}
	}
}

// count counts p, and notes what that changes.
func (s *Stream) count(j *cli.Job, p ccsds.Packet) {
	stats := s.ordered()
	if s.TelemetryGapsOnly {
		s.stats.Add(p)
	}
	if j.Task == cli.TaskDecode {
		s.before = stats.APID(p.APID())
	}
	if !s.TelemetryGapsOnly || p.Type() == ccsds.Telemetry {
		stats.Add(p)
	}
	if j.Task == cli.TaskDecode {
		s.after = stats.APID(p.APID())
	}
}

// ordered returns the counts of the packets whose order matters.
func (s *Stream) ordered() *ccsds.Stats {
	if s.TelemetryGapsOnly {
		return s.telemetry
	}
	return &s.stats
}

// doubt says so, once, if what has been read is unlikely to be what was sent.
func (s *Stream) doubt(j *cli.Job) {
	const longCut = 1 << 14 // lengths that noise gives are mostly longer, and real ones seldom
	checked := (s.Config.CRC || s.Config.CRCData) && s.crcBad == 0
	switch {
	case s.doubted || j.ReadFailed():
		return
	case s.fill > 0 && s.stats.Total().Packets == 0:
		j.Note("%s: there is only zero fill, and no packet", j.InputName())
	case j.HasRecords() && s.cut > 1 && 2*s.cut > s.pieces:
		j.Note("%s: most records end inside a packet, so they may not hold whole packets", j.InputName())
	case !checked && (!s.stats.Plausible(s.size) || s.cutBytes > longCut && 3*s.cutBytes > s.size):
		j.Note("%s: these do not look like real packets, so do not trust them", j.InputName())
	default:
		return
	}
	s.doubted = true
	j.Doubt()
}

// Record starts the description of the packet being visited.
func (s *Stream) Record(j *cli.Job, kind string, p ccsds.Packet) *report.Writer {
	w := j.Record(kind, s.scanner.Offset())
	DescribePacket(w, p)
	describeOrder(w, s.before, s.after)
	if s.Err != nil {
		w.String("fault", s.Err.Error())
	}
	if s.Config.Prefix > 0 {
		w.Bytes("prefix", s.scanner.Prefix())
	}
	if s.Config.Trailer > 0 {
		w.Bytes("trailer", s.scanner.Trailer())
	}
	return w
}

// Transcribe gives the packet being visited to the plan of decode -plan, unless
// it has already been reported as faulty.
func (s *Stream) Transcribe(j *cli.Job, p ccsds.Packet) {
	if s.Err == nil {
		j.Transcribe(s.scanner.Offset(), p.Bytes())
	}
}

// Refuse reports what a format finds wrong inside the packet being visited,
// unless that is nothing or the packet is already known to be faulty. A refused
// packet is not extracted.
func (s *Stream) Refuse(j *cli.Job, p ccsds.Packet, f tmtc.Fault) {
	if f.Err != nil && s.Err == nil {
		s.Err, f.Offset, f.Len = f.Err, s.scanner.Offset(), int64(s.Config.Prefix+len(p.Bytes())+s.Config.Trailer)
		s.report(j, f)
	}
}

func (s *Stream) report(j *cli.Job, f tmtc.Fault) {
	switch {
	case f.Err == ccsds.ErrFill:
		s.fill += f.Len
		return
	case errors.Is(f.Err, tmtc.ErrChecksum):
		s.crcBad++
	case errors.Is(f.Err, tmtc.ErrShort):
		s.cut++
		s.cutBytes += f.Len
	}
	j.Fault(f)
}

// Summary writes the counts of packets and gaps.
func (s *Stream) Summary(w *report.Writer) {
	total := s.stats.Total()
	w.Int("packets", total.Packets)
	w.Group("apids")
	for apid, t := range s.stats.All {
		w.Int(apid.String(), t.Packets)
	}
	w.Close()
	order := s.ordered().Total()
	w.Int("gaps", order.Gaps)
	w.Int("missing", order.Missing)
	w.Int("reordered", order.Reordered)
	w.Int("repeated", order.Repeated)
	w.Int("resets", order.Resets)
	w.Int("fill_bytes", s.fill)
	w.Int("odd_versions", total.OddVersions)
	if s.Config.CRC || s.Config.CRCData {
		w.Int("crc_bad", s.crcBad)
	}
}

// WithPrefix appends packet to a sample, with the prefix and trailer that the flags ask for.
func (s *Stream) WithPrefix(sample, packet []byte) []byte {
	return slices.Concat(sample, make([]byte, s.Config.Prefix), packet, make([]byte, s.Config.Trailer))
}

// noteSelection says so if -apid has left nothing to print.
func (s *Stream) noteSelection(j *cli.Job) {
	for apid := range s.stats.All {
		if s.selected.Selects(apid) {
			return
		}
	}
	if len(s.selected) > 0 {
		j.Note("no packet has an APID that -apid names")
	}
}
