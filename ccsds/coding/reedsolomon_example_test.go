package coding_test

import (
	"fmt"

	"github.com/tmtc/tmtc/ccsds/coding"
)

func ExampleCode() {
	code := coding.Code{Basis: coding.ConventionalBasis, Errors: 8} // (255,239)
	block, _ := code.AppendCodeblock(nil, []byte("a shortened codeword"), 1)

	copy(block[2:], "XXXXXXXX")
	n, err := code.Correct(block, 1)
	fmt.Printf("%s: %d, %v\n", block[:len(block)-code.ParityLen()], n, err)

	copy(block[2:], "XXXXXXXXX")
	fmt.Println(code.Correct(block, 1))
	// Output:
	// a shortened codeword: 8, <nil>
	// 0 coding: Reed-Solomon codeword has more than 8 errors
}
