package ch10

import (
	"bytes"
	"errors"
	"maps"
	"slices"
	"testing"

	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/mil1553"
)

func describe(p Packet) (int, string) { return len(p.Bytes()), string(p.Bytes()) }

func TestScannerRecovers(t *testing.T) {
	good := busPacket(Header{Checksum: Sum32}, 3)
	long := busPacket(Header{Checksum: Sum16}, 40)
	bad, badHeader := slices.Clone(good), slices.Clone(good)
	bad[30]++
	badHeader[3]++
	endsInSync := slices.Clone(good)
	endsInSync[len(good)-1] = 0x25
	for name, c := range map[string]struct {
		parts [][]byte
		want  []error // one for each part
	}{
		"noise":          {[][]byte{{1, 0x25, 0xeb, 0x25}, good, {0, 0x25}}, []error{errSync, nil, errSync}},
		"bad header":     {[][]byte{good, badHeader, good}, []error{nil, errHeaderSum, nil}},
		"bad data":       {[][]byte{bad, endsInSync, good, endsInSync}, []error{errDataSum, errDataSum, nil, errDataSum}},
		"lost last word": {[][]byte{good[:len(good)-4], good}, []error{errInterrupted, nil}},
		"lost body":      {[][]byte{long[:30], good, long}, []error{errInterrupted, nil, nil}},
		"lost near end":  {[][]byte{long[:30], good}, []error{errInterrupted, nil}},
		"too long":       {[][]byte{{0}, with(good, offPacketLen, MaxLen+4), good}, []error{errSync, errTooLong, nil}},
		"cut header":     {[][]byte{good, good[:10]}, []error{nil, errShortHeader}},
		"cut body":       {[][]byte{good, good[:50]}, []error{nil, errShortPacket}},
		"nested":         {[][]byte{must(Append(nil, Header{Checksum: Sum8}, good))}, []error{nil}},
	} {
		data, s := slices.Concat(c.parts...), NewScanner(nil, Config{})
		if !slices.EqualFunc(testkit.Scan(t, s, data, describe), c.want, func(it testkit.Item, err error) bool {
			part := c.parts[0]
			c.parts = c.parts[1:]
			return it.Fault.Err == err && it.Len == int64(len(part))
		}) {
			t.Errorf("%s: %+v", name, testkit.Scan(t, s, data, describe))
		}
		testkit.NoAlloc(t, func() {
			s.ResetBytes(data)
			for p, err := range s.All {
				if (p.Bytes() != nil) != (err == nil || err == errDataSum) {
					t.Errorf("%s: %d bytes come with %v", name, len(p.Bytes()), err)
				}
			}
		})
	}
	if items := testkit.Scan(t, NewScanner(nil, Config{MaxLen: 1}), good, describe); len(items) != 1 || items[0].Fault.Err != errMaxLen {
		t.Errorf("with a bad Config: %+v", items)
	}
}

func TestLimitIsJudgedOnTheHeader(t *testing.T) {
	s := NewScanner(nil, Config{MaxLen: 100})
	s.Feed(busPacket(Header{}, 40)[:HeaderLen])
	s.Feed(busPacket(Header{}, 1))
	var got []error
	for _, err := range s.All {
		got = append(got, err)
	}
	if !slices.Equal(got, []error{errTooLong, nil}) {
		t.Errorf("before the claimed body has come: %v", got)
	}
}

// headerFlood is good headers back to back, each of which claims the longest body.
func headerFlood(size int) []byte {
	header := with(busPacket(Header{Checksum: Sum32}, 0), offPacketLen, MaxLen)[:HeaderLen]
	return bytes.Repeat(header, size/HeaderLen)
}

func TestFloodWorkIsLinear(t *testing.T) {
	good := busPacket(Header{Checksum: Sum32}, 3)
	data := slices.Concat(headerFlood(2*MaxLen), bytes.Repeat(good, MaxLen/len(good)+1))
	s, packets := NewScanner(bytes.NewReader(data), Config{}), 0
	for _, err := range s.All {
		if err == nil {
			packets++
		}
	}
	if limit := int64(len(data) + 5*MaxLen); s.framer.wasted > limit || packets != MaxLen/len(good)+1 {
		t.Errorf("%d bytes were checked twice (limit %d), and %d packets found", s.framer.wasted, limit, packets)
	}
}

func TestCaptures(t *testing.T) {
	for name, want := range map[string]struct {
		total     Counts
		trailing  int64
		terminals map[mil1553.Address]int64
	}{
		"sample.c10": {Counts{475, 10954, 27, 27, 0}, 5712, map[mil1553.Address]int64{
			2: 34, 4: 5, 5: 5, 6: 11, 8: 8, 13: 80, 14: 47, 15: 29, 16: 204, 20: 5, 24: 3, 25: 8, 26: 12, 27: 12, 28: 5, 29: 7,
		}},
		"pcm.c10": {Counts{411, 13563, 0, 0, 0}, 0, map[mil1553.Address]int64{1: 411}},
	} {
		s := NewScanner(bytes.NewReader(testkit.Capture(t, "mil1553/"+name)), Config{})
		var stats Stats
		var trailing int64
		for p, err := range s.All {
			if err == errShortPacket {
				trailing = s.Fault().Len
			} else if err != nil {
				t.Errorf("%s: %v", name, s.Fault())
			} else if p.Type() == Type1553 {
				rebuild(t, p, &stats)
			}
		}
		terminals := map[mil1553.Address]int64{}
		for path, c := range stats.All {
			terminals[path.Address] += c.Messages
		}
		if stats.Total != want.total || trailing != want.trailing || !maps.Equal(terminals, want.terminals) {
			t.Errorf("%s: %+v, %d trailing, %v", name, stats.Total, trailing, terminals)
		}
	}
}

// rebuild checks that decoding a recorded packet and encoding it gives the same bytes.
func rebuild(t *testing.T, p Packet, stats *Stats) {
	var messages []byte
	for m := range p.Messages() {
		stats.Add(p.Header().Channel, m)
		msg, err := m.Decode(nil)
		if timeout := m.Header().Status&Timeout != 0; timeout != errors.Is(err, mil1553.ErrNoResponse) || timeout != (err != nil) {
			t.Errorf("%v is read with %v", m.Header().Status, err)
		}
		if unaided, _ := mil1553.Parse(msg.Words()); unaided.Format() != msg.Format() {
			t.Errorf("without the block status, %v is read as %v", msg.Format(), unaided.Format())
		}
		words, _ := mil1553.Append(nil, msg.Header(), msg.Data())
		messages = must(AppendMessage(messages, m.Header(), words))
	}
	if got := must(Append1553(nil, p.Header(), p.TimeTag(), messages)); !bytes.Equal(got, p.Bytes()) {
		t.Errorf("packet %+v is written differently", p.Header())
	}
}

func TestStats(t *testing.T) {
	message := func(s BlockStatus, words ...uint16) Message {
		return Message{b: must(AppendMessage(nil, MessageHeader{Status: s}, words))}
	}
	var s Stats
	for _, m := range []Message{message(BusB|Timeout, 0x1c82), message(InvalidWord, 0x1c82), message(0, 0x1c82), message(0, 0x0842, 7, 8, 0x0800), message(0)} {
		s.Add(9, m)
	}
	var paths []Path
	for p := range s.All {
		paths = append(paths, p)
	}
	if want := []Path{{9, false, 1, 2, false}, {9, false, 3, 4, true}, {9, true, 3, 4, true}}; !slices.Equal(paths, want) || s.Total != (Counts{5, 7, 2, 1, 2}) {
		t.Errorf("%v, %+v", paths, s.Total)
	}
	for _, c := range s.By(func(Path) Path { return Path{} }) {
		if c != (Counts{4, 7, 2, 1, 1}) {
			t.Errorf("merged: %+v", c)
		}
		break
	}
	m := message(0, 0xfc01)
	testkit.NoAlloc(t, func() { s.Add(9, m) })
	var err error
	for channel := range MaxPaths {
		err = s.Add(uint16(channel), m)
	}
	if err != errPaths || len(s.paths) != MaxPaths {
		t.Errorf("%d paths, %v", len(s.paths), err)
	}
}

func BenchmarkScanner(b *testing.B) {
	const size = 8 << 20
	good := busPacket(Header{Checksum: Sum32}, 200)
	for _, c := range []struct {
		name string
		data []byte
	}{
		{"clean", bytes.Repeat(good, size/len(good))},
		{"false-syncs", bytes.Repeat([]byte{0x25, 0xeb}, size/2)},
		{"false-headers", headerFlood(size)},
	} {
		b.Run(c.name, func(b *testing.B) {
			s := NewScanner(nil, Config{})
			b.SetBytes(int64(len(c.data)))
			for b.Loop() {
				s.Reset(bytes.NewReader(c.data))
				for range s.All {
				}
			}
		})
	}
}
