package hifisim_test

import (
	"bytes"
	"fmt"
	"time"

	"github.com/tmtc/tmtc/ccsds/pus"
	"github.com/tmtc/tmtc/fsm/hifi"
	"github.com/tmtc/tmtc/fsm/hifi/hifisim"
	"github.com/tmtc/tmtc/hifitc"
)

func Example() {
	var c hifitc.Config
	var telemetry bytes.Buffer
	in := hifisim.New(hifisim.Config{Start: hifi.Standby1, Commands: c, Telemetry: &telemetry})

	in.Advance(time.Second)
	command, _ := c.Append(nil, hifitc.Header{Ack: pus.AckAcceptance}, hifitc.OpConnectionTest)
	in.Write(command)

	for telemetry.Len() > 0 {
		report, n, err := c.ParseReport(telemetry.Bytes())
		if err != nil {
			break
		}
		fmt.Println(report.APID, report.Kind)
		telemetry.Next(n)
	}
	// Output:
	// 1024 housekeeping
	// 1026 housekeeping
	// 1024 accepted
	// 1024 connection-report
}
