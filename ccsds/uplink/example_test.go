package uplink_test

import (
	"bytes"
	"fmt"
	"log"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/uplink"
)

// A packet of 2,006 bytes takes two frames, each in a CLTU, and is joined again.
func Example() {
	link := uplink.Config{CLTU: true, Randomized: true, SegmentHeader: true, FECF: true, SCID: 42, MAP: 1}
	s, err := uplink.NewSender(link)
	if err != nil {
		log.Fatal(err)
	}
	packet, _ := ccsds.Append(nil, ccsds.Header{Type: ccsds.Telecommand, APID: 100}, make([]byte, 2000))
	if err := s.Add(packet); err != nil {
		log.Fatal(err)
	}
	var wire bytes.Buffer
	for cltu := range s.All {
		wire.Write(cltu)
	}

	r := uplink.NewReceiver(&wire, link)
	for p, err := range r.Packets {
		if err != nil {
			log.Print(r.Fault())
			continue
		}
		fmt.Println("MAP", p.MAP, "APID", p.Space.APID(), len(p.Bytes()), "bytes")
	}
	fmt.Println(r.Finish(), r.Stats().CLTUs, "CLTUs")
	// Output:
	// MAP 1 APID 100 2006 bytes
	// <nil> 2 CLTUs
}
