package lyra_test

import (
	"fmt"
	"time"

	"github.com/tmtc/tmtc/fsm/lyra"
)

// The interface unit never answers, so the manager tries twice and gives up.
func ExampleStep() {
	s := lyra.New(lyra.Config{})
	var effects []lyra.Effect
	for _, ev := range []lyra.Event{
		{Kind: lyra.Enter, Mode: lyra.StandBy},
		{Kind: lyra.Enter, Mode: lyra.Nominal},
		{Kind: lyra.Elapse, Duration: time.Minute},
	} {
		s, effects, _ = lyra.Step(s, ev, effects)
	}
	for _, f := range effects {
		if f.Kind == lyra.Invalid {
			fmt.Println(f.Time, f.Mode, "refused:", f.Reason)
		} else {
			fmt.Println(f.Time, f.Kind, f.Line)
		}
	}
	fmt.Println(s.Mode(), s.Failed())
	// Output:
	// 0s switch main
	// 0s nominal refused: the previous activity has not ended
	// 1s wrong-line main
	// 1s switch main
	// 2s wrong-line main
	// 2s switch-failed main
	// off true
}
