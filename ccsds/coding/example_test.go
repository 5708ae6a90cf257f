package coding_test

import (
	"bytes"
	"fmt"

	"github.com/tmtc/tmtc/ccsds/coding"
)

func ExampleScanner() {
	c := coding.Config{FrameLen: 12, Marker: true, Randomized: true, Depth: 1}
	received := []byte("noise")
	received, _ = c.Append(received, []byte("first frame."))
	received, _ = c.Append(received, []byte("second frame"))
	received[12] ^= 0xFF

	s := coding.NewScanner(bytes.NewReader(received), c)
	for cadu, err := range s.All {
		if err != nil {
			fmt.Println(s.Fault())
			continue
		}
		fmt.Printf("%s (%d corrected)\n", cadu.Frame, cadu.Corrected)
	}
	// Output:
	// offset 0 (5 bytes): coding: no sync marker
	// first frame. (1 corrected)
	// second frame (0 corrected)
}

func ExampleCorrect() {
	block, _ := coding.AppendCodeblock(nil, []byte("a shortened codeword"), 1)
	copy(block[2:], "XXXXXXXXX")
	n, err := coding.Correct(block, 1)
	fmt.Printf("%s: %d, %v\n", block[:len(block)-coding.ParityLen], n, err)
	// Output: a shortened codeword: 9, <nil>
}

func ExampleCLTUConfig() {
	c := coding.CLTUConfig{Correct: true}
	b, _ := c.Append(nil, []byte{0x30, 0x1B, 0x00, 0x07, 0x00, 0x00, 0x4C, 0xA9})
	b[3] ^= 0x10

	cltu, n, err := c.Decode(nil, b)
	fmt.Printf("% X\n%d bytes, %d bit corrected, %v\n", cltu.Data, n, cltu.Corrected, err)
	// Output:
	// 30 1B 00 07 00 00 4C A9 55 55 55 55 55 55
	// 26 bytes, 1 bit corrected, <nil>
}
