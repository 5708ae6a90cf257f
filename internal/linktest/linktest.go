// Package linktest is a spacecraft with random settings, and a link that damages what it sends.
package linktest

import (
	"encoding/binary"
	"math/rand/v2"
	"slices"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/coding"
	"github.com/tmtc/tmtc/ccsds/downlink"
	"github.com/tmtc/tmtc/ccsds/encap"
	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/crc"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// Dice make the random choices.
type Dice struct{ *rand.Rand }

// New returns the Dice of a seed.
func New(seed uint64) Dice { return Dice{rand.New(rand.NewPCG(seed, 14))} }

// OneIn is true once in n times.
func (d Dice) OneIn(n int) bool { return d.IntN(n) == 0 }

// Sometimes returns 0, or now and then a size from 1 to n.
func (d Dice) Sometimes(n int) int {
	if d.OneIn(3) {
		return 1 + d.IntN(n)
	}
	return 0
}

// Bytes returns n bytes of noise.
func (d Dice) Bytes(n int) []byte {
	b := make([]byte, n)
	for i := range b {
		b[i] = byte(d.Uint32())
	}
	return b
}

// Channels is how many virtual channels carry packets, from 0 on.
const Channels = 3

// Config returns a link of frames of one length, and their version.
func (d Dice) Config() (c downlink.Config, v frame.Version) {
	c = downlink.Config{
		FrameLen: 80 + d.IntN(144), Prefix: d.Sometimes(20), Trailer: d.Sometimes(20), Marker: d.OneIn(2),
		Randomized: d.OneIn(2), LongRandomizer: d.OneIn(5), FECF: !d.OneIn(3),
		SecurityHeaderLen: d.Sometimes(14), SecurityTrailerLen: d.Sometimes(16),
		IgnoreCounts: d.OneIn(6), DropRepeats: d.OneIn(4), DataCRC: d.OneIn(5),
	}
	c.Resync = c.FECF && !c.Marker && d.OneIn(2)
	if c.Marker && d.OneIn(3) {
		c.OtherMarker = string(d.Bytes(4 + d.IntN(12)))
	}
	if d.OneIn(2) {
		c.Depth, c.Unchecked = 1+d.IntN(3), d.OneIn(6)
		c.Code.Errors = 8 * d.IntN(2)
		if !c.Unchecked {
			c.Code.Basis = coding.Basis(d.IntN(2))
		}
		if d.OneIn(3) {
			c.FrameLen = 255 - c.Code.ParityLen()
		}
		c.FrameLen *= c.Depth
	}
	if d.OneIn(5) {
		c.Only = downlink.ChannelsOf(0, 2)
	}
	if d.OneIn(4) {
		c.InsertLen = d.Sometimes(9)
		return c, frame.USLP
	}
	if d.OneIn(2) {
		c.SecondaryLen = d.Sometimes(12)
		return c, frame.TM
	}
	c.Issue5, c.HeaderCheck, c.InsertLen = d.OneIn(3), d.OneIn(3), d.Sometimes(9)
	if c.OCF = d.OneIn(3); !c.OCF && d.OneIn(3) {
		c.OCFChannels = downlink.ChannelsOf(0, 2)
	}
	if c.Issue5 && c.Depth == 0 && d.OneIn(8) {
		c.FrameLen = 2040 + d.IntN(3000)
	}
	return c, frame.AOS
}

func (d Dice) packet(c downlink.Config, i int) []byte {
	data := d.Bytes(4 + d.IntN(c.FrameLen<<d.IntN(3)/2))
	if d.OneIn(4) {
		clear(data[4:])
	}
	if d.OneIn(5) {
		return must(encap.Append(nil, encap.Header{Protocol: encap.CFDP, Len: 8 * d.IntN(2)}, data))
	}
	return must(c.Packet().Append(nil, ccsds.Header{APID: ccsds.APID(d.IntN(3) * 300), Count: ccsds.Count(i)}, data))
}

// Send returns the CADUs that carry n random packets, and the packets that c asks for, by channel.
func (d Dice) Send(c downlink.Config, v frame.Version, n int) (cadus [][]byte, sent [Channels][]string) {
	h := frame.Header{Version: v, SCID: 42, Count: 250}
	x := frame.Extras{
		Insert: d.Bytes(c.InsertLen), Secondary: d.Bytes(c.SecondaryLen),
		SecurityHeader: d.Bytes(c.SecurityHeaderLen), SecurityTrailer: d.Bytes(c.SecurityTrailerLen),
	}
	if v == frame.USLP {
		h.USLP.CountLen = uint8(1 + d.IntN(7))
	}
	if c.Issue5 {
		h.SCID += 0x200
	}
	if c.OCF || c.OCFChannels != 0 || v != frame.AOS && d.OneIn(2) {
		x.OCF = d.Bytes(frame.OCFLen)
	}
	packer := must(frame.NewPacker(c.Frame(), h, x))
	var frames []byte
	for i := range n {
		vc, p := frame.VCID(d.IntN(Channels)), d.packet(c, i)
		if i < Channels {
			vc = frame.VCID(i)
		}
		if frames = must(packer.Append(frames, vc, p)); d.OneIn(8) {
			frames = must(packer.AppendIdle(frames, vc))
		}
		if c.Only == 0 || c.Only.Has(vc) {
			sent[vc] = append(sent[vc], string(p))
		}
	}
	for vc := range frame.VCID(Channels) {
		frames = must(packer.Flush(frames, vc))
	}
	for f := range slices.Chunk(frames, c.FrameLen) {
		if c.IgnoreCounts && !c.DropRepeats {
			stick(f, c, v)
		}
		b := must(c.Coding().Append(nil, f))
		copy(b, d.Bytes(c.Prefix))
		copy(b[len(b)-c.Trailer:], d.Bytes(c.Trailer))
		for cadus = append(cadus, b); c.DropRepeats && d.OneIn(3); {
			cadus = append(cadus, slices.Clone(b))
		}
	}
	return cadus, sent
}

// stick gives a frame the count 0.
func stick(f []byte, c downlink.Config, v frame.Version) {
	switch v {
	case frame.TM:
		clear(f[2:4])
	case frame.AOS:
		clear(f[2:5])
	default:
		clear(f[7 : 7+f[6]&7])
	}
	if n := len(f) - frame.FECFLen; c.FECF {
		binary.BigEndian.PutUint16(f[n:], crc.CCITT(f[:n]))
	}
}

// Damage does to the CADUs only what the link has some means to notice.
func (d Dice) Damage(c downlink.Config, cadus [][]byte, records bool) (out [][]byte) {
	coded, searched := c.Depth > 0 && !c.Unchecked, c.Marked() || c.Resync
	for _, b := range cadus {
		at := d.IntN(len(b))
		switch kind := d.IntN(24); {
		case kind == 0 && !c.IgnoreCounts:
			continue
		case kind == 1 && (c.FECF || coded):
			b[at] ^= 1 << d.IntN(8)
		case kind == 2 && (c.FECF || coded && c.Code.Errors != 8):
			copy(b[at:], d.Bytes(60))
		case kind == 3 && (records && !searched || searched && c.FECF):
			b = slices.Delete(b, at, min(len(b), at+1+d.IntN(9)))
		case kind == 4 && (records && !searched || searched && c.FECF):
			b = slices.Insert(b, at, d.Bytes(1+d.IntN(9))...)
		case kind == 5 && searched:
			out = append(out, d.Bytes(d.IntN(2*len(b))))
		}
		out = append(out, b)
	}
	return out
}

// Twist moves b to another bit, and may invert it.
func (d Dice) Twist(b []byte) []byte {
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
