package enum

import "testing"

func TestName(t *testing.T) {
	for v, want := range []string{"off", "mode(1)", "on", "mode(3)"} {
		if got := Name([]string{0: "off", 2: "on"}, "mode", uint8(v)); got != want {
			t.Errorf("Name(%d) = %q, want %q", v, got, want)
		}
	}
}
