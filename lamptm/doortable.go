package lamptm

import (
	"encoding/binary"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

const (
	// DoorTableAddress is where the door timing table lies in the data memory
	// (table 14). Section 4.4.5.1 says 0x8500, which is the receive buffer.
	DoorTableAddress = 0x8400
	// DoorTableLen is the size of the door timing table.
	DoorTableLen = 128

	doorEntryLen = 8
)

var errDoorTableLen = errs.New(tmtc.ErrLength, "lamptm: door timing table is not 128 bytes")

// A DoorTime is a time in steps of 0.1 ms.
type DoorTime uint16

// Duration returns t as a duration.
func (t DoorTime) Duration() time.Duration { return time.Duration(t) * 100 * time.Microsecond }

// A DoorCycle is one run of the routine that opens and closes the aperture door
// and times it (section 4.4.5.1). A move starts when the door leaves one switch,
// and ends when it reaches the other.
type DoorCycle struct{ OpenStart, OpenEnd, CloseStart, CloseEnd DoorTime }

// A DoorTable is the circular table of the door's timings, slot by slot. Nothing
// in it marks the newest, and a slot that has not been used is zero.
type DoorTable [DoorTableLen / doorEntryLen]DoorCycle

// UnmarshalBinary reads the 128 bytes of the table. On error t is unchanged.
func (t *DoorTable) UnmarshalBinary(b []byte) error {
	if len(b) != DoorTableLen {
		return errDoorTableLen
	}
	for i := range t {
		word := func(n int) DoorTime { return DoorTime(binary.BigEndian.Uint16(b[i*doorEntryLen+2*n:])) }
		t[i] = DoorCycle{word(0), word(1), word(2), word(3)}
	}
	return nil
}

// AppendBinary appends the 128 bytes of the table. It never fails.
func (t *DoorTable) AppendBinary(dst []byte) ([]byte, error) {
	for _, c := range t {
		for _, v := range [...]DoorTime{c.OpenStart, c.OpenEnd, c.CloseStart, c.CloseEnd} {
			dst = binary.BigEndian.AppendUint16(dst, uint16(v))
		}
	}
	return dst, nil
}
