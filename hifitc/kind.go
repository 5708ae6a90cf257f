package hifitc

import (
	"strconv"

	"github.com/tmtc/tmtc/ccsds/pus"
)

// A Kind is the sort of a report: its service in the high byte and its subtype in the low.
type Kind uint16

// The reports.
const (
	Accepted         Kind = 1<<8 | 1
	AcceptanceFailed Kind = 1<<8 | 2
	Started          Kind = 1<<8 | 3
	Progress         Kind = 1<<8 | 5
	Completed        Kind = 1<<8 | 7
	CompletionFailed Kind = 1<<8 | 8
	Housekeeping     Kind = 3<<8 | 25
	Diagnostic       Kind = 3<<8 | 26
	EventInformation Kind = 5<<8 | 1
	EventException   Kind = 5<<8 | 2
	EventAlarm       Kind = 5<<8 | 4
	MemoryDump       Kind = 6<<8 | 6
	MemoryCheck      Kind = 6<<8 | 10
	FunctionStatus   Kind = 8<<8 | 6
	ConnectionReport Kind = 17<<8 | 2
	TuneReport       Kind = 21<<8 | 3

	// Science stands in a list of responses for science data, whose subtype the
	// manual does not give. Packets have Science+1 to Science+4.
	Science Kind = 21 << 8
)

func kindOf(service, subtype uint8) Kind { return Kind(service)<<8 | Kind(subtype) }

// Service returns the PUS service and subtype.
func (k Kind) Service() (service, subtype uint8) { return uint8(k >> 8), uint8(k) }

var kindNames = [...]struct {
	kind Kind
	name string
}{
	{Accepted, "accepted"}, {AcceptanceFailed, "acceptance-failed"}, {Started, "started"}, {Progress, "progress"},
	{Completed, "completed"}, {CompletionFailed, "completion-failed"},
	{Housekeeping, "housekeeping"}, {Diagnostic, "diagnostic"},
	{EventInformation, "event-information"}, {EventException, "event-exception"}, {EventAlarm, "event-alarm"},
	{MemoryDump, "memory-dump"}, {MemoryCheck, "memory-check"},
	{FunctionStatus, "function-status"}, {ConnectionReport, "connection-report"},
	{Science, "science"}, {Science + 1, "science-1"}, {Science + 2, "science-2"}, {TuneReport, "tune-report"}, {Science + 4, "science-4"},
}

// String returns the kind's name in lower case, or one like "tm(9,8)".
func (k Kind) String() string {
	for _, n := range kindNames {
		if n.kind == k {
			return n.name
		}
	}
	return "tm(" + strconv.Itoa(int(k>>8)) + "," + strconv.Itoa(int(k&0xff)) + ")"
}

// AppendResponses appends the reports that c should bring, in order, if it succeeds
// with the flags ack. Beyond those of service 1 they are the ones that the manual
// or the service gives, so the list may be incomplete for a command that the
// manual only names. Progress reports are left out, as no steps are documented.
//
// The three commands that boot go to the boot software, which is assumed to send
// no service 1 reports. Housekeeping is what shows that they have worked (section 9.4.1).
func (c Opcode) AppendResponses(dst []Kind, ack pus.Ack) []Kind {
	if !c.valid() {
		return dst
	}
	if c == OpForceBoot || c == OpLoadBoot || c == OpResumeLoading {
		return append(dst, Housekeeping)
	}
	if ack&pus.AckAcceptance != 0 {
		dst = append(dst, Accepted)
	}
	if ack&pus.AckStart != 0 {
		dst = append(dst, Started)
	}
	switch c {
	case OpDumpMemory:
		dst = append(dst, MemoryDump)
	case OpCheckMemory:
		dst = append(dst, MemoryCheck)
	case OpConnectionTest:
		dst = append(dst, ConnectionReport)
	case OpNonPeriodicHKFCU, OpNonPeriodicHKLCU:
		dst = append(dst, Housekeeping)
	case OpTuneHRS:
		dst = append(dst, TuneReport, TuneReport, Science) // HRS-H, then HRS-V
	case OpSpectrTotalPower, OpSpectrSlowChop:
		dst = append(dst, Science)
	case OpConfigureFCUPower, OpConfigureFCU, OpConfigureWBSH, OpConfigureWBSV,
		OpConfigHRSH, OpConfigHRSHAttLO, OpConfigHRSHBlocks, OpConfigHRSV, OpConfigHRSVAttLO, OpConfigHRSVBlocks,
		OpLCUNominal, OpLCUStandby, OpConfigureLCUBand, OpConfigureLCUCh1a, OpConfigureLCUCh5a, OpHLSwitchOn:
		dst = append(dst, FunctionStatus)
	}
	if ack&pus.AckCompletion != 0 {
		dst = append(dst, Completed)
	}
	return dst
}
