package enum

import "testing"

func TestName(t *testing.T) {
	for v, want := range []string{"off", "mode(1)", "on", "mode(3)"} {
		if got := Name([]string{0: "off", 2: "on"}, "mode", uint8(v)); got != want {
			t.Errorf("Name(%d) = %q, want %q", v, got, want)
		}
	}
}

func TestFlags(t *testing.T) {
	for v, want := range map[uint8]string{0: "none", 1: "a", 5: "a,c", 2: "0x2", 0xff: "a,c,0xfa"} {
		if got := Flags([]string{"a", "", "c"}, v); got != want {
			t.Errorf("%#x is %s, want %s", v, got, want)
		}
	}
}
