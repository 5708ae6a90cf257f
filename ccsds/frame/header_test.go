package frame

import "testing"

// The values are those that the tests of Yamcs expect.
func TestHeaderCheck(t *testing.T) {
	for want, h := range map[uint16][]byte{0x94DC: {0x12, 0x34, 0, 0, 0, 0x56}, 0x457C: {0x36, 0x9C, 0, 0, 0, 0xFA}} {
		if got := headerCheck(h); got != want {
			t.Errorf("headerCheck(%X) = %04X, want %04X", h, got, want)
		}
	}
}
