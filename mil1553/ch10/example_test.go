package ch10_test

import (
	"bytes"
	"fmt"

	"github.com/tmtc/tmtc/mil1553/ch10"
)

func Example() {
	messages, _ := ch10.AppendMessage(nil, ch10.MessageHeader{Time: 1000}, []uint16{0x2821, 0xcafe, 0x2800})
	messages, _ = ch10.AppendMessage(messages, ch10.MessageHeader{Time: 2000, Status: ch10.Timeout}, []uint16{0x3422})
	file, _ := ch10.Append1553([]byte("noise"), ch10.Header{Channel: 3, Checksum: ch10.Sum32}, ch10.TagStart, messages)

	s := ch10.NewScanner(bytes.NewReader(file), ch10.Config{})
	words := make([]uint16, 36)
	for p, err := range s.All {
		if err != nil {
			fmt.Println(s.Fault())
			continue
		}
		for record := range p.Messages() {
			m, err := record.Decode(words)
			fmt.Printf("%d %v %04x %v\n", record.Header().Time, m.Command(), m.Data(), err)
		}
	}
	// Output:
	// offset 0 (5 bytes): ch10: no sync word
	// 1000 5-R-1-1 [cafe] <nil>
	// 2000 6-T-1-2 [] mil1553: terminal did not answer
}
