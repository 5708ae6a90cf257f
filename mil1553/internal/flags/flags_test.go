package flags

import "testing"

func TestString(t *testing.T) {
	for v, want := range map[uint8]string{0: "none", 1: "a", 5: "a,c", 2: "0x2", 0xff: "a,c,0xfa"} {
		if got := String([]string{"a", "", "c"}, v); got != want {
			t.Errorf("%#x is %s, want %s", v, got, want)
		}
	}
}
