package hifitc_test

import (
	"bytes"
	"errors"
	"fmt"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/hifitc"
	"github.com/tmtc/tmtc/internal/testkit"
)

var down = ccsds.Header{APID: hifitc.ReportAPID}

func TestReports(t *testing.T) {
	word, dram := []byte{0xab, 0xcd, 0xef, 1}, hifitc.Range{Memory: hifitc.DRAM, Address: 0x123456, Count: 1}
	dst := make([]byte, 0, hifitc.MaxReportLen)
	for _, v := range []struct {
		packet []byte
		want   hifitc.Report
	}{
		{testkit.Hex(t, "0c00 c000 001b 00 05 02 00 00000001 0002 0011 0022 0102030405060708 0033 beef 813d"), hifitc.Report{
			Kind: hifitc.EventException, Time: hifitc.Time{Seconds: 1, Fraction: 2}, SID: 0x22,
			Event: hifitc.Event{ID: 0x11, Params: 0x0102030405060708, Counter: 0x33}, Data: []byte{0xbe, 0xef}}},
		{wrap(t, down, 1, 1, "1c00c005"), hifitc.Report{Kind: hifitc.Accepted, Request: 0x1c00c005}},
		{wrap(t, down, 1, 2, "1c00c005 0002 abcdef01"), hifitc.Report{Kind: hifitc.AcceptanceFailed, Request: 0x1c00c005, Code: hifitc.BadChecksum, Data: word}},
		{wrap(t, down, 1, 5, "1c00c005 0007"), hifitc.Report{Kind: hifitc.Progress, Request: 0x1c00c005, Step: 7}},
		{wrap(t, down, 1, 8, "1c00c005 0010"), hifitc.Report{Kind: hifitc.CompletionFailed, Request: 0x1c00c005, Code: 16}},
		{wrap(t, down, 3, 25, "0404 abcdef01"), hifitc.Report{Kind: hifitc.Housekeeping, SID: hifitc.NominalSID, Data: word}},
		{wrap(t, down, 6, 6, "01123456 0001 abcdef01 04a2"), hifitc.Report{Kind: hifitc.MemoryDump, Range: dram, CRC: 0x4a2, Data: word}},
		{wrap(t, down, 6, 10, "01123456 0001 04a2"), hifitc.Report{Kind: hifitc.MemoryCheck, Range: dram, CRC: 0x4a2}},
		{wrap(t, down, 8, 6, "0c01 0002 abcdef01"), hifitc.Report{Kind: hifitc.FunctionStatus, Function: hifitc.Function{ID: 12, Activity: 1, SID: 2}, Data: word}},
		{wrap(t, down, 17, 2, ""), hifitc.Report{Kind: hifitc.ConnectionReport}},
		{wrap(t, ccsds.Header{APID: 1024, Segment: ccsds.First}, 21, 3, "0009 abcdef01"), hifitc.Report{Kind: hifitc.TuneReport, Segment: ccsds.First, SID: 9, Data: word}},
		{wrap(t, down, 9, 8, "abcdef01"), hifitc.Report{Kind: 9<<8 | 8, Data: word}},
	} {
		v.want.APID = hifitc.ReportAPID
		if got, n, err := public.ParseReport(v.packet); err != nil || n != len(v.packet) || fmt.Sprint(got) != fmt.Sprint(v.want) {
			t.Errorf("%X is read as\n%+v, %v; want\n%+v", v.packet, got, err, v.want)
		}
		encode := func(dst []byte) ([]byte, error) { return public.AppendReport(dst, v.want) }
		if got, err := testkit.Append(t, encode); !bytes.Equal(got, v.packet) {
			t.Errorf("%v is written as %X, %v", v.want.Kind, got, err)
		}
		testkit.NoAlloc(t, func() { encode(dst); public.ParseReport(v.packet) })
	}
	wide := wrap(t, down, 6, 10, "00000000 00011eae bf2e")
	if r, _, err := (hifitc.Config{WideCount: true}).ParseReport(wide); err != nil || r.Range.Count != 0x11eae || r.CRC != 0xbf2e {
		t.Errorf("wide count: %+v, %v", r, err)
	}
	if !(hifitc.Time{Seconds: 1<<31 - 1}).Synchronized() || (hifitc.Time{Seconds: 1 << 31}).Synchronized() {
		t.Error("the top bit must mark a clock that is not set")
	}
}

func TestReportFaults(t *testing.T) {
	for i, v := range []struct {
		packet []byte
		class  error
		kept   int // bytes of Data
	}{
		{nil, tmtc.ErrShort, 0},
		{testkit.Hex(t, "0400 c000 0001 abcd"), tmtc.ErrValue, 2},
		{wrap(t, ccsds.Header{Type: ccsds.Telecommand, APID: 1024}, 17, 1, ""), tmtc.ErrUnknown, 0},
		{wrap(t, ccsds.Header{APID: 1032}, 3, 25, "0001"), tmtc.ErrUnknown, 2},
		{wrap(t, ccsds.Header{APID: 1024, Segment: ccsds.Last}, 3, 25, "0001"), tmtc.ErrValue, 2},
		{wrap(t, down, 1, 2, "1c00c005"), tmtc.ErrLength, 4},
		{wrap(t, down, 3, 25, ""), tmtc.ErrLength, 0},
		{wrap(t, down, 5, 4, "0001 0002"), tmtc.ErrLength, 4},
		{wrap(t, down, 6, 6, "0100"), tmtc.ErrLength, 2},
		{wrap(t, down, 6, 6, "01000000 0001 abcdef01 04a3"), tmtc.ErrChecksum, 4},
		{wrap(t, down, 6, 10, "01000000 0001"), tmtc.ErrLength, 6},
		{wrap(t, down, 8, 6, "0100"), tmtc.ErrLength, 2},
		{wrap(t, down, 17, 2, "0100"), tmtc.ErrLength, 2},
	} {
		if r, _, err := public.ParseReport(v.packet); !errors.Is(err, v.class) || len(r.Data) != v.kept {
			t.Errorf("case %d: %X, %v; want %v", i, r.Data, err, v.class)
		}
		testkit.NoAlloc(t, func() { public.ParseReport(v.packet) })
	}
	one := hifitc.Range{Memory: hifitc.DRAM, Count: 1}
	for i, v := range []struct {
		r     hifitc.Report
		class error
	}{
		{hifitc.Report{Kind: hifitc.Housekeeping, Data: make([]byte, 1004)}, nil},
		{hifitc.Report{Kind: hifitc.Housekeeping, Data: make([]byte, 1006)}, tmtc.ErrLimit},
		{hifitc.Report{Kind: hifitc.Housekeeping, Data: make([]byte, 1)}, tmtc.ErrLength},
		{hifitc.Report{Kind: hifitc.Housekeeping, Segment: ccsds.First}, tmtc.ErrValue},
		{hifitc.Report{Kind: hifitc.ConnectionReport, Data: make([]byte, 2)}, tmtc.ErrLength},
		{hifitc.Report{Kind: hifitc.MemoryCheck, Range: one, Data: make([]byte, 2)}, tmtc.ErrLength},
		{hifitc.Report{Kind: hifitc.MemoryDump, Range: one, Data: make([]byte, 2)}, tmtc.ErrLength},
		{hifitc.Report{Kind: hifitc.MemoryDump, Range: one, Data: make([]byte, 8)}, tmtc.ErrLength},
	} {
		v.r.APID = hifitc.HousekeepingAPID
		if _, err := testkit.Append(t, func(dst []byte) ([]byte, error) { return public.AppendReport(dst, v.r) }); !errors.Is(err, v.class) {
			t.Errorf("report %d: %v; want %v", i, err, v.class)
		}
	}
}

func BenchmarkParseReport(b *testing.B) {
	packet, _ := public.AppendReport(nil, hifitc.Report{APID: hifitc.HousekeepingAPID, Kind: hifitc.Housekeeping, Data: make([]byte, 1000)})
	b.SetBytes(int64(len(packet)))
	for b.Loop() {
		public.ParseReport(packet)
	}
}
