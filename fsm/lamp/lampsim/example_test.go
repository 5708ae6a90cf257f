package lampsim_test

import (
	"bytes"
	"fmt"
	"time"

	"github.com/tmtc/tmtc/fsm/lamp"
	"github.com/tmtc/tmtc/fsm/lamp/lampsim"
	"github.com/tmtc/tmtc/itf"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
)

// A bright object sends the instrument from CHECKOUT back to SAFE.
func Example() {
	var link bytes.Buffer
	in := lampsim.New(lampsim.Config{Telemetry: &link})

	wire, _ := lampcmd.Command{Op: lampcmd.OpEnterCheckout}.AppendFrame(nil)
	in.Write(wire)
	in.Advance(time.Second)
	in.Override(func(s *lamp.Sensors) { s.CountRate = 20000 })
	in.Advance(time.Second)

	for frame, err := range itf.NewScanner(&link).All {
		var t lamptm.Telemetry
		if err == nil && t.UnmarshalBinary(frame.Data()) == nil {
			h := t.Housekeeping
			fmt.Println(h.Time.Seconds, h.State, h.LastSafety)
		}
	}
	// Output:
	// 1000000 checkout none
	// 1000001 safe bright
}
