package timecode

import (
	"testing"

	"github.com/tmtc/tmtc/internal/testkit"
)

func date(t testing.TB, s string) Date {
	t.Helper()
	d, err := ParseDate(s)
	if err != nil {
		t.Fatalf("ParseDate(%q): %v", s, err)
	}
	return d
}

func wantErr(t *testing.T, what string, got, want error) {
	t.Helper()
	testkit.Classed(t, got)
	if got != want {
		t.Errorf("%s: error %v, want %v", what, got, want)
	}
}

func second[A any](_ A, err error) error { return err }

func third[A, B any](_ A, _ B, err error) error { return err }
