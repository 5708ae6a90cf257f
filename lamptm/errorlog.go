package lamptm

import (
	"encoding/binary"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/lampcmd"
)

const (
	// ErrorLogAddress is where the error log lies in the data memory.
	ErrorLogAddress = 0x8200
	// ErrorLogLen is the size of the error log.
	ErrorLogLen = 128

	logEntryLen = 16

	freeTime = 0x46726565 // "Free"
	freeCode = lampcmd.CodeNoneSinceStart
	nextCode = lampcmd.CodeNextLogSlot
)

var (
	errLogLen    = errs.New(tmtc.ErrLength, "lamptm: error log is not 128 bytes")
	errLogLayout = errs.New(tmtc.ErrConfig, "lamptm: error log layout has time and code overlapping or outside the 16-byte entry")
)

// A LogEntry is one slot of the error log.
type LogEntry struct {
	Seconds uint32 // the instrument's time
	Code    lampcmd.ErrorCode
	Status  [11]byte // the other bytes in order; the manual does not define them
}

// An ErrorLog is the instrument's circular log of errors (section 4.4.2.2), slot
// by slot. One slot marks where the next error goes, so it holds the last seven.
type ErrorLog [8]LogEntry

// NewErrorLog returns the log as it is at start-up.
func NewErrorLog() (l ErrorLog) {
	for i := range l {
		l[i] = LogEntry{Seconds: freeTime, Code: freeCode}
	}
	l[0].Code = nextCode
	return l
}

// next returns the marked slot, or 0 if there is none.
func (l *ErrorLog) next() int {
	for i := range l {
		if l[i].Code == nextCode {
			return i
		}
	}
	return 0
}

// Add logs an error as the instrument does, and moves the mark on.
func (l *ErrorLog) Add(e LogEntry) {
	i := l.next()
	l[i] = e
	l[(i+1)%len(l)].Code = nextCode
}

// All yields the logged errors from the oldest, without the unused slots and the
// mark. If no slot is marked, the order is that of the slots.
func (l *ErrorLog) All(yield func(LogEntry) bool) {
	first := l.next()
	for i := range l {
		e := l[(first+i)%len(l)]
		if e.Code != nextCode && e.Code != freeCode && e.Code != 0 && !yield(e) {
			return
		}
	}
}

// A LogLayout says where an entry's time and error code lie in its 16 bytes,
// which the manual does not. The zero LogLayout assumes the order in which the
// manual names them: the time at 0 and the code at 4. A dump of a fresh log shows
// the truth, as each unused entry has the time "Free" and the code 0xfe.
type LogLayout struct{ TimeOffset, CodeOffset int }

// Check reports whether the time and the code both fit an entry.
func (c LogLayout) Check() error {
	_, err := c.order()
	return err
}

// order returns the offsets of an entry's bytes: time, code, then the rest.
func (c LogLayout) order() (at [logEntryLen]int, err error) {
	if c == (LogLayout{}) {
		c.CodeOffset = 4
	}
	inTime := func(i int) bool { return i >= c.TimeOffset && i < c.TimeOffset+4 }
	if uint(c.TimeOffset) > logEntryLen-4 || uint(c.CodeOffset) >= logEntryLen || inTime(c.CodeOffset) {
		return at, errLogLayout
	}
	list := append(at[:0], c.TimeOffset, c.TimeOffset+1, c.TimeOffset+2, c.TimeOffset+3, c.CodeOffset)
	for i := range logEntryLen {
		if !inTime(i) && i != c.CodeOffset {
			list = append(list, i)
		}
	}
	return at, nil
}

// Parse reads the 128 bytes of an error log.
func (c LogLayout) Parse(b []byte) (l ErrorLog, err error) {
	order, err := c.order()
	if err != nil {
		return l, err
	}
	if len(b) != ErrorLogLen {
		return l, errLogLen
	}
	for i := range l {
		var e [logEntryLen]byte
		for j, at := range order {
			e[j] = b[i*logEntryLen+at]
		}
		l[i].Seconds, l[i].Code = binary.BigEndian.Uint32(e[:]), lampcmd.ErrorCode(e[4])
		copy(l[i].Status[:], e[5:])
	}
	return l, nil
}

// Append appends the 128 bytes of an error log. On error it returns dst as it was.
func (c LogLayout) Append(dst []byte, l ErrorLog) ([]byte, error) {
	order, err := c.order()
	if err != nil {
		return dst, err
	}
	for _, entry := range l {
		var e, out [logEntryLen]byte
		binary.BigEndian.PutUint32(e[:], entry.Seconds)
		e[4] = uint8(entry.Code)
		copy(e[5:], entry.Status[:])
		for j, at := range order {
			out[at] = e[j]
		}
		dst = append(dst, out[:]...)
	}
	return dst, nil
}
