package dbcli

import (
	"errors"
	"flag"
	"strings"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/packetcli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
	"github.com/tmtc/tmtc/mdb"
)

// A streamReader is the reader of a format that embeds [packetcli.Stream].
type streamReader interface {
	cli.Speller
	cli.Reader
	cli.Finisher
	PacketStream() *packetcli.Stream
}

// With returns f, a format of bare space packets, with -db for decode and stats.
func With(f cli.Format) cli.Format {
	open := f.Open
	f.Help += "With -db, decode and stats read each packet by a mission database.\n" + pathHelp
	f.Open = func(t cli.Task, fs *flag.FlagSet) cli.Reader {
		if t == cli.TaskExtract {
			return open(t, fs)
		}
		r := &packetReader{streamReader: open(t, fs).(streamReader), task: t, flagSet: fs}
		r.flags(fs)
		return r
	}
	return f
}

type packetReader struct {
	streamReader
	decoder
	task    cli.Task
	flagSet *flag.FlagSet

	anyTable *mdb.Database // the table that takes every packet, if there is one
	unknown  apidSet       // of packets that no container fits
	tabled   apidSet       // of those that anyTable has read
}

type apidSet [ccsds.IdleAPID + 1]bool

func (s *apidSet) list() (names []string) {
	for apid, in := range s {
		if in {
			names = append(names, ccsds.APID(apid).String())
		}
	}
	if shown := 12; len(names) > shown {
		return append(names[:shown], "and more")
	}
	return names
}

func (r *packetReader) Start(j *cli.Job) error {
	switch join := r.flagSet.Lookup("join"); {
	case len(r.paths) == 0 && len(r.given)+len(r.roots)+len(r.settings) > 0:
		return errors.New("a flag that was given is for a database; name one with -db")
	case len(r.paths) > 0 && join != nil && join.Value.String() == "true":
		return errors.New("give -db or -join, not both: a database describes single packets")
	}
	if err := r.streamReader.Start(j); err != nil || len(r.paths) == 0 {
		return err
	}
	s := r.PacketStream()
	s.Inspector, r.mib.CRC = r, s.Config.CRC && !s.Config.CRCData
	if err := r.start(j.Env); err != nil {
		return err
	}
	for _, d := range r.databases {
		if d.takesAll() {
			r.anyTable = d.Database
		}
	}
	return nil
}

// Inspect implements [packetcli.Inspector].
func (r *packetReader) Inspect(p ccsds.Packet, known error) error {
	err := r.decode(p.Bytes())
	tabled := r.anyTable != nil && r.record.Database() == r.anyTable
	switch {
	case p.Idle() && (tabled || r.outcome != decoded):
		r.outcome = unrecognized // but not worth a count
		return nil
	case known != nil && r.outcome == decoded:
		r.outcome = malformed
	case r.outcome == unrecognized:
		r.unknown[p.APID()] = true
	case tabled:
		r.tabled[p.APID()] = true
	}
	r.count(r.task)
	return err
}

func (r *packetReader) Summary(w *report.Writer) {
	if r.streamReader.Summary(w); r.databases != nil {
		r.summarize(w)
	}
}

func (r *packetReader) Finish(j *cli.Job) error {
	if n := r.counts[unrecognized]; n > 0 {
		j.Note("packets that no container fits: %d, with APID %s", n, strings.Join(r.unknown.list(), ", "))
	}
	r.noteRoots(j.Env)
	if apids := r.tabled.list(); len(apids) > 1 {
		j.Note("one table has read the packets of APID %s; to pair it with one, give -db APID=PATH", strings.Join(apids, ", "))
	}
	return r.streamReader.Finish(j)
}

func (r *packetReader) Sample() (b []byte, err error) {
	if r.databases == nil {
		return r.streamReader.Sample()
	}
	s := r.PacketStream()
	packets, err := samplePackets(s.Config)
	for _, p := range packets {
		b = s.WithPrefix(b, p)
	}
	return b, err
}
