package coding_test

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds/coding"
	"github.com/tmtc/tmtc/internal/testkit"
)

func scanCLTUs(t *testing.T, c coding.CLTUConfig, b []byte) string {
	var words []string
	for _, item := range testkit.Scan(t, coding.NewCLTUScanner(nil, c), b, func(u coding.CLTU) (int, string) {
		return 2 + len(u.Data)/7*8 + 8, strings.TrimRight(string(u.Data), "U")
	}) {
		switch err := item.Fault.Err; {
		case err == nil:
			words = append(words, item.Value)
		case err == coding.ErrIdle:
			words = append(words, fmt.Sprint("idle", item.Len))
		case errors.Is(err, tmtc.ErrSync):
			words = append(words, fmt.Sprint("noise", item.Len))
		default:
			words = append(words, fmt.Sprint("bad", item.Len))
		}
	}
	return strings.Join(words, " ")
}

func TestCLTUScanner(t *testing.T) {
	var c coding.CLTUConfig
	a, b := cltu(t, c, []byte("first")), cltu(t, c, []byte("second-of-three-blocks"[:20]))
	idle, join := bytes.Repeat([]byte{0x55}, 11), slices.Concat[[]byte]
	hit := slices.Clone(b)
	hit[12] ^= 3
	for want, in := range map[string][]byte{
		"idle13 first idle11 first first": join([]byte{0xAA, 0xAA}, idle, a, idle, a, a),
		"first idle3":                     join(a[:10], idle),
		"idle11 noise16 first":            join(idle, []byte{1, 0xEB, 0x90, 0xEB, 2}, idle, a),
		"bad34 idle11 first":              join(hit, idle, a),
		"bad13 first":                     join(b[:13], a),
		"first bad20":                     join(a, b[:20]),
		"bad10 first":                     join(a[:2], a[10:], a),
	} {
		if got := scanCLTUs(t, c, in); got != want {
			t.Errorf("%x: got %s, want %s", in, got, want)
		}
	}
}

func FuzzCLTUScanner(f *testing.F) {
	one, _ := coding.CLTUConfig{}.Append(nil, []byte("a frame or two"))
	f.Add(false, slices.Concat([]byte{0x55, 0x55}, one, one[:20], one))
	f.Add(true, slices.Concat(one[:9], one))
	f.Fuzz(func(t *testing.T, correct bool, b []byte) { scanCLTUs(t, coding.CLTUConfig{Correct: correct}, b) })
}

func ExampleCLTUScanner() {
	var link coding.CLTUConfig
	b, _ := link.Append([]byte{0x55, 0x55, 0x55}, []byte("a frame"))
	s := coding.NewCLTUScanner(bytes.NewReader(b), link)
	for u, err := range s.All {
		if err != coding.ErrIdle {
			fmt.Printf("%d %s %v\n", s.Offset(), u.Data, err)
		}
	}
	// Output: 3 a frame <nil>
}
