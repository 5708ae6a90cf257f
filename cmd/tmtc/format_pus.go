package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"strconv"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/pus"
	"github.com/tmtc/tmtc/ccsds/timecode"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
)

func init() {
	registerFormat(format{
		name:  "pus",
		about: "PUS-A and PUS-C packets, back to back",
		help: "With no profile the version, service and subtype are read, and optional fields count as data.\n" +
			"Give -profile or -time, even -time none, to decode verification reports and match them to commands.\n",
		holdsPackets: true,
		open: func(t task, fs *flag.FlagSet) reader {
			r := new(pusReader)
			r.flags(t, fs)
			r.profileFlags(fs)
			return r
		},
	})
}

type pusReader struct {
	packetStream
	pusTally

	base     pus.Config // from -profile
	changes  []func()   // from the other flags, which win wherever they stand
	profile  pus.Config
	complete bool // the profile gives the whole secondary header
	epoch    *timecode.Epoch
}

func (r *pusReader) start(j *job) error {
	r.profile = r.base
	for _, change := range r.changes {
		change()
	}
	c := &r.profile
	if r.epoch != nil && c.Time == nil {
		return errors.New("-epoch needs a time format; give -time or -profile")
	}
	if c.TC.Checksum == pus.CRC && c.TM.Checksum == pus.CRC {
		// The scanner checks it instead, since that guides -resync.
		r.config.CRC, r.config.ExemptBare = true, true
		c.TC.Checksum, c.TM.Checksum = pus.Unchecked, pus.Unchecked
	}
	return errors.Join(c.Check(), r.packetStream.start(j))
}

func (r *pusReader) read(j *job, in io.Reader) error {
	r.scan(j, in, func(space ccsds.Packet) {
		p, _, err := r.profile.Parse(space.Bytes())
		var v pus.Report
		if service, subtype := p.Service(); r.complete && err == nil && space.Type() == ccsds.Telemetry && service == 1 && subtype >= 1 && subtype <= 8 {
			v, err = r.profile.ParseReport(p)
		}
		r.refuse(j, space, tmtc.Fault{Err: err})
		answered := r.tally(p, v, r.err == nil)
		if j.task == taskDecode {
			r.describe(r.record(j, "packet", space), p, v, answered)
		}
	})
	return nil
}

func (r *pusReader) describe(w *report.Writer, p pus.Packet, v pus.Report, answered pus.Request) {
	defer w.End()
	h := p.Header()
	if h.Version == 0 {
		w.Bytes("data", p.Data())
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
		r.describeTime(w, h.Time)
	}
	if v.Stage == 0 {
		w.Bytes("data", p.Data())
		return
	}
	pusDescribeReport(w, v, answered)
	if v.Stage == pus.AckProgress && c.StepLen > 0 {
		w.Uint("step", uint64(v.Step))
	}
	if v.Failed && c.CodeLen > 0 {
		w.Uint("code", uint64(v.Code))
	}
	w.Bytes("data", v.Data)
}

func (r *pusReader) describeTime(w *report.Writer, code []byte) {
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
		} else {
			w.String("date_fault", err.Error())
		}
	}
}

func pusDescribeReport(w *report.Writer, v pus.Report, answered pus.Request) {
	w.String("stage", v.Stage.String())
	w.Bool("failed", v.Failed)
	w.Hex("request", uint64(v.Request), 8)
	if answered.ID != 0 {
		w.String("answers", fmt.Sprintf("%d,%d", answered.Service, answered.Subtype))
	}
}

func (r *pusReader) summary(w *report.Writer) {
	r.packetStream.summary(w)
	if c := &r.profile; !r.config.CRC && (pusChecks(c.TC.Checksum) || pusChecks(c.TM.Checksum)) {
		w.Int("crc_bad", r.crcBad)
	}
	r.pusTally.summary(w, r.complete)
}

func pusChecks(c pus.Checksum) bool { return c == pus.CRC || c == pus.ISO }

func (r *pusReader) sample() (b []byte, err error) {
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
		b = r.withPrefix(b, p)
	}
	return b, errors.Join(errs[:]...)
}

// A pusTally counts services, and matches verification reports to commands.
type pusTally struct {
	services                       [1 << 16]int64
	matcher                        pus.Matcher
	matched, unmatched, unanswered int64
}

// tally counts p, and returns the command that v, its report if any, answers.
// Only sound packets are matched.
func (t *pusTally) tally(p pus.Packet, v pus.Report, sound bool) (answered pus.Request) {
	if p.Version() == 0 {
		return answered
	}
	service, subtype := p.Service()
	t.services[int(service)<<8|int(subtype)]++
	var ok bool
	switch {
	case !sound:
	case v.Stage == 0:
		if _, ok = t.matcher.Add(p); ok {
			t.unanswered++
		}
	default:
		if answered, ok = t.matcher.Match(v); ok {
			t.matched++
		} else {
			t.unmatched++
		}
	}
	return answered
}

func (t *pusTally) summary(w *report.Writer, matching bool) {
	w.Group("services")
	for i, n := range t.services[:] {
		if n > 0 {
			w.Int(strconv.Itoa(i>>8)+","+strconv.Itoa(i&0xff), n)
		}
	}
	w.Close()
	if matching {
		unanswered := t.unanswered
		for range t.matcher.Pending {
			unanswered++
		}
		w.Int("reports_matched", t.matched)
		w.Int("reports_unmatched", t.unmatched)
		w.Int("commands_unanswered", unanswered)
	}
}
