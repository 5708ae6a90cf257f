package timecode

import (
	"bytes"
	"math"
	"testing"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/internal/testkit"
)

func TestCUCVectors(t *testing.T) {
	for _, c := range []struct {
		hex string
		f   CUC
		t   Ticks
	}{
		{"1e 1e2c9a00 8000", CUC{4, 2, true, false}, Ticks{0x1e2c9a00, 1 << 63, 0}},
		{"2e 00000001 0001", CUC{4, 2, true, true}, Ticks{1, 1 << 48, 0}},
		{"2f ffffffff 123456", CUC{4, 3, true, true}, Ticks{math.MaxUint32, 0x123456 << 40, 0}},
		{"10 07", CUC{1, 0, true, false}, Ticks{7, 0, 0}},
		{"9c 20 0102030405", CUC{5, 0, true, false}, Ticks{0x0102030405, 0, 0}},
		{"93 18 01 0102030405060708 09", CUC{1, 9, true, false}, Ticks{1, 0x0102030405060708, 0x0900}},
		{"9f 7c 01020304050607 08090a0b0c0d0e0f 1011", CUC{7, 10, true, false}, Ticks{0x01020304050607, 0x08090a0b0c0d0e0f, 0x1011}},
	} {
		b := testkit.Hex(t, c.hex)
		if f, got, n, err := ParseCUC(b); f != c.f || got != c.t || n != len(b) || f.Len() != n || err != nil {
			t.Errorf("%s: ParseCUC = %v, %#v, %d, %v", c.hex, f, got, n, err)
		}
		bare := CUC{Coarse: c.f.Coarse, Fine: c.f.Fine}
		for f, b := range map[CUC][]byte{c.f: b, bare: b[len(b)-bare.Len():]} {
			if got, n, err := f.Parse(b); got != c.t || n != len(b) || err != nil {
				t.Errorf("%v: Parse = %#v, %d, %v", f, got, n, err)
			}
			if got, _ := testkit.Append(t, func(dst []byte) ([]byte, error) { return f.Append(dst, c.t) }); !bytes.Equal(got, b) {
				t.Errorf("%v: Append = %x, want %x", f, got, b)
			}
		}
		for cut := range b {
			if _, _, n, err := ParseCUC(b[:cut]); err == nil || n <= cut || n > len(b) {
				t.Errorf("%s cut to %d: needs %d, %v", c.hex, cut, n, err)
			}
		}
	}
}

func TestCUCRounds(t *testing.T) {
	for _, c := range []struct {
		f   CUC
		t   Ticks
		hex string
	}{
		{CUC{Coarse: 1, Fine: 1}, Ticks{1, 0x017fff << 40, 0}, "01 01"},
		{CUC{Coarse: 1, Fine: 1}, Ticks{1, 0x0180 << 48, 0}, "01 02"},
		{CUC{Coarse: 1, Fine: 1}, Ticks{1, 0xff80 << 48, 0}, "02 00"},
		{CUC{Coarse: 1, Fine: 8}, Ticks{1, math.MaxUint64, 0x8000}, "02 0000000000000000"},
		{CUC{Coarse: 1, Fine: 9}, Ticks{1, 0, 0xff80}, "01 0000000000000001 00"},
	} {
		if got, err := c.f.Append(nil, c.t); err != nil || !bytes.Equal(got, testkit.Hex(t, c.hex)) {
			t.Errorf("%v of %#v = %x, %v; want %s", c.f, c.t, got, err, c.hex)
		}
	}
}

func TestTicksSurviveTime(t *testing.T) {
	f, e := CUC{Coarse: 4, Fine: 3}, GPSEpoch()
	for fine := 0; fine < 1<<24; fine += 4099 {
		b := []byte{0x50, 0, 0, 1, byte(fine >> 16), byte(fine >> 8), byte(fine)}
		d, _ := f.Date(b, e)
		if got, err := f.AppendDate(nil, DateOf(d.Time()), e); !bytes.Equal(got, b) {
			t.Fatalf("%x came back as %x, %v", b, got, err)
		}
	}
}

func TestRollOver(t *testing.T) {
	f := CUC{Coarse: 2}
	for _, c := range [][3]uint64{ // shown, near, want
		{1, 0xffff, 0x10001}, {0xfffe, 0x10001, 0xfffe}, {0xffff, 1, 0xffff}, {5, 0x70005, 0x70005}, {0x8000, 0x10000, 0x18000},
	} {
		if got := f.Unwrap(Ticks{c[0], 9, 0}, Ticks{Seconds: c[1]}); got != (Ticks{c[2], 9, 0}) {
			t.Errorf("Unwrap(%#x, %#x) = %#x, want %#x", c[0], c[1], got.Seconds, c[2])
		}
	}
	if got := (CUC{}).Unwrap(Ticks{Seconds: 3}, Ticks{}); got.Seconds != 3 {
		t.Errorf("an impossible layout changed the count to %v", got)
	}
	// The 32-bit count from 1958 ends in 2094.
	f.Coarse = 4
	last, _, _ := f.Parse([]byte{0xff, 0xff, 0xff, 0xff})
	next, _, _ := f.Parse([]byte{0, 0, 0, 0})
	if d, _ := (Epoch{}).Date(f.Unwrap(next, last)); d.String() != "2094-02-06T06:27:39Z" {
		t.Errorf("after the roll-over: %v", d)
	}
}

func TestCDSVectors(t *testing.T) {
	for _, c := range []struct {
		hex  string
		f    CDS
		date string
	}{
		{"41 609a 02932e7b 01c8", CDS{false, Microseconds, true, false}, "2025-09-16T12:00:00.123456"},
		{"40 111f 00000000", CDS{PField: true}, "1970-01-01"},
		{"4e 00542d 05265fe7 3b9ac9ff", CDS{true, Picoseconds, true, true}, "2016-12-31T23:59:60.999999999999"},
	} {
		b, want := testkit.Hex(t, c.hex), date(t, c.date)
		if f, _, n, err := ParseCDS(b); f != c.f || n != len(b) || err != nil {
			t.Errorf("%s: ParseCDS = %v, %d, %v", c.hex, f, n, err)
		}
		for f, b := range map[CDS][]byte{c.f: b, {LongDay: c.f.LongDay, Resolution: c.f.Resolution}: b[1:]} {
			if got, err := f.Date(b, Epoch{}); got != want || err != nil {
				t.Errorf("%v: Date = %v, %v; want %v", f, got, err, want)
			}
			if got, _ := testkit.Append(t, func(dst []byte) ([]byte, error) { return f.AppendDate(dst, want, Epoch{}) }); !bytes.Equal(got, b) {
				t.Errorf("%v: AppendDate = %x, want %x", f, got, b)
			}
		}
	}
	if got, _ := (CDS{}).Date([]byte{0, 31, 0, 0, 0, 1}, FermiEpoch()); got != date(t, "2001-02-01T00:00:00.001") {
		t.Errorf("with an agency epoch: %v", got)
	}
}

// The file's published name says that it starts at 2021-04-09T00:00:00Z.
func TestJPSS(t *testing.T) {
	s := ccsds.NewScanner(bytes.NewReader(testkit.Capture(t, "packets/jpss1_apid11.dat")), ccsds.Config{})
	start, seconds := date(t, "2021-04-09"), int64(0)
	for p := range s.All {
		d, err := CDS{Resolution: Microseconds}.Date(p.Data(), Epoch{})
		if err != nil || d.Day != start.Day || d.Pico/picoPerSec != seconds {
			t.Fatalf("packet %d: %v, %v", seconds, d, err)
		}
		seconds++
	}
	if seconds != 7200 {
		t.Errorf("%d packets", seconds)
	}
}

func TestCodeErrors(t *testing.T) {
	buf, zeros := make([]byte, 0, 32), make([]byte, 32)
	cuc, cucP, cdsP := CUC{Coarse: 1}, CUC{Coarse: 1, PField: true}, CDS{PField: true}
	parseCUC := func(b ...byte) error { _, _, _, err := ParseCUC(b); return err }
	parseCDS := func(b ...byte) error { _, _, _, err := ParseCDS(b); return err }
	noon := Epoch{Start: Date{Pico: picoPerDay / 2}}
	all := func() {
		for _, c := range [...][2]error{
			{third(CUC{}.Parse(zeros)), errCUCSizes},
			{second(CUC{Coarse: 1, Fine: 11}.Append(buf, Ticks{})), errCUCSizes},
			{second(cuc.Date(nil, Epoch{})), errCUCShort},
			{third(cucP.Parse(zeros)), errNotCUC},
			{third(cucP.Parse([]byte{0x20, 0})), errCUCPField},
			{third(cucP.Parse([]byte{0x90, 0x03, 0})), nil}, // a needless second octet
			{parseCUC(0x90, 0x80, 0), errPLong},
			{second(cuc.Append(buf, Ticks{Seconds: 256})), errCUCRange},
			{second(cuc.Append(buf, Ticks{255, 1 << 63, 0})), errCUCRange},
			{second(cuc.Append(buf, Ticks{math.MaxUint64, 1 << 63, 0})), errCUCRange},
			{second(cuc.AppendDate(buf, Date{}, GPSEpoch())), errBeforeEpoch},
			{third(CDS{Resolution: 3}.Parse(zeros)), errResolution},
			{second(CDS{Resolution: 3}.Append(buf, DayTime{})), errResolution},
			{second(cdsP.Date(zeros, Epoch{})), errCDSPField},
			{parseCDS(), errPShort},
			{parseCDS(0x1e), errNotCDS},
			{parseCDS(0xc0), errPLong},
			{parseCDS(0x43), errPReserved},
			{parseCDS(0x40, 0), errCDSShort},
			{parseCDS(0x40, 0, 0, 0x05, 0x26, 0x5f, 0xe8), errCDSMilli},
			{parseCDS(0x41, 0, 0, 0, 0, 0, 0, 0x03, 0xe8), errCDSSub},
			{second(cdsP.Append(buf, DayTime{Day: 1 << 16})), errCDSDay},
			{second(cdsP.Append(buf, DayTime{Pico: picoPerMs})), errCDSSub},
			{second(CDS{}.Date([]byte{0, 0, 5, 0x26, 0x5c, 0}, noon)), errCDSLeap},
			{second(CDS{}.Date([]byte{0, 1, 0, 0, 0, 0}, Epoch{Start: Date{Day: math.MaxInt32}})), errDayRange},
			{second(CDS{}.AppendDate(buf, Date{}, noon)), errBeforeEpoch},
			{second(CDS{}.AppendDate(buf, Date{}, GPSEpoch())), errBeforeEpoch},
			{second(CDS{}.AppendDate(buf, Date{Pico: -1}, Epoch{})), errTimeOfDay},
			{second(CDS{}.AppendDate(buf, Date{}, Epoch{})), nil},
			{second(cucP.Date([]byte{0x10, 9}, FermiEpoch())), nil},
			{second(cucP.AppendDate(buf, Date{}, Epoch{})), nil},
			{second(ParseDate("2001-02-30")), errCalendar},
			{second(ParseDate("2001-02-03T04:05:06.7Z")), nil},
			{second(Date{}.AppendText(buf)), nil},
		} {
			wantErr(t, "codec", c[0], c[1])
		}
	}
	testkit.NoAlloc(t, all)
}

func TestNames(t *testing.T) {
	for name, want := range map[string]Format{
		"cuc4.2": CUC{Coarse: 4, Fine: 2}, "cuc7.10+p": CUC{7, 10, true, false}, "cds2.0": CDS{}, "cds3.4+pa": CDS{true, Picoseconds, true, true},
	} {
		if f, _ := LookupFormat(name); f != want || want.String() != name {
			t.Errorf("%s is %v, want %v", name, f, want)
		}
	}
	for _, name := range []string{"", "cuc", "cuc4", "cuc0.1", "cuc4.2+", "cuc4.2+x", "cds1.0", "cds2.1", "cds2.6", "abc4.2"} {
		if f, ok := LookupFormat(name); ok {
			t.Errorf("%q is %v", name, f)
		}
	}
	if got := (Ticks{3, 1 << 62, 0}).String() + " " + (Ticks{}).String() + " " + Microseconds.String() + " " + TT.String(); got != "3.25 0 us tt" {
		t.Error(got)
	}
}

func BenchmarkCUCDate(b *testing.B) {
	code := []byte{0x7f, 0, 0, 0, 0x80, 0}
	for b.Loop() {
		CUC{Coarse: 4, Fine: 2}.Date(code, Epoch{})
	}
}

func BenchmarkCDSDate(b *testing.B) {
	code := testkit.Hex(b, "609a 02932e7b 01c8")
	for b.Loop() {
		CDS{Resolution: Microseconds}.Date(code, Epoch{})
	}
}

func BenchmarkParseDate(b *testing.B) {
	for b.Loop() {
		ParseDate("2025-09-16T12:00:00.123456Z")
	}
}
