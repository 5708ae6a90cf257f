package cfdp_test

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds/cfdp"
	"github.com/tmtc/tmtc/internal/cfdptest"
)

// pass returns a file's Metadata, three segments and EOF, but for those that are lost.
func pass(f cfdptest.File, sum cfdp.ChecksumType, lost ...int) (pdus []body) {
	m, eof := f.Metadata("f"), f.EOF()
	m.ChecksumType, eof.Checksum = sum, sum.Update(0, 0, f)
	for i, p := range []body{m, f.Data(0, 10), f.Data(10, 20), f.Data(20, 30), eof} {
		if !slices.Contains(lost, i) {
			pdus = append(pdus, p)
		}
	}
	return pdus
}

func TestTwoFilesUnderOneNumber(t *testing.T) {
	const crc, null = cfdp.CRC32, cfdp.Null
	f, g := cfdptest.Random(1, 30), cfdptest.Random(2, 30)
	sameStart := slices.Concat(f[:10], g[10:])
	for _, c := range []struct {
		name          string
		first, second []body
		want          string
		err           error
	}{
		{"an overlap that disagrees", pass(f, null, 3, 4), pass(g, null, 0, 1), "conflicting", tmtc.ErrValue},
		{"the same, decided by the checksum", pass(f, crc, 4), []body{g.Data(5, 9), f.EOF()}, "verified", tmtc.ErrValue},
		{"the first lacks its end", pass(f, null, 3), pass(g, null), "incomplete [20-30],unchecked", nil},
		{"the second fills the first's gap", pass(f, null, 1), pass(g, null), "conflicting,unchecked", nil},
		{"the same with no Metadata", pass(f, null, 1), pass(g, null, 0), "conflicting", tmtc.ErrValue},
		{"they start alike", pass(f, crc, 3), pass(sameStart, crc), "incomplete [20-30],verified", nil},
		{"the first has no Metadata", pass(f, crc, 0, 3), pass(g, crc), "incomplete [20-30],verified", nil},
		{"a part after a whole file", pass(f, crc), pass(g, crc, 3, 4), "verified,incomplete [20-30]", nil},
		{"only data after a whole file", pass(f, crc), pass(g, crc, 0, 1, 3, 4), "verified,incomplete [0-10]", nil},
		{"copies fill each other's gaps", pass(f, null, 1), pass(f, null, 3), "unchecked", nil},
		{"an EOF that cuts the file short", pass(f, null, 3, 4), []body{cfdp.EOF{Size: 20}}, "conflicting", nil},
		{"two EOFs", pass(f, null, 3), []body{cfdp.EOF{Size: 40}, f.Data(20, 30)}, "conflicting", tmtc.ErrValue},
	} {
		h := listen(t, cfdp.Listener{MaxOpen: 2}, cfdptest.Parse(t, cfdptest.Encode(t, cfdp.Header{}, slices.Concat(c.first, c.second)...)))
		if got := strings.Join(h.verdicts, ","); got != c.want || !errors.Is(h.errs, c.err) {
			t.Errorf("%s: got %s and %v, want %s and %v", c.name, got, h.errs, c.want, c.err)
		}
	}
	b := append(cfdptest.Encode(t, cfdp.Header{}, pass(f, null, 3, 4)...), cfdptest.Encode(t, cfdp.Header{Dest: 9}, pass(g, null, 0, 1, 2)...)...)
	if h := listen(t, cfdp.Listener{}, cfdptest.Parse(t, b)); !slices.Equal(h.verdicts, []string{"conflicting"}) {
		t.Errorf("two destinations: %v", h.verdicts)
	}
}

// TestEveryLossInTwoFiles sends two files with one number, name and size.
func TestEveryLossInTwoFiles(t *testing.T) {
	f, g := cfdptest.Random(1, 30), cfdptest.Random(2, 30)
	const segments = 0b01110
	for _, sum := range []cfdp.ChecksumType{cfdp.CRC32, cfdp.Null} {
		for heard := range 1 << 10 {
			var pdus []body
			for i, p := range slices.Concat(pass(f, sum), pass(g, sum)) {
				if heard>>i&1 != 0 {
					pdus = append(pdus, p)
				}
			}
			h := listen(t, cfdp.Listener{}, cfdptest.Parse(t, cfdptest.Encode(t, cfdp.Header{}, pdus...)))
			for _, p := range pdus {
				d, ok := p.(cfdp.FileData)
				if ok && h.errs == nil && !slices.ContainsFunc(h.files, func(f cfdptest.File) bool { return bytes.Contains(f, d.Data) }) {
					t.Errorf("%v %010b: data is dropped unreported: %v", sum, heard, h.verdicts)
				}
			}
			// With no checksum and no segment heard of both, nothing tells the files apart.
			if sum == cfdp.Null && heard&(heard>>5)&segments == 0 {
				continue
			}
			for i, v := range h.verdicts {
				if (v == "verified" || v == "unchecked") && !bytes.Equal(h.files[i], f) && !bytes.Equal(h.files[i], g) {
					t.Errorf("%v %010b: a mixed file is %s", sum, heard, v)
				}
			}
		}
	}
}

func TestCopiesInAnyOrderGiveOneFile(t *testing.T) {
	rng, f := rand.New(rand.NewPCG(3, 4)), cfdptest.Random(1, 30)
	for i := range 500 {
		sum := []cfdp.ChecksumType{cfdp.CRC32, cfdp.Null}[i%2]
		pdus := slices.Concat(pass(f, sum), pass(f, sum, rng.IntN(5)), pass(f, sum, rng.IntN(5), rng.IntN(5)))
		rng.Shuffle(len(pdus), func(i, j int) { pdus[i], pdus[j] = pdus[j], pdus[i] })
		h := listen(t, cfdp.Listener{MaxOpen: 1}, cfdptest.Parse(t, cfdptest.Encode(t, cfdp.Header{}, pdus...)))
		if len(h.files) != 1 || !bytes.Equal(h.files[0], f) || h.errs != nil || h.verdicts[0] != []string{"verified", "unchecked"}[i%2] {
			t.Fatalf("trial %d: %v, %v", i, h.verdicts, h.errs)
		}
	}
}
