package cfdp_test

import (
	"fmt"
	"log"
	"slices"

	"github.com/tmtc/tmtc/ccsds/cfdp"
)

func ExampleParse() {
	b, err := cfdp.EOF{Checksum: 0xcbf43926, Size: 9}.Append(nil, cfdp.Header{Source: 1, Seq: 7, Dest: 2})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("% x\n", b)

	p, _, err := cfdp.Parse(b)
	if err != nil {
		log.Fatal(err)
	}
	if eof, ok := p.EOF(); ok {
		fmt.Println(p.Transaction(), eof.Condition, eof.Size)
	}
	// Output:
	// 20 00 0a 00 01 07 02 04 00 cb f4 39 26 00 00 00 09
	// 1-7 no-error 9
}

func ExampleListener() {
	h := cfdp.Header{Source: 1, Seq: 7, Dest: 2, Unacknowledged: true}
	recording, _ := cfdp.Metadata{ChecksumType: cfdp.CRC32, Size: 9, DestName: []byte("digits")}.Append(nil, h)
	recording, _ = cfdp.FileData{Offset: 4, Data: []byte("56789")}.Append(recording, h)
	recording, _ = cfdp.EOF{Checksum: 0xcbf43926, Size: 9}.Append(recording, h)

	l := cfdp.Listener{
		Write: func(d *cfdp.Delivery, offset uint64, data []byte) { fmt.Printf("at %d: %s\n", offset, data) },
		Close: func(d *cfdp.Delivery) {
			fmt.Printf("%q is %v, and lacks %v\n", d.Metadata.DestName, d.Verdict, slices.Collect(d.Missing))
		},
	}
	s := cfdp.NewScanner(nil)
	s.ResetBytes(recording)
	for p, err := range s.All {
		if err == nil {
			err = l.Add(p)
		}
		if err != nil {
			log.Print(err)
		}
	}
	l.Flush()
	// Output:
	// at 4: 56789
	// "digits" is incomplete, and lacks [0-4]
}
