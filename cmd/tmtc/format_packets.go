package main

import (
	"flag"
	"fmt"
	"io"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
)

func init() {
	registerFormat(format{
		name:         "packets",
		about:        "CCSDS space packets, back to back",
		holdsPackets: true,
		open: func(t task, fs *flag.FlagSet) reader {
			r := new(packetsReader)
			r.flags(t, fs)
			fs.BoolVar(&r.config.CRC, "crc", false, "check the CRC that ends each packet")
			if t == taskDecode {
				fs.BoolVar(&r.join, "join", false, "join segments, and print groups in place of packets")
			}
			return r
		},
	})
}

type packetsReader struct {
	packetStream
	join   bool
	groups ccsds.Reassembler
}

func (r *packetsReader) read(j *job, in io.Reader) error {
	switch {
	case j.task != taskDecode:
		r.scan(j, in, nil)
	case r.join:
		r.scan(j, in, func(p ccsds.Packet) {
			if r.err == nil {
				r.groups.Add(p, r.printGroup(j))
			}
		})
	default:
		r.scan(j, in, func(p ccsds.Packet) {
			w := r.record(j, "packet", p)
			w.Bytes("data", p.Data())
			w.End()
		})
	}
	return nil
}

func (r *packetsReader) finish(j *job) error {
	r.groups.Flush(r.printGroup(j))
	if j.task == taskExtract && r.gaps > 0 {
		j.note("gaps in the sequence counts: %d", r.gaps)
	}
	return nil
}

// printGroup places a group at the packet that ended it.
func (r *packetsReader) printGroup(j *job) func(ccsds.Group, error) {
	return func(g ccsds.Group, err error) {
		w := j.record("group", r.scanner.Offset())
		w.Uint("apid", uint64(g.Header.APID))
		w.Uint("count", uint64(g.Header.Count))
		w.Int("segments", int64(g.Segments))
		if err != nil {
			w.String("fault", err.Error())
		}
		w.Bytes("data", g.Data)
		w.End()
		if err != nil {
			j.fault(tmtc.Fault{Err: fmt.Errorf("APID %v: %w", g.Header.APID, err), Offset: r.scanner.Offset()})
		}
	}
}

func (r *packetsReader) sample() (b []byte, err error) {
	for i, h := range []ccsds.Header{
		{APID: 100, Count: ccsds.MaxCount},
		{APID: 200, Count: 7, Segment: ccsds.First},
		{APID: 100, Count: 0},
		{APID: 200, Count: 8, Segment: ccsds.Last},
		{APID: ccsds.IdleAPID},
		{APID: 100, Count: 3},
	} {
		p, err := r.config.Append(nil, h, []byte{0xCA, 0xFE, 0, byte(i)})
		if err != nil {
			return nil, err
		}
		b = r.withPrefix(b, p)
	}
	return b, nil
}
