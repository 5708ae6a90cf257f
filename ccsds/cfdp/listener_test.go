package cfdp_test

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds/cfdp"
	"github.com/tmtc/tmtc/internal/cfdptest"
	"github.com/tmtc/tmtc/internal/testkit"
)

// heard is what a listener made of a recording.
type heard struct {
	verdicts []string // with the missing ranges
	files    []cfdptest.File
	errs     error
}

// listen also checks what must hold of any recording: each byte is written once,
// each PDU is counted once, and a verified file has its checksum.
func listen(t *testing.T, l cfdp.Listener, pdus []cfdp.PDU) (h heard) {
	t.Helper()
	files, written := map[uint64]cfdptest.File{}, map[uint64]uint64{}
	var counted int64
	l.Write = func(d *cfdp.Delivery, offset uint64, data []byte) {
		f := files[d.Number]
		f.WriteAt(data, int64(offset))
		files[d.Number] = f
		written[d.Number] += uint64(len(data))
	}
	closed := map[uint64]cfdptest.File{}
	l.Matches = func(d *cfdp.Delivery, offset uint64, data []byte) bool {
		if d.Verdict == cfdp.Open {
			return bytes.HasPrefix(files[d.Number][offset:], data)
		}
		return bytes.HasPrefix(closed[d.Number][offset:], data)
	}
	l.Close = func(d *cfdp.Delivery) {
		closed[d.Number] = files[d.Number]
		f, left := files[d.Number], written[d.Number]
		delete(files, d.Number)
		for r := range d.Received {
			left -= r.End - r.Start
		}
		switch {
		case d.Verdict == cfdp.Repeat:
			return
		case left != 0 && d.Verdict != cfdp.Oversize:
			t.Errorf("%d bytes more are written than received", int64(left))
		case d.Verdict == cfdp.Verified && (d.ChecksumType.Update(0, 0, f) != d.EOF.Checksum || uint64(len(f)) != d.EOF.Size):
			t.Errorf("%x is verified", f)
		}
		h.files = append(h.files, f)
		h.verdicts = append(h.verdicts, strings.TrimSuffix(fmt.Sprint(d.Verdict, slices.Collect(d.Missing)), " []"))
	}
	l.Forget = func(d *cfdp.Delivery) { counted += d.PDUs }
	for _, p := range pdus {
		h.errs = errors.Join(h.errs, l.Add(p))
	}
	if l.Flush(); counted != int64(len(pdus)) || len(files) > 0 {
		t.Errorf("%d of %d PDUs are counted, and %d files are not closed", counted, len(pdus), len(files))
	}
	return h
}

func TestListenToOtherImplementations(t *testing.T) {
	odd := map[string]string{
		"class1-null-checksum": "unchecked", "class1-loss-check-limit": "cancelled [64-128]", "class2-nak-limit": "cancelled [64-128]",
		"class2-ack-limit": "incomplete", "class2-checksum-failure": "bad-checksum",
	}
	for _, tr := range cfdptest.Transactions(t) {
		want := odd[tr.Name]
		if want == "" {
			want = "verified"
		}
		h := listen(t, cfdp.Listener{}, cfdptest.Parse(t, tr.Arrived()))
		if !slices.Equal(h.verdicts, []string{want}) || h.errs != nil || tr.Delivered && !bytes.Equal(h.files[0], tr.File) {
			t.Errorf("%s: %v, want %s: %v", tr.Name, h.verdicts, want, h.errs)
		}
	}
}

func TestListener(t *testing.T) {
	f, g := cfdptest.Random(1, 30), cfdptest.Random(2, 30)
	m, all, eof := f.Metadata("f"), f.Data(0, 30), f.EOF()
	null, unknown := m, m
	null.ChecksumType, unknown.ChecksumType = cfdp.Null, cfdp.Proximity1
	past, huge := cfdp.FileData{Offset: 40, Data: f}, cfdp.FileData{Offset: math.MaxUint64 - 3, Data: f}
	for _, c := range []struct {
		name string
		l    cfdp.Listener
		pdus []body
		want string
		err  error
	}{
		{name: "Metadata after EOF", pdus: []body{all, eof, m}, want: "verified"},
		{name: "short last segment first", pdus: []body{m, f.Data(28, 30), eof, f.Data(0, 14), f.Data(14, 28)}, want: "verified"},
		{name: "no Metadata", pdus: []body{all, eof}, want: "no-metadata"},
		{name: "no EOF", pdus: []body{m, f.Data(5, 10)}, want: "incomplete [0-5 10-30]"},
		{name: "wrong checksum with nothing lost", pdus: []body{m, g.Data(0, 30), eof}, want: "bad-checksum"},
		{name: "forced checksum", l: cfdp.Listener{ForceChecksum: true, Checksum: cfdp.CRC32}, pdus: []body{unknown, all, eof}, want: "verified"},
		{name: "unknown checksum", pdus: []body{unknown, all, eof}, want: "unsupported-checksum"},
		{name: "cancelled", pdus: []body{m, f.Data(0, 9), cfdp.EOF{Condition: cfdp.CancelRequested, Size: 9}}, want: "cancelled [9-30]"},
		{name: "a file that grew", pdus: []body{f[:9].Metadata("f"), all, eof}, want: "verified"},
		{name: "past the size, before EOF", pdus: []body{m, all, past, eof}, want: "oversize"},
		{name: "past the size, after EOF", pdus: []body{m, eof, past, all}, want: "oversize", err: tmtc.ErrLength},
		{name: "past the size of a closed file", pdus: []body{m, all, eof, past}, want: "verified", err: tmtc.ErrLength},
		{name: "an offset that overflows", pdus: []body{m, huge, all, eof}, want: "oversize", err: tmtc.ErrLimit},
		{name: "size limit", l: cfdp.Listener{MaxSize: 20}, pdus: f.Whole("f"), want: "incomplete [20-30]", err: tmtc.ErrLimit},
		{name: "range limit", l: cfdp.Listener{MaxRanges: 1}, pdus: []body{m, f.Data(0, 5), f.Data(9, 30), f.Data(5, 9), eof}, want: "incomplete [9-30]", err: tmtc.ErrLimit},
		{name: "two EOFs", pdus: []body{m, eof, g.EOF(), all}, want: "verified", err: tmtc.ErrValue},
		{name: "only the receiver", pdus: []body{cfdp.NAK{}, cfdp.Finished{}}, want: "no-file"},
		{name: "only requests", pdus: []body{cfdp.Metadata{}, cfdp.EOF{}}, want: "no-file"},
		{name: "empty file", pdus: f[:0].Whole("f"), want: "verified"},
		{name: "late copies", pdus: []body{m, all, eof, eof, f.Data(3, 9), m, eof, m, all, eof}, want: "verified"},
		{name: "number used again", pdus: slices.Concat(f.Whole("f"), f.Whole("g")), want: "verified,verified"},
		{name: "number and name used again", pdus: slices.Concat(f.Whole("f"), []body{f.Data(3, 9)}, g.Whole("f")), want: "verified,verified"},
		{name: "the same with no checksum", pdus: []body{null, all, eof, null, g.Data(0, 30), eof}, want: "unchecked,unchecked"},
		{name: "number of an open file used again", pdus: append([]body{m, f.Data(0, 9)}, g.Whole("g")...), want: "incomplete [9-30],verified"},
		{name: "sent again after cancelling", pdus: append([]body{m, f.Data(0, 9), cfdp.EOF{Condition: cfdp.NAKLimit}}, g.Whole("f")...), want: "cancelled [9-30],verified"},
		{name: "sent again after damage", pdus: []body{m, g.Data(0, 30), eof, m, all, eof}, want: "bad-checksum,verified"},
	} {
		h := listen(t, c.l, cfdptest.Parse(t, cfdptest.Encode(t, cfdp.Header{Large: true}, c.pdus...)))
		if got := strings.Join(h.verdicts, ","); got != c.want || !errors.Is(h.errs, c.err) {
			t.Errorf("%s: got %s and %v, want %s and %v", c.name, got, h.errs, c.want, c.err)
		}
	}
}

func TestAnyOrderAndOverlap(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for i := range 300 {
		f := cfdptest.Random(byte(i), 1+rng.IntN(3000))
		m, eof := f.Metadata("f"), f.EOF()
		m.ChecksumType = []cfdp.ChecksumType{cfdp.Modular, cfdp.CRC32C, cfdp.CRC32}[i%3]
		eof.Checksum = m.ChecksumType.Update(0, 0, f)
		pdus := []body{m, eof}
		for at := 0; at < len(f); {
			end := min(at+1+rng.IntN(200), len(f))
			pdus, at = append(pdus, f.Data(max(at-rng.IntN(2)*rng.IntN(400), 0), end)), end
		}
		rng.Shuffle(len(pdus), func(i, j int) { pdus[i], pdus[j] = pdus[j], pdus[i] })
		h := listen(t, cfdp.Listener{}, cfdptest.Parse(t, cfdptest.Encode(t, cfdp.Header{}, pdus...)))
		if !slices.Equal(h.verdicts, []string{"verified"}) || !bytes.Equal(h.files[0], f) {
			t.Fatalf("trial %d: %v", i, h.verdicts)
		}
	}
}

// TestLongTransferOutlivesManyOthers passes both the limit on open transactions
// and the number of ended ones that are remembered.
func TestLongTransferOutlivesManyOthers(t *testing.T) {
	const n = 5000
	f := cfdptest.Random(1, n)
	b := cfdptest.Encode(t, cfdp.Header{}, f.Metadata("long"))
	for i := range n {
		b = append(b, cfdptest.Encode(t, cfdp.Header{Source: 1, Seq: uint64(i)}, f.Data(0, 1))...)
		b = append(b, cfdptest.Encode(t, cfdp.Header{}, f.Data(i, i+1))...)
	}
	h := listen(t, cfdp.Listener{MaxOpen: 4}, cfdptest.Parse(t, append(b, cfdptest.Encode(t, cfdp.Header{}, f.EOF())...)))
	if len(h.verdicts) != n+1 || slices.Index(h.verdicts, "verified") != n-3 || !errors.Is(h.errs, tmtc.ErrLimit) {
		t.Errorf("%d verdicts, of which number %d is verified", len(h.verdicts), slices.Index(h.verdicts, "verified"))
	}
}

func TestListenerNoAlloc(t *testing.T) {
	f := cfdptest.Random(1, 30)
	past := cfdp.FileData{Offset: 40, Data: f}
	pdus := cfdptest.Parse(t, cfdptest.Encode(t, cfdp.Header{}, f.Data(9, 30), f.EOF(), past, f.Data(9, 12), f.Metadata("f"), f.Data(0, 12)))
	l := cfdp.Listener{Write: func(*cfdp.Delivery, uint64, []byte) {}, Matches: func(*cfdp.Delivery, uint64, []byte) bool { return false }}
	testkit.NoAlloc(t, func() {
		for _, p := range pdus {
			l.Add(p)
		}
		l.Flush()
	})
}

// FuzzListener makes a PDU of each three bytes, so that transactions meet.
func FuzzListener(f *testing.F) {
	f.Add([]byte{0, 0, 0, 1, 0, 16, 2, 0, 16, 1, 3, 4, 0, 1, 0, 5, 0, 3})
	files := [2]cfdptest.File{cfdptest.Random(1, 16), cfdptest.Random(2, 16)}
	f.Fuzz(func(t *testing.T, script []byte) {
		var b []byte
		for ; len(script) >= 3; script = script[3:] {
			file, x, y := files[script[0]>>7], int(script[1]%17), int(script[2]%17)
			kinds := []body{file[:y].Metadata("ab"[x%2:]), file.Data(min(x, y), max(x, y)), file[:y].EOF(), cfdp.EOF{Condition: cfdp.NAKLimit}}
			b = append(b, cfdptest.Encode(t, cfdp.Header{Seq: uint64(script[0] >> 2 & 3)}, kinds[script[0]&3])...)
		}
		listen(t, cfdp.Listener{MaxOpen: 2, MaxRanges: 3}, cfdptest.Parse(t, b))
	})
}
