package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/pus"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
	"github.com/tmtc/tmtc/hifitc"
	"github.com/tmtc/tmtc/hifitc/eeprom"
	"github.com/tmtc/tmtc/internal/args"
)

func init() {
	registerFormat(format{
		name:         "hifi",
		about:        "Herschel HIFI's telecommands and reports, or an EEPROM image",
		help:         "Packets of other units are shown but not decoded. Most commands get their names from -table.\n",
		holdsPackets: true,
		open: func(t task, fs *flag.FlagSet) reader {
			r := &hifiReader{names: map[string]int64{}}
			r.config = ccsds.Config{CRC: true, ExemptBare: true}
			r.flags(t, fs)
			r.settings.flags(fs)
			if t != taskExtract {
				fs.BoolVar(&r.image, "eeprom", false, "read an EEPROM image, not packets")
				hifiPageFlags(fs, &r.settings.pages)
			}
			return r
		},
	})
}

// hifiSettings is the flags that reading and encoding share.
type hifiSettings struct {
	table    string
	commands hifitc.Config
	pages    eeprom.Config
}

func (s *hifiSettings) flags(fs *flag.FlagSet) {
	fs.StringVar(&s.table, "table", "", "take the numbers that are not public from this CSV `file`")
	fs.BoolVar(&s.commands.WideCount, "wide-count", false, "assume that dumps and checks count words in 32 bits, not 16")
	hifiNumberFlag(fs, "word-len", "the size in `bytes` of a word of the LCU's memory, or of an unnamed one", 8, &s.commands.WordLen)
}

func hifiNumberFlag[T uint8 | uint16 | uint32](fs *flag.FlagSet, name, usage string, bits int, field *T) {
	fs.Func(name, usage, func(s string) error {
		v, err := args.ParseUint(s, bits)
		*field = T(v)
		return err
	})
}

// load reads the table and checks the settings.
func (s *hifiSettings) load(e *env) error {
	if s.table != "" {
		in, name, err := e.open(s.table)
		if err != nil {
			return err
		}
		defer in.Close()
		if s.commands.Table, err = hifitc.ReadTable(in); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	return errors.Join(s.commands.Check(), s.pages.Check())
}

type hifiReader struct {
	packetStream
	pusTally
	settings hifiSettings

	names map[string]int64 // of commands and of kinds of report

	// Commands share an APID with reports, and their counts are not to be checked,
	// so gaps are looked for in telemetry alone.
	telemetry     ccsds.Tracker
	telemetryGaps int64

	image  bool
	images hifiImages
}

func (r *hifiReader) start(j *job) error {
	return errors.Join(r.settings.load(j.env), r.packetStream.start(j))
}

func (r *hifiReader) read(j *job, in io.Reader) error {
	if r.image {
		r.images.read(j, r.settings.pages, in)
		return nil
	}
	r.scan(j, in, func(p ccsds.Packet) {
		if r.gapped = false; p.Type() == ccsds.Telemetry {
			if r.gap, r.gapped = r.telemetry.Add(p); r.gapped {
				r.telemetryGaps++
			}
		}
		switch apid := p.APID(); {
		case apid < hifitc.ReportAPID || apid > hifitc.MaxAPID:
			if j.task == taskDecode {
				w := r.record(j, "packet", p)
				w.Bytes("data", p.Data())
				w.End()
			}
		case p.Type() == ccsds.Telecommand:
			r.readCommand(j, p)
		default:
			r.readReport(j, p)
		}
	})
	return nil
}

// count reports err, unless the scanner has found the packet faulty already, and counts a sound packet's name.
func (r *hifiReader) count(j *job, p ccsds.Packet, name string, err error) {
	r.refuse(j, p, tmtc.Fault{Err: err})
	if r.err == nil {
		r.names[name]++
	}
}

func (r *hifiReader) readCommand(j *job, p ccsds.Packet) {
	t, _, err := r.settings.commands.ParseCommand(p.Bytes())
	name := "unnamed"
	if t.Op != 0 {
		name = t.Op.String()
	}
	r.count(j, p, name, err)
	r.tally(t.Packet, pus.Report{}, r.err == nil)
	if j.task != taskDecode {
		return
	}
	w := r.record(j, "command", p)
	defer w.End()
	if t.Packet.Version() == 0 {
		w.Bytes("data", t.Packet.Data())
		return
	}
	service, subtype := t.Packet.Service()
	hifiDescribeName(w, name, service, subtype)
	w.Uint("source", uint64(t.Header.Source))
	w.Uint("source_count", uint64(t.Header.Count))
	w.String("ack", t.Header.Ack.String())
	switch {
	case err != nil && t.Data == nil:
		t.Data = t.Packet.Data()
	case service == 8 && subtype == 4:
		hifiDescribeFunction(w, t.Function)
	case service == 6 && t.Op != 0:
		hifiDescribeRange(w, t.Range)
	}
	w.Bytes("data", t.Data)
	if values := slices.Collect(t.Args); len(values) > 0 {
		w.Line("args")
		for _, a := range values {
			w.Hex(a.Name, a.Value, 1) // a table's names are letters, digits and underscores
		}
	}
}

func (r *hifiReader) readReport(j *job, p ccsds.Packet) {
	m, _, err := r.settings.commands.ParseReport(p.Bytes())
	r.count(j, p, m.Kind.String(), err)
	v, verifies := m.Verification()
	envelope := pus.Herschel()
	envelope.TM.Checksum = pus.Unchecked // it has been checked
	whole, _, _ := envelope.Parse(p.Bytes())
	answered := r.tally(whole, v, r.err == nil)
	if j.task != taskDecode {
		return
	}
	w := r.record(j, "report", p)
	defer w.End()
	if whole.Version() == 0 {
		w.Bytes("data", m.Data)
		return
	}
	service, subtype := m.Kind.Service()
	hifiDescribeName(w, m.Kind.String(), service, subtype)
	w.Uint("seconds", uint64(m.Time.Seconds))
	w.Uint("fraction", uint64(m.Time.Fraction))
	w.Bool("synchronized", m.Time.Synchronized())
	switch k := m.Kind; {
	case err != nil && len(m.Data) == len(whole.Data()): // the kind's fields could not be read
	case verifies:
		pusDescribeReport(w, v, answered)
		if v.Stage == pus.AckProgress {
			w.Uint("step", uint64(m.Step))
		}
		if v.Failed {
			w.Uint("code", uint64(m.Code))
		}
		if k == hifitc.AcceptanceFailed && m.Code <= hifitc.BadData {
			w.String("reason", m.Code.String())
		}
	case k == hifitc.EventInformation || k == hifitc.EventException || k == hifitc.EventAlarm:
		w.Hex("event", uint64(m.Event.ID), 4)
		w.Hex("sid", uint64(m.SID), 4)
		w.String("event_params", fmt.Sprintf("%016x", m.Event.Params))
		w.Uint("event_counter", uint64(m.Event.Counter))
	case k == hifitc.Housekeeping || k == hifitc.Diagnostic || k > hifitc.Science && k <= hifitc.Science+4:
		w.Hex("sid", uint64(m.SID), 4)
	case k == hifitc.MemoryDump || k == hifitc.MemoryCheck:
		hifiDescribeRange(w, m.Range)
		w.Hex("crc", uint64(m.CRC), 4)
	case k == hifitc.FunctionStatus:
		hifiDescribeFunction(w, m.Function)
	}
	w.Bytes("data", m.Data)
}

func hifiDescribeName(w *report.Writer, name string, service, subtype uint8) {
	w.String("name", name)
	w.Uint("service", uint64(service))
	w.Uint("subtype", uint64(subtype))
}

func hifiDescribeFunction(w *report.Writer, f hifitc.Function) {
	w.Uint("function", uint64(f.ID))
	w.Uint("activity", uint64(f.Activity))
	w.Hex("sid", uint64(f.SID), 4)
}

func hifiDescribeRange(w *report.Writer, r hifitc.Range) {
	w.String("memory", r.Memory.String())
	w.Hex("start", uint64(r.Address), 6)
	w.Uint("words", uint64(r.Count))
}

func (r *hifiReader) summary(w *report.Writer) {
	if r.image {
		r.images.summary(w)
		return
	}
	r.gaps = r.telemetryGaps
	r.packetStream.summary(w)
	r.pusTally.summary(w, true)
	w.Group("names")
	for _, name := range slices.Sorted(maps.Keys(r.names)) {
		w.Int(name, r.names[name])
	}
	w.Close()
}

func (r *hifiReader) sample() (b []byte, err error) {
	if r.image {
		return hifiSampleImage(r.settings.pages)
	}
	c, h := r.settings.commands, hifitc.Header{Count: 5, Ack: pus.AckAcceptance}
	c.Table = nil
	add := func(p []byte, bad error) {
		b, err = r.withPrefix(b, p), errors.Join(err, bad)
	}
	area := hifitc.Range{Memory: hifitc.PRAM, Address: 0x43fff, Count: 0x11a7}
	add(c.Append(nil, h, hifitc.OpSetOBSID, hifitc.Arg{Name: "bbid", Value: 1}, hifitc.Arg{Name: "obsid", Value: 0x12345678}))
	add(c.AppendCheck(nil, h.Next(), area))
	for i, m := range []hifitc.Report{
		{Kind: hifitc.Accepted, Request: 0x1c00c005},
		{Kind: hifitc.Accepted, Request: 0x1c00c006},
		{Kind: hifitc.MemoryCheck, Range: area, CRC: 0x4987},
		{Kind: hifitc.Housekeeping, SID: hifitc.EssentialSID, Data: []byte{0xca, 0xfe}},
	} {
		m.APID, m.Count, m.Time.Seconds = hifitc.ReportAPID, ccsds.Count(i), 1_600_000_000
		add(c.AppendReport(nil, m))
	}
	return b, err
}
