package hifisim

import (
	"cmp"
	"encoding/binary"
	"io"
	"time"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/fsm/hifi"
	"github.com/tmtc/tmtc/hifitc"
)

// The structure ids of non-periodic housekeeping, and the event ids, are made up.
const (
	fcuSID = 0x405
	lcuSID = 0x406

	eventBooted      = 1
	eventBadProgram  = 2
	eventSilentBoard = 3
	eventHeater      = 4
	eventHotLaser    = 5
)

func eventID(k hifi.EventKind) uint16 {
	switch k {
	case hifi.SilentBoard:
		return eventSilentBoard
	case hifi.HeaterCurrent:
		return eventHeater
	case hifi.LaserTemperature:
		return eventHotLaser
	}
	return eventBooted
}

const (
	unsynchronized = 1 << 31 // in a report's seconds: the clock was never set
	clockSpan      = unsynchronized * time.Second

	dumpLen  = 996 // bytes of words that fit one report, whatever their size
	channels = 64  // of a spectrum
)

// telemetry is what runs from the switching on of the ICU.
type telemetry struct {
	clock      time.Duration
	periodLeft time.Duration
	unreported bool // a command has been carried out since the last housekeeping

	counts        [hifitc.MaxAPID - hifitc.ReportAPID + 1]ccsds.Count
	eventCounters [hifitc.EventAlarm - hifitc.EventInformation + 1]uint16

	body   [8 + 2*channels]byte
	packet [hifitc.MaxReportLen]byte
}

// Unreported reports whether housekeeping has still to show the last command.
func (in *Instrument) Unreported() bool { return in.unreported && in.running() }

// send gives r its time and count, and writes it. Its APID is ReportAPID unless it has one.
func (in *Instrument) send(r *hifitc.Report) {
	if in.err != nil || in.config.Telemetry == nil {
		return
	}
	r.APID = cmp.Or(r.APID, hifitc.ReportAPID)
	count := &in.counts[r.APID-hifitc.ReportAPID]
	r.Count, *count = *count, (*count+1)%(1<<14)
	r.Time = hifitc.Time{Seconds: unsynchronized | uint32(in.clock/time.Second), Fraction: uint16(in.clock % time.Second << 16 / time.Second)}
	var packet []byte
	if packet, in.err = in.link.AppendReport(in.packet[:0], *r); in.err != nil {
		return
	}
	var n int
	if n, in.err = in.config.Telemetry.Write(packet); in.err == nil && n < len(packet) {
		in.err = io.ErrShortWrite
	}
}

func (in *Instrument) sendEvent(k hifitc.Kind, id uint16, u hifi.Unit, part uint8) {
	counter := &in.eventCounters[k-hifitc.EventInformation]
	in.send(&hifitc.Report{Kind: k, Event: hifitc.Event{ID: id, Params: uint64(u)<<8 | uint64(part), Counter: *counter}})
	*counter++
}

// sendPeriodic sends the essential housekeeping, which is the start of the nominal.
func (in *Instrument) sendPeriodic() {
	in.periodLeft, in.unreported = in.config.Period, false
	s := in.state
	b := append(in.body[:0], byte(s.Mode()), bit(s.LO())|bit(s.CopyChecked())<<1)
	for _, has := range [...]func(hifi.State, hifi.Unit) bool{
		hifi.State.Powered, hifi.State.Noticed, hifi.State.Configured, hifi.State.Laser, hifi.State.FTODone, hifi.State.OutOfLimit,
	} {
		var set byte
		for u := hifi.ICU; u <= hifi.HRSH; u++ {
			set |= bit(has(s, u)) << u
		}
		b = append(b, set)
	}
	b = binary.BigEndian.AppendUint32(b, uint32(in.carriedOut)<<16|uint32(in.failed))
	in.send(&hifitc.Report{Kind: hifitc.Housekeeping, SID: hifitc.EssentialSID, Data: b})
	if !in.quiet {
		in.send(&hifitc.Report{APID: hifitc.HousekeepingAPID, Kind: hifitc.Housekeeping, SID: hifitc.NominalSID, Data: in.appendIDs(b)})
	}
}

func bit(set bool) byte {
	if set {
		return 1
	}
	return 0
}

func (in *Instrument) appendIDs(b []byte) []byte {
	return binary.BigEndian.AppendUint64(b, uint64(in.block)<<32|uint64(in.observation))
}

// sendScience sends a spectrometer's tune report, or a spectrum that is a ramp.
func (in *Instrument) sendScience(k hifitc.Kind, u hifi.Unit) {
	b := in.appendIDs(in.body[:0])
	for i := 0; i < channels && k != hifitc.TuneReport; i++ {
		b = binary.BigEndian.AppendUint16(b, uint16(i))
	}
	in.send(&hifitc.Report{APID: hifitc.ScienceAPID + ccsds.APID(u-hifi.WBSV), Kind: k, SID: uint16(u), Data: b})
}

// sendDump sends the words of r in as many reports as they need.
func (in *Instrument) sendDump(r hifitc.Range) {
	_, size := in.memory(r.Memory)
	for r.Count > 0 && in.err == nil {
		piece := r
		piece.Count = min(r.Count, uint32(dumpLen/size))
		in.send(&hifitc.Report{Kind: hifitc.MemoryDump, Range: piece, Data: in.words(piece)})
		r.Address, r.Count = r.Address+piece.Count, r.Count-piece.Count
	}
}
