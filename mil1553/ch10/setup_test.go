package ch10

import (
	"bytes"
	"slices"
	"testing"
)

func TestLongSetupRecords(t *testing.T) {
	good := busPacket(Header{Checksum: Sum32}, 3)
	for kind, size := range []int{MaxLen + 1, maxHeldSetup + 1, maxHeldSetup + setupPiece - 20, maxHeldSetup + 70_001} {
		text := bytes.Repeat([]byte("G\\COM:text;\r\n"), size/13+1)[:size]
		setup := must(Append(nil, Header{Type: TypeSetup, Flags: Secondary, Checksum: Checksum(kind)}, append(make([]byte, 4), text...)))
		changed := slices.Clone(setup)
		changed[HeaderLen]++
		changedText := slices.Clone(setup)
		changedText[size/2]++
		for _, c := range []struct {
			record []byte
			err    error
		}{
			{setup, nil}, {changed, errSecondarySum}, {changedText, errDataSum},
			{setup[:100_000], errInterrupted}, {setup[:2*setupPiece], errInterrupted},
		} {
			if kind == int(NoSum) && c.err != nil {
				continue
			}
			var got []byte
			var errs []error
			s := NewScanner(bytes.NewReader(slices.Concat(good, c.record, good)), Config{})
			s.Setup = func(_ int64, piece []byte) { got = append(got, piece...) }
			for p, err := range s.All {
				errs = append(errs, err)
				if len(errs) == 2 && (s.Offset() != int64(len(good)) || err == nil && p.Type() != TypeSetup || err != nil && s.Fault().Len != int64(len(c.record))) {
					t.Errorf("size %d: type %v at %d, %v", size, p.Type(), s.Offset(), s.Fault())
				}
			}
			if !slices.Equal(errs, []error{nil, c.err, nil}) || c.err == nil && !bytes.Equal(got, text) {
				t.Errorf("size %d: %d bytes of text and %v, want %v", size, len(got), errs, c.err)
			}
		}
	}
}
