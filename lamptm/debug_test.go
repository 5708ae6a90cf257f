package lamptm_test

import (
	"bytes"
	"errors"
	"testing"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/lamptm"
)

func TestDebugBytes(t *testing.T) {
	h := lamptm.Housekeeping{Debug: [10]uint8{1, 2, 3, 4, 5, 6, 7, 8, 9, 10}}
	for mark := range 256 {
		h.FirstDeleted = uint8(mark)
		stacks, isStacks := h.TaskStacks()
		counters, isCounters := h.TaskCounters()
		times, isTimes := h.LTSTimes()
		if isStacks != (mark <= 10 || mark == 0xff) || isCounters != (mark == 0xf1) || isTimes != (mark == 0xf2) ||
			(stacks == h.Debug) != isStacks || (times == h.Debug) != isTimes || (counters.Bytes() == h.Debug) != isCounters ||
			isCounters && counters != (lamptm.TaskCounters{Clock: 0x01020304, Safety: 0x0506, Pulses: 0x0708, Heater: 9, Slow: 10}) {
			t.Errorf("%#x: stacks %v, counters %v, times %v", mark, stacks, counters, times)
		}
	}
}

func TestDoorTable(t *testing.T) {
	b := append(make([]byte, 120), 0, 152, 2, 80, 0, 139, 2, 89)
	var table lamptm.DoorTable
	want := lamptm.DoorTable{15: {OpenStart: 152, OpenEnd: 592, CloseStart: 139, CloseEnd: 601}}
	if err := table.UnmarshalBinary(b); err != nil || table != want || table[15].OpenStart.Duration() != 15200*time.Microsecond {
		t.Errorf("%v, %v", table, err)
	}
	if again, _ := testkit.Append(t, table.AppendBinary); !bytes.Equal(again, b) {
		t.Errorf("encoded as % x", again)
	}
	if err := table.UnmarshalBinary(b[1:]); !errors.Is(err, tmtc.ErrLength) || table != want {
		t.Errorf("127 bytes: %v", err)
	}
	testkit.NoAlloc(t, func() {
		table.UnmarshalBinary(b)
		table.UnmarshalBinary(nil)
		table.AppendBinary(b[:0])
	})
}

func FuzzDoorTable(f *testing.F) {
	f.Add(bytes.Repeat([]byte{0, 152, 2, 80}, 32))
	f.Fuzz(func(t *testing.T, b []byte) {
		var table lamptm.DoorTable
		err := table.UnmarshalBinary(b)
		if again, _ := table.AppendBinary(nil); (err == nil) != bytes.Equal(again, b) {
			t.Fatalf("%v, and encoded as % x", err, again)
		}
	})
}
