package packetcli

import (
	"flag"
	"fmt"
	"io"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
)

// Packets returns the format of bare space packets.
func Packets() cli.Format {
	return cli.Format{
		Name:         "packets",
		About:        "CCSDS space packets, back to back",
		HoldsPackets: true,
		Open:         openPackets,
		Spell:        spell,
	}
}

func openPackets(t cli.Task, fs *flag.FlagSet) cli.Reader {
	r := new(packetsReader)
	r.Flags(t, fs)
	fs.BoolVar(&r.Config.CRC, "crc", false, "check the CRC that ends each packet")
	fs.BoolVar(&r.Config.CRCData, "crc-data", false, "check a CRC that ends each packet and covers its data field alone")
	if t == cli.TaskDecode {
		fs.BoolVar(&r.join, "join", false, "join segments, and print groups in place of packets")
	}
	return r
}

type packetsReader struct {
	Stream
	join   bool
	groups ccsds.Reassembler
}

func (r *packetsReader) Read(j *cli.Job, in io.Reader) error {
	switch {
	case j.Task != cli.TaskDecode:
		r.Scan(j, in, nil)
	case r.join:
		r.Scan(j, in, func(p ccsds.Packet) {
			if r.Err == nil {
				r.groups.Add(p, r.printGroup(j))
			}
		})
	default:
		r.Scan(j, in, func(p ccsds.Packet) {
			r.inspect(j, p)
			w := r.Record(j, "packet", p)
			r.describeData(w, p.Data())
			w.End()
		})
	}
	return nil
}

func (r *packetsReader) Finish(j *cli.Job) error {
	r.groups.Flush(r.printGroup(j))
	if t := r.stats.Total(); j.Task == cli.TaskExtract && t.Gaps > 0 {
		j.Note("gaps in the sequence counts: %d; packets missing: %d", t.Gaps, t.Missing)
	}
	if r.Config.CRC && r.Config.CRCData {
		j.Note("-crc does not apply beside -crc-data")
	}
	r.noteSelection(j)
	return nil
}

// printGroup places a group at the packet that ended it.
func (r *packetsReader) printGroup(j *cli.Job) func(ccsds.Group, error) {
	return func(g ccsds.Group, err error) {
		w := j.Record("group", r.scanner.Offset())
		w.Uint("apid", uint64(g.Header.APID))
		w.Uint("count", uint64(g.Header.Count))
		w.Int("segments", int64(g.Segments))
		if err != nil {
			w.String("fault", err.Error())
		}
		w.Bytes("data", g.Data)
		w.End()
		if err != nil {
			j.Fault(tmtc.Fault{Err: fmt.Errorf("APID %v: %w", g.Header.APID, err), Offset: r.scanner.Offset()})
		}
	}
}

func (r *packetsReader) Sample() (b []byte, err error) {
	for i, h := range []ccsds.Header{
		{APID: 100, Count: ccsds.MaxCount},
		{APID: 200, Count: 7, Segment: ccsds.First},
		{APID: 100, Count: 0},
		{APID: 200, Count: 8, Segment: ccsds.Last},
		{APID: ccsds.IdleAPID},
		{APID: 100, Count: 3},
	} {
		p, err := r.Config.Append(nil, h, []byte{0xCA, 0xFE, 0, byte(i)})
		if err != nil {
			return nil, err
		}
		b = r.WithPrefix(b, p)
	}
	return b, nil
}
