package pus_test

import (
	"fmt"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/pus"
)

func ExampleConfig_Parse() {
	b := []byte{0x18, 0x64, 0xC0, 0x01, 0x00, 0x06, 0x29, 0x11, 0x01, 0x00, 0x10, 0x07, 0x1D}
	p, _, err := pus.Config{}.Parse(b) // no profile
	service, subtype := p.Service()
	fmt.Println(p.Version(), p.Space().Type(), service, subtype, err)
	// Output: pus-c telecommand 17 1 <nil>
}

func ExampleConfig_Append() {
	mission := pus.Config{Version: pus.VersionC, TC: pus.Layout{Checksum: pus.CRC}}
	b, err := mission.Append(nil, pus.Header{
		Primary: ccsds.Header{Type: ccsds.Telecommand, APID: 100, Count: 1},
		Service: 17, Subtype: 1, ID: 16,
		Ack: pus.AckAcceptance | pus.AckCompletion,
	})
	fmt.Printf("% x %v\n", b, err)
	// Output: 18 64 c0 01 00 06 29 11 01 00 10 07 1d <nil>
}

func ExampleMatcher() {
	mission := pus.Herschel()
	up, _ := mission.Append(nil, pus.Header{
		Primary: ccsds.Header{Type: ccsds.Telecommand, APID: 1024, Count: 5},
		Service: 17, Subtype: 1, Ack: pus.AckAcceptance | pus.AckCompletion,
	})
	sent, _, _ := mission.Parse(up)
	var m pus.Matcher
	m.Add(sent)

	// The spacecraft accepts it.
	down, _ := mission.AppendReport(nil, pus.Header{Primary: ccsds.Header{APID: 1024}, Time: make([]byte, 6)},
		pus.Report{Request: sent.RequestID(), Stage: pus.AckAcceptance})

	p, _, _ := mission.Parse(down)
	report, _ := mission.ParseReport(p)
	if q, ok := m.Match(report); ok {
		fmt.Printf("TC(%d,%d) passed %v and awaits %v\n", q.Service, q.Subtype, q.Passed, q.Awaited())
	}
	// Output: TC(17,1) passed acceptance and awaits completion
}
