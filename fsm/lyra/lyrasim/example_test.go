package lyrasim_test

import (
	"bytes"
	"fmt"
	"log"
	"strings"
	"time"

	"github.com/tmtc/tmtc/fsm/lyra"
	"github.com/tmtc/tmtc/fsm/lyra/lyrasim"
	"github.com/tmtc/tmtc/lyrawire"
)

func Example() {
	// These are not the instrument's bits, which are not public.
	layout, err := lyrawire.ReadLayout(strings.NewReader("lyra-layout 1\nhead-power unit=2 on=true 47:40=0x12"))
	if err != nil {
		log.Fatal(err)
	}
	var sets, science bytes.Buffer
	in := lyrasim.New(lyrasim.Config{Layout: layout, Start: lyra.Nominal, Housekeeping: &sets, Science: &science})

	word, _ := layout.Apply(0, lyrawire.Command{Op: lyrawire.OpHeadPower, Unit: 2, On: true})
	command, _ := word.AppendBinary(nil)
	in.Write(command)
	in.Advance(time.Second)

	for set := range lyrawire.NewSetScanner(&sets, lyrawire.Config{}).All {
		fmt.Println(lyrawire.Status(set.Value))
	}
	fmt.Println(science.Len()/lyrawire.BlockLen, "blocks")
	// Output:
	// head1-on,head2-on,vfc1-on,hk-on,cover1-open,cover2-closed,cover3-closed
	// 100 blocks
}
