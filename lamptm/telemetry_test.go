package lamptm_test

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/itf"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
)

func TestMisprintedFrame(t *testing.T) {
	frame := dumpFrame(t)
	var tm lamptm.Telemetry
	if err := tm.UnmarshalBinary(frame[itf.HeaderLen:]); err != nil {
		t.Fatal(err)
	}
	h, d := tm.Housekeeping, tm.Dump
	got := fmt.Sprintln(h.State, h.Accepted, h.SlowTask, tm.HasDump, d.Count, d.Time.Seconds, d.Memory, d.Address, len(d.Data()), d.Data()[:3])
	if got != "checkout 4 memory-dump true 0 1000044 code 0 128 [2 44 39]\n" {
		t.Errorf("got %s", got)
	}
	if b, err := testkit.Append(t, tm.AppendBinary); err != nil || !bytes.Equal(b, frame[itf.HeaderLen:]) {
		t.Errorf("encoded as % x, %v", b, err)
	}
	dst := make([]byte, 0, itf.MaxLen)
	testkit.NoAlloc(t, func() {
		tm.UnmarshalBinary(frame[itf.HeaderLen:])
		tm.AppendFrame(dst)
	})
}

func TestTelemetryFaults(t *testing.T) {
	data := dumpFrame(t)[itf.HeaderLen:]
	for size, want := range map[int]int{0: 0, 124: 0, 126: 122, 272: 122} {
		hk, dump, err := lamptm.Packets(data[:size])
		if len(hk) != want || dump != nil || !errors.Is(err, tmtc.ErrLength) || new(lamptm.Telemetry).UnmarshalBinary(data[:size]) != err {
			t.Errorf("%d bytes give %d and %d, %v", size, len(hk), len(dump), err)
		}
	}
	for at, class := range map[int]error{126: tmtc.ErrUnknown, 125 + 16: tmtc.ErrLength} {
		b := slices.Clone(data)
		b[at]++
		var tm lamptm.Telemetry
		if err := tm.UnmarshalBinary(b); !errors.Is(err, class) || tm.HasDump {
			t.Errorf("byte %d changed: %v", at, err)
		}
		testkit.NoAlloc(t, func() { tm.UnmarshalBinary(b) })
	}
	var d lamptm.Dump
	if short, long := d.UnmarshalBinary(data[:147]), d.UnmarshalBinary(data[:149]); !errors.Is(short, tmtc.ErrShort) || !errors.Is(long, tmtc.ErrLength) {
		t.Errorf("wrong sizes give %v and %v", short, long)
	}
	for _, d := range []lamptm.Dump{{Count: 1 << 14}, {Len: 129}} {
		tm := lamptm.Telemetry{HasDump: true, Dump: d}
		_, bare := testkit.Append(t, tm.AppendBinary)
		if _, framed := testkit.Append(t, tm.AppendFrame); bare == nil || framed != bare {
			t.Errorf("count %d, length %d: %v and %v", d.Count, d.Len, bare, framed)
		}
	}
}

func TestMemoryImage(t *testing.T) {
	m := new(lamptm.MemoryImage)
	add := func(memory lampcmd.MemoryType, address uint32, data string) error {
		d := lamptm.Dump{Memory: memory, Address: address, Len: uint16(len(data))}
		copy(d.Block[:], data)
		return m.Add(&d)
	}
	const ram = lampcmd.MemoryData
	if err := errors.Join(add(ram, 0xfffd, "end"), add(ram, 3, "lo"), add(ram, 0, "hexl"), add(ram, 2, "l")); err != nil {
		t.Fatal(err)
	}
	for class, err := range map[error]error{
		tmtc.ErrValue:  add(lampcmd.MemoryCode, 9, "x"),
		tmtc.ErrLimit:  add(ram, 0xffff, "xx"),
		tmtc.ErrLength: add(ram, 9, string(make([]byte, 129))),
	} {
		if !errors.Is(err, class) {
			t.Errorf("got %v, want %v", err, class)
		}
	}
	got := m.Memory().String()
	for address, data := range m.All {
		got += fmt.Sprintf(" %x:%s", address, data)
	}
	if got != "data 0:hello fffd:end" || string(m.At(2)) != "llo" || m.At(5) != nil || m.At(1<<16) != nil {
		t.Errorf("the image is %q", got)
	}
	testkit.NoAlloc(t, func() {
		add(ram, 100, "x")
		for range m.All {
			break
		}
	})
}

func TestErrorLog(t *testing.T) {
	log := lamptm.NewErrorLog()
	fresh, _ := lamptm.LogLayout{}.Append(nil, log)
	if string(fresh[:5]) != "Free\xf8" || string(fresh[112:117]) != "Free\xfe" || len(slices.Collect(log.All)) != 0 {
		t.Errorf("a fresh log is % x", fresh)
	}
	var want []lamptm.LogEntry
	for i := range 11 {
		e := lamptm.LogEntry{Seconds: uint32(i), Code: lampcmd.CodeUnknownCommand, Status: [11]byte{0: 1, 10: 2}}
		log.Add(e)
		want = append(want, e)
		if got := slices.Collect(log.All); !slices.Equal(got, want[max(len(want)-7, 0):]) {
			t.Fatalf("after %d errors: %v", i+1, got)
		}
	}
	for range log.All {
		break
	}

	layout := lamptm.LogLayout{TimeOffset: 2, CodeOffset: 0}
	b, err := testkit.Append(t, func(dst []byte) ([]byte, error) { return layout.Append(dst, log) })
	if err != nil || !bytes.Equal(b[:16], testkit.Hex(t, "21 01 00000008 000000000000000000 02")) {
		t.Errorf("encoded as % x, %v", b, err)
	}
	if got, err := layout.Parse(b); err != nil || got != log {
		t.Errorf("read back as %v, %v", got, err)
	}
	if _, err := layout.Parse(b[1:]); !errors.Is(err, tmtc.ErrLength) {
		t.Errorf("127 bytes: %v", err)
	}
	for _, bad := range []lamptm.LogLayout{{TimeOffset: 13}, {CodeOffset: 3}, {CodeOffset: 16}, {TimeOffset: -1, CodeOffset: 9}} {
		_, parse := bad.Parse(b)
		if _, err := bad.Append(nil, log); !errors.Is(err, tmtc.ErrConfig) || parse != err || bad.Check() != err {
			t.Errorf("%+v: %v and %v", bad, parse, err)
		}
	}
	testkit.NoAlloc(t, func() {
		log, _ = layout.Parse(b)
		layout.Append(b[:0], log)
	})

	var unmarked lamptm.ErrorLog
	if unmarked.Add(want[0]); !slices.Equal(slices.Collect(unmarked.All), want[:1]) {
		t.Errorf("the zero log becomes %v", unmarked)
	}
}
