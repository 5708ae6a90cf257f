package mil1553

import (
	"bytes"
	"fmt"
	"slices"
	"testing"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/internal/testkit"
)

func packet(size int) []byte {
	data := make([]byte, size-ccsds.HeaderLen)
	for i := range data {
		data[i] = byte(i + 1)
	}
	p, _ := ccsds.Append(nil, ccsds.Header{APID: 0x123}, data)
	return p
}

func TestRoute(t *testing.T) {
	blocks, err := HerschelTC(5).Append(nil, packet(131))
	got := fmt.Sprintf("%v %v %v %04x %04x", blocks[0].Command, blocks[1].Command, blocks[2].Command, blocks[0].Data()[:4], blocks[2].Data())
	if want := "5-R-11-32 5-R-12-32 5-R-13-2 [0123 c000 007c 0102] [7b7c 7d00]"; got != want || err != nil {
		t.Errorf("got %s, %v", got, err)
	}
	for _, r := range []Route{HerschelTC(Broadcast), HerschelTM(5), {First: 3, Last: 3, Wrap: true}, {First: 29, Last: 30, Wrap: true}} {
		a := Reassembler{Route: r}
		for _, size := range []int{7, 63, 64, 65, 128, 255, r.MaxLen()} {
			p, delivered := packet(size), 0
			deliver := func(got []byte, err error) {
				if delivered++; err != nil || !bytes.Equal(got, p) {
					t.Errorf("%+v, %d bytes: %d bytes, %v", r, size, len(got), err)
				}
			}
			testkit.NoAlloc(t, func() {
				delivered = 0
				blocks, _ = r.Append(blocks[:0], p)
				for i := range blocks {
					a.Add(Synchronize.Command(r.Address), nil, deliver)
					a.Add(blocks[i].Command, blocks[i].Data(), deliver)
				}
			})
			if delivered != 1 {
				t.Errorf("%+v, %d bytes: delivered %d times", r, size, delivered)
			}
		}
	}
}

func TestReassemblerLosses(t *testing.T) {
	r := HerschelTC(5)
	b, _ := r.Append(nil, packet(150))
	huge, _ := Route{Address: 5, First: 11, Last: 30}.Append(nil, packet(300))
	short, padded := b[0], b[2]
	short.Command.Count, padded.Command.Count = 4, 32
	for i, c := range []struct {
		blocks []Block
		want   []error
	}{
		{[]Block{b[0], b[1], padded}, []error{nil}},
		{[]Block{b[0], b[1]}, []error{errLostEnd}},
		{[]Block{b[0], b[0], b[1], b[2]}, []error{errLostEnd, nil}},
		{[]Block{b[0], b[2]}, []error{errLostEnd, errLostStart}},
		{[]Block{short}, []error{errBlockShort}},
		{huge[:1], []error{errRouteFull}},
	} {
		a := Reassembler{Route: r}
		var got []error
		deliver := func(_ []byte, err error) { got = append(got, err) }
		testkit.NoAlloc(t, func() {
			got = got[:0]
			for i := range c.blocks {
				a.Add(c.blocks[i].Command, c.blocks[i].Data(), deliver)
			}
			a.Flush(deliver)
		})
		if !slices.Equal(got, c.want) {
			t.Errorf("case %d: %v, want %v", i, got, c.want)
		}
	}

	add := func(r Route, data []uint16) (got error) {
		(&Reassembler{Route: r}).Add(b[0].Command, data, func(_ []byte, err error) { got = err })
		return got
	}
	wantErrs(t, [][2]error{
		{add(r, b[0].Data()[:31]), errBlockCount},
		{add(Route{}, nil), errRouteRange},
		{second(HerschelTM(Broadcast).Append(nil, packet(7))), errRouteAddr},
		{second(r.Append(nil, nil)), errNoPacket},
		{second(r.Append(nil, packet(257))), errRouteFull},
	}...)
	if n := (Route{}).MaxLen(); n != 0 {
		t.Errorf("the zero Route carries %d bytes", n)
	}
}

func TestHerschelWords(t *testing.T) {
	for d, w := range map[TCDescriptor][2]uint16{
		TCDescriptor{}.Next(12): {0x0106, 0x0101}, TCDescriptor{Count: 255}.Next(64): {0x0100, 0x0102}, TCDescriptor{Count: 254}.Next(247): {0x041c, 0x01ff},
	} {
		got, _ := d.Words()
		if back, err := ParseTCDescriptor(w); got != w || back != d || err != nil {
			t.Errorf("%+v is %04x, and %04x is %+v, %v", d, got, w, back, err)
		}
	}
	for r, w := range map[TMRequest][2]uint16{
		{}: {}, TMRequest{}.Next(66): {0x0201, 0x0801}, TMRequest{Burst: true, Count: 255}.Next(1024).Confirmation(): {0x1000, 0x3801},
	} {
		got, _ := r.Words()
		if back, err := ParseTMRequest(w); got != w || back != r || err != nil {
			t.Errorf("%+v is %04x, and %04x is %+v, %v", r, got, w, back, err)
		}
	}
	testkit.NoAlloc(t, func() {
		wantErrs(t, [][2]error{
			{second(TCDescriptor{Size: 129}.Words()), errTCSize},
			{second(TMRequest{Size: -1}.Words()), errTMSize},
			{second(TMRequest{Flow: 4}.Words()), errFlow},
			{second(ParseTCDescriptor([2]uint16{})), nil},
			{second(ParseTCDescriptor([2]uint16{0x0001, 0x0101})), errSizeWord},
			{second(ParseTCDescriptor([2]uint16{0x0501, 0x0101})), errTCSize},
			{second(ParseTCDescriptor([2]uint16{0x0101, 0x0201})), errTCMark},
			{second(ParseTMRequest([2]uint16{0x0121, 0})), errSizeWord},
			{second(ParseTMRequest([2]uint16{0x1101, 0})), errTMSize},
			{second(ParseTMRequest([2]uint16{0x0101, 0x0100})), errTMSpare},
		}...)
	})
}

func BenchmarkRoute(b *testing.B) {
	a, p := Reassembler{Route: HerschelTM(5)}, packet(1024)
	var blocks []Block
	b.SetBytes(1024)
	for b.Loop() {
		blocks, _ = a.Route.Append(blocks[:0], p)
		for i := range blocks {
			a.Add(blocks[i].Command, blocks[i].Data(), func([]byte, error) {})
		}
	}
}
