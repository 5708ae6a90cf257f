package lampcmd

import (
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/itf"
)

// AppendFrame is like [Command.AppendBinary], but appends the message inside
// its transfer frame, as it goes on the wire.
func (c Command) AppendFrame(dst []byte) ([]byte, error) {
	var buf [MaxLen]byte
	msg, err := c.AppendBinary(buf[:0])
	if err != nil {
		return dst, err
	}
	return itf.Append(dst, itf.TypeCommand, msg)
}

// A Channel is one of the two redundant command links.
type Channel uint8

// The channels.
const (
	Primary   Channel = iota // side A, or channel 1
	Redundant                // side B, or channel 2
)

var channelNames = [...]string{"primary", "redundant"}

// String returns "primary" or "redundant".
func (ch Channel) String() string { return enum.Name(channelNames[:], "channel", ch) }

// On returns the code for the same fault of the link on channel ch. A code
// that names no channel stays as it is.
func (c ErrorCode) On(ch Channel) ErrorCode {
	if CodeFrameChecksum1 <= c && c <= CodeThirdSync2 || CodeBufferOverflow1 <= c && c <= CodeFlushFailed2 {
		// Pairs start on an odd code.
		return (c-1)&^1 + 1 + ErrorCode(ch&1)
	}
	return c
}

// faultCode maps the static errors that the instrument has a code for.
func faultCode(err error) ErrorCode {
	switch err {
	case errShort:
		return CodeWordCount
	case itf.ErrChecksum:
		return CodeFrameChecksum1
	case itf.ErrType:
		return CodeFrameType1
	case itf.ErrTooLarge:
		return CodeFrameTooLong1
	case itf.ErrCut:
		return CodeFrameCut1
	case itf.ErrSync1:
		return CodeFirstSync1
	case itf.ErrSync2:
		return CodeSecondSync1
	case itf.ErrSync3:
		return CodeThirdSync1
	case itf.ErrTimeShort:
		return CodeTimeTooShort
	case itf.ErrTimeLong:
		return CodeTimeTooLong
	}
	return 0
}
