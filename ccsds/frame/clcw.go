package frame

import (
	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errCLCWShort = errs.New(tmtc.ErrShort, "frame: CLCW is under 4 bytes")
	errCLCWLong  = errs.New(tmtc.ErrLength, "frame: CLCW is over 4 bytes")
	errCLCWType  = errs.New(tmtc.ErrUnknown, "frame: control word type or version is not a CLCW's")
	errCLCWField = errs.New(tmtc.ErrValue, "frame: CLCW status, COP or FARM-B count does not fit")
)

// A CLCW is a communications link control word (CCSDS 232.0-B): the report that
// a spacecraft gives on one command channel, in the OCF of its telemetry frames.
type CLCW struct {
	Status     uint8 // 3 bits that the mission defines
	COP        uint8 // the procedure in effect, 2 bits: 1 is COP-1
	VCID       VCID  // the command channel reported on
	NoRF       bool  // no carrier is received
	NoBitLock  bool  // the receiver has no bit lock
	Lockout    bool  // AD frames are refused until an Unlock
	Wait       bool  // there is no room for another AD frame
	Retransmit bool  // AD frames from Report on must be sent again
	FARMB      uint8 // the low 2 bits of the count of BD and BC frames accepted
	Report     uint8 // the sequence number of the next AD frame expected
}

// The flags in byte 2.
const (
	clcwNoRF = 0x80 >> iota
	clcwNoBitLock
	clcwLockout
	clcwWait
	clcwRetransmit
)

// AppendBinary appends the four bytes of w.
func (w CLCW) AppendBinary(dst []byte) ([]byte, error) {
	switch {
	case w.VCID > maxVCID:
		return dst, errVCID
	case w.Status > 7 || w.COP > 3 || w.FARMB > 3:
		return dst, errCLCWField
	}
	flags := flag(w.NoRF, clcwNoRF) | flag(w.NoBitLock, clcwNoBitLock) | flag(w.Lockout, clcwLockout) |
		flag(w.Wait, clcwWait) | flag(w.Retransmit, clcwRetransmit)
	return append(dst, w.Status<<2|w.COP, byte(w.VCID)<<2, flags|w.FARMB<<1, w.Report), nil
}

// UnmarshalBinary sets w from four bytes. It ignores the spare bits.
func (w *CLCW) UnmarshalBinary(b []byte) error {
	switch {
	case len(b) < OCFLen:
		return errCLCWShort
	case len(b) > OCFLen:
		return errCLCWLong
	case b[0]>>5 != 0:
		return errCLCWType
	}
	*w = CLCW{
		Status:     b[0] >> 2,
		COP:        b[0] & 3,
		VCID:       VCID(b[1] >> 2),
		NoRF:       b[2]&clcwNoRF != 0,
		NoBitLock:  b[2]&clcwNoBitLock != 0,
		Lockout:    b[2]&clcwLockout != 0,
		Wait:       b[2]&clcwWait != 0,
		Retransmit: b[2]&clcwRetransmit != 0,
		FARMB:      b[2] >> 1 & 3,
		Report:     b[3],
	}
	return nil
}
