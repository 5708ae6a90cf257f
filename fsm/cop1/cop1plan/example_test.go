package cop1plan_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/tmtc/tmtc/fsm/cop1/cop1plan"
	"github.com/tmtc/tmtc/fsm/plan"
)

// Three transmissions outlast the loss of two frames.
func Example() {
	m := cop1plan.New()
	result, err := plan.Check(m, strings.NewReader(`
		initiate
		lose frames=2
		ad
		wait 30s
		expect delivered=1 confirmed=1`))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Passed(), m.State())
	// Output: true {active vs=1 nnr=1 open vr=1}
}
