package packetcli

import (
	"errors"
	"flag"
	"io"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/pus"
	"github.com/tmtc/tmtc/ccsds/timecode"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
)

// PUS returns the format of PUS packets.
func PUS() cli.Format {
	return cli.Format{
		Name:  "pus",
		About: "PUS-A and PUS-C packets, back to back",
		Help: "With no profile the version, service and subtype are read, and optional fields count as data.\n" +
			"Give -profile or -time, even -time none, to decode verification reports and match them to commands.\n",
		HoldsPackets: true,
		Open:         openPUS,
		Spell:        spell,
	}
}

func openPUS(t cli.Task, fs *flag.FlagSet) cli.Reader {
	r := &pusReader{flags: fs}
	r.leaps.Flag(fs)
	r.Flags(t, fs)
	r.profileFlags(fs)
	return r
}

type pusReader struct {
	Stream
	Tally

	base     pus.Config // from -profile
	changes  []func()   // from the other flags, which win wherever they stand
	profile  pus.Config
	complete bool // the profile gives the whole secondary header
	epoch    *timecode.Epoch
	leaps    cli.Leaps

	flags    *flag.FlagSet
	versions uint32 // a bit for each that has come; bit 0 is for none
}

// settleProfile works out the profile and the epoch from the flags.
func (r *pusReader) settleProfile(e *cli.Env) error {
	r.profile = r.base
	for _, change := range r.changes {
		change()
	}
	if r.epoch != nil && r.profile.Time == nil {
		return errors.New("-epoch needs a time format; give -time or -profile")
	}
	if err := r.leaps.Load(e); err != nil {
		return err
	}
	if r.epoch != nil {
		r.epoch.Leaps = r.leaps.Table
	}
	return nil
}

func (r *pusReader) Start(j *cli.Job) error {
	if err := r.settleProfile(j.Env); err != nil {
		return err
	}
	c := &r.profile
	if c.TC.Checksum == pus.CRC && c.TM.Checksum == pus.CRC {
		// The scanner checks it instead, since that guides -resync.
		r.Config.CRC, r.Config.ExemptBare = true, c.Bare != pus.CRC
		c.TC.Checksum, c.TM.Checksum = pus.Unchecked, pus.Unchecked
	}
	return errors.Join(c.Check(), r.Stream.Start(j))
}

func (r *pusReader) Read(j *cli.Job, in io.Reader) error {
	r.Scan(j, in, func(space ccsds.Packet) {
		p, _, err := r.profile.Parse(space.Bytes())
		r.versions |= 1 << (p.Version() % 32)
		var v pus.Report
		if r.complete && err == nil && p.IsReport() {
			v, err = r.profile.ParseReport(p)
		}
		if err != nil {
			r.Refuse(j, space, tmtc.Fault{Err: err})
		}
		answered := r.Tally.Add(p, v, r.Err == nil)
		r.inspect(j, space)
		if j.Task == cli.TaskDecode {
			r.describe(j, r.Record(j, "packet", space), p, v, answered)
		}
	})
	return nil
}

// Finish warns of flags that have had no effect.
func (r *pusReader) Finish(j *cli.Job) error {
	r.noteSelection(j)
	r.flags.Visit(func(f *flag.Flag) {
		switch f.Name {
		case "sub-counter", "source-len", "destination-len":
			if r.versions&^1 == 1<<pus.VersionC {
				j.Note("-%s does not apply: it is for PUS-A, and these packets are PUS-C", f.Name)
			}
		case "step-len", "code-len":
			if !r.complete {
				j.Note("-%s does not apply without -time or -profile, which reports need", f.Name)
			}
		case "epoch":
			if j.Task != cli.TaskDecode {
				j.Note("-epoch does not apply: only decode prints dates")
			}
		case "time-crc":
			if r.profile.Bare == pus.CRC && r.versions&1 == 0 {
				j.Note("-time-crc does not apply: every packet has a secondary header")
			}
		case "leap-seconds":
			if !r.usesLeaps() || j.Task != cli.TaskDecode {
				j.Note("-leap-seconds does not apply: no date is worked out with leap seconds")
			}
		}
	})
	return nil
}

// usesLeaps reports whether dates depend on the leap-second table.
func (r *pusReader) usesLeaps() bool {
	if r.epoch == nil {
		return false
	}
	if _, ok := r.profile.Time.(timecode.CDS); ok {
		standard := r.epoch.Scale == timecode.TAI && r.epoch.Start == timecode.Date{}
		return r.epoch.Scale < timecode.UTC && !standard
	}
	return r.epoch.Scale != timecode.POSIX
}

func (r *pusReader) describe(j *cli.Job, w *report.Writer, p pus.Packet, v pus.Report, answered pus.Request) {
	defer w.End()
	h := p.Header()
	if h.Version == 0 {
		r.describeData(w, p.Data())
		return
	}
	c, isC := &r.profile, h.Version == pus.VersionC
	w.Uint("pus_version", uint64(h.Version.Number()))
	w.Uint("service", uint64(h.Service))
	w.Uint("subtype", uint64(h.Subtype))
	if h.Primary.Type == ccsds.Telecommand {
		w.String("ack", h.Ack.String())
		if isC || c.TC.IDLen > 0 {
			w.Uint("source", uint64(h.ID))
		}
	} else {
		if isC {
			w.Uint("time_status", uint64(h.TimeStatus))
		}
		if isC || c.SubCounter {
			w.Uint("counter", uint64(h.Counter))
		}
		if isC || c.TM.IDLen > 0 {
			w.Uint("destination", uint64(h.ID))
		}
		r.describeTime(j, w, h.Time)
	}
	if v.Stage == 0 {
		r.describeData(w, p.Data())
		return
	}
	DescribeReport(w, v, answered)
	if v.Stage == pus.AckProgress && c.StepLen > 0 {
		w.Uint("step", uint64(v.Step))
	}
	if v.Failed && c.CodeLen > 0 {
		w.Uint("code", uint64(v.Code))
	}
	r.describeData(w, v.Data)
}

func (r *pusReader) describeTime(j *cli.Job, w *report.Writer, code []byte) {
	if code == nil {
		return
	}
	w.Bytes("time", code)
	if cuc, ok := r.profile.Time.(timecode.CUC); ok {
		if t, _, err := cuc.Parse(code); err == nil {
			w.String("seconds", t.String())
		}
	}
	if r.epoch != nil {
		if date, err := r.profile.Time.Date(code, *r.epoch); err == nil {
			w.String("date", date.String())
			if r.usesLeaps() {
				r.leaps.Check(j.Env, date)
			}
		} else {
			w.String("date_fault", err.Error())
		}
	}
}

func (r *pusReader) Summary(w *report.Writer) {
	r.Stream.Summary(w)
	if c := &r.profile; !r.Config.CRC && (isChecked(c.TC.Checksum) || isChecked(c.TM.Checksum) || isChecked(c.Bare)) {
		w.Int("crc_bad", r.crcBad)
	}
	r.Tally.Summary(w, r.complete)
}

func isChecked(c pus.Checksum) bool { return c == pus.CRC || c == pus.ISO }

func (r *pusReader) Sample() (b []byte, err error) {
	c := r.profile
	if c.Version == 0 {
		c.Version = pus.VersionC
	}
	tc := pus.Header{Primary: ccsds.Header{Type: ccsds.Telecommand, APID: 100, Count: 1}, Service: 17, Subtype: 1, Ack: pus.AckAcceptance}
	tm := pus.Header{Primary: ccsds.Header{APID: 100, Count: 2}, Service: 17, Subtype: 2}
	var packets [3][]byte
	var errs [4]error
	if c.Time != nil {
		tm.Time, errs[3] = c.Time.AppendDate(nil, timecode.Date{Pico: 42e12}, timecode.Epoch{Scale: timecode.UTC})
	}
	packets[0], errs[0] = c.Append(nil, tc)
	sent, _, _ := c.Parse(packets[0])
	packets[1], errs[1] = c.AppendReport(nil, tm, pus.Report{Request: sent.RequestID(), Stage: pus.AckAcceptance})
	tm.Primary.Count++
	packets[2], errs[2] = c.Append(nil, tm)
	for _, p := range packets {
		b = r.WithPrefix(b, p)
	}
	return b, errors.Join(errs[:]...)
}
