package science_test

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/itf"
	"github.com/tmtc/tmtc/lamptm/science"
)

// fileHeader is worked out from table 28.
func fileHeader(t testing.TB) []byte {
	b := testkit.Hex(t, "000000dc 00000000 00000001 00000002 00000003 00000004")
	return append(append(b, "SSR/LAMP/a"...), make([]byte, 30)...)
}

func TestFileHeader(t *testing.T) {
	name, err := science.NewFileName("SSR/LAMP/a")
	want := science.FileHeader{
		Type: science.FileScience, Name: name,
		Start: science.FileTime{Seconds: 1, Subseconds: 2}, Stop: science.FileTime{Seconds: 3, Subseconds: 4},
	}
	var got science.FileHeader
	if err = errors.Join(err, got.UnmarshalBinary(fileHeader(t))); err != nil || got != want || got.Name.String() != "SSR/LAMP/a" {
		t.Errorf("got %+v, %v", got, err)
	}
	if b, err := testkit.Append(t, want.AppendBinary); err != nil || !bytes.Equal(b, fileHeader(t)) {
		t.Errorf("encoded as % x, %v", b, err)
	}
	_, long := science.NewFileName(strings.Repeat("x", 41))
	_, odd := science.NewFileName("é")
	_, _, short := science.ParseRecord(nil)
	if long == nil || odd == nil || short == nil || got.UnmarshalBinary(nil) == nil {
		t.Errorf("bad input gives %v, %v, %v", long, odd, short)
	}
}

func TestScanner(t *testing.T) {
	f := list(science.Header{Block: 7}, 0x8000)
	record, _ := testkit.Append(t, science.Record{Time: itf.Time{Seconds: 9, Fraction: 0x8000}, Frame: f}.AppendBinary)
	if !bytes.HasPrefix(record, testkit.Hex(t, "00000009 8000 0007 8000")) {
		t.Errorf("a record starts % x", record[:10])
	}
	header, other := fileHeader(t), fileHeader(t)
	other[3] = 230
	late := fileHeader(t)
	late[9] = 1 // opened after 230 s, which is then no stamp
	stamped := slices.Concat(other[:8], record[8:])
	for _, c := range []struct {
		layout science.Layout
		parts  [][]byte
		want   string
	}{
		{science.LayoutAuto, [][]byte{header, record, header, record[:99]}, "SSR/LAMP/a, 7 at 9.50000, SSR/LAMP/a, input ends early"},
		{science.LayoutAuto, [][]byte{f.Bytes(), header}, "7 at 0.00000, input ends early"},
		{science.LayoutAuto, [][]byte{other, record}, "unknown identifier, 7 at 9.50000"},
		{science.LayoutAuto, [][]byte{late, other, record}, "SSR/LAMP/a, unknown identifier, 7 at 9.50000"},
		{science.LayoutAuto, [][]byte{header, stamped}, "SSR/LAMP/a, 0 at 230.00000"},
		{science.LayoutAuto, [][]byte{header[:20]}, "input ends early"},
		{science.LayoutFile, [][]byte{record[:64]}, "unknown identifier"},
		{science.LayoutBare, [][]byte{header, f.Bytes()[64:]}, "0 at 0.00000"},
		{9, [][]byte{header}, "bad or missing setting"},
	} {
		s := science.NewScanner(nil, science.Config{Layout: c.layout})
		data := slices.Concat(c.parts...)
		var got []string
		for _, it := range testkit.Scan(t, s, data, func(r science.Record) (int, string) {
			if h, ok := s.FileHeader(); ok {
				return science.FileHeaderLen, h.Name.String()
			}
			size := science.RecordLen
			if r.Time == (itf.Time{}) {
				size = science.FrameLen
			}
			return size, fmt.Sprint(r.Frame.Header().Block, " at ", r.Time)
		}) {
			if it.Fault != (tmtc.Fault{}) {
				it.Value = errors.Unwrap(it.Fault.Err).Error()
			}
			got = append(got, it.Value)
		}
		if got := strings.Join(got, ", "); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
		testkit.NoAlloc(t, func() {
			s.ResetBytes(data)
			for range s.All {
			}
		})
	}
}
