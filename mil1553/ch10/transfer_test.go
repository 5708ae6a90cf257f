package ch10

import (
	"bytes"
	"fmt"
	"slices"
	"testing"

	"github.com/tmtc/tmtc/internal/testkit"
)

func TestTransfer(t *testing.T) {
	packet := busPacket(Header{}, 2)
	for name, headers := range map[string][3]string{ // the count wraps, and then skips
		"format 1":  {"01 ffffff", "01 000000", "01 020000"},
		"segmented": {"11 ffffff 0100 00 00 00000000", "11 000000 0100 00 00 50000000", "01 020000"},
		"format 2":  {"ffffff 02 00000014 0000 0001", "000000 02 00000014 0000 0001", "000002 02 00000014 0000 0001"},
		"format 3":  {"23 00 0800 ffffff07", "23 00 0800 00000007", "23 00 0800 02000007"},
	} {
		var tr Transfer
		for _, step := range []struct {
			header int
			data   []byte
			err    error
		}{{0, packet, nil}, {1, packet, nil}, {1, nil, errTransferRepeated}, {2, packet, errTransferLost}} {
			datagram := append(testkit.Hex(t, headers[step.header]), packet...)
			testkit.NoAlloc(t, func() { again := tr; again.Unwrap(datagram) })
			if data, err := tr.Unwrap(datagram); !bytes.Equal(data, step.data) || err != step.err {
				t.Errorf("%s, header %d: %d bytes, %v", name, step.header, len(data), err)
			}
		}
	}
}

func FuzzTransfer(f *testing.F) {
	packet := busPacket(Header{}, 1)
	f.Add(slices.Concat([]byte{1, 0, 0, 0}, packet), []byte{0x11, 1, 0, 0, 5})
	f.Add(slices.Concat([]byte{3, 0, 8, 0, 0, 0, 0, 0}, packet), packet)
	f.Fuzz(func(t *testing.T, a, b []byte) {
		var tr Transfer
		for _, datagram := range [][]byte{a, b, a} {
			if data, err := tr.Unwrap(datagram); !bytes.HasSuffix(datagram, data) || err == nil && len(datagram)-len(data) > 12 {
				t.Errorf("%x gives %x, %v", datagram, data, err)
			}
		}
	})
}

func BenchmarkTransfer(b *testing.B) {
	var tr Transfer
	datagram := append([]byte{1, 0, 0, 0}, busPacket(Header{}, 1)...)
	for b.Loop() {
		datagram[1]++
		tr.Unwrap(datagram)
	}
}

func ExampleTransfer() {
	datagram, _ := Append([]byte{1, 0, 0, 0}, Header{Type: TypeSetup}, []byte("\x00\x00\x00\x00G\\106:07;"))
	var t Transfer
	data, _ := t.Unwrap(datagram)
	s := NewScanner(nil, Config{})
	s.Feed(data)
	for p := range s.All {
		fmt.Printf("%s\n", p.SetupText())
	}
	// Output: G\106:07;
}
