package hifitc

import (
	"encoding/binary"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/pus"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errNotReport   = errs.New(tmtc.ErrUnknown, "hifitc: packet is not telemetry from APIDs 1024 to 1031")
	errReportShort = errs.New(tmtc.ErrLength, "hifitc: report is too short for the fields of its kind")
	errDumpCount   = errs.New(tmtc.ErrLength, "hifitc: data of a memory dump does not match its word count")
	errCheckData   = errs.New(tmtc.ErrLength, "hifitc: memory check report carries data")
)

// Structure ids of housekeeping.
const (
	EssentialSID uint16 = 0x001
	NominalSID   uint16 = 0x404
)

// A FailureCode says why a command failed. Codes from 16 up are HIFI's own, and are not available to us.
type FailureCode uint16

// The reasons to fail acceptance.
const (
	BadAPID FailureCode = iota
	BadLength
	BadChecksum
	BadType
	BadSubtype
	BadData
)

var failureNames = [...]string{"bad-apid", "bad-length", "bad-checksum", "bad-type", "bad-subtype", "bad-data"}

// String returns the code's name, which applies to acceptance failures only.
func (f FailureCode) String() string { return enum.Name(failureNames[:], "code", f) }

// Time is the on-board time of a report.
type Time struct {
	Seconds  uint32
	Fraction uint16 // in units of 2^-16 s
}

// Synchronized reports whether the clock was set. If not, the value is the unit's own.
func (t Time) Synchronized() bool { return t.Seconds>>31 == 0 }

// An Event is the fixed part of a service 5 report, less its structure id.
type Event struct {
	ID      uint16
	Params  uint64 // parameters A; parameters B are the report's Data
	Counter uint16 // runs for each subtype
}

const eventLen = 14

// A Report is a telemetry packet. Kind says which fields after it count; encoding
// passes over the others.
type Report struct {
	APID    ccsds.APID
	Segment ccsds.Segment // only science data comes in groups
	Count   ccsds.Count
	Time    Time
	Kind    Kind

	Request pus.RequestID // service 1
	Step    uint16        // Progress
	Code    FailureCode   // failures

	SID   uint16 // services 3, 5 and 21
	Event Event  // service 5

	// The order of these fields in a packet is assumed: memory, start, count, data, CRC.
	Range Range  // MemoryDump and MemoryCheck
	CRC   uint16 // of the range; encoding works out that of a dump

	// FunctionStatus is assumed to echo the command's ids before its parameters.
	Function Function

	// Data is what follows the fields above, or the words of a dump. After parsing
	// it shares the packet's bytes.
	Data []byte
}

// Verification returns a service 1 report in the form that a [pus.Matcher] takes.
func (r Report) Verification() (pus.Report, bool) {
	if r.Kind < Accepted || r.Kind > CompletionFailed {
		return pus.Report{}, false
	}
	stage := pus.Ack(1) << ((r.Kind - Accepted) / 2)
	v := pus.Report{Request: r.Request, Stage: stage, Failed: r.Kind%2 == 0, Data: r.Data}
	if stage == pus.AckProgress {
		v.Step = uint32(r.Step)
	}
	if v.Failed {
		v.Code = uint32(r.Code)
	}
	return v, true
}

func (k Kind) hasSID() bool {
	return k == Housekeeping || k == Diagnostic || k > Science && k <= Science+4
}

func (k Kind) isEvent() bool { return k == EventInformation || k == EventException || k == EventAlarm }

// checkSource refuses a packet that HIFI does not send.
func (r *Report) checkSource() error {
	switch service, _ := r.Kind.Service(); {
	case r.APID < ReportAPID || r.APID > MaxAPID:
		return errNotReport
	case r.Segment != ccsds.Whole && service != 21:
		return errPrimary
	}
	return nil
}

// ParseReport decodes the report at the front of b, and returns its size n.
// If b is too short, the error matches [tmtc.ErrShort] and n is the least size
// needed. Beside any other error, r holds what could be read. A kind that has no
// name here is no error: all of its source data is Data.
func (c Config) ParseReport(b []byte) (r Report, n int, err error) {
	p, n, err := pus.Herschel().Parse(b)
	if p.Bytes() == nil {
		return r, n, err
	}
	if inner := c.decodeReport(&r, p); err == nil {
		err = inner
	}
	return r, n, err
}

func (c Config) decodeReport(r *Report, p pus.Packet) error {
	h := p.Space().Header()
	switch err := c.Check(); {
	case err != nil:
		return err
	case h.Type != ccsds.Telemetry:
		return errNotReport
	}
	r.APID, r.Segment, r.Count, r.Kind, r.Data = h.APID, h.Segment, h.Count, kindOf(p.Service()), p.Data()
	if t := p.Time(); t != nil {
		r.Time = Time{binary.BigEndian.Uint32(t), binary.BigEndian.Uint16(t[4:])}
	}
	if err := r.checkSource(); err != nil {
		return err
	}
	if p.Version() == 0 || h.Version != 0 {
		return errPrimary
	}
	b := r.Data
	switch k := r.Kind; {
	case k >= Accepted && k <= CompletionFailed:
		v, err := pus.Herschel().ParseReport(p)
		if err != nil {
			return err
		}
		r.Request, r.Step, r.Code, r.Data = v.Request, uint16(v.Step), FailureCode(v.Code), v.Data
	case k.hasSID() && len(b) < 2, k.isEvent() && len(b) < eventLen:
		return errReportShort
	case k.hasSID():
		r.SID, r.Data = binary.BigEndian.Uint16(b), b[2:]
	case k.isEvent():
		r.Event = Event{binary.BigEndian.Uint16(b), binary.BigEndian.Uint64(b[4:]), binary.BigEndian.Uint16(b[12:])}
		r.SID, r.Data = binary.BigEndian.Uint16(b[2:]), b[eventLen:]
	case k == MemoryDump, k == MemoryCheck:
		return c.decodeMemory(r)
	case k == FunctionStatus:
		f, params, err := parseFunction(b)
		if err != nil {
			return err
		}
		r.Function, r.Data = f, params
	case k == ConnectionReport && len(b) > 0:
		return errTestData
	}
	return nil
}

// decodeMemory leaves in r.Data whatever it cannot read.
func (c Config) decodeMemory(r *Report) (err error) {
	var b, words []byte
	switch r.Range, b, err = parseRange(r.Data, c.countLen()); {
	case err != nil:
	case r.Kind == MemoryDump:
		if words, r.CRC, err = c.parseData(r.Range, b); words != nil {
			r.Data = words
		}
	case len(b) != 2:
		err = errMemoryLen
	default:
		r.CRC, r.Data = binary.BigEndian.Uint16(b), nil
	}
	return err
}

// AppendReport appends r as a packet, as a simulator of HIFI would send it. Data
// must be whole 16-bit words, except in a dump. On error dst is returned as it was.
func (c Config) AppendReport(dst []byte, r Report) ([]byte, error) {
	if err := c.Check(); err != nil {
		return dst, err
	}
	if err := r.checkSource(); err != nil {
		return dst, err
	}
	var time [6]byte
	binary.BigEndian.PutUint32(time[:], r.Time.Seconds)
	binary.BigEndian.PutUint16(time[4:], r.Time.Fraction)
	h := pus.Header{Primary: ccsds.Header{APID: r.APID, Segment: r.Segment, Count: r.Count}, Time: time[:]}
	if v, ok := r.Verification(); ok {
		return pus.Herschel().AppendReport(dst, h, v)
	}
	h.Service, h.Subtype = r.Kind.Service()
	var headBuf [eventLen]byte
	var endBuf [3]byte
	head, end := headBuf[:0], endBuf[:0]
	switch k := r.Kind; {
	case k.hasSID():
		head = binary.BigEndian.AppendUint16(head, r.SID)
	case k.isEvent():
		head = binary.BigEndian.AppendUint32(head, uint32(r.Event.ID)<<16|uint32(r.SID))
		head = binary.BigEndian.AppendUint64(head, r.Event.Params)
		head = binary.BigEndian.AppendUint16(head, r.Event.Counter)
	case k == MemoryDump, k == MemoryCheck:
		if err := c.checkMemory(&r); err != nil {
			return dst, err
		}
		if head = r.Range.append(head, c.countLen()); k == MemoryDump {
			end = appendDataEnd(end, r.Data)
		} else {
			end = binary.BigEndian.AppendUint16(end, r.CRC)
		}
	case k == FunctionStatus:
		head = r.Function.append(head)
	case k == ConnectionReport && len(r.Data) > 0:
		return dst, errTestData
	}
	return pus.Herschel().Append(dst, h, head, r.Data, end)
}

func (c Config) checkMemory(r *Report) error {
	if r.Kind == MemoryCheck && len(r.Data) > 0 {
		return errCheckData
	}
	if r.Kind == MemoryDump {
		if n, err := c.words(r.Range.Memory, r.Data); err != nil {
			return err
		} else if uint64(n) != uint64(r.Range.Count) {
			return errDumpCount
		}
	}
	return r.Range.check(c.countLen())
}
