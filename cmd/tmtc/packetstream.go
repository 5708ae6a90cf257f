package main

import (
	"errors"
	"flag"
	"io"
	"reflect"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
	"github.com/tmtc/tmtc/internal/scan"
)

// A packetStream is the part of a reader that every format made of bare space
// packets shares: their flags, scanning, counts and header fields.
type packetStream struct {
	config   ccsds.Config
	selected apidList
	scanner  *ccsds.Scanner
	tracker  ccsds.Tracker

	// Of the packet being visited.
	gap    ccsds.Gap
	gapped bool
	err    error

	apids                  [ccsds.IdleAPID + 1]int64
	gaps, versions, crcBad int64
}

// flags declares the flags for finding packets. The format adds -crc, if it
// leaves the choice open.
func (s *packetStream) flags(t task, fs *flag.FlagSet) {
	c := &s.config
	fs.IntVar(&c.Prefix, "prefix", 0, "skip this many `bytes` before each packet")
	fs.BoolVar(&c.Resync, "resync", false, "search for the next packet after damage")
	fs.BoolVar(&c.Strict, "strict", false, "take a packet version other than 0 for a fault")
	fs.IntVar(&c.MaxLen, "max-length", c.MaxLen, "take a packet of more than this many `bytes` for a fault")
	fs.Var((*apidList)(&c.APIDs), "known", "take any but these `APIDs` for a fault; guides -resync")
	if t == taskDecode {
		fs.Var(&s.selected, "apid", "print only these `APIDs`, separated by commas")
	}
}

func (s *packetStream) start(*job) error {
	s.scanner = ccsds.NewScanner(nil, s.config)
	return s.config.Check()
}

// scan reads in, reports its faults, and counts and extracts its packets. It
// calls visit, unless that is nil, with each selected packet whose bounds are
// sure; s.err then tells whether the packet has already been found faulty.
func (s *packetStream) scan(j *job, in io.Reader, visit func(p ccsds.Packet)) {
	// The zero Config checks nothing, whatever options it gains.
	onlyCount := j.task == taskStats && visit == nil && reflect.ValueOf(s.config).IsZero()
	s.scanner.Reset(in)
	for p, err := range s.scanner.All {
		if err != nil {
			s.report(j, s.scanner.Fault())
		}
		if p.Bytes() == nil {
			continue
		}
		s.gap, s.gapped = s.count(p)
		s.err = err
		if visit != nil && s.selected.selects(p.APID()) {
			visit(p)
		}
		if s.err == nil {
			j.packet(p)
		}
		if onlyCount {
			buffer := (*scan.Buffer)(&s.scanner.Input)
			buffer.Take(s.countAll(buffer.Ready()))
		}
	}
}

func (s *packetStream) count(p ccsds.Packet) (gap ccsds.Gap, gapped bool) {
	s.apids[p.APID()]++
	if p.Version() != 0 {
		s.versions++
	}
	if gap, gapped = s.tracker.Add(p); gapped {
		s.gaps++
	}
	return gap, gapped
}

// countAll counts the whole packets in b and returns their size. With no call
// per packet it keeps up with the page cache, which the scanner does not.
func (s *packetStream) countAll(b []byte) (size int) {
	for {
		_, stride, err := ccsds.Parse(b[size:])
		if err != nil {
			return size
		}
		// Expecting the same length again lets the processor run ahead,
		// rather than wait for each length field in turn.
		for ; size <= len(b)-stride; size += stride {
			p, n, err := ccsds.Parse(b[size : size+stride])
			if err != nil || n < stride {
				break
			}
			// This is count, which is too large to be inlined.
			s.apids[p.APID()]++
			if p.Version() != 0 {
				s.versions++
			}
			if _, gapped := s.tracker.Add(p); gapped {
				s.gaps++
			}
		}
	}
}

// record starts the description of the packet being visited.
func (s *packetStream) record(j *job, kind string, p ccsds.Packet) *report.Writer {
	w := j.record(kind, s.scanner.Offset())
	describePacket(w, p)
	if s.gapped {
		describeGap(w, s.gap)
	}
	if s.err != nil {
		w.String("fault", s.err.Error())
	}
	if s.config.Prefix > 0 {
		w.Bytes("prefix", s.scanner.Prefix())
	}
	return w
}

// refuse reports what a format finds wrong inside the packet being visited,
// unless that is nothing or the packet is already known to be faulty. A refused
// packet is not extracted.
func (s *packetStream) refuse(j *job, p ccsds.Packet, f tmtc.Fault) {
	if f.Err != nil && s.err == nil {
		s.err, f.Offset, f.Len = f.Err, s.scanner.Offset(), int64(s.config.Prefix+len(p.Bytes()))
		s.report(j, f)
	}
}

func (s *packetStream) report(j *job, f tmtc.Fault) {
	j.fault(f)
	if errors.Is(f.Err, tmtc.ErrChecksum) {
		s.crcBad++
	}
}

// describeGap writes the field for the gap before a packet.
func describeGap(w *report.Writer, g ccsds.Gap) {
	if g.Got.Next() == g.Want {
		w.Bool("repeat", true)
	} else {
		w.Int("missing", int64(g.Missing()))
	}
}

// describePacket writes the fields of a packet's primary header.
func describePacket(w *report.Writer, p ccsds.Packet) {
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

func (s *packetStream) summary(w *report.Writer) {
	var total int64
	for _, n := range s.apids {
		total += n
	}
	w.Int("packets", total)
	w.Group("apids")
	for apid, n := range s.apids {
		if n > 0 {
			w.Int(ccsds.APID(apid).String(), n)
		}
	}
	w.Close()
	w.Int("gaps", s.gaps)
	w.Int("odd_versions", s.versions)
	if s.config.CRC {
		w.Int("crc_bad", s.crcBad)
	}
}

// withPrefix appends packet to a sample, behind the prefix that the flags ask for.
func (s *packetStream) withPrefix(sample, packet []byte) []byte {
	return append(append(sample, make([]byte, s.config.Prefix)...), packet...)
}
