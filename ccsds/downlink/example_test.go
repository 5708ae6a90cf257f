package downlink_test

import (
	"bytes"
	"encoding/hex"
	"fmt"

	"github.com/tmtc/tmtc/ccsds/downlink"
)

func Example() {
	// Two bytes of noise, and two TM frames behind markers. The second packet spans
	// them, and zeros fill the rest.
	pass, _ := hex.DecodeString("ffff" +
		"1acffc1d" + "02a200001800" + "0064c0000000aa" + "00c8c00000" +
		"1acffc1d" + "02a201011fff" + "01bbcc" + "000000000000000000")

	r := downlink.NewReceiver(bytes.NewReader(pass), downlink.Config{FrameLen: 18, Marker: true, InsertLen: 2})
	for p, err := range r.Packets {
		if err != nil {
			fmt.Println(r.Fault())
			continue
		}
		fmt.Printf("channel %d, APID %d: %X\n", p.VCID, p.Space.APID(), p.Space.Data())
	}
	r.Finish()
	fmt.Println(r.Stats().Good, "good frames")
	for w := range r.Warnings {
		fmt.Println(w)
	}
	// Output:
	// offset 0 (2 bytes): coding: no sync marker
	// channel 1, APID 100: AA
	// channel 1, APID 200: BBCC
	// 2 good frames
	// InsertLen has no effect: it is for AOS frames, and these are TM
}

func ExampleReceiver_FeedRecord() {
	r := downlink.NewReceiver(nil, downlink.Config{FrameLen: 13})
	for _, line := range []string{"02a2000018000064c0000000aa", "02a2010118000064c00100bb", "02a2020218000064c0020000cc"} {
		record, _ := hex.DecodeString(line)
		r.FeedRecord(record)
		for p, err := range r.Packets {
			fmt.Printf("[%X] %v\n", p.Space.Data(), err)
		}
	}
	// Output:
	// [AA] <nil>
	// [] coding: record is not a whole number of frames
	// [CC] <nil>
}
