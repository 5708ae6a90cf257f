// Package cfdpcli is the command's part for the CCSDS File Delivery Protocol.
package cfdpcli

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/cfdp"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/packetcli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
	"github.com/tmtc/tmtc/identify"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/errs"
)

const (
	packetHeader = 6
	maxTrailer   = 4 // bytes behind a PDU that may be the packet's own checksum
)

var errNoPDU = errs.New(tmtc.ErrLength, "the packet ends before -offset, so it holds no PDU")

// Format returns the format of CFDP PDUs.
func Format() cli.Format {
	return cli.Format{
		Name:       "cfdp",
		About:      "CFDP file delivery PDUs, bare or in packets",
		HoldsFiles: true,
		Open:       open,
		Spell:      spell,
	}
}

func spell(r identify.Result) []string {
	if r.PDUOffset == 0 {
		return nil
	}
	flags := append([]string{"-packets", fmt.Sprint("-offset ", r.PDUOffset)}, packetcli.SpellStream(r)...)
	if r.Packets.CRC {
		flags = append(flags, "-crc")
	}
	return flags
}

type reader struct {
	flags       *flag.FlagSet
	packetFlags []string // those that need -packets
	inPackets   bool
	offset      int
	packets     packetcli.Stream

	listener cfdp.Listener
	tally    tally
	folder   folder
}

func open(t cli.Task, fs *flag.FlagSet) cli.Reader {
	r := &reader{flags: fs}
	fs.BoolVar(&r.inPackets, "packets", false, "read space packets that hold the PDUs")

	own := flag.NewFlagSet("", flag.ContinueOnError)
	r.packets.Flags(cli.TaskDecode, own) // as decode has them, so that -apid selects for every task
	own.Lookup("apid").Usage = "look for PDUs only in these `APIDs`, separated by commas"
	own.IntVar(&r.offset, "offset", packetHeader, "the `byte` of each packet at which its PDU starts")
	own.BoolVar(&r.packets.Config.CRC, "crc", false, "check the CRC that ends each packet")
	own.VisitAll(func(f *flag.Flag) {
		fs.Var(f.Value, f.Name, "with -packets: "+f.Usage)
		r.packetFlags = append(r.packetFlags, f.Name)
	})

	if t != cli.TaskDecode {
		fs.Func("checksum", "check files by this `type`, whatever their Metadata says: modular, crc32, crc32c or null", r.setChecksum)
		fs.IntVar(&r.listener.MaxOpen, "max-open", cfdp.DefaultMaxOpen, "wait for at most this `number` of transactions at once")
		fs.IntVar(&r.listener.MaxRanges, "max-ranges", cfdp.DefaultMaxRanges, "keep at most this `number` of separate ranges of one file")
	}
	if t == cli.TaskExtract {
		fs.StringVar(&r.folder.path, "dir", "", "write the files below this `directory`")
		fs.Uint64Var(&r.listener.MaxSize, "max-size", cfdp.DefaultMaxSize, "write at most this many `bytes` of one file")
	}
	return r
}

// checksumNames lists the supported checksums, by type.
func checksumNames() []string {
	names := make([]string, cfdp.Null+1)
	for t := range cfdp.Null + 1 {
		if t.Supported() {
			names[t] = t.String()
		}
	}
	return names
}

func (r *reader) setChecksum(s string) error {
	t, err := args.ParseChoice(s, checksumNames())
	r.listener.Checksum, r.listener.ForceChecksum = cfdp.ChecksumType(t), true
	return err
}

func (r *reader) Start(j *cli.Job) (err error) {
	r.flags.Visit(func(f *flag.Flag) {
		if !r.inPackets && slices.Contains(r.packetFlags, f.Name) {
			err = fmt.Errorf("-%s needs -packets", f.Name)
		}
	})
	l := &r.listener
	switch {
	case err != nil:
		return err
	case r.offset < packetHeader || r.offset >= ccsds.MaxLen:
		return fmt.Errorf("-offset counts from the start of the packet, and must be from %d to %d", packetHeader, ccsds.MaxLen-1)
	case j.Task == cli.TaskDecode:
	case l.MaxOpen < 1 || l.MaxRanges < 1:
		return errors.New("-max-open and -max-ranges must be at least 1")
	case j.Task == cli.TaskStats:
		l.MaxSize, l.Forget = math.MaxUint64, r.tally.add // nothing is stored
		l.Close = func(d *cfdp.Delivery) { reportDamage(j, d) }
	case r.folder.path == "":
		return errors.New("give -dir, the directory for the files")
	case l.MaxSize < 1 || l.MaxSize > math.MaxInt64:
		return errors.New("-max-size must be at least 1, and below 2^63")
	default:
		l.Write, l.Matches, l.Forget = r.folder.write, r.folder.matches, r.folder.forget
		l.Close = func(d *cfdp.Delivery) { r.deliver(j, d) }
	}
	return r.packets.Start(j)
}

func (r *reader) Read(j *cli.Job, in io.Reader) error {
	if j.Task == cli.TaskExtract {
		if err := r.folder.open(); err != nil {
			return err
		}
	}
	if r.inPackets {
		r.packets.Scan(j, in, func(p ccsds.Packet) { r.readPacket(j, p) })
		return nil
	}
	s := cfdp.NewScanner(nil)
	for range j.Pieces(s, in) {
		for p, err := range s.All {
			if err != nil {
				r.tally.bad++
				j.Fault(s.Fault())
			} else if err := r.take(j, p, func() *report.Writer { return j.Record("pdu", s.Offset()) }); err != nil {
				j.Fault(tmtc.Fault{Err: err, Offset: s.Offset(), Len: int64(len(p.Bytes()))})
			}
		}
	}
	return nil
}

// readPacket takes the PDUs of a packet. Zeros or a short trailer may follow them.
func (r *reader) readPacket(j *cli.Job, packet ccsds.Packet) {
	if packet.Idle() || r.packets.Err != nil {
		return
	}
	b := packet.Bytes()
	if r.packets.Config.CRC {
		b = b[:len(b)-2]
	}
	refuse := func(err error) { r.packets.Refuse(j, packet, tmtc.Fault{Err: err}) }
	if len(b) <= r.offset {
		r.tally.bad++
		refuse(errNoPDU)
		return
	}
	for b = b[r.offset:]; ; {
		p, n, err := cfdp.Parse(b)
		if err != nil {
			r.tally.bad++
			refuse(fmt.Errorf("APID %v: %v", packet.APID(), err)) // %v: the packet itself is whole and sound
			return
		}
		refuse(r.take(j, p, func() *report.Writer { return r.packets.Record(j, "pdu", packet) }))
		if b = b[n:]; !slices.ContainsFunc(b[:max(len(b)-maxTrailer, 0)], func(c byte) bool { return c != 0 }) {
			return
		}
	}
}

// take does the task with one PDU, and returns its fault.
func (r *reader) take(j *cli.Job, p cfdp.PDU, record func() *report.Writer) error {
	r.tally.kinds[p.Kind()]++
	if j.Task == cli.TaskDecode {
		w := record()
		describe(w, p)
		w.End()
		return nil
	}
	if err := r.listener.Add(p); err != nil {
		r.tally.refused++
		return fmt.Errorf("transaction %v: %w", p.Transaction(), err)
	}
	return nil
}

func (r *reader) Finish(j *cli.Job) error {
	r.listener.Flush()
	t := &r.tally
	switch {
	case r.inPackets && t.bad > t.pdus():
		j.Note("most packets hold no PDU, so do not trust the rest; check -offset, and choose packets with -apid")
	case t.bad > t.pdus():
		j.Note("there are more faults than PDUs, so do not trust those")
	case t.pdus() == 0:
		j.Note("there is no PDU")
	}
	if n := t.lacking(); n > 0 {
		j.Note("files that are not whole, or cannot be checked: %d; extract takes each for a fault", n)
	}
	return r.folder.close()
}

func (r *reader) Summary(w *report.Writer) {
	if r.inPackets {
		r.packets.Summary(w)
	}
	r.tally.summary(w)
}
