package fuzz

import (
	"bytes"
	"encoding/binary"
	"errors"
	"reflect"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/pus"
	"github.com/tmtc/tmtc/ccsds/timecode"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/internal/testkit"
)

// pusConfig makes a profile from bits. A few of them are out of range.
func pusConfig(bits uint32) pus.Config {
	if bits == 1 {
		return pus.Herschel()
	}
	take := func(n uint32) uint8 {
		v := bits % n
		bits /= n
		return uint8(v)
	}
	l := pus.Layout{Checksum: pus.Checksum(take(4)), IDLen: take(6), SpareLen: take(3), MaxLen: 40 * uint16(take(2))}
	return pus.Config{
		TC: l, TM: l,
		Version:    [...]pus.Version{0, pus.VersionA, pus.VersionC, pus.Version0}[take(4)],
		Time:       [...]timecode.Format{nil, timecode.CUC{Coarse: 4, Fine: 2}, timecode.CDS{PField: true}}[take(3)],
		SubCounter: take(2) == 1, Even: take(2) == 1, TimeSpareLen: take(2), StepLen: take(5), CodeLen: take(5),
	}
}

// pusRepair returns a copy of b with its length field and error control put right.
func pusRepair(b []byte, control pus.Checksum) []byte {
	b = bytes.Clone(b[:min(len(b), ccsds.MaxLen)])
	if n := len(b) - 2; n >= ccsds.HeaderLen {
		binary.BigEndian.PutUint16(b[4:], uint16(len(b)-ccsds.MinLen))
		sum := crc.CCITT(b[:n])
		if control == pus.ISO {
			sum = crc.ISO(b[:n])
		}
		binary.BigEndian.PutUint16(b[n:], sum)
	}
	return b
}

// pusHeaderLen works out the size of both headers field by field.
func pusHeaderLen(c pus.Config, h pus.Header) int {
	n, id := ccsds.HeaderLen+3+int(c.TC.SpareLen), int(c.TC.IDLen)
	if h.Version == pus.VersionC {
		id = 2
	}
	if h.Primary.Type == ccsds.Telecommand {
		return n + id
	}
	n += int(c.TM.SpareLen) - int(c.TC.SpareLen) + id + int(c.TimeSpareLen)
	if c.Time != nil {
		n += c.Time.Len()
	}
	if h.Version == pus.VersionC {
		return n + 2
	} else if c.SubCounter {
		return n + 1
	}
	return n
}

func FuzzPUSPacket(f *testing.F) {
	for _, hex := range []string{
		"1864 C001 0006 29 11 01 0010 071D",
		"0864 C042 000E 20 11 02 0001 0010 1E2C9A00 8000 B04B",
		"1C00 C005 0011 09 08 04 00 01 00 0000 00000001 12345678 EA2C",
		"0C00 C000 0013 00 01 06 00 000000010002 1C00C005 0001 0010 0000",
		"0801 C000 0015 10 01 02 07 0A0B 010203040506 1C00C005 01020304 0000",
		"0000 C000 0000 2E",
	} {
		for _, bits := range []uint32{0, 1, 2, 3, 5, 21, 72, 145, 577, 1157, 1733, 3457, 345_001} {
			f.Add(testkit.Hex(f, hex), bits)
		}
	}
	f.Fuzz(func(t *testing.T, b []byte, bits uint32) {
		c := pusConfig(bits)
		pusCheck(t, c, b)
		pusCheck(t, c, pusRepair(b, c.TC.Checksum))
	})
}

func pusCheck(t *testing.T, c pus.Config, b []byte) {
	p, n, err := c.Parse(b)
	testkit.Classed(t, err)
	if errors.Is(err, tmtc.ErrShort) != (n > len(b)) || n <= len(b) && !bytes.Equal(p.Bytes(), b[:n]) {
		t.Fatalf("size %d of %d bytes with %v", n, len(b), err)
	}
	h := p.Header()
	if h.Version == 0 {
		return
	}
	end := n
	if c.TC.Checksum != pus.NoChecksum {
		end -= 2
	}
	if !bytes.Equal(p.Data(), b[pusHeaderLen(c, h):end]) {
		t.Fatalf("data is %x", p.Data())
	}
	if err != nil {
		return
	}
	again, err := testkit.Append(t, func(dst []byte) ([]byte, error) { return c.Append(dst, h, p.Data()) })
	q, _, qerr := c.Parse(again)
	if err != nil || qerr != nil || len(again) != n || !reflect.DeepEqual(q.Header(), h) || !bytes.Equal(q.Data(), p.Data()) {
		t.Fatalf("written back as %x: %v, %v", again, err, qerr)
	}
	if r, err := c.ParseReport(p); err == nil {
		if report, err := c.AppendReport(nil, h, r); !bytes.Equal(report, again) {
			t.Fatalf("%+v is written back as %x: %v", r, report, err)
		}
	}
	if h.Primary.Type == ccsds.Telecommand {
		var m pus.Matcher
		m.Add(p)
		if got, ok := m.Match(pus.Report{Request: p.RequestID(), Stage: pus.AckStart}); !ok || got.Awaited() != h.Ack&(pus.AckAcceptance|pus.AckCompletion) {
			t.Fatalf("matched as %+v, %v", got, ok)
		}
	}
	if control := c.TC.Checksum; control == pus.CRC || control == pus.ISO {
		again[n-1] ^= 1
		if _, _, err := c.Parse(again); !errors.Is(err, tmtc.ErrChecksum) {
			t.Fatalf("a flipped bit gives %v", err)
		}
	}
}
