package fuzz

import (
	"bytes"
	"encoding/binary"
	"slices"
	"testing"

	"github.com/tmtc/tmtc/ccsds/coding"
	"github.com/tmtc/tmtc/internal/rsref"
	"github.com/tmtc/tmtc/internal/testkit"
)

// The decoder must agree with the reference on each codeword, and keep its
// promises. edits holds a place of two bytes and a mask for each error. Cutting
// symbols off the front puts errors in the virtual fill, where they must be refused.
func FuzzLinkReedSolomon(f *testing.F) {
	var edits []byte
	for i := range 40 {
		f.Add(uint8(i), uint8(0), bytes.Repeat([]byte{byte(i), 7, 0}, 10*i), edits)
		f.Add(uint8(i), uint8(i%3), bytes.Repeat([]byte{byte(i)}, 99), edits)
		edits = append(slices.Clone(edits), 0, byte(6*i), byte(1+i))
	}
	f.Fuzz(func(t *testing.T, d, cut uint8, data, edits []byte) {
		depth := int(d % 10)
		data = data[:min(len(data), 224*depth)/max(depth, 1)*depth]
		sent, err := testkit.Append(t, func(dst []byte) ([]byte, error) { return coding.AppendCodeblock(dst, data, depth) })
		if testkit.Classed(t, err); err != nil {
			return
		}
		cut = uint8(int(cut) % (len(data) / depth))
		sent = sent[int(cut)*depth:]
		received := slices.Clone(sent)
		for ; len(edits) >= 3; edits = edits[3:] {
			received[int(binary.BigEndian.Uint16(edits))%len(received)] ^= edits[2]
		}
		want, wantN, wantOK, worst := slices.Clone(received), 0, true, 0
		for i := range depth {
			var word []byte
			wrong := 0
			for j := i; j < len(sent); j += depth {
				if word = append(word, received[j]); received[j] != sent[j] {
					wrong++
				}
			}
			n, ok := rsref.Correct(word)
			wantN, wantOK, worst = wantN+n, wantOK && ok, max(worst, wrong)
			for j, v := range word {
				want[i+j*depth] = v
			}
		}
		if !wantOK {
			want, wantN = slices.Clone(received), 0
		}
		n, err := coding.Correct(received, depth)
		if n != wantN || (err == nil) != wantOK || !bytes.Equal(received, want) {
			t.Fatalf("corrected %d, %v; reference %d, %t", n, err, wantN, wantOK)
		}
		if cut == 0 && worst <= coding.MaxErrors && !bytes.Equal(received, sent) {
			t.Fatalf("%d errors are not corrected", worst)
		}
	})
}
