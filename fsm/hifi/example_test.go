package hifi_test

import (
	"fmt"

	"github.com/tmtc/tmtc/fsm/hifi"
)

func Example() {
	s := hifi.New(hifi.Config{})
	route, _ := s.AppendRoute(nil, hifi.Primary)
	for _, ev := range route {
		s, _, _ = hifi.Step(s, ev, nil)
	}
	fmt.Println(s.Mode(), "after", len(route), "events")

	s, _, outcome := hifi.Step(s, hifi.Event{Kind: hifi.PowerOff, Unit: hifi.ICU}, nil)
	fmt.Println(s.Mode(), outcome)
	// Output:
	// primary after 30 events
	// off warned: switching off from primary mode is hazardous: deactivate the local oscillator first
}

func ExampleFailures() {
	for f := range hifi.Failures("no TM data") {
		fmt.Printf("%s (%v): %v\n", f.Symptom, f.DetectedBy, f.Compensation)
	}
	// Output:
	// no TM data from HIFI (CDMS): redundant-icu
	// no TM data from HIFI (CDMS): bus-b
	// no or anomalous TM data from HIFI (ESOC): redundant-icu
}
