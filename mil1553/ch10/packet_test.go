package ch10

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/mil1553"
)

func second[A any](_ A, err error) error { return err }

func must(b []byte, err error) []byte {
	if err != nil {
		panic(err)
	}
	return b
}

// busPacket has n whole messages.
func busPacket(h Header, n int) []byte {
	var messages []byte
	for range n {
		messages = must(AppendMessage(messages, MessageHeader{}, []uint16{0x0842, 7, 8, 0x0800}))
	}
	return must(Append1553(nil, h, TagStart, messages))
}

// with returns b with the header's 32 bits at off changed, and its checksum mended.
func with(b []byte, off int, v uint32) []byte {
	b = slices.Clone(b)
	le.PutUint32(b[off:], v)
	le.PutUint16(b[offHeaderSum:], sum16(b[:offHeaderSum]))
	return b
}

func TestVector(t *testing.T) {
	// Worked out from the layout.
	want := testkit.Hex(t, `25eb 0200 3c000000 14000000 03 07 92 19 010203040506 1518
		0100000000000080 0000 8100  01000040  0900000000000000 0020 0506 0200 01fc  0000 1262`)
	h := Header{2, 3, 7, Secondary | Overflow, Sum16, Type1553, 0x060504030201, 1<<63 | 1}
	mh := MessageHeader{9, BusB, [2]uint8{5, 6}}
	got, _ := testkit.Append(t, func(dst []byte) ([]byte, error) {
		return Append1553(dst, h, TagStart, must(AppendMessage(nil, mh, []uint16{0xfc01})))
	})
	if !bytes.Equal(got, want) {
		t.Fatalf("got  %x\nwant %x", got, want)
	}
	p, n, err := Parse(want)
	ms := slices.Collect(p.Messages())
	if n != len(want) || err != nil || p.Header() != h || p.TimeTag() != TagStart || len(ms) != 1 || ms[0].Header() != mh || ms[0].Offset() != 40 {
		t.Errorf("Parse = %+v, %v, %d, %v", p.Header(), ms, n, err)
	}
	le.PutUint16(want[34:], 0x8001) // summed by words, as earlier versions wrote it
	if _, _, err := Parse(want); err != nil {
		t.Error(err)
	}
	if got := fmt.Sprint(h.Flags, h.Checksum, h.Type, TagStart, BusB|Timeout, Time(2).Sub(maxTime), Time(1).Sub(3)); got != "overflow,secondary sum16 0x19 start timeout,bus-b 300ns -200ns" {
		t.Error(got)
	}
}

func TestSums(t *testing.T) {
	random := make([]byte, 600_000)
	rand.NewChaCha8([32]byte{}).Read(random)
	for _, b := range [][]byte{random, bytes.Repeat([]byte{0xff}, len(random))} {
		for _, n := range []int{0, 4, 28, 32, 60, 64, 68, 1000, len(b)} {
			for c := Sum8; c <= Sum32; c++ {
				var want uint64
				for i, v := range b[:n] {
					want += uint64(v) << (i % c.size() * 8)
				}
				if got := c.sum(b[:n]); uint64(got) != want%(1<<(8*c.size())) {
					t.Errorf("%v of %d bytes: %#x, want %#x", c, n, got, want)
				}
			}
		}
	}
}

func TestParseErrors(t *testing.T) {
	good := busPacket(Header{Checksum: Sum32, Flags: Secondary}, 2)
	bare := busPacket(Header{}, 2)
	flip := func(b []byte, at int) []byte { b = slices.Clone(b); b[at] ^= 0x40; return b }
	for i, c := range []struct {
		b        []byte
		err      error
		n, count int
	}{
		{good, nil, len(good), 2},
		{nil, errShortHeader, HeaderLen, 0},
		{good[:40], errShortPacket, len(good), 0},
		{flip(good, 1), errSync, 0, 0},
		{flip(good, 5), errHeaderSum, 0, 0},
		{flip(good, 25), errSecondarySum, len(good), 2},
		{flip(good, 41), errDataSum, len(good), 2},
		{with(good, offPacketLen, 0xfffffffc), errTooLong, 0, 0},
		{with(good, offPacketLen, 90), errAlignment, 0, 0},
		{with(good, offDataLen, 0xffffffff), errDataLen, 0, 0},
		{with(bare, offDataLen, 2), errNoCount, len(bare), 0},
		{with(bare, offDataLen, 47), errMessageLen, len(bare), 1},
		{flip(bare, 24), errMessageCount, len(bare), 2},
	} {
		testkit.NoAlloc(t, func() {
			p, n, err := Parse(c.b)
			count := 0
			for range p.Messages() {
				count++
			}
			if testkit.Classed(t, err); err != c.err || n != c.n || count != c.count {
				t.Errorf("case %d: n %d, %d messages, %v", i, n, count, err)
			}
		})
	}
	if _, _, err := (Config{MaxLen: 1}).Parse(good); err != errMaxLen {
		t.Error(err)
	}
	var p Packet
	var m Message
	if p.Header() != (Header{}) || p.Data() != nil || p.TimeTag() != 0 || m.Header() != (MessageHeader{}) || len(m.Data())+len(m.Bytes()) != 0 {
		t.Error("a zero view is not empty")
	}
	if msg, err := (Message{b: append(make([]byte, messageHeaderLen), 1, 0xfc, 9)}).Decode(nil); err != errOddLength || msg.Format() != mil1553.BroadcastMode {
		t.Errorf("odd length: %v, %v", msg.Format(), err)
	}
}

func TestAppendErrors(t *testing.T) {
	buf, big, words := make([]byte, 0, 100), make([]byte, MaxLen), make([]uint16, 1<<15)
	testkit.NoAlloc(t, func() {
		for i, c := range [...][2]error{
			{second(Append(buf, Header{Checksum: Sum8}, big[:5])), nil},
			{second(Append1553(buf, Header{}, 0, big[:messageHeaderLen])), nil},
			{second(AppendMessage(buf, MessageHeader{}, words[:3])), nil},
			{second(Append(buf, Header{}, big)), errTooLong},
			{second(Append(buf, Header{Time: 1 << 48}, nil)), errTime},
			{second(Append(buf, Header{Checksum: 4}, nil)), errChecksumKind},
			{second(Append(buf, Header{Flags: 1}, nil)), errChecksumKind},
			{second(Append(buf, Header{SecondaryTime: 1}, nil)), errSecondaryTime},
			{second(Append(buf, Header{Type: Type1553}, nil)), errNoCount},
			{second(Config{MaxLen: -1}.Append(buf, Header{}, nil)), errMaxLen},
			{second(Append1553(buf, Header{}, 4, nil)), errTag},
			{second(Append1553(buf, Header{}, 0, big[:3])), errMessageLen},
			{second(AppendMessage(buf, MessageHeader{}, words)), errWords},
		} {
			if c[0] != c[1] {
				t.Errorf("case %d: %v, want %v", i, c[0], c[1])
			}
		}
	})
}
