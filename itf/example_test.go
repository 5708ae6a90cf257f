package itf_test

import (
	"bytes"
	"fmt"

	"github.com/tmtc/tmtc/itf"
)

func ExampleTimeMessage_AppendFrame() {
	m := itf.TimeMessage{Time: itf.Time{Seconds: 848639, Fraction: 0x0139}, Dump: itf.DumpAllowed}
	frame, _ := m.AppendFrame(nil)
	fmt.Printf("% x\n", frame)
	// Output: fe fa 30 01 3e 00 07 00 0c f2 ff 01 39 00
}

func ExampleScanner() {
	link := []byte("noise\xfe\xfa\x30\x01\x3e\x00\x07\x00\x0c\xf2\xff\x01\x39\x00")
	s := itf.NewScanner(bytes.NewReader(link))
	for f, err := range s.All {
		if err != nil {
			fmt.Println(s.Fault())
			continue
		}
		var m itf.TimeMessage
		if f.Type() == itf.TypeTime && m.UnmarshalBinary(f.Data()) == nil {
			fmt.Println("time", m.Time, "dump", m.Dump)
		}
	}
	// Output:
	// offset 0 (5 bytes): itf: no sync word: first byte is not 0xfe
	// time 848639.00478 dump allowed
}
