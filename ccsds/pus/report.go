package pus

import (
	"cmp"
	"math/bits"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errNotReport   = errs.New(tmtc.ErrUnknown, "pus: packet is not a verification report, TM(1,1) to TM(1,8) or TM(1,10)")
	errRouting     = errs.New(tmtc.ErrValue, "pus: a routing report is of PUS-C, and is a failure at acceptance")
	errReportShort = errs.New(tmtc.ErrLength, "pus: verification report is too short for its request id, step and code")
	errStage       = errs.New(tmtc.ErrValue, "pus: a verification report is telemetry about exactly one stage")
	errStep        = errs.New(tmtc.ErrValue, "pus: step number does not fit its field, or the report has none")
	errCode        = errs.New(tmtc.ErrValue, "pus: failure code does not fit its field, or the report has none")
)

// A RequestID names a telecommand: it is the first four bytes of the packet.
type RequestID uint32

const requestIDLen = 4

// APID returns the telecommand's APID.
func (id RequestID) APID() ccsds.APID { return ccsds.APID(id>>16) & ccsds.IdleAPID }

// Count returns the telecommand's sequence count.
func (id RequestID) Count() ccsds.Count { return ccsds.Count(id) & ccsds.MaxCount }

// RequestID returns the name by which reports refer to p.
func (p Packet) RequestID() RequestID {
	b := p.Bytes()
	return RequestID(readUint(b[:min(len(b), requestIDLen)]))
}

// A Report is a verification report of service 1, subtypes 1 to 8 and 10.
type Report struct {
	Request RequestID
	Stage   Ack // exactly one
	Failed  bool
	Step    uint32 // at the progress stage
	Code    uint32 // of a failure
	Data    []byte // the rest, such as a failure's parameters

	// Routing marks TM(1,10) of PUS-C: the command never reached its
	// destination. Such a report counts as a failure at acceptance.
	Routing bool
}

const routingFailure = 10

// IsReport reports whether p is a verification report, for [Config.ParseReport].
func (p Packet) IsReport() bool {
	service, subtype := p.Service()
	return service == 1 && p.space.Type() == ccsds.Telemetry &&
		(1 <= subtype && subtype <= 8 || subtype == routingFailure && p.Version() == VersionC)
}

// reportLens gives the sizes of the fields that r's stage and result call for.
func (c *Config) reportLens(r *Report) (step, code int) {
	if r.Stage == AckProgress {
		step = int(c.StepLen)
	}
	if r.Failed {
		code = int(c.CodeLen)
	}
	return step, code
}

// ParseReport decodes p, whose bytes the report's Data shares. A step number or
// code whose size in c is zero stays in Data. The profile must give the whole
// secondary header, or its end is mistaken for the request id.
func (c Config) ParseReport(p Packet) (Report, error) {
	if !p.IsReport() {
		return Report{}, errNotReport
	}
	if err := c.Check(); err != nil {
		return Report{}, err
	}
	_, subtype := p.Service()
	r := Report{Stage: 1 << ((subtype - 1) / 2), Failed: subtype%2 == 0}
	if subtype == routingFailure {
		r.Stage, r.Routing = AckAcceptance, true
	}
	step, code := c.reportLens(&r)
	b := p.Data()
	if len(b) < requestIDLen+step+code {
		return Report{}, errReportShort
	}
	r.Request, b = RequestID(readUint(b[:requestIDLen])), b[requestIDLen:]
	r.Step, r.Code, r.Data = readUint(b[:step]), readUint(b[step:step+code]), b[step+code:]
	return r, nil
}

// AppendReport appends r as a packet, as [Config.Append] does. It sets the
// header's service and subtype itself.
func (c Config) AppendReport(dst []byte, h Header, r Report) ([]byte, error) {
	if err := c.Check(); err != nil {
		return dst, err
	}
	step, code := c.reportLens(&r)
	switch {
	case r.Stage > AckCompletion || bits.OnesCount8(uint8(r.Stage)) != 1 || h.Primary.Type != ccsds.Telemetry:
		return dst, errStage
	case r.Routing && (!r.Failed || r.Stage != AckAcceptance || cmp.Or(h.Version, c.Version) != VersionC):
		return dst, errRouting
	case !fits(r.Step, step):
		return dst, errStep
	case !fits(r.Code, code):
		return dst, errCode
	}
	h.Service, h.Subtype = 1, uint8(2*bits.TrailingZeros8(uint8(r.Stage))+1)
	if r.Failed {
		h.Subtype++
	}
	if r.Routing {
		h.Subtype = routingFailure
	}
	var buf [12]byte
	b := appendUint(buf[:0], uint32(r.Request), requestIDLen)
	b = appendUint(appendUint(b, r.Step, step), r.Code, code)
	return c.Append(dst, h, b, r.Data)
}
