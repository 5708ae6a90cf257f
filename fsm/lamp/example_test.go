package lamp_test

import (
	"fmt"
	"time"

	"github.com/tmtc/tmtc/fsm/lamp"
	"github.com/tmtc/tmtc/lampcmd"
)

// High voltage needs CHECKOUT and a confirmation, and then rises in steps.
func Example() {
	on := lampcmd.Command{Op: lampcmd.OpHVOn, Level: 50}
	confirm, _ := on.Confirmation()

	s := lamp.New(lamp.Config{})
	for _, c := range []lampcmd.Command{on, {Op: lampcmd.OpEnterCheckout}, on, confirm} {
		next, _, outcome := lamp.Step(s, lamp.Event{Kind: lamp.Command, Command: c}, nil)
		fmt.Printf("%v: %v\n", c, outcome)
		s = next
	}
	_, effects, _ := lamp.Step(s, lamp.Event{Kind: lamp.Elapse, Duration: 12 * time.Second}, nil)
	for _, f := range effects {
		if f.Kind == lamp.SetHV {
			fmt.Println("set point", f.Outputs.HV.SetPoint)
		}
	}
	// Output:
	// LAHVPSACT hv_level=50: rejected: command needs CHECKOUT
	// LACHKOUTMODE: accepted
	// LAHVPSACT hv_level=50: accepted
	// LACRITCONF opcode=LAHVPSACT: accepted
	// set point 24
	// set point 31
}
