package lat

import (
	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/internal/errs"
)

// StateAPID is the APID of LIM's state packet.
const StateAPID ccsds.APID = 0x30f

// The two sizes of the state packet, in bytes.
const (
	ShortStateLen = 28
	LongStateLen  = 44

	telemetryHeaderLen = ccsds.HeaderLen + 8
)

var (
	errNotState   = errs.New(tmtc.ErrUnknown, "lat: packet is not telemetry on APID 783 with a secondary header")
	errStateLen   = errs.New(tmtc.ErrLength, "lat: state packet is not 28 or 44 bytes")
	errSAA        = errs.New(tmtc.ErrValue, "lat: state packet's SAA transit is neither 0 nor 1")
	errShortState = errs.New(tmtc.ErrValue, "lat: the short state packet has no timers, GBM or high-voltage flags")
)

// State is the whole telemetry packet in which LIM reports its state.
type State struct {
	Count ccsds.Count
	Time  Time

	Action        Action // why the packet was sent
	Status        Status // of the action
	Mode          Mode
	Virtual       uint8 // the virtual mode; its numbers are not public
	SAA           bool  // a transit of the South Atlantic Anomaly is in progress
	LCI, LDF, LPA TaskState
	ToO           ToOFlags
	ARR           ARRFlags

	// Long is the later revision, the only one with the fields below.
	Long                   bool
	ToOSeconds, ARRSeconds uint32 // left to the observation
	GBM                    GBMFlags
	HV                     HVFlags
	GBMSeconds             uint32 // until the burst monitor's interrupt is enabled again
}

// AppendBinary appends the packet.
func (s State) AppendBinary(dst []byte) ([]byte, error) {
	size := LongStateLen
	if !s.Long {
		size = ShortStateLen
		if s.ToOSeconds|s.ARRSeconds|s.GBMSeconds|uint32(s.GBM)|uint32(s.HV) != 0 {
			return dst, errShortState
		}
	}
	dst, err := ccsds.AppendHeader(dst, ccsds.Header{Secondary: true, APID: StateAPID, Count: s.Count}, size-ccsds.HeaderLen)
	if err != nil {
		return dst, err
	}
	var saa byte
	if s.SAA {
		saa = 1
	}
	dst = be.AppendUint32(be.AppendUint16(s.Time.append(dst), uint16(s.Action)), uint32(s.Status))
	dst = append(dst, byte(s.Mode), s.Virtual, saa, byte(s.LCI), byte(s.LDF), byte(s.LPA), byte(s.ToO), byte(s.ARR))
	if s.Long {
		dst = appendWords(dst, s.ToOSeconds, s.ARRSeconds, uint32(s.GBM)<<24|uint32(s.HV)<<16, s.GBMSeconds)
	}
	return dst, nil
}

// UnmarshalBinary reads a packet of either size, which must be all of b. An
// odd version, sequence flag or SAA value is an error, but s is still filled.
func (s *State) UnmarshalBinary(b []byte) error {
	p, n, err := ccsds.Parse(b)
	switch {
	case err != nil:
		return err
	case !isTelemetry(p) || p.APID() != StateAPID:
		return errNotState
	case n != len(b) || n != ShortStateLen && n != LongStateLen:
		return errStateLen
	}
	*s = State{
		Count: p.Count(), Time: readTime(p.Data()),
		Action: Action(be.Uint16(b[14:])), Status: Status(be.Uint32(b[16:])),
		Mode: Mode(b[20]), Virtual: b[21], SAA: b[22] != 0,
		LCI: TaskState(b[23]), LDF: TaskState(b[24]), LPA: TaskState(b[25]),
		ToO: ToOFlags(b[26]), ARR: ARRFlags(b[27]), Long: n == LongStateLen,
	}
	if s.Long {
		s.ToOSeconds, s.ARRSeconds = be.Uint32(b[28:]), be.Uint32(b[32:])
		s.GBM, s.HV, s.GBMSeconds = GBMFlags(b[36]), HVFlags(b[37]), be.Uint32(b[40:])
	}
	switch {
	case !whole(p):
		return errNotWhole
	case b[22] > 1:
		return errSAA
	}
	return nil
}

func isTelemetry(p ccsds.Packet) bool { return p.Type() == ccsds.Telemetry && p.Secondary() }
