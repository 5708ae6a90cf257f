package frame

import "testing"

func TestCRC32(t *testing.T) {
	if got := crc32([]byte("123456789")); got != 0x51693C0C {
		t.Errorf("the check value is %08X", got)
	}
	if got := crc32([]byte("123456789\x51\x69\x3C\x0C")); got != 0 {
		t.Errorf("data and its CRC leave %08X", got)
	}
}
