package cfdp_test

import (
	"bytes"
	"encoding"
	"encoding/binary"
	"errors"
	"reflect"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds/cfdp"
	"github.com/tmtc/tmtc/internal/cfdptest"
	"github.com/tmtc/tmtc/internal/testkit"
)

type body = cfdptest.Body

// TestVectors writes each PDU again from its fields. The command's tests compare
// those fields with the vectors'.
func TestVectors(t *testing.T) {
	for _, v := range cfdptest.Load(t).PDUs {
		p := cfdptest.Parse(t, v.Hex)[0]
		fields := cfdptest.Decode(p)
		got, err := testkit.Append(t, func(dst []byte) ([]byte, error) { return fields.Append(dst, p.Header()) })
		if p.Kind().String() != v.Kind || err != nil || !bytes.Equal(got, v.Hex) {
			t.Errorf("%s %x is written as %v %x: %v", v.Kind, v.Hex, p.Kind(), got, err)
		}
		m, _ := p.Metadata()
		f, _ := p.Finished()
		for _, list := range []cfdp.TLVs{m.Options, f.Responses} {
			if got := rebuild(t, list); !bytes.Equal(got, list) {
				t.Errorf("TLVs %x are written as %x", list, got)
			}
		}
		for cut := range len(v.Hex) {
			if _, n, err := cfdp.Parse(v.Hex[:cut]); !errors.Is(err, tmtc.ErrShort) || n <= cut || n > len(v.Hex) {
				t.Fatalf("%x cut to %d: needs %d, %v", v.Hex, cut, n, err)
			}
		}
	}
}

// rebuild writes each TLV from its typed fields, if it has any.
func rebuild(t *testing.T, list cfdp.TLVs) (b []byte) {
	for tlv := range list.All {
		var typed encoding.BinaryAppender = tlv
		if r, ok := tlv.Request(); ok {
			typed = r
		} else if r, ok := tlv.Response(); ok {
			typed = r
		} else if o, ok := tlv.Override(); ok {
			typed = o
		}
		more, err := testkit.Append(t, typed.AppendBinary)
		if err != nil {
			t.Fatal(err)
		}
		b = append(b, more...)
	}
	return b
}

func TestChecksums(t *testing.T) {
	for _, v := range cfdptest.Load(t).Checksums {
		for kind, want := range map[cfdp.ChecksumType][]byte{cfdp.Modular: v.Modular, cfdp.CRC32C: v.CRC32C, cfdp.CRC32: v.CRC32, cfdp.Null: {0, 0, 0, 0}} {
			for cut := range len(v.Data) + 1 {
				if got := kind.Update(kind.Update(0, 0, v.Data[:cut]), uint64(cut), v.Data[cut:]); got != binary.BigEndian.Uint32(want) {
					t.Fatalf("%v of %x cut at %d is %08x, want %x", kind, v.Data, cut, got, want)
				}
			}
		}
	}
}

var badPDUs = map[string]error{
	"40 0002 00 010203 0900":                         tmtc.ErrSync,
	"20 0000 00 010203":                              tmtc.ErrLength,
	"22 0002 00 010203 0000":                         tmtc.ErrLength,
	"22 0004 00 010203 0900 0000":                    tmtc.ErrChecksum,
	"20 0002 00 010203 0a00":                         tmtc.ErrUnknown,
	"20 0005 00 010203 1000000000":                   tmtc.ErrUnknown, // the value of KindFileData is no code
	"30 0003 00 010203 000000":                       tmtc.ErrLength,
	"30 0006 08 010203 02aa 00000000":                tmtc.ErrLength,
	"20 0003 00 010203 090000":                       tmtc.ErrLength,
	"20 0001 00 010203 05":                           tmtc.ErrLength,
	"20 0001 00 010203 08":                           tmtc.ErrLength,
	"20 000d 00 010203 08 0000000000000000 00000000": tmtc.ErrLength,
	"20 0008 00 010203 0700 00000000 00 01":          tmtc.ErrLength,
	"20 000a 00 010203 0700 00000000 00 00 0205":     tmtc.ErrLength,
	"20 000a 00 010203 0700 00000000 00 00 0400":     tmtc.ErrLength,
	"20 000c 00 010203 0410 00000000 00000000 0600":  tmtc.ErrLength,
	"20 000c 00 010203 0410 00000000 00000000 0200":  tmtc.ErrValue,
	"21 000a 00 010203 0400 00000000 00000000":       tmtc.ErrLength,
}

func TestBadPDUs(t *testing.T) {
	for text, want := range badPDUs {
		if p, _, err := cfdp.Parse(testkit.Hex(t, text)); !errors.Is(err, want) || p.Kind() != 0 {
			t.Errorf("%s: got %v, want %v", text, err, want)
		}
	}
}

var unwritable = []struct {
	h cfdp.Header
	b body
}{
	{cfdp.Header{IDLen: 1, Dest: 256}, cfdp.Prompt{}},
	{cfdp.Header{IDLen: 9}, cfdp.Prompt{}},
	{cfdp.Header{SeqLen: 3, Seq: 1 << 24}, cfdp.Prompt{}},
	{cfdp.Header{Version0: true, Large: true}, cfdp.Prompt{}},
	{cfdp.Header{Version0: true}, cfdp.Metadata{Closure: true}},
	{cfdp.Header{Version0: true}, cfdp.FileData{HasMetadata: true}},
	{cfdp.Header{CRC: true}, cfdp.FileData{Data: make([]byte, 65530)}},
	{b: cfdp.FileData{Offset: 1 << 32}},
	{b: cfdp.FileData{Metadata: []byte{1}}},
	{b: cfdp.FileData{HasMetadata: true, Metadata: make([]byte, 64)}},
	{b: cfdp.Metadata{ChecksumType: 16}},
	{b: cfdp.Metadata{DestName: make([]byte, 256)}},
	{b: cfdp.Metadata{Options: cfdp.TLVs{2, 1}}},
	{b: cfdp.EOF{Condition: 16}},
	{b: cfdp.Finished{FileStatus: 4}},
	{b: cfdp.ACK{Directive: cfdp.KindNAK}},
	{b: cfdp.NAK{Requests: []cfdp.Range{{End: 1 << 32}}}},
	{b: cfdp.KeepAlive{Progress: 1 << 32}},
}

func TestRefusals(t *testing.T) {
	refused := func(what any, encode func([]byte) ([]byte, error)) {
		_, err := testkit.Append(t, encode)
		if testkit.Classed(t, err); err == nil {
			t.Errorf("%+v is written", what)
		}
	}
	for _, c := range unwritable {
		refused(c, func(dst []byte) ([]byte, error) { return c.b.Append(dst, c.h) })
	}
	for _, tlv := range []encoding.BinaryAppender{
		cfdp.TLV{Type: cfdp.TypeMessage, Value: make([]byte, 256)}, cfdp.TLV{Type: cfdp.TypeEntityID}, cfdp.Override{Handler: 16},
		cfdp.Request{Second: []byte("b")}, cfdp.Request{First: make([]byte, 254)}, cfdp.Response{Message: make([]byte, 253)}, cfdp.Response{Status: 16},
	} {
		refused(tlv, tlv.AppendBinary)
	}
}

func TestPeersQuirks(t *testing.T) {
	// An empty second name for an action that has none.
	if r, ok := (cfdp.TLV{Type: cfdp.TypeRequest, Value: []byte("\x10\x01a\x00")}).Request(); !ok || string(r.First) != "a" {
		t.Errorf("request: %+v", r)
	}
	for value, want := range map[string]string{"\x11\x01a\x00\x02no": "no", "\x11\x01a\x00\x00": "", "\x11\x01a\x00": ""} {
		if r, ok := (cfdp.TLV{Type: cfdp.TypeResponse, Value: []byte(value)}).Response(); !ok || r.Status != 1 || string(r.Message) != want {
			t.Errorf("response %q: %+v", value, r)
		}
	}
	// Bits that version 0 leaves spare, or uses for something else, and a 3-byte number.
	p := cfdptest.Parse(t, testkit.Hex(t, "05 0008 02 01 aabbcc 02 07c3 00000009 00 00"))[0]
	want := cfdp.Header{Source: 1, Seq: 0xaabbcc, Dest: 2, IDLen: 1, SeqLen: 3, Version0: true, Unacknowledged: true}
	if m, _ := p.Metadata(); p.Header() != want || m.Closure || m.ChecksumType != cfdp.Modular || m.Size != 9 {
		t.Errorf("%+v %+v", p.Header(), m)
	}
}

func TestNoAlloc(t *testing.T) {
	var inputs [][]byte
	var good []cfdp.PDU
	var bodies []body
	for _, v := range cfdptest.Load(t).PDUs {
		p := cfdptest.Parse(t, v.Hex)[0]
		inputs, good, bodies = append(inputs, v.Hex, v.Hex[:9]), append(good, p), append(bodies, cfdptest.Decode(p))
	}
	for text := range badPDUs {
		inputs = append(inputs, testkit.Hex(t, text))
	}
	stream := bytes.Join(inputs, nil)
	dst, requests, s := make([]byte, 0, 1024), make([]cfdp.Range, 0, 8), cfdp.NewScanner(nil)
	testkit.NoAlloc(t, func() {
		for _, b := range inputs {
			p, _, _ := cfdp.Parse(b)
			p.Header()
			p.FileData()
			p.EOF()
			p.Finished()
			p.NAK(requests)
			m, _ := p.Metadata()
			for tlv := range m.Options.All {
				r, _ := tlv.Request()
				cfdp.Response{Request: r}.AppendBinary(dst)
			}
			cfdp.CRC32C.Update(0, 0, b)
		}
		for i, b := range bodies {
			b.Append(dst, good[i].Header())
		}
		for _, c := range unwritable {
			c.b.Append(dst, c.h)
		}
		s.ResetBytes(stream)
		for range s.All {
		}
	})
}

func FuzzPDU(f *testing.F) {
	for _, v := range cfdptest.Load(f).PDUs {
		f.Add([]byte(v.Hex))
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		p, n, err := cfdp.Parse(b)
		if testkit.Classed(t, err); err != nil {
			return
		}
		first := cfdptest.Decode(p)
		again, err := first.Append(nil, p.Header())
		if a, ok := p.ACK(); ok && a.Directive != cfdp.KindEOF && a.Directive != cfdp.KindFinished {
			return
		}
		if err != nil || n != len(p.Bytes()) {
			t.Fatalf("%+v: %v", first, err)
		}
		if second := cfdptest.Decode(cfdptest.Parse(t, again)[0]); !reflect.DeepEqual(first, second) {
			t.Fatalf("%+v is read back as %+v", first, second)
		}
	})
}
