package ccsds_test

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/internal/testkit"
)

func TestAppendSegments(t *testing.T) {
	h := ccsds.Header{Secondary: true, APID: 5, Count: 16383}
	for data, want := range map[string]string{
		"ab":    "0805 FFFF 0001 6162",
		"abcde": "0805 7FFF 0001 6162  0005 0000 0001 6364  0005 8001 0000 65",
	} {
		var next ccsds.Count
		got, err := testkit.Append(t, func(dst []byte) (out []byte, err error) {
			out, next, err = ccsds.Config{MaxLen: 8}.AppendSegments(dst, h, []byte(data))
			return out, err
		})
		if err != nil || !bytes.Equal(got, testkit.Hex(t, want)) || int(next) != (len(data)-1)/2 {
			t.Errorf("%s: % x, next %d, %v", data, got, next, err)
		}
	}
	for _, c := range []ccsds.Config{{MaxLen: 8, CRC: true}, {MaxLen: 3}} {
		if _, _, err := c.AppendSegments(nil, h, []byte("abc")); !errors.Is(err, tmtc.ErrConfig) {
			t.Errorf("%+v: %v", c, err)
		}
	}
}

// segments reads words such as "1F7ab": APID, place, count, data. A place in
// lower case has a secondary header.
func segments(t *testing.T, script string) (out []ccsds.Packet) {
	for w := range strings.FieldsSeq(script) {
		place := strings.IndexByte("WLFCwlfc", w[1])
		h := ccsds.Header{APID: ccsds.APID(w[0] - '0'), Segment: ccsds.Segment(place % 4), Secondary: place > 3, Count: (ccsds.Count(w[2]) - '1') & ccsds.MaxCount}
		p, _, _ := ccsds.Parse(build(t, ccsds.Config{}, h, []byte(w[3:])))
		out = append(out, p)
	}
	return out
}

func TestReassembler(t *testing.T) {
	for script, want := range map[string][]string{
		"1F0a 2F5x 1C1b 2L6y 1L2c 1W3d": {"xy", "abc", "d"},
		"1f0Ha 1c1HHb 1L2c":             {"Habc"},
		"1F0a 1l1H":                     {"aH: shorter than its secondary header"},
		"1F0a 1C2c 1L3d":                {"a: gap in the counts", "cd: lacks the segments before this"},
		"1F0a 1F1b 1W2c 1L3d 1F4e":      {"a: lacks its last segment", "b: lacks its last segment", "c", "d: lacks the segments before this", "e: lacks its last segment"},
		"1F0abc 1C1de 1L2f":             {"abc: past the length limit", "def: lacks the segments before this"},
		"1F0abcde 1W1abcde":             {"abcde: past the length limit", "abcde"},
		"1F0a 2F0b 3F0c 2L1x 3L1y":      {"a: open at once", "bx", "cy"},
	} {
		r := ccsds.Reassembler{MaxLen: 4, MaxGroups: 2, SecondaryLen: 2}
		packets := append(segments(t, script), ccsds.Packet{})
		pass := func(deliver func(ccsds.Group, error)) {
			for _, p := range packets {
				r.Add(p, deliver)
			}
			r.Flush(deliver)
		}
		var got []string
		pass(func(g ccsds.Group, err error) {
			testkit.Classed(t, err)
			got = append(got, fmt.Sprintf("%s: %v", g.Data, err))
		})
		if !slices.EqualFunc(got, want, func(got, want string) bool {
			data, cause, bad := strings.Cut(want, ": ")
			if !bad {
				cause = "<nil>"
			}
			return strings.HasPrefix(got, data+": ") && strings.HasSuffix(got, cause)
		}) {
			t.Errorf("%s: %q, want %q", script, got, want)
		}
		testkit.NoAlloc(t, func() { pass(func(ccsds.Group, error) {}) })
	}
}

func TestReassembleVIIRS(t *testing.T) {
	var sizes []int
	var errs []error
	note := func(g ccsds.Group, err error) { sizes, errs = append(sizes, g.Segments), append(errs, err) }
	var r ccsds.Reassembler
	for p := range ccsds.NewScanner(bytes.NewReader(testkit.Capture(t, "packets/viirs_segmented.dat")), ccsds.Config{}).All {
		r.Add(p, note)
	}
	r.Flush(note)
	if !slices.Equal(sizes, []int{1, 17, 17, 17, 17, 17, 14}) || errors.Join(errs[:6]...) != nil || !errors.Is(errs[6], tmtc.ErrSequence) {
		t.Errorf("groups of %v: %v", sizes, errs)
	}
}

func BenchmarkReassembler(b *testing.B) {
	wire, _, _ := ccsds.Config{MaxLen: 1024}.AppendSegments(nil, ccsds.Header{APID: 1}, make([]byte, 1<<16))
	var r ccsds.Reassembler
	b.SetBytes(int64(len(wire)))
	b.ReportAllocs()
	for b.Loop() {
		for rest := wire; len(rest) > 0; {
			p, n, _ := ccsds.Parse(rest)
			r.Add(p, func(ccsds.Group, error) {})
			rest = rest[n:]
		}
	}
}
