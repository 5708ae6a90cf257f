package conv_test

import (
	"fmt"
	"log"

	"github.com/tmtc/tmtc/ccsds/conv"
)

func ExampleDecoder() {
	var encoder conv.Encoder
	symbols := encoder.Append(nil, []byte("a message from far away"))
	for i := 20; i < len(symbols); i += 25 {
		symbols[i] = -symbols[i] // noise
	}

	decoder, err := conv.NewDecoder(conv.Config{Variant: conv.CCSDS, Symbols: conv.S8})
	if err != nil {
		log.Fatal(err)
	}
	bits := decoder.Append(nil, symbols) // as often as symbols arrive
	bits, err = decoder.Flush(bits)
	fmt.Printf("%s, %v\n", bits, err)
	// Output: a message from far away, <nil>
}

func ExampleEncoder() {
	encoder, err := conv.NewEncoder(conv.Config{Symbols: conv.Bits})
	if err != nil {
		log.Fatal(err)
	}
	marker := []byte{0x1A, 0xCF, 0xFC, 0x1D}
	fmt.Printf("% X\n", encoder.Flush(encoder.Append(nil, marker)))
	// Output: 56 08 1C 97 1A A7 3D 3E
}

func ExampleScore() {
	encoder, err := conv.NewEncoder(conv.Config{Variant: conv.NASADSN})
	if err != nil {
		log.Fatal(err)
	}
	sample := encoder.Append(nil, []byte("Symbols of an unknown code, as a receiver has recorded them."))
	for v := range conv.Uncoded {
		fmt.Println(v, conv.Score(conv.Config{Variant: v}, sample))
	}
	// Output:
	// ccsds 0
	// nasa-dsn 1
	// ccsds-uninverted 0
	// nasa-dsn-uninverted 0
}
