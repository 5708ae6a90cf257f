package downlink_test

import (
	"encoding/binary"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/coding"
	"github.com/tmtc/tmtc/ccsds/downlink"
	"github.com/tmtc/tmtc/ccsds/encap"
	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/crc"
)

// This file is a spacecraft with random settings.

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

type dice struct{ *rand.Rand }

func newDice(seed uint64) dice { return dice{rand.New(rand.NewPCG(seed, 14))} }

func (d dice) oneIn(n int) bool { return d.IntN(n) == 0 }

// sometimes returns 0, or now and then a size from 1 to n.
func (d dice) sometimes(n int) int {
	if d.oneIn(3) {
		return 1 + d.IntN(n)
	}
	return 0
}

func (d dice) bytes(n int) []byte {
	b := make([]byte, n)
	for i := range b {
		b[i] = byte(d.Uint32())
	}
	return b
}

// The channels that carry packets are 0 to 2.
const channels = 3

func (d dice) config() (c downlink.Config, v frame.Version) {
	c = downlink.Config{
		FrameLen: 80 + d.IntN(144), Prefix: d.sometimes(20), Trailer: d.sometimes(20), Marker: d.oneIn(2),
		Randomized: d.oneIn(2), LongRandomizer: d.oneIn(5), FECF: !d.oneIn(3),
		SecurityHeaderLen: d.sometimes(14), SecurityTrailerLen: d.sometimes(16),
		IgnoreCounts: d.oneIn(6), DropRepeats: d.oneIn(4), DataCRC: d.oneIn(5),
	}
	c.Resync = c.FECF && !c.Marker && d.oneIn(2)
	if c.Marker && d.oneIn(3) {
		c.OtherMarker = string(d.bytes(4 + d.IntN(12)))
	}
	if d.oneIn(2) {
		c.Depth, c.Unchecked = 1+d.IntN(3), d.oneIn(6)
		c.Code.Errors = 8 * d.IntN(2)
		if !c.Unchecked {
			c.Code.Basis = coding.Basis(d.IntN(2))
		}
		if d.oneIn(3) {
			c.FrameLen = 255 - c.Code.ParityLen()
		}
		c.FrameLen *= c.Depth
	}
	if d.oneIn(5) {
		c.Only = downlink.ChannelsOf(0, 2)
	}
	if d.oneIn(2) {
		c.SecondaryLen = d.sometimes(12)
		return c, frame.TM
	}
	c.Issue5, c.HeaderCheck, c.InsertLen = d.oneIn(3), d.oneIn(3), d.sometimes(9)
	if c.OCF = d.oneIn(3); !c.OCF && d.oneIn(3) {
		c.OCFChannels = downlink.ChannelsOf(0, 2)
	}
	if c.Issue5 && c.Depth == 0 && d.oneIn(8) {
		c.FrameLen = 2040 + d.IntN(3000)
	}
	return c, frame.AOS
}

func (d dice) packet(c downlink.Config, i int) []byte {
	data := d.bytes(4 + d.IntN(c.FrameLen<<d.IntN(3)/2))
	if d.oneIn(4) {
		clear(data[4:])
	}
	if d.oneIn(5) {
		return must(encap.Append(nil, encap.Header{Protocol: encap.CFDP, Len: 8 * d.IntN(2)}, data))
	}
	return must(c.Packet().Append(nil, ccsds.Header{APID: ccsds.APID(d.IntN(3) * 300), Count: ccsds.Count(i)}, data))
}

// send returns the CADUs that carry n random packets, and the packets that c asks for, by channel.
func (d dice) send(c downlink.Config, v frame.Version, n int) (cadus [][]byte, sent [channels][]string) {
	h := frame.Header{Version: v, SCID: 42, Count: 250}
	x := frame.Extras{
		Insert: d.bytes(c.InsertLen), Secondary: d.bytes(c.SecondaryLen),
		SecurityHeader: d.bytes(c.SecurityHeaderLen), SecurityTrailer: d.bytes(c.SecurityTrailerLen),
	}
	if c.Issue5 {
		h.SCID += 0x200
	}
	if c.OCF || c.OCFChannels != 0 || v == frame.TM && d.oneIn(2) {
		x.OCF = d.bytes(frame.OCFLen)
	}
	packer := must(frame.NewPacker(c.Frame(), h, x))
	var frames []byte
	for i := range n {
		vc, p := frame.VCID(d.IntN(channels)), d.packet(c, i)
		if i < channels {
			vc = frame.VCID(i)
		}
		if frames = must(packer.Append(frames, vc, p)); d.oneIn(8) {
			frames = must(packer.AppendIdle(frames, vc))
		}
		if c.Only == 0 || c.Only.Has(vc) {
			sent[vc] = append(sent[vc], string(p))
		}
	}
	for vc := range frame.VCID(channels) {
		frames = must(packer.Flush(frames, vc))
	}
	for f := range slices.Chunk(frames, c.FrameLen) {
		if c.IgnoreCounts && !c.DropRepeats {
			stick(f, c, v)
		}
		b := must(c.Coding().Append(nil, f))
		copy(b, d.bytes(c.Prefix))
		copy(b[len(b)-c.Trailer:], d.bytes(c.Trailer))
		for cadus = append(cadus, b); c.DropRepeats && d.oneIn(3); {
			cadus = append(cadus, slices.Clone(b))
		}
	}
	return cadus, sent
}

// stick gives a frame the count 0.
func stick(f []byte, c downlink.Config, v frame.Version) {
	if clear(f[2:4]); v == frame.AOS {
		f[4] = 0
	}
	if n := len(f) - frame.FECFLen; c.FECF {
		binary.BigEndian.PutUint16(f[n:], crc.CCITT(f[:n]))
	}
}

// damage does to the CADUs only what the link has some means to notice.
func (d dice) damage(c downlink.Config, cadus [][]byte, records bool) (out [][]byte) {
	coded, searched := c.Depth > 0 && !c.Unchecked, c.Marked() || c.Resync
	for _, b := range cadus {
		at := d.IntN(len(b))
		switch kind := d.IntN(24); {
		case kind == 0 && !c.IgnoreCounts:
			continue
		case kind == 1 && (c.FECF || coded):
			b[at] ^= 1 << d.IntN(8)
		case kind == 2 && (c.FECF || coded && c.Code.Errors != 8):
			copy(b[at:], d.bytes(60))
		case kind == 3 && (records && !searched || searched && c.FECF):
			b = slices.Delete(b, at, min(len(b), at+1+d.IntN(9)))
		case kind == 4 && (records && !searched || searched && c.FECF):
			b = slices.Insert(b, at, d.bytes(1+d.IntN(9))...)
		case kind == 5 && searched:
			out = append(out, d.bytes(d.IntN(2*len(b))))
		}
		out = append(out, b)
	}
	return out
}

// twist moves b to another bit, and may invert it.
func (d dice) twist(b []byte) []byte {
	shift, flip := d.IntN(8), byte(d.IntN(2)*0xFF)
	out := make([]byte, len(b)+1)
	for i, v := range b {
		out[i] |= v >> shift
		out[i+1] = v << (8 - shift)
	}
	for i := range out {
		out[i] ^= flip
	}
	return out
}

// receive gives each piece to r with feed, and returns the packets by channel.
func receive(t *testing.T, r *downlink.Receiver, feed func([]byte), pieces [][]byte) (got [channels][]string, faults int) {
	t.Helper()
	drain := func() {
		for again := true; again; { // leaving the loop loses nothing
			again = false
			for p, err := range r.Packets {
				switch {
				case err != nil:
					faults++
				case p.SCID%0x100 != 42 || p.VCID >= channels:
					t.Fatalf("a packet of spacecraft %d, channel %d", p.SCID, p.VCID)
				default:
					got[p.VCID] = append(got[p.VCID], string(p.Bytes()))
				}
				if again = len(p.Bytes())%3 == 0; again {
					break
				}
			}
		}
	}
	for _, b := range pieces {
		feed(b)
		drain()
	}
	r.End()
	drain()
	r.Finish()
	return got, faults
}
