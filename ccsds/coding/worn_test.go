package coding_test

import (
	"bytes"
	"errors"
	"slices"
	"testing"
	"testing/iotest"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds/coding"
)

func TestWornMarker(t *testing.T) {
	strong := coding.Config{FrameLen: 100, Marker: true, Randomized: true, Depth: 1}
	weak, none := strong, strong
	weak.Code.Errors, none.Depth = 8, 0
	for _, tt := range []struct {
		name   string
		config coding.Config
		wear   [coding.MarkerLen]byte
		broken bool // the block is beyond repair
		want   int
	}{
		{"four wrong bits", strong, [...]byte{0xD0, 0x40, 0, 0}, false, 1},
		{"five", strong, [...]byte{0xD8, 0x40, 0, 0}, false, 0},
		{"a late one", strong, [...]byte{0, 0, 0x80, 0}, false, 0},
		{"a bad block", strong, [...]byte{0x80, 0, 0, 0}, true, 0},
		{"the weaker code", weak, [...]byte{0x80, 0, 0, 0}, false, 0},
		{"no code", none, [...]byte{0x80, 0, 0, 0}, false, 0},
	} {
		frames, stream := link(t, tt.config)
		cadu := stream[:tt.config.Len()]
		for i, mask := range tt.wear {
			cadu[i] ^= mask
		}
		if tt.broken {
			cadu = xor(cadu, 20, 60, 0x55)
		}
		noise := bytes.Repeat([]byte{0x33}, 200)
		for shift := range 8 {
			in := slices.Concat(noise, cadu, noise)
			for i := len(in) - 1; i > 0; i-- {
				in[i] = in[i]>>shift | in[i-1]<<(8-shift)
			}
			got := 0
			for u, err := range coding.NewScanner(iotest.OneByteReader(bytes.NewReader(in)), tt.config).All {
				if err == nil && bytes.Equal(u.Frame, frames[0]) {
					got++
				} else if !errors.Is(err, tmtc.ErrSync) {
					t.Errorf("%s, shifted by %d: %v", tt.name, shift, err)
				}
			}
			if got != tt.want {
				t.Errorf("%s, shifted by %d: %d frames, want %d", tt.name, shift, got, tt.want)
			}
		}
	}
}
