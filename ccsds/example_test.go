package ccsds_test

import (
	"bytes"
	"fmt"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
)

func ExampleParse() {
	p, n, err := ccsds.Parse([]byte{0x00, 0x64, 0xC0, 0x07, 0x00, 0x01, 'h', 'i'})
	fmt.Printf("APID %v, count %v, %q: %d bytes, %v\n", p.APID(), p.Count(), p.Data(), n, err)
	// Output: APID 100, count 7, "hi": 8 bytes, <nil>
}

func ExampleConfig_Append() {
	h := ccsds.Header{Type: ccsds.Telecommand, Secondary: true, APID: 100, Count: 1}
	b, err := ccsds.Config{CRC: true}.Append(nil, h, []byte{0x29, 17, 1, 0, 16})
	fmt.Printf("% x %v\n", b, err)
	// Output: 18 64 c0 01 00 06 29 11 01 00 10 07 1d <nil>
}

func ExampleScanner() {
	var link []byte
	for _, count := range []ccsds.Count{1, 4, 5} {
		link, _ = ccsds.Append(link, ccsds.Header{APID: 100, Count: count}, []byte("data"))
	}

	var counts ccsds.Tracker
	s := ccsds.NewScanner(bytes.NewReader(link[:28]), ccsds.Config{})
	for p, err := range s.All {
		if err != nil {
			fmt.Println(s.Fault())
			continue
		}
		if gap, found := counts.Add(p); found {
			fmt.Println(gap.Missing(), "missing")
		}
		fmt.Println("packet", p.Count())
	}
	// Output:
	// packet 1
	// 2 missing
	// packet 4
	// offset 20 (8 bytes): ccsds: packet is cut short of its length: got 8, want 10
}

func ExampleScanner_Count() {
	var link []byte
	for _, h := range []ccsds.Header{{APID: 100, Count: 1}, {APID: 7}, {APID: 100, Count: 4}, {APID: 7, Count: 1}} {
		link, _ = ccsds.Append(link, h, []byte("data"))
	}

	var stats ccsds.Stats
	s := ccsds.NewScanner(bytes.NewReader(link[:38]), ccsds.Config{})
	s.Count(&stats, func(f tmtc.Fault) { fmt.Println(f) })
	for apid, t := range stats.All {
		fmt.Printf("APID %v: packets %d, gaps %d\n", apid, t.Packets, t.Gaps)
	}
	fmt.Println(stats.Total().Packets, "in all")
	// Output:
	// offset 30 (8 bytes): ccsds: packet is cut short of its length: got 8, want 10
	// APID 7: packets 1, gaps 0
	// APID 100: packets 2, gaps 1
	// 3 in all
}

func ExampleReassembler() {
	c := ccsds.Config{MaxLen: 10}
	link, _, _ := c.AppendSegments(nil, ccsds.Header{APID: 100}, []byte("a long message"))

	show := func(g ccsds.Group, err error) { fmt.Printf("%q in %d segments, %v\n", g.Data, g.Segments, err) }
	var r ccsds.Reassembler
	for p, err := range ccsds.NewScanner(bytes.NewReader(link), c).All {
		if err == nil {
			r.Add(p, show)
		}
	}
	r.Flush(show)
	// Output: "a long message" in 4 segments, <nil>
}

func ExampleField() {
	temperature := ccsds.Field{Offset: 4, Width: 10}
	fmt.Println(temperature.Int([]byte{0x0F, 0x60}))
	// Output: -40 <nil>
}
