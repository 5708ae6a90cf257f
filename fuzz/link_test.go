package fuzz

import (
	"encoding/binary"
	"testing"

	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/crc"
)

func linkMust(t testing.TB) func([]byte, error) []byte {
	return func(b []byte, err error) []byte {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return b
	}
}

func linkRepairFECF(b []byte) {
	if n := len(b) - frame.FECFLen; n >= 0 {
		binary.BigEndian.PutUint16(b[n:], crc.CCITT(b[:n]))
	}
}
