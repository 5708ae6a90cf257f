package lampsim_test

import (
	"errors"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/fsm/lamp/lampsim"
	"github.com/tmtc/tmtc/lampcmd"
)

func TestStart(t *testing.T) {
	for _, s := range []lampcmd.State{lampcmd.Safe, lampcmd.Checkout, lampcmd.AcquirePixel, lampcmd.AcquireHistogram} {
		if in := lampsim.New(lampsim.Config{Start: s}); in.Advance(0) != nil || in.State().Mode() != s {
			t.Errorf("%v starts in %v", s, in.State().Mode())
		}
	}
	if err := lampsim.New(lampsim.Config{Start: 9}).Advance(0); !errors.Is(err, tmtc.ErrConfig) {
		t.Error(err)
	}
}

func TestReceiving(t *testing.T) {
	var in lampsim.Instrument
	frame := []byte{0xfe, 0xfa, 0x30, 2, 8, 0, 8, 0x66, 3, 0, 2, 0x66, 3, 0, 2}
	for i := range frame {
		if in.Write(frame[i : i+1]); in.Receiving() != (i < len(frame)-1) {
			t.Errorf("after byte %d: %v", i, in.Receiving())
		}
	}
}
