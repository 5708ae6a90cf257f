package ccsds_test

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/internal/testkit"
)

func ExampleAppendCFS() {
	b, err := ccsds.AppendCFS(nil, ccsds.Header{APID: 6}, 2, nil)
	fmt.Printf("% x %v\n", b, err)
	// Output: 18 06 c0 00 00 01 02 22 <nil>
}

func TestAppendCFS(t *testing.T) {
	data := []byte("argument")
	b, err := testkit.Append(t, func(dst []byte) ([]byte, error) {
		return ccsds.AppendCFS(dst, ccsds.Header{APID: 0x82, Count: 9}, 127, data)
	})
	if err != nil || crc.XOR(b) != 0xFF || b[6] != 127 || !bytes.Equal(b[8:], data) {
		t.Errorf("got %x, %v", b, err)
	}
	if _, err := testkit.Append(t, func(dst []byte) ([]byte, error) { return ccsds.AppendCFS(dst, ccsds.Header{}, 128, nil) }); err == nil {
		t.Error("function code 128 is taken")
	}
	testkit.NoAlloc(t, func() {
		ccsds.AppendCFS(b[:0], ccsds.Header{}, 1, data)
		ccsds.AppendCFS(b[:0], ccsds.Header{APID: 5000}, 1, data)
	})
}
