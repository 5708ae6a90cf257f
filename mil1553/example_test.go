package mil1553_test

import (
	"fmt"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/mil1553"
)

func ExampleParse() {
	m, err := mil1553.Parse([]uint16{0x2c23, 0x2900, 0xcafe})
	status, _ := m.Status()
	fmt.Printf("%v %v %v %04x\n", m.Format(), m.Command(), status, m.Data())
	fmt.Printf("%v: lacks %v\n", err, m.Missing())
	// Output:
	// rt-to-bc 5-T-1-3 5:service-request [cafe]
	// mil1553: message has fewer data words than commanded: lacks 2 data words
}

func ExampleAppend() {
	words, _ := mil1553.Append(nil, mil1553.Header{Command: mil1553.SynchronizeWithData.Command(5)}, []uint16{42})
	m, _ := mil1553.Parse(words)
	for w := range m.Wire {
		fmt.Printf("%020b %010x\n", w.Bits(), mil1553.Manchester{}.Encode(w))
	}
	// Output:
	// 11000101000000100011 e16655595a
	// 00100000000001010100 1d55556665
	// 11000101000000000001 e166555556
}

func ExampleReassembler() {
	packet, _ := ccsds.Append(nil, ccsds.Header{APID: 1026}, make([]byte, 94))
	a := mil1553.Reassembler{Route: mil1553.HerschelTM(16)}

	request, _ := mil1553.TMRequest{}.Next(len(packet)).Words()
	fmt.Printf("request %04x\n", request)
	blocks, _ := a.Route.Append(nil, packet)
	for _, b := range blocks {
		fmt.Println(b.Command)
		a.Add(b.Command, b.Data(), func(packet []byte, err error) { fmt.Println(len(packet), "bytes", err) })
	}
	// Output:
	// request [0212 0801]
	// 16-T-11-32
	// 16-T-12-18
	// 100 bytes <nil>
}
