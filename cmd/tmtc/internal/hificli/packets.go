// Package hificli is the command's part for Herschel's HIFI: its packets, its
// EEPROM images, its machine and its simulator.
package hificli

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
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/packetcli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
	"github.com/tmtc/tmtc/fsm/hifi"
	"github.com/tmtc/tmtc/fsm/hifi/hifiplan"
	"github.com/tmtc/tmtc/fsm/plan"
	"github.com/tmtc/tmtc/hifitc"
	"github.com/tmtc/tmtc/identify"
	"github.com/tmtc/tmtc/internal/args"
)

// Format returns the format of HIFI's packets and EEPROM images.
func Format() cli.Format {
	return cli.Format{
		Name:         "hifi",
		About:        "Herschel HIFI's telecommands and reports, or an EEPROM image",
		Help:         "Packets of other units are shown but not decoded. Most commands get their names from -table.\n",
		HoldsPackets: true,
		Open:         openReader,
		Spell:        spell,
	}
}

func spell(r identify.Result) []string {
	if r.EEPROM {
		return []string{"-eeprom"}
	}
	return packetcli.SpellStream(r)
}

func openReader(t cli.Task, fs *flag.FlagSet) cli.Reader {
	r := &reader{names: map[string]int64{}}
	r.Config = ccsds.Config{CRC: true, ExemptBare: true}
	// Commands share an APID with reports, and their counts are not to be checked.
	r.TelemetryGapsOnly = true
	r.Flags(t, fs)
	r.settings.flags(fs)
	if t != cli.TaskExtract {
		fs.BoolVar(&r.image, "eeprom", false, "read an EEPROM image, not packets")
		pageFlags(fs, &r.settings.pages)
	}
	if t == cli.TaskDecode {
		fs.Func("start", "with -plan, assume that the recording begins in this `mode` (default intermediate, or rescue if its first command is for the boot software)", func(s string) error {
			i, err := args.ParseChoice(s, startNames())
			r.start = startModes[i]
			return err
		})
		fs.BoolVar(&r.machine.RestartKeepsNotices, "restart-keeps-notices", false, "with -plan, write the plan for a run with this flag")
	}
	return r
}

type reader struct {
	packetcli.Stream
	packetcli.Tally
	settings settings

	names map[string]int64 // of commands and of kinds of report

	image  bool
	images imageReader

	start   hifi.Mode // of a plan
	machine hifi.Config
}

func (r *reader) Start(j *cli.Job) error {
	return errors.Join(r.settings.load(j.Env), r.Stream.Start(j))
}

func (r *reader) Read(j *cli.Job, in io.Reader) error {
	switch {
	case r.image && j.Planning():
		return errors.New("an EEPROM image holds no commands, so -plan cannot go with -eeprom")
	case !j.Planning() && (r.start != hifi.Off || r.machine != hifi.Config{}):
		return errors.New("-start and -restart-keeps-notices count only with -plan")
	case r.image:
		r.images.read(j, r.settings.pages, in)
		return nil
	}
	r.Scan(j, in, func(p ccsds.Packet) {
		switch apid := p.APID(); {
		case j.Planning():
			r.Transcribe(j, p)
		case apid < hifitc.ReportAPID || apid > hifitc.MaxAPID:
			if j.Task == cli.TaskDecode {
				w := r.Record(j, "packet", p)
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

func (r *reader) Translator() plan.Translator {
	return hifiplan.NewTranslator(r.machine, r.settings.commands, r.start)
}

// count reports err, unless the scanner has found the packet faulty already, and counts a sound packet's name.
func (r *reader) count(j *cli.Job, p ccsds.Packet, name string, err error) {
	r.Refuse(j, p, tmtc.Fault{Err: err})
	if r.Err == nil {
		r.names[name]++
	}
}

func (r *reader) readCommand(j *cli.Job, p ccsds.Packet) {
	t, _, err := r.settings.commands.ParseCommand(p.Bytes())
	name := "unnamed"
	if t.Op != 0 {
		name = t.Op.String()
	}
	r.count(j, p, name, err)
	r.Tally.Add(t.Packet, pus.Report{}, r.Err == nil)
	if j.Task != cli.TaskDecode {
		return
	}
	w := r.Record(j, "command", p)
	defer w.End()
	if t.Packet.Version() == 0 {
		w.Bytes("data", t.Packet.Data())
		return
	}
	service, subtype := t.Packet.Service()
	describeName(w, name, service, subtype)
	w.Uint("source", uint64(t.Header.Source))
	w.Uint("source_count", uint64(t.Header.Count))
	w.String("ack", t.Header.Ack.String())
	switch {
	case err != nil && t.Data == nil:
		t.Data = t.Packet.Data()
	case service == 8 && subtype == 4:
		describeFunction(w, t.Function)
	case service == 6 && t.Op != 0:
		describeRange(w, t.Range)
	}
	w.Bytes("data", t.Data)
	if values := slices.Collect(t.Args); len(values) > 0 {
		w.Line("args")
		for _, a := range values {
			w.Hex(a.Name, a.Value, 1) // a table's names are letters, digits and underscores
		}
	}
}

func (r *reader) readReport(j *cli.Job, p ccsds.Packet) {
	m, _, err := r.settings.commands.ParseReport(p.Bytes())
	r.count(j, p, m.Kind.String(), err)
	v, verifies := m.Verification()
	envelope := pus.Herschel()
	envelope.TM.Checksum = pus.Unchecked // it has been checked
	whole, _, _ := envelope.Parse(p.Bytes())
	answered := r.Tally.Add(whole, v, r.Err == nil)
	if j.Task != cli.TaskDecode {
		return
	}
	w := r.Record(j, "report", p)
	defer w.End()
	if whole.Version() == 0 {
		w.Bytes("data", m.Data)
		return
	}
	service, subtype := m.Kind.Service()
	describeName(w, m.Kind.String(), service, subtype)
	w.Uint("seconds", uint64(m.Time.Seconds))
	w.Uint("fraction", uint64(m.Time.Fraction))
	w.Bool("synchronized", m.Time.Synchronized())
	switch k := m.Kind; {
	case err != nil && len(m.Data) == len(whole.Data()): // the kind's fields could not be read
	case verifies:
		packetcli.DescribeReport(w, v, answered)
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
	case k == hifitc.Housekeeping || k == hifitc.Diagnostic || isScience(k):
		w.Hex("sid", uint64(m.SID), 4)
	case k == hifitc.MemoryDump || k == hifitc.MemoryCheck:
		describeRange(w, m.Range)
		w.Hex("crc", uint64(m.CRC), 4)
	case k == hifitc.FunctionStatus:
		describeFunction(w, m.Function)
	}
	w.Bytes("data", m.Data)
}

// isScience reports whether k is one of the four subtypes of science data.
func isScience(k hifitc.Kind) bool { return hifitc.Science < k && k <= hifitc.Science+4 }

func describeName(w *report.Writer, name string, service, subtype uint8) {
	w.String("name", name)
	w.Uint("service", uint64(service))
	w.Uint("subtype", uint64(subtype))
}

func describeFunction(w *report.Writer, f hifitc.Function) {
	w.Uint("function", uint64(f.ID))
	w.Uint("activity", uint64(f.Activity))
	w.Hex("sid", uint64(f.SID), 4)
}

func describeRange(w *report.Writer, r hifitc.Range) {
	w.String("memory", r.Memory.String())
	w.Hex("start", uint64(r.Address), 6)
	w.Uint("words", uint64(r.Count))
}

func (r *reader) Summary(w *report.Writer) {
	if r.image {
		r.images.summary(w)
		return
	}
	r.Stream.Summary(w)
	r.Tally.Summary(w, true)
	w.Group("names")
	for _, name := range slices.Sorted(maps.Keys(r.names)) {
		w.Int(name, r.names[name])
	}
	w.Close()
}

func (r *reader) Sample() (b []byte, err error) {
	if r.image {
		return sampleImage(r.settings.pages)
	}
	c, h := r.settings.commands, hifitc.Header{Count: 5, Ack: pus.AckAcceptance}
	c.Table = nil
	add := func(p []byte, bad error) {
		b, err = r.WithPrefix(b, p), errors.Join(err, bad)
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
