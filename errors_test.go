package tmtc_test

import (
	"errors"
	"testing"

	"github.com/tmtc/tmtc"
)

func TestFault(t *testing.T) {
	for want, f := range map[string]tmtc.Fault{
		"no fault":           {},
		"line 3: bad syntax": {Err: tmtc.ErrSyntax, Line: 3},
		"offset 0 (1 byte): no record starts here":            {Err: tmtc.ErrSync, Len: 1},
		"offset 9 (4 bytes): input ends early: got 4, want 7": {Err: tmtc.ErrShort, Offset: 9, Len: 4, Got: 4, Want: 7},
		"offset 2: wrong checksum: got 0x52, want 0x3c":       {Err: tmtc.ErrChecksum, Offset: 2, Got: 0x52, Want: 0x3c},
	} {
		if f.Error() != want {
			t.Errorf("got %q, want %q", f, want)
		}
		if f.Err != nil && !errors.Is(f, f.Err) {
			t.Errorf("%v does not match its class", f)
		}
	}
}
