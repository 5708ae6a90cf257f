package crc_test

import (
	"fmt"
	"io"
	"strings"

	"github.com/tmtc/tmtc/crc"
)

func ExampleCCITT() {
	fmt.Printf("%04x\n", crc.CCITT([]byte("123456789")))
	fmt.Printf("%04x\n", crc.CCITT([]byte("123456789\x29\xb1")))
	// Output:
	// 29b1
	// 0000
}

func ExampleUpdate() {
	sum := crc.Update(crc.Init, []byte("1234"))
	sum = crc.Update(sum, []byte("56789"))
	fmt.Printf("%04x\n", sum)
	// Output: 29b1
}

func ExampleNew() {
	h := crc.New()
	io.Copy(h, strings.NewReader("123456789"))
	fmt.Printf("%04x\n", h.Sum16())
	// Output: 29b1
}

func ExampleISO() {
	data := []byte{0xab, 0xcd, 0xef, 0x01}
	sum := crc.ISO(data)
	fmt.Printf("%04x %v\n", sum, crc.ValidISO(append(data, byte(sum>>8), byte(sum))))
	// Output: 9cf8 true
}
