package hifisim

import (
	"github.com/tmtc/tmtc/ccsds/pus"
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/hifi"
	"github.com/tmtc/tmtc/fsm/hifi/internal/link"
	"github.com/tmtc/tmtc/hifitc"
)

// Failure codes from 16 up are HIFI's own. These are made up.
const (
	codeRefused  hifitc.FailureCode = 16 + iota // the mode or a prerequisite forbids the command
	codeMismatch                                // HIFI_check_PM_memory finds another CRC
)

// software is what the application keeps until it restarts.
type software struct {
	block, observation uint32
	carriedOut, failed uint16
	quiet              bool // nominal housekeeping is off
	fcu, lcu           parameters
}

// parameters are those of a unit's last configuration.
type parameters struct {
	bytes [hifitc.MaxCommandLen]byte
	n     int
}

func (in *Instrument) restart() {
	in.software = software{}
	in.sendPeriodic()
}

// execute gives a sound command to the machine and, if that takes it, to the memories.
func (in *Instrument) execute(r *link.Reading) {
	before := in.state
	events := r.AppendEvents(in.events[:0], before, in.loads)
	next, effects, out := hifi.Step(before, events[0], in.effects[:0])
	if out.Result > fsm.Warned {
		in.refuse(r, effects, out.Reason)
		return
	}
	if code, reason := in.access(r); reason != "" {
		if code == codeMismatch {
			events[0].Partial = true
			in.state, _, _ = hifi.Step(before, events[0], in.effects[:0])
		}
		in.failLate(r.Header.Ack, code, reason)
		return
	}
	in.state = next
	in.loads.Note(before, r)
	in.remember(r)
	for _, f := range effects {
		if f.Kind == hifi.Send {
			in.answer(r, f)
		}
	}
	for i, ev := range events {
		if i > 0 {
			in.state, _, _ = hifi.Step(in.state, ev, in.effects[:0])
		}
		if power, ok := link.Switching(before, ev); ok && !in.config.ManualPower {
			in.state, _, _ = hifi.Step(in.state, power, in.effects[:0])
		}
	}
	if r.Op == hifitc.OpReset || r.Op == hifitc.OpCopyMemToLow {
		in.restart()
	}
}

// refuse sends the reports with which the machine has rejected a command.
func (in *Instrument) refuse(r *link.Reading, effects []hifi.Effect, reason string) {
	code := codeRefused
	if r.Op == 0 {
		code, reason = hifitc.BadData, "the command table does not name this function"
	} else if _, ok := r.Value(link.Status); r.Op == hifitc.OpNotifyPDUStatus && !ok {
		code, reason = hifitc.BadData, "the command table names no unit in the notice"
	}
	if n := len(effects); n > 0 && effects[n-1].Report == hifitc.CompletionFailed {
		in.failLate(r.Header.Ack, code, reason)
	} else {
		in.fail(hifitc.AcceptanceFailed, code, reason)
	}
}

// failLate accepts the command in the buffer, and then fails it.
func (in *Instrument) failLate(ack pus.Ack, code hifitc.FailureCode, reason string) {
	if ack&pus.AckAcceptance != 0 && in.running() {
		in.send(&hifitc.Report{Kind: hifitc.Accepted, Request: in.request()})
	}
	in.fail(hifitc.CompletionFailed, code, reason)
}

// fail reports that the command in the buffer has failed. The boot software sends
// no service 1 reports (section 8.1.1).
func (in *Instrument) fail(k hifitc.Kind, code hifitc.FailureCode, reason string) {
	if in.config.Refused != nil {
		in.config.Refused(in.reasons.Of(reason))
	}
	if in.running() {
		in.failed++
		in.send(&hifitc.Report{Kind: k, Request: in.request(), Code: code, Data: in.buffer[4:8]})
	}
}

// remember keeps what housekeeping shows of a command.
func (in *Instrument) remember(r *link.Reading) {
	in.carriedOut++
	in.unreported = true
	if v, ok := r.Value(link.BuildingBlock); ok {
		in.block = uint32(v)
	}
	if v, ok := r.Value(link.Observation); ok {
		in.observation = uint32(v)
	}
	switch r.Op {
	case hifitc.OpHousekeepingOn, hifitc.OpHousekeepingOff:
		in.quiet = r.Op == hifitc.OpHousekeepingOff
	case hifitc.OpConfigureFCU:
		in.fcu.n = copy(in.fcu.bytes[:], r.Data)
	case hifitc.OpConfigureLCUBand, hifitc.OpConfigureLCUCh1a, hifitc.OpConfigureLCUCh5a:
		in.lcu.n = copy(in.lcu.bytes[:], r.Data)
	}
}

// answer sends one of the reports that a command brings.
func (in *Instrument) answer(r *link.Reading, f hifi.Effect) {
	switch k := f.Report; {
	case k == hifitc.Housekeeping && r.Op == hifitc.OpNonPeriodicHKFCU:
		in.send(&hifitc.Report{APID: hifitc.HousekeepingAPID, Kind: k, SID: fcuSID, Data: in.fcu.bytes[:in.fcu.n]})
	case k == hifitc.Housekeeping && r.Op == hifitc.OpNonPeriodicHKLCU:
		in.send(&hifitc.Report{APID: hifitc.HousekeepingAPID, Kind: k, SID: lcuSID, Data: in.lcu.bytes[:in.lcu.n]})
	case k == hifitc.Housekeeping: // the sign of a boot
		in.restart()
	case k == hifitc.FunctionStatus:
		in.send(&hifitc.Report{Kind: k, Function: r.Function, Data: r.Data})
	case k == hifitc.MemoryDump:
		in.sendDump(r.Range)
	case k == hifitc.MemoryCheck:
		in.send(&hifitc.Report{Kind: k, Range: r.Range, CRC: in.sum(r.Range)})
	case k == hifitc.TuneReport:
		in.sendScience(k, f.Unit)
	case k == hifitc.Science:
		for u := hifi.WBSV; u <= hifi.HRSH; u++ {
			if in.state.Powered(u) && (u >= hifi.HRSV || r.Op != hifitc.OpTuneHRS) {
				in.sendScience(k+1, u)
			}
		}
	default:
		in.send(&hifitc.Report{Kind: k, Request: in.request()})
	}
}
