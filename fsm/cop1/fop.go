package cop1

import (
	"cmp"
	"fmt"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/internal/errs"
)

// A FOPMode is a state of the FOP's table.
type FOPMode uint8

// The modes. Each but Initial has the standard's number as its value.
const (
	Initial        FOPMode = iota // S6: the AD service is stopped or suspended
	Active                        // S1: frames flow
	Retransmit                    // S2: the FARM has asked for frames again
	RetransmitWait                // S3: it has, but has no room for them yet
	Initializing                  // S4: InitiateCheck awaits a CLCW
	InitializingBC                // S5: InitiateUnlock or InitiateSetVR awaits a CLCW
)

var fopModeNames = [...]string{"initial", "active", "retransmit", "retransmit-wait", "initializing", "initializing-bc"}

// String returns the mode's name, such as "retransmit-wait".
func (m FOPMode) String() string { return enum.Name(fopModeNames[:], "mode", m) }

// A TimeoutType tells what a FOP does when its timer runs out with no transmission left.
type TimeoutType uint8

// The timeout types, with the standard's numbers.
const (
	TimeoutAlert   TimeoutType = iota // give up every frame
	TimeoutSuspend                    // keep them, for Resume
)

var timeoutNames = [...]string{"alert", "suspend"}

// String returns "alert" or "suspend".
func (t TimeoutType) String() string { return enum.Name(timeoutNames[:], "timeout", t) }

// A FOPConfig holds what a mission chooses for a FOP. The standard has no defaults,
// and those here are assumptions.
type FOPConfig struct {
	VCID frame.VCID // the channel whose CLCWs count

	// Window, or K, is the most AD frames that may be unacknowledged. It must not
	// exceed the positive part of the FARM's window. 0 means 1, which suits any FARM.
	Window uint8

	// Limit is the most times that the oldest frame is sent. 0 means 3.
	Limit uint8

	// Timeout tells what happens when they are used up and T1 passes.
	Timeout TimeoutType

	// RestartTimer starts the timer, if it has stopped, when the FOP leaves
	// RetransmitWait with frames unacknowledged. The standard's table does not, and
	// if the last of those frames is lost it waits until there is another to send.
	RestartTimer bool

	// T1 is how long to wait for an acknowledgement. It must exceed the round trip,
	// with the longest frame and the interval between CLCWs. 0 means 10 s.
	T1 time.Duration
}

var (
	errTimeout = errs.New(tmtc.ErrConfig, "cop1: Timeout is not a timeout type")
	errT1      = errs.New(tmtc.ErrConfig, "cop1: T1 is negative")
)

// Check returns an error if c is impossible. A FOP with such settings rejects the
// Initiate directives.
func (c FOPConfig) Check() error {
	switch {
	case c.VCID > maxVCID:
		return errVCID
	case c.Timeout > TimeoutSuspend:
		return errTimeout
	case c.T1 < 0:
		return errT1
	}
	return nil
}

func (c *FOPConfig) window() uint8     { return cmp.Or(c.Window, 1) }
func (c *FOPConfig) limit() uint8      { return cmp.Or(c.Limit, 3) }
func (c *FOPConfig) t1() time.Duration { return cmp.Or(c.T1, 10*time.Second) }

// A FOP is the state of the sender, the Frame Operation Procedure, for one virtual
// channel. It has room for the largest window, and so takes about 1 KiB. The zero
// FOP has the default settings.
//
// What is not in use is kept zero, so that states which behave alike compare equal.
type FOP struct {
	config FOPConfig
	timer  time.Duration // 0 if it is not running

	mode, suspended FOPMode
	vs, nnr         uint8
	count           uint8 // the transmissions of the oldest frame

	// The sent queue is the last queued numbers before vs. Frames are marked all
	// together and sent again in order, so those still marked are its tail.
	queued, marked uint8

	busyAD, busyBC, busyBD bool // the lower layer owes an answer for this type
	markedBC               bool

	waiting, initiating request         // the wait queue, and the Initiate directive that awaits a CLCW
	sent                [numbers]Handle // by sequence number
}

// A request is one that is still to be answered. The zero request is none.
type request struct {
	handle Handle
	kind   EventKind
}

func (r request) exists() bool { return r.kind != Elapse }

// NewFOP returns a FOP's first state: stopped, with V(S) at 0.
func NewFOP(c FOPConfig) FOP { return FOP{config: c} }

// Config returns the settings as directives have left them, with the defaults filled in.
func (s FOP) Config() FOPConfig {
	c := s.config
	c.Window, c.Limit, c.T1 = c.window(), c.limit(), c.t1()
	return c
}

// Mode returns the FOP's mode.
func (s FOP) Mode() FOPMode { return s.mode }

// Suspended returns the mode that Resume would return to, or Initial if the FOP is
// not suspended.
func (s FOP) Suspended() FOPMode { return s.suspended }

// VS returns V(S), the number that the next new AD frame will have.
func (s FOP) VS() uint8 { return s.vs }

// NNR returns NN(R), the number of the oldest AD frame not acknowledged.
func (s FOP) NNR() uint8 { return s.nnr }

// Transmissions returns the standard's Transmission_Count, which Limit bounds.
func (s FOP) Transmissions() int { return int(s.count) }

// Outstanding returns how many AD frames are accepted and not yet confirmed.
func (s FOP) Outstanding() int { return int(s.queued) }

// Waiting reports whether an AD request is waiting its turn. There is room for
// one, so another would be rejected.
func (s FOP) Waiting() bool { return s.waiting.exists() }

// Busy reports whether the lower layer has yet to take a frame of type t, or has
// refused one. No other of that type is sent meanwhile.
func (s FOP) Busy(t frame.TCType) bool {
	busy := s.busy(t)
	return busy != nil && *busy
}

func (s *FOP) busy(t frame.TCType) *bool {
	switch t {
	case frame.AD:
		return &s.busyAD
	case frame.BC:
		return &s.busyBC
	case frame.BD:
		return &s.busyBD
	}
	return nil
}

// Deadline returns the time until T1 runs out, or false if it is not running.
func (s FOP) Deadline() (time.Duration, bool) { return s.timer, s.timer > 0 }

// String returns a text such as "active vs=2 nnr=254".
func (s FOP) String() string {
	return fmt.Sprintf("%v vs=%d nnr=%d%s", s.mode, s.vs, s.nnr, flag(s.suspended != Initial, "suspended"))
}
