package limsim_test

import (
	"bytes"
	"fmt"
	"time"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/fsm/lim"
	"github.com/tmtc/tmtc/fsm/lim/limsim"
	"github.com/tmtc/tmtc/mil1553/lat"
)

func Example() {
	var link bytes.Buffer
	in := limsim.New(limsim.Config{Start: lim.Quiescent, Telemetry: &link})
	command, _ := lat.AppendMessage(nil, 0, lat.CalibrationStart{RunID: 7})
	in.Write(command)
	in.Advance(5 * time.Minute)

	for p := range ccsds.NewScanner(&link, ccsds.Config{}).All {
		var s lat.State
		if err := s.UnmarshalBinary(p.Bytes()); err == nil {
			fmt.Println(s.Time.Seconds, s.Action, s.Status, s.Mode)
		}
	}
	// Output:
	// 0 start success quiescent
	// 0 mode-change success calibration
	// 0 calibration-start success calibration
	// 60 mode-change success quiescent
}
