package lampcmd

import (
	"errors"
	"strconv"
	"strings"

	"github.com/tmtc/tmtc"
)

// An ErrorCode is the instrument's report of what last went wrong, as
// housekeeping and the error log give it.
type ErrorCode uint8

// String returns the manual's name for the code, such as "ecSLOW_TASK_BUSY".
func (c ErrorCode) String() string {
	if name := codeTable[c].name; name != "" {
		return name
	}
	return "code(" + c.hex() + ")"
}

func (c ErrorCode) hex() string { return "0x" + strconv.FormatUint(0x100|uint64(c), 16)[1:] }

// Meaning says in a few words what the code reports. It is empty if the manual
// does not list the code.
func (c ErrorCode) Meaning() string { return codeTable[c].meaning }

// LookupErrorCode finds a code by the manual's name, in either case and with or
// without its leading "ec".
func LookupErrorCode(name string) (ErrorCode, bool) {
	for c := range codeTable {
		if n := codeTable[c].name; n != "" && (strings.EqualFold(name, n) || strings.EqualFold(name, n[2:])) {
			return ErrorCode(c), true
		}
	}
	return 0, false
}

// Err returns the code as an error for which [CodeOf] gives it back, or nil for
// the codes that report no error.
func (c ErrorCode) Err() error {
	if c == 0 || c == CodeNextLogSlot || c >= CodeNoneSinceReset {
		return nil
	}
	return refusal(c)
}

// CodeOf returns the code that the instrument reports for an error of this
// package or of package itf. A fault of the link gets the primary channel's
// code; see [ErrorCode.On]. CodeOf returns false for nil and for faults that the
// instrument does not notice or that cannot reach it.
func CodeOf(err error) (ErrorCode, bool) {
	// Not errors.As, which allocates.
	for ; err != nil; err = errors.Unwrap(err) {
		if r, ok := err.(refusal); ok {
			return ErrorCode(r), true
		}
		if code := faultCode(err); code != 0 {
			return code, true
		}
	}
	return 0, false
}

// refusal is an error code as an error. Being one byte, it becomes an
// interface without allocating.
type refusal ErrorCode

func (r refusal) Error() string {
	c := ErrorCode(r)
	if c.Meaning() == "" {
		return "lampcmd: error code " + c.hex()
	}
	return "lampcmd: " + c.Meaning() + " (" + c.hex() + " " + c.String() + ")"
}

func (r refusal) Unwrap() error {
	switch c := ErrorCode(r); {
	case c == CodeFrameChecksum1, c == CodeFrameChecksum2,
		CodeCopy1Differs <= c && c <= CodeAllCopiesDiffer,
		CodeEEPROMChecksum1 <= c && c <= CodeEEPROMChecksum4:
		return tmtc.ErrChecksum
	case c == CodeFrameCut1, c == CodeFrameCut2:
		return tmtc.ErrShort
	case CodeFirstSync1 <= c && c <= CodeThirdSync2:
		return tmtc.ErrSync
	case c == CodeFrameTooLong1, c == CodeFrameTooLong2, c == CodeCommandLength, c == CodeWordCount,
		c == CodeTimeTooShort, c == CodeTimeTooLong:
		return tmtc.ErrLength
	case c == CodeFrameType1, c == CodeFrameType2, c == CodeUnknownCommand:
		return tmtc.ErrUnknown
	case CodeAlreadyPending <= c && c <= CodeConfirmationTimeout:
		return tmtc.ErrSequence
	}
	return tmtc.ErrValue
}
