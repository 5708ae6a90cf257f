package cfdp

import (
	"cmp"
	"time"

	"github.com/tmtc/tmtc"
	pdu "github.com/tmtc/tmtc/ccsds/cfdp"
	"github.com/tmtc/tmtc/internal/errs"
)

const (
	// MaxGaps is the most ranges that a State keeps apart.
	MaxGaps = 32
	// transferGaps is what a Transfer keeps by default.
	transferGaps = 1 << 14
	// MaxSegment is the most file data that fits a PDU whatever its header.
	MaxSegment = 65535 - 8 - 2
)

var (
	errTimeout = errs.New(tmtc.ErrConfig, "cfdp: a timeout is negative or longer than a year")
	errSegment = errs.New(tmtc.ErrConfig, "cfdp: segment is longer than 65525 bytes")
	errHandler = errs.New(tmtc.ErrConfig, "cfdp: unknown fault handler")
	errClass   = errs.New(tmtc.ErrConfig, "cfdp: class is not 1 or 2")
	errForced  = errs.New(tmtc.ErrConfig, "cfdp: the forced checksum type is not supported")
)

// Config holds what the standard leaves to each mission. A zero field takes the
// default beside it, which is this package's choice and suits a link whose round
// trip is at most a few seconds.
type Config struct {
	ACKTimeout   time.Duration // until an EOF or Finished is sent again; 10 s
	NAKTimeout   time.Duration // until a receiver asks again; 10 s
	CheckTimeout time.Duration // between a class 1 receiver's looks for late data; 10 s
	Inactivity   time.Duration // of silence that is a fault; 5 minutes

	// A timer raises its fault when it has expired this many times in a row; 10.
	// A class 1 sender waits for Finished one CheckTimeout longer than CheckLimit
	// lets its receiver wait.
	ACKLimit, NAKLimit, CheckLimit uint8

	// Segment is the most file data in one PDU; 1024.
	Segment uint16
	// NAKRequests is the most requests in one NAK. By default it is as many as
	// keep the NAK no longer than a PDU of one segment, and at least one.
	NAKRequests uint8
	// DeferNAK keeps a receiver from asking for anything before the EOF.
	DeferNAK bool
	// Gaps is the most ranges kept apart; 16384 in a Transfer, which spends 16 bytes
	// on each that it has. A State keeps no more than MaxGaps. Past the bound the two
	// nearest are joined, and the bytes between them are asked for, or sent, once more.
	Gaps uint16

	// OnlyClass, if 1 or 2, makes the other class a fault at the receiver.
	OnlyClass uint8
	// KeepIncomplete makes a receiver report a file that failed as kept, not as discarded.
	KeepIncomplete bool
	// Checksum, if ForceChecksum is set, is what a receiver uses, whatever the
	// Metadata says. Version 0 cannot name a checksum.
	Checksum      pdu.ChecksumType
	ForceChecksum bool

	// Handlers has the handler of each fault, by condition; cancel. A filestore
	// rejection is never ignored or suspended, and a class 1 receiver never
	// suspends: both cancel instead.
	Handlers [16]pdu.Handler

	// MaxSize is the largest file that a receiver takes; pdu.DefaultMaxSize.
	MaxSize uint64
	// KeepAliveLimit is how many bytes a Keep Alive may lag the sender; any.
	KeepAliveLimit uint64
}

// Check reports a setting that is impossible.
func (c Config) Check() error {
	const year = 366 * 24 * time.Hour
	for _, d := range [...]time.Duration{c.ACKTimeout, c.NAKTimeout, c.CheckTimeout, c.Inactivity} {
		if d < 0 || d > year {
			return errTimeout
		}
	}
	for _, h := range c.Handlers {
		if h > pdu.Abandon {
			return errHandler
		}
	}
	switch {
	case c.Segment > MaxSegment:
		return errSegment
	case c.OnlyClass > 2:
		return errClass
	case c.ForceChecksum && !c.Checksum.Supported():
		return errForced
	}
	return nil
}

func (c Config) withDefaults() Config {
	const timeout, limit = 10 * time.Second, 10
	c.ACKTimeout, c.ACKLimit = cmp.Or(c.ACKTimeout, timeout), cmp.Or(c.ACKLimit, limit)
	c.NAKTimeout, c.NAKLimit = cmp.Or(c.NAKTimeout, timeout), cmp.Or(c.NAKLimit, limit)
	c.CheckTimeout, c.CheckLimit = cmp.Or(c.CheckTimeout, timeout), cmp.Or(c.CheckLimit, limit)
	c.Inactivity = cmp.Or(c.Inactivity, 5*time.Minute)
	c.Segment, c.Gaps, c.MaxSize = cmp.Or(c.Segment, 1024), min(cmp.Or(c.Gaps, MaxGaps), MaxGaps), cmp.Or(c.MaxSize, pdu.DefaultMaxSize)
	return c
}
