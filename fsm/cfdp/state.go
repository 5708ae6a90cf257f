package cfdp

import (
	"time"

	pdu "github.com/tmtc/tmtc/ccsds/cfdp"
	"github.com/tmtc/tmtc/internal/enum"
)

// A Phase is how far one end has come.
type Phase uint8

// The phases.
const (
	Idle             Phase = iota
	Sending                // the sender has data that it has not yet sent once
	Summing                // either end waits for Summed
	AwaitingACK            // the sender repeats its EOF
	AwaitingFinished       // the sender waits for the result
	Receiving              // the receiver lacks something
	Keeping                // the receiver waits for Kept
	Finishing              // the receiver repeats its Finished
	Done                   // only repeats of EOF and Finished are still answered
)

var phaseNames = [...]string{"idle", "sending", "summing", "awaiting-ack", "awaiting-finished", "receiving", "keeping", "finishing", "done"}

// String returns the phase's name in lower case.
func (p Phase) String() string { return enum.Name(phaseNames[:], "phase", p) }

// A Result is how a transaction went, as far as one end knows.
type Result struct {
	Condition  pdu.Condition
	Complete   bool // the receiver is known to have had all of the file, with no fault in it
	FileStatus pdu.FileStatus
	Abandoned  bool // this end gave up, so the other may not know the result
}

// Delivered reports whether the receiver is known to have the whole file, and to
// have found no fault. A class 1 sender that asks for no closure never knows.
func (r Result) Delivered() bool {
	return r.Condition == pdu.NoError && r.Complete && r.FileStatus >= pdu.FileKept
}

// String returns "delivered", the name of the condition, or else "unconfirmed".
func (r Result) String() string {
	switch {
	case r.Delivered():
		return "delivered"
	case r.Condition != pdu.NoError:
		return r.Condition.String()
	}
	return "unconfirmed"
}

// owed is a set of PDUs that are due. They go out at the end of a step, unless
// the transaction is suspended.
type owed uint8

const (
	oweMetadata owed = 1 << iota
	oweEOF
	oweFinished
	oweNAK
	oweKeepAlive
)

// A State is one end of one transaction. The zero State rejects what would start one.
type State struct {
	config Config // with its defaults; zero if it is impossible

	phase     Phase
	sender    bool
	suspended bool
	owed      owed
	result    Result // its condition is set from the first fault that spoils the file

	unacknowledged, large, closure bool
	hasMetadata, hasEOF            bool // the sender has its EOF once the file is summed
	checksumType                   pdu.ChecksumType
	checksum                       uint32
	size                           uint64
	progress                       uint64 // the highest offset sent or received

	timer    time.Duration // the ACK, NAK or check timer, as the phase has it
	silence  time.Duration // the inactivity timer
	expiries uint8         // of timer, in a row
	least    uint64        // the least that the receiver has lacked when it asked

	// The gaps are what the receiver lacks, or what the sender must repeat.
	gapCount  int
	gapRanges [MaxGaps + 1]pdu.Range
}

// New returns an end that has no transaction yet. If c fails [Config.Check] it
// returns the zero State.
func New(c Config) State {
	if c.Check() != nil {
		return State{}
	}
	return State{config: c.withDefaults()}
}

// Phase returns how far the transaction has come.
func (s State) Phase() Phase { return s.phase }

// Suspended reports whether the transaction waits for Resume.
func (s State) Suspended() bool { return s.suspended }

// Result returns the result, once it is settled. A receiver settles it before it
// is Done, when it starts Finishing.
func (s State) Result() (r Result, settled bool) {
	if s.phase < Finishing {
		return Result{}, false
	}
	return s.result, true
}

// Progress returns the highest offset that has been sent or received.
func (s State) Progress() uint64 { return s.progress }

// Gaps yields, in order, the ranges that a receiver will ask for or that a sender
// will repeat.
func (s State) Gaps(yield func(pdu.Range) bool) {
	for _, r := range s.gapRanges[:s.gapCount] {
		if !yield(r) {
			return
		}
	}
}

// HasData reports whether a Ready event would send file data.
func (s State) HasData() bool { return s.hasData() }

func (s *State) hasData() bool {
	return s.sender && !s.suspended && (s.phase == Sending || s.gapCount > 0)
}

// Deadline tells how long until a timer expires, or false if none runs.
func (s State) Deadline() (time.Duration, bool) { return s.deadline() }

func (s *State) deadline() (time.Duration, bool) {
	switch {
	case s.suspended:
		return 0, false
	case s.timer > 0 && s.silence > 0:
		return min(s.timer, s.silence), true
	}
	d := max(s.timer, s.silence)
	return d, d > 0
}
