package downlink_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/downlink"
	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/internal/testkit"
)

func (d dice) uslpConfig() downlink.Config {
	c := downlink.Config{
		FrameLen: 60 + d.IntN(160), Variable: !d.OneIn(3), Marker: d.OneIn(2), Randomized: d.OneIn(2), FECF: true, CRC32: d.OneIn(3),
		Prefix: d.Sometimes(5), Trailer: d.Sometimes(5), InsertLen: d.Sometimes(5), SecurityHeaderLen: d.Sometimes(5), SecurityTrailerLen: d.Sometimes(5),
	}
	if !c.Variable {
		c.Depth = d.IntN(2)
	}
	return c
}

// sendUSLP sends packets of one size, which is the hardest case for joining them.
func (d dice) sendUSLP(c downlink.Config, n int) (cadus [][]byte, sent []string) {
	x := frame.Extras{Insert: d.Bytes(c.InsertLen), SecurityHeader: d.Bytes(c.SecurityHeaderLen), SecurityTrailer: d.Bytes(c.SecurityTrailerLen), OCF: d.Bytes(4 * d.IntN(2))}
	h := frame.Header{Version: frame.USLP, SCID: frame.SCID(d.Uint32()), Count: 250, USLP: frame.USLPFields{CountLen: uint8(1 + d.IntN(7))}}
	p, size := must(frame.NewPacker(c.Frame(), h, x)), 8+d.IntN(300)
	var frames []byte
	for range n {
		b := must(ccsds.Append(nil, ccsds.Header{APID: 5}, d.Bytes(size)))
		p.SetMAP(uint8(d.IntN(2)))
		frames, sent = must(p.Append(frames, 3, b)), append(sent, string(b))
	}
	for m := range uint8(2) {
		p.SetMAP(m)
		frames = must(p.Flush(frames, 3))
	}
	for len(frames) > 0 {
		size, one, _ := c.Frame().Split(frames, true)
		cadus, frames = append(cadus, must(c.AppendCADUs(nil, one))), frames[size:]
	}
	return cadus, sent
}

// uslpPackets reads stream, and checks that chunks give the same as the whole.
func uslpPackets(t *testing.T, c downlink.Config, stream []byte, chunk int) (got []string, faults int) {
	collect := func(r *downlink.Receiver, list []string) []string {
		for p, err := range r.Packets {
			if testkit.Classed(t, err); err != nil {
				list = append(list, "!"+r.Fault().Error())
			} else {
				list = append(list, string(p.Bytes()))
			}
		}
		return list
	}
	all := collect(downlink.NewReceiver(bytes.NewReader(stream), c), nil)
	r := downlink.NewReceiver(nil, c)
	var fed []string
	for part := range slices.Chunk(stream, chunk) {
		r.Feed(part)
		fed = collect(r, fed)
	}
	if r.End(); !slices.Equal(collect(r, fed), all) {
		t.Fatalf("%+v: chunks of %d change the result", c, chunk)
	}
	got = slices.DeleteFunc(slices.Clone(all), func(s string) bool { return strings.HasPrefix(s, "!offset") })
	return got, len(all) - len(got)
}

func TestUSLPLink(t *testing.T) {
	for seed := range rounds() / 4 {
		d := newDice(seed)
		c := d.uslpConfig()
		cadus, sent := d.sendUSLP(c, 20)
		got, faults := uslpPackets(t, c, slices.Concat(cadus...), 1+d.IntN(40))
		slices.Sort(sent)
		if slices.Sort(got); faults > 0 || !slices.Equal(got, sent) {
			t.Fatalf("seed %d: %d of %d packets, and %d faults", seed, len(got), len(sent), faults)
		}

		at := d.IntN(len(cadus))
		switch hit := cadus[at]; d.IntN(5) {
		case 0:
			cadus = slices.Delete(cadus, at, min(at+1+d.IntN(3), len(cadus)))
		case 1:
			cadus = slices.Insert(cadus, d.IntN(len(cadus)), hit)
		case 2:
			hit[d.IntN(min(len(hit), 16))] ^= 1 << d.IntN(8)
		case 3:
			cadus[at] = hit[:d.IntN(len(hit))]
		default:
			cadus = slices.Insert(cadus, at, d.Bytes(1+d.IntN(300)))
		}
		stream := slices.Concat(cadus...)
		if c.Marker && d.OneIn(2) {
			stream = d.Twist(stream)
		}
		got, _ = uslpPackets(t, c, stream, 1+d.IntN(40))
		for _, p := range got {
			if !slices.Contains(sent, p) {
				t.Fatalf("seed %d: %x was not sent", seed, p)
			}
		}
		if c.Variable && len(cadus) > 20 && len(got) < len(sent)/2 {
			t.Errorf("seed %d: one mishap leaves %d of %d packets", seed, len(got), len(sent))
		}
	}
}

func TestUSLPAllocations(t *testing.T) {
	d, c := newDice(1), downlink.Config{FrameLen: 100, Variable: true, FECF: true, Randomized: true}
	for _, c.Marker = range []bool{false, true} {
		cadus, _ := d.sendUSLP(c, 20)
		stream, r := slices.Concat(slices.Insert(cadus, 3, d.Bytes(50), cadus[0][:20])...), downlink.NewReceiver(nil, c)
		testkit.NoAlloc(t, func() {
			r.ResetBytes(stream)
			for range r.Packets {
			}
			r.Finish()
		})
	}
}

func FuzzUSLP(f *testing.F) {
	config := func(seed uint8) downlink.Config {
		c := newDice(uint64(seed)).uslpConfig()
		if seed%2 == 0 {
			c.FECF, c.CRC32, c.Depth = false, false, 0
		}
		if seed%3 == 0 && c.Variable {
			c.TruncatedLen = 6 + int(seed)%20
		}
		return c
	}
	for seed := range uint8(16) {
		cadus, _ := newDice(1).sendUSLP(config(seed), 3)
		f.Add(seed, slices.Concat(cadus...))
	}
	f.Fuzz(func(t *testing.T, seed uint8, b []byte) {
		c := config(seed)
		uslpPackets(t, c, b, 1+int(seed)%9)
		for fr, err := range downlink.NewReceiver(bytes.NewReader(b), c).Frames {
			f, h := fr.Fields, fr.Fields.Header()
			if err != nil || h.Version != frame.USLP || h.Pointer != frame.NoPlace && h.USLP.Rule.HasPointer() && int(h.Pointer) >= len(f.Data()) {
				continue
			}
			if again, err := c.Frame().Append(nil, h, f.Extras(), f.Data()); !bytes.Equal(again, f.Bytes()) {
				t.Fatalf("%x encodes as %x, %v", f.Bytes(), again, err)
			}
		}
	})
}
