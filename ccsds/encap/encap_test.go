package encap_test

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds/encap"
	"github.com/tmtc/tmtc/internal/testkit"
)

func TestVectors(t *testing.T) {
	var file struct {
		Packets []struct {
			Protocol          encap.Protocol
			User, Extension   uint8
			Length            int
			HeaderLen         int    `json:"header_len"`
			HeaderHex         string `json:"header_hex"`
			Hex, Fill, SHA256 string
		}
	}
	text, err := os.ReadFile("testdata/packets.json")
	if err = errors.Join(err, json.Unmarshal(text, &file)); err != nil || len(file.Packets) == 0 {
		t.Fatal(err)
	}
	for _, v := range file.Packets {
		b := testkit.Hex(t, v.Hex+v.HeaderHex)
		if v.Fill != "" {
			b = append(b, bytes.Repeat(testkit.Hex(t, v.Fill), v.Length-v.HeaderLen)...)
			if fmt.Sprintf("%x", sha256.Sum256(b)) != v.SHA256 {
				t.Fatalf("%s: the vector is misread", v.HeaderHex)
			}
		}
		h := encap.Header{Protocol: v.Protocol, User: v.User, Extension: v.Extension, Len: v.HeaderLen}
		p, n, err := encap.Parse(append(b, 0xAA))
		if err != nil || n != v.Length || p.Header() != h || p.Idle() != (h.Protocol == encap.Idle) || !bytes.Equal(p.Data(), b[h.Len:]) {
			t.Errorf("%.8X: %+v, %d, %v", b, p.Header(), n, err)
		}
		if got, err := testkit.Append(t, func(dst []byte) ([]byte, error) { return encap.Append(dst, h, b[h.Len:]) }); !bytes.Equal(got, b) {
			t.Errorf("%.8X is written as %.8X, %v", b, got, err)
		}
	}
}

func TestAppend(t *testing.T) {
	data, dst := make([]byte, 1<<16), make([]byte, 0, 1<<17)
	for _, test := range []struct {
		h            encap.Header
		size, header int
		want         error
	}{
		{encap.Header{}, 0, 1, nil},
		{encap.Header{}, 253, 2, nil},
		{encap.Header{}, 254, 4, nil},
		{encap.Header{}, 65531, 4, nil},
		{encap.Header{}, 65532, 8, nil},
		{encap.Header{Protocol: encap.IP}, 0, 2, nil},
		{encap.Header{Protocol: encap.Extended}, 1, 4, nil},
		{encap.Header{User: 1}, 1, 4, nil},
		{encap.Header{Len: 2}, 254, 0, tmtc.ErrLength},
		{encap.Header{Len: 3}, 1, 0, tmtc.ErrLength},
		{encap.Header{Len: 16}, 1, 0, tmtc.ErrLength},
		{encap.Header{Protocol: 8}, 1, 0, tmtc.ErrValue},
		{encap.Header{Extension: 16}, 1, 0, tmtc.ErrValue},
	} {
		b, err := encap.Append(nil, test.h, data[:test.size])
		if p, _, _ := encap.Parse(b); !errors.Is(err, test.want) || p.Header().Len != test.header {
			t.Errorf("%+v with %d bytes: %.8X, %v", test.h, test.size, b, err)
		}
		testkit.NoAlloc(t, func() { encap.Append(dst, test.h, data[:test.size]) })
	}
}

func TestParseErrors(t *testing.T) {
	for _, test := range []struct {
		hex  string
		n    int
		want error
	}{
		{"", 1, tmtc.ErrShort}, {"EE00", 4, tmtc.ErrShort}, {"ED05AA", 5, tmtc.ErrShort},
		{"0801", 0, tmtc.ErrValue}, {"EC", 0, tmtc.ErrValue}, {"EE000003", 0, tmtc.ErrLength},
		{"EF00000080000000", 0, tmtc.ErrLimit},
	} {
		b := testkit.Hex(t, test.hex)
		if p, n, err := encap.Parse(b); n != test.n || !errors.Is(err, test.want) || p.Data() != nil || p.Idle() {
			t.Errorf("%s: %d, %v", test.hex, n, err)
		}
		testkit.NoAlloc(t, func() { encap.Parse(b) })
	}
}

// What parses must be written back the same, but for its reserved bytes.
func FuzzParse(f *testing.F) {
	for _, hex := range []string{"E0", "ED0361", "FA96000577", "F320010200000009D2"} {
		f.Add(testkit.Hex(f, hex))
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		p, n, err := encap.Parse(b)
		if testkit.Classed(t, err); n > len(b) != errors.Is(err, tmtc.ErrShort) {
			t.Fatalf("%d of %d bytes, %v", n, len(b), err)
		}
		if err != nil {
			return
		}
		h := p.Header()
		again, err := encap.Append(nil, h, p.Data())
		if h.Protocol == encap.Extended && h.Len < 4 {
			return // it has no room to name its protocol, and is read but not written
		}
		if h.Len == 8 && err == nil {
			copy(again[2:4], b[2:])
		}
		if !bytes.Equal(again, b[:n]) {
			t.Fatalf("%X is written as %X, %v", b[:n], again, err)
		}
	})
}

func BenchmarkAppendAndParse(b *testing.B) {
	data, buf := make([]byte, 1000), make([]byte, 0, 1008)
	b.SetBytes(int64(len(data)))
	for b.Loop() {
		buf, _ = encap.Append(buf[:0], encap.Header{Protocol: encap.CFDP}, data)
		encap.Parse(buf)
	}
}

func Example() {
	b, _ := encap.Append(nil, encap.Header{Protocol: encap.CFDP}, []byte("PDU"))
	p, n, _ := encap.Parse(b)
	fmt.Printf("% X: %d bytes, %v, %s\n", b, n, p.Header().Protocol, p.Data())
	// Output: ED 05 50 44 55: 5 bytes, cfdp, PDU
}
