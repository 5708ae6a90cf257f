package pus_test

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/pus"
	"github.com/tmtc/tmtc/ccsds/timecode"
	"github.com/tmtc/tmtc/internal/testkit"
)

var (
	withCRC = pus.Layout{Checksum: pus.CRC}
	cuc42   = timecode.CUC{Coarse: 4, Fine: 2}
	pusC    = pus.Config{Version: pus.VersionC, TC: withCRC, TM: withCRC, Time: cuc42, StepLen: 1, CodeLen: 2}
	command = pus.Header{Primary: ccsds.Header{Type: ccsds.Telecommand, APID: 100, Count: 1}, Version: pus.VersionC, Service: 17, Subtype: 1, Ack: 9, ID: 16}
	reply   = pus.Header{Primary: ccsds.Header{APID: 100, Count: 0x42}, Version: pus.VersionC, Service: 17, Subtype: 2, Counter: 1, ID: 16, Time: []byte{0x1e, 0x2c, 0x9a, 0, 0x80, 0}}
)

func TestVectors(t *testing.T) {
	for _, v := range []struct {
		hex    string
		config pus.Config
		header pus.Header
		data   string
	}{
		{"1864 C001 0006 29 11 01 0010 071D", pusC, command, ""},
		{"1864 C001 0006 29 11 01 0010 630D", pus.Config{TC: pus.Layout{Checksum: pus.ISO}}, command, ""},
		{"1864 C001 0006 29 11 01 0010 071D", pus.Config{TC: pus.Layout{Checksum: pus.Unchecked}}, command, ""},
		{"1864 C001 0006 29 11 01 0010 071D", pus.Config{}, command, "071D"},
		{"0864 C042 000E 20 11 02 0001 0010 1E2C9A00 8000 B04B", pusC, reply, ""},
		{"1C00 C005 0011 09 08 04 00 01 00 0000 00000001 12345678 EA2C", pus.Herschel(),
			pus.Header{Primary: ccsds.Header{Type: ccsds.Telecommand, APID: 1024, Count: 5}, Version: pus.Version0, Service: 8, Subtype: 4, Ack: 9}, "01000000 00000001 12345678"},
		{"0801 C000 000E 10 03 19 07 0A0B 00 010203040506 00 FF", pus.Config{SubCounter: true, TimeSpareLen: 1, Time: timecode.CDS{}, TM: pus.Layout{IDLen: 2, SpareLen: 1}},
			pus.Header{Primary: ccsds.Header{APID: 1}, Version: pus.VersionA, Service: 3, Subtype: 25, Counter: 7, ID: 0xa0b, Time: []byte{1, 2, 3, 4, 5, 6}}, "FF"},
	} {
		want, data := testkit.Hex(t, v.hex), testkit.Hex(t, v.data)
		got, err := testkit.Append(t, func(dst []byte) ([]byte, error) { return v.config.Append(dst, v.header, data) })
		if err != nil || !bytes.Equal(got, want) {
			t.Errorf("Append gives %X, %v; want %s", got, err, v.hex)
		}
		v.header.Primary.Secondary = true
		p, n, err := v.config.Parse(append(want, 0xee))
		if err != nil || n != len(want) || !reflect.DeepEqual(p.Header(), v.header) || !bytes.Equal(p.Data(), data) || !bytes.Equal(p.Bytes(), want) {
			t.Errorf("Parse(%s) = %+v, data %X, %d, %v", v.hex, p.Header(), p.Data(), n, err)
		}
		for i := range want {
			if _, n, err := v.config.Parse(want[:i]); !errors.Is(err, tmtc.ErrShort) || n <= i {
				t.Errorf("%d bytes of %s: %d, %v", i, v.hex, n, err)
			}
		}
	}
}

func TestParseFaults(t *testing.T) {
	const good, bad = "1864 C001 0006 29 11 01 0010 071D", "1864 C001 0006 29 11 01 0010 071C"
	for _, c := range []struct {
		hex     string
		config  pus.Config
		class   error
		service uint8
	}{
		{bad, pusC, tmtc.ErrChecksum, 17},
		{good, pus.Config{TC: pus.Layout{Checksum: pus.ISO}}, tmtc.ErrChecksum, 17},
		{bad, pus.Config{TC: pus.Layout{Checksum: pus.Unchecked}}, nil, 17},
		{good, pus.Config{Version: pus.VersionA}, tmtc.ErrValue, 17},
		{good, pus.Config{TC: pus.Layout{MaxLen: 12}}, tmtc.ErrLimit, 17},
		{good, pus.Config{Even: true}, tmtc.ErrLength, 17},
		{good, pus.Config{TC: pus.Layout{SpareLen: 3}}, tmtc.ErrLength, 0},
		{good, pus.Config{TC: pus.Layout{IDLen: 5}}, tmtc.ErrConfig, 0},
		{"0864 C001 0000 10", pus.Config{}, tmtc.ErrLength, 0},
		{"0000 C001 0000 10", pusC, nil, 0}, // no secondary header
		{"0FFF C000 0000 55", pusC, nil, 0}, // idle
	} {
		b := testkit.Hex(t, c.hex)
		p, n, err := c.config.Parse(b)
		if service, _ := p.Service(); !errors.Is(err, c.class) || n != len(b) || service != c.service {
			t.Errorf("%s with %+v: service %d, %d, %v", c.hex, c.config, service, n, err)
		}
		if c.service == 0 && (p.Version() != 0 || !bytes.Equal(p.Data(), b[6:]) || p.Time() != nil || p.Header().Primary != p.Space().Header()) {
			t.Errorf("%s: a packet without a secondary header loses its data", c.hex)
		}
		testkit.NoAlloc(t, func() { c.config.Parse(b) })
	}
	var zero pus.Packet
	if zero.Bytes() != nil || zero.Data() != nil || zero.RequestID() != 0 || !reflect.DeepEqual(zero.Header(), pus.Header{}) {
		t.Error("the zero Packet is not empty")
	}
}

func TestAppendRefuses(t *testing.T) {
	for i, c := range []struct {
		header pus.Header
		change func(*pus.Config, *pus.Header)
		class  error
	}{
		{command, func(c *pus.Config, h *pus.Header) { c.Version, h.Version = 0, 0 }, tmtc.ErrConfig},
		{command, func(c *pus.Config, h *pus.Header) { h.Version = 17 }, tmtc.ErrValue},
		{command, func(c *pus.Config, h *pus.Header) { h.Version, h.ID = pus.VersionA, 0 }, tmtc.ErrValue},
		{command, func(c *pus.Config, h *pus.Header) { h.Primary.APID = ccsds.IdleAPID }, tmtc.ErrValue},
		{command, func(c *pus.Config, h *pus.Header) { h.Primary.Count = 1 << 14 }, tmtc.ErrValue},
		{command, func(c *pus.Config, h *pus.Header) { h.Ack = 16 }, tmtc.ErrValue},
		{command, func(c *pus.Config, h *pus.Header) { h.TimeStatus = 1 }, tmtc.ErrValue},
		{command, func(c *pus.Config, h *pus.Header) { h.Counter = 1 }, tmtc.ErrValue},
		{command, func(c *pus.Config, h *pus.Header) { h.ID = 1 << 16 }, tmtc.ErrValue},
		{command, func(c *pus.Config, h *pus.Header) { c.TC.MaxLen = 12 }, tmtc.ErrLimit},
		{command, func(c *pus.Config, h *pus.Header) { c.Even = true }, tmtc.ErrLength},
		{reply, func(c *pus.Config, h *pus.Header) { h.Ack = 1 }, tmtc.ErrValue},
		{reply, func(c *pus.Config, h *pus.Header) { h.Time = nil }, tmtc.ErrLength},
		{reply, func(c *pus.Config, h *pus.Header) { c.Version = 17 }, tmtc.ErrConfig},
		{reply, func(c *pus.Config, h *pus.Header) { c.TM.Checksum = 4 }, tmtc.ErrConfig},
		{reply, func(c *pus.Config, h *pus.Header) { c.TimeSpareLen = 17 }, tmtc.ErrConfig},
		{reply, func(c *pus.Config, h *pus.Header) { c.CodeLen = 5 }, tmtc.ErrConfig},
		{reply, func(c *pus.Config, h *pus.Header) { c.Time = timecode.CUC{Coarse: -9} }, tmtc.ErrConfig},
		{reply, func(c *pus.Config, h *pus.Header) { c.Time = timecode.CUC{Coarse: 8} }, tmtc.ErrConfig},
	} {
		config := pusC
		c.change(&config, &c.header)
		if _, err := testkit.Append(t, func(dst []byte) ([]byte, error) { return config.Append(dst, c.header) }); !errors.Is(err, c.class) {
			t.Errorf("case %d: %v, want %v", i, err, c.class)
		}
		testkit.NoAlloc(t, func() { config.Append(nil, c.header) })
	}
	most := make([]byte, ccsds.MaxLen-13)
	if _, err := pusC.Append(nil, command, most); err != nil {
		t.Error(err)
	}
	if _, err := pusC.Append(nil, command, most, []byte{0}); err == nil {
		t.Error("a packet one byte too long is taken")
	}
}

// TestCaptures reads flight data with each mission's profile, and writes every packet back.
func TestCaptures(t *testing.T) {
	oneByteID := pus.Layout{Checksum: pus.CRC, IDLen: 1}
	for name, c := range map[string]struct {
		config  pus.Config
		packets int
		reports map[string]int // by request, stage and code
	}{
		"euclid_pusA_crc.bin": {pus.Config{Version: pus.VersionA, TM: oneByteID, Time: cuc42}, 2041,
			map[string]int{"534 completion 0": 1, "512 acceptance 0": 1, "512 completion 0": 1}},
		"hera_pusC_crc.bin": {pus.Config{Version: pus.VersionC, TM: withCRC, Time: timecode.CUC{Coarse: 4, Fine: 3}}, 2302,
			map[string]int{"256 acceptance 0": 1, "256 completion 0": 1, "258 acceptance 0": 1, "258 completion 0": 1}},
		"solo_stix_tc.bin": {pus.Config{Version: pus.VersionA, TC: oneByteID}, 2, map[string]int{}},
		"solo_stix_tm.bin": {pus.Config{Version: pus.VersionA, TM: pus.Layout{IDLen: 1}, Time: cuc42, CodeLen: 2}, 45,
			map[string]int{"1452 acceptance 0": 1, "1452 completion 0": 1, "1452 acceptance 48000": 1, "1452 completion 48452": 1}},
	} {
		packets, reports := 0, map[string]int{}
		for b := testkit.Capture(t, "pus/"+name); len(b) > 0; packets++ {
			p, n, err := c.config.Parse(b)
			if err != nil {
				t.Fatalf("%s, packet %d: %v", name, packets, err)
			}
			if b = b[n:]; p.Version() == 0 {
				continue
			}
			if again, err := c.config.Append(nil, p.Header(), p.Data()); !bytes.Equal(again, p.Bytes()) {
				t.Fatalf("%s, packet %d is not written back as it was: %v", name, packets, err)
			}
			if r, err := c.config.ParseReport(p); err == nil {
				reports[fmt.Sprint(r.Request.APID(), r.Stage, r.Code)]++
			}
		}
		if packets != c.packets || !maps.Equal(reports, c.reports) {
			t.Errorf("%s: %d packets, reports %v", name, packets, reports)
		}
	}
}

func TestNames(t *testing.T) {
	got := fmt.Sprint(pus.Version0, pus.Version0.Number(), pus.Version(5), pus.ISO, pus.Ack(0), pus.Ack(9), pus.Ack(16))
	if want := "pus-0 0 version(5) iso none acceptance,completion 0x10"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	for a := range pus.Ack(17) {
		if back, ok := pus.LookupAck(a.String()); ok != (a < 16) || ok && back != a {
			t.Errorf("LookupAck(%q) = %d, %v", a, back, ok)
		}
	}
}

func BenchmarkAppend(b *testing.B) {
	dst, data := make([]byte, 0, 256), make([]byte, 200)
	for b.Loop() {
		pusC.Append(dst, reply, data)
	}
}

func BenchmarkParse(b *testing.B) {
	packet, _ := pusC.Append(nil, reply, make([]byte, 200))
	for b.Loop() {
		pusC.Parse(packet)
	}
}
