package cop1

import (
	"cmp"
	"fmt"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/internal/errs"
)

// A FARMMode is a state of the FARM's table.
type FARMMode uint8

// The modes.
const (
	Open    FARMMode = iota // S1: accepts the AD frame that it expects
	Wait                    // S2: had no room for it, and accepts none until Release
	Lockout                 // S3: saw one outside its window, and accepts none until an Unlock
)

var farmModeNames = [...]string{"open", "wait", "lockout"}

// String returns the mode's name in lower case.
func (m FARMMode) String() string { return enum.Name(farmModeNames[:], "mode", m) }

// A FARMConfig holds what a mission chooses for a FARM.
type FARMConfig struct {
	VCID  frame.VCID // the channel that its CLCWs name
	VR    uint8      // the number of the first AD frame expected
	Start FARMMode   // the first mode

	// Window is the width of the range of numbers that cause no lockout. It is even,
	// and 0 means 254. One half starts at the number expected, and the other lies
	// behind it.
	Window uint8

	// Positive and Negative replace Window with two unequal parts, for a mission
	// that never sends a frame again. Positive is at least 1, and their sum at most 256.
	Positive, Negative uint16
}

const (
	numbers = 256 // how many sequence numbers there are
	maxVCID = 63
	copOne  = 1 // the CLCW's code for this procedure
)

var (
	errVCID       = errs.New(tmtc.ErrConfig, "cop1: VCID is above 63")
	errStart      = errs.New(tmtc.ErrConfig, "cop1: Start is not a mode of the FARM")
	errOddWindow  = errs.New(tmtc.ErrConfig, "cop1: the FARM's Window is odd")
	errTwoWindows = errs.New(tmtc.ErrConfig, "cop1: Window is set as well as Positive or Negative")
	errWidths     = errs.New(tmtc.ErrConfig, "cop1: Positive is 0, or Positive and Negative add up to more than 256")
)

// Check returns an error if c is impossible. A FARM made from such settings rejects
// every event.
func (c FARMConfig) Check() error {
	switch uneven := c.Positive != 0 || c.Negative != 0; {
	case c.VCID > maxVCID:
		return errVCID
	case c.Start > Lockout:
		return errStart
	case c.Window%2 != 0:
		return errOddWindow
	case uneven && c.Window != 0:
		return errTwoWindows
	case uneven && (c.Positive == 0 || int(c.Positive)+int(c.Negative) > numbers):
		return errWidths
	}
	return nil
}

func (c FARMConfig) widths() (positive, negative int) {
	if c.Positive != 0 {
		return int(c.Positive), int(c.Negative)
	}
	half := int(cmp.Or(c.Window, 254) / 2)
	return half, half
}

// A FARM is the state of the receiver, the Frame Acceptance and Reporting
// Mechanism, for one virtual channel. The zero FARM has the default settings.
type FARM struct {
	config                    FARMConfig
	vr                        uint8
	bypassed                  uint8 // the two bits of the FARM-B count that are reported
	lockout, wait, retransmit bool
}

// NewFARM returns a FARM's first state.
func NewFARM(c FARMConfig) FARM {
	return FARM{config: c, vr: c.VR, lockout: c.Start == Lockout, wait: c.Start == Wait, retransmit: c.Start == Wait}
}

// Mode returns the FARM's mode.
func (s FARM) Mode() FARMMode {
	switch {
	case s.lockout:
		return Lockout
	case s.wait:
		return Wait
	}
	return Open
}

// VR returns V(R), the number of the AD frame that the FARM expects.
func (s FARM) VR() uint8 { return s.vr }

// CLCW returns the FARM's report. The fields about the radio, and Status, are the
// caller's to fill in.
func (s FARM) CLCW() frame.CLCW {
	return frame.CLCW{
		COP: copOne, VCID: s.config.VCID, FARMB: s.bypassed, Report: s.vr,
		Lockout: s.lockout, Wait: s.wait, Retransmit: s.retransmit,
	}
}

// Deadline returns false, since a FARM has no timer.
func (s FARM) Deadline() (time.Duration, bool) { return 0, false }

// Reduce returns s without the FARM-B count, which changes nothing that either end
// does. It is meant for [fsm.Model.Reduce].
func (s FARM) Reduce() FARM {
	s.bypassed = 0
	return s
}

// String returns a text such as "open vr=7".
func (s FARM) String() string { return fmt.Sprintf("%v vr=%d", s.Mode(), s.vr) }

// StepFARM returns the state that follows s when ev happens, and appends to dst
// what the caller must do: one effect at most. A frame that is dropped has none, and
// is ignored if it is a repeat, and otherwise rejected.
func StepFARM(s FARM, ev Event, dst []Effect) (FARM, []Effect, fsm.Outcome) {
	var out fsm.Outcome
	switch {
	case s.config.Check() != nil:
		out = fsm.Reject(badSettings)
	case ev.Kind == Elapse:
		if ev.Duration < 0 {
			out = fsm.Reject(negativeTime)
		}
	case ev.Kind == ReceiveFrame:
		if out = s.receive(ev.Frame, ev.Full); out.Result == fsm.Accepted && ev.Frame.Type != frame.BC {
			dst = append(dst, Effect{Kind: Deliver, Handle: ev.Frame.Handle, Frame: ev.Frame})
		}
	case ev.Kind == Release: // E10: Retransmit stays set, and that restarts the FOP
		s.wait = false
	case ev.Kind == Poll: // E11
		dst = append(dst, Effect{Kind: Report, CLCW: s.CLCW()})
	default:
		out = fsm.Reject("not an event of the FARM")
	}
	return s, dst, out
}

func (s *FARM) receive(f Frame, full bool) (out fsm.Outcome) {
	switch {
	case f.Type == frame.AD:
		return s.receiveAD(f.Sequence, full)
	case f.Type == frame.BD: // E6
	case f.Type != frame.BC || f.Control.Op != frame.Unlock && f.Control.Op != frame.SetVR: // E9
		return fsm.Reject("the frame is invalid")
	case f.Control.Op == frame.Unlock: // E7
		s.lockout, s.wait, s.retransmit = false, false, false
	case s.lockout: // E8
		out = fsm.Warn("Set V(R) does nothing in lockout")
	default: // E8
		s.vr, s.wait, s.retransmit = f.Control.VR, false, false
	}
	s.bypassed = (s.bypassed + 1) % 4
	return out
}

func (s *FARM) receiveAD(ns uint8, full bool) fsm.Outcome {
	positive, negative := s.config.widths()
	switch ahead := int(ns - s.vr); {
	case s.lockout:
		return fsm.Reject("the FARM is locked out")
	case ahead >= numbers-negative: // E4
		return fsm.Ignore("the frame is behind the one expected")
	case ahead >= positive: // E5
		s.lockout = true
		return fsm.Reject("the frame is outside the window, so the FARM locks out")
	case s.wait:
		return fsm.Reject("the FARM is waiting for room")
	case ahead > 0: // E3
		s.retransmit = true
		return fsm.Reject("an earlier frame is missing")
	case full: // E2
		s.retransmit, s.wait = true, true
		return fsm.Reject("there is no room for the frame")
	}
	s.vr, s.retransmit = s.vr+1, false // E1
	return fsm.Outcome{}
}
