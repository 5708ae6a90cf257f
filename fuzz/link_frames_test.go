package fuzz

import (
	"bytes"
	"encoding/binary"
	"maps"
	"slices"
	"testing"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/encap"
	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/internal/testkit"
)

func linkConfig(options, size uint8) frame.Config {
	return frame.Config{
		Len: int(size), FECF: options&1 != 0, OCF: options&2 != 0, HeaderCheck: options&4 != 0,
		InsertLen: int(options >> 3 & 3), NoPackets: uint64(options >> 5 & 1 << 2),
	}
}

// linkPack returns frames that carry one packet for each byte of script, and
// those packets by channel.
func linkPack(t testing.TB, c frame.Config, v frame.Version, script []byte) (frames []byte, sent [2][]byte) {
	x := frame.Extras{OCF: []byte{1, 0, 0, 0}, Secondary: make([]byte, c.InsertLen)}
	if v == frame.AOS {
		x.Insert, x.Secondary = x.Secondary, nil
	}
	if !c.OCF {
		x.OCF = nil
	}
	p, err := frame.NewPacker(c, frame.Header{Version: v, Count: 254}, x)
	if testkit.Classed(t, err); err != nil {
		return nil, sent
	}
	must := linkMust(t)
	for i, s := range script {
		vc := frame.VCID(s & 1)
		packet := must(ccsds.Append(nil, ccsds.Header{APID: ccsds.APID(i)}, bytes.Repeat([]byte{s}, 1+int(s>>2))))
		frames, sent[vc] = must(p.Append(frames, vc, packet)), append(sent[vc], packet...)
		if s%7 == 0 {
			frames = must(p.Flush(frames, vc))
		} else if s%11 == 0 {
			frames = must(p.AppendIdle(frames, vc))
		}
	}
	return must(p.Flush(must(p.Flush(frames, 0)), 1)), sent
}

// Packets must survive packing. With frames then lost or spoiled, those that come
// out must still be packets that went in, in their order.
func FuzzLinkPack(f *testing.F) {
	for options := range uint8(32) {
		f.Add(options<<3|options&7, 20+options, []byte{200, 3, 14, 22, 255, 0, 77, 128, 90}, uint64(options)<<2)
	}
	f.Fuzz(func(t *testing.T, options, size uint8, script []byte, lose uint64) {
		c := linkConfig(options, size)
		frames, sent := linkPack(t, c, frame.Version(options>>7), script[:min(len(script), 200)])
		x := frame.NewExtractor(c)
		for i := 0; len(frames) > 0; i, frames = i+1, frames[c.Len:] {
			if lose>>i&1 != 0 {
				if !c.FECF || i%2 == 0 {
					continue
				}
				frames[i%c.Len] ^= 0x10
			}
			f, _ := x.Add(frames[:c.Len])
			for p, err := range x.Packets {
				rest := &sent[f.Header().VCID]
				at := bytes.Index(*rest, p.Bytes())
				if err != nil || at < 0 || at > 0 && lose == 0 {
					t.Fatalf("frame %d: packet %X, %v", i, p.Bytes(), err)
				}
				*rest = (*rest)[at+len(p.Bytes()):]
			}
		}
		if lose == 0 && len(sent[0])+len(sent[1]) > 0 {
			t.Fatalf("packets are lost: %+v", x.Stats())
		}
	})
}

// linkReference extracts packets in the plainest way.
type linkReference map[frame.Header]*linkChannel

type linkChannel struct {
	next    uint32
	pending []byte
}

func (r linkReference) add(c frame.Config, f frame.Frame) (packets [][]byte) {
	h, data := f.Header(), f.Data()
	id, count, modulus := frame.Header{Version: h.Version, SCID: h.SCID, VCID: h.VCID}, h.Count, uint32(1<<8)
	if h.Version == frame.AOS {
		if count, modulus = count|uint32(h.Cycle)<<24, 1<<24; h.CycleUsed {
			modulus = 1 << 28
		}
	}
	if r[id] == nil {
		r[id] = new(linkChannel)
	}
	ch := r[id]
	if count%modulus != ch.next%modulus {
		ch.pending = nil
	}
	ch.next = count + 1
	if f.Idle() {
		return nil
	}
	at := int(h.Pointer)
	if h.Sync || c.NoPackets>>h.VCID&1 != 0 || h.Pointer != frame.NoStart && at >= len(data) {
		ch.pending = nil
		return nil
	}
	at = min(at, len(data))
	if len(ch.pending) > 0 {
		b := slices.Concat(ch.pending, data[:at])
		ch.pending = nil
		switch n := linkPacketLen(b); {
		case n == 0:
		case n == len(b), n < len(b) && h.Pointer == frame.NoStart && linkZeros(b[n:]):
			packets = append(packets, b[:n])
		case n > len(b):
			ch.pending = b
		}
	}
	if h.Pointer != frame.NoStart {
		data = data[at:]
		for n := linkPacketLen(data); n > 0 && n <= len(data); n = linkPacketLen(data) {
			packets, data = append(packets, data[:n]), data[n:]
		}
		if ch.pending = nil; linkPacketLen(data) > 0 {
			ch.pending = data
		}
	}
	return slices.DeleteFunc(packets, func(b []byte) bool { return linkIsEncap(b) || b[0]&7 == 7 && b[1] == 0xFF })
}

func linkZeros(b []byte) bool { return bytes.Count(b, []byte{0}) == len(b) }

func linkIsEncap(b []byte) bool {
	ones := bytes.HasPrefix(b, []byte{0xFF, 0xFF}) && !bytes.HasPrefix(b[2:], []byte{0})
	return len(b) > 0 && b[0] >= 0xE0 && !ones && !bytes.HasPrefix(b, []byte{0xF5, 2})
}

// linkPacketLen returns the least size of the packet that starts b, or 0 if none does.
func linkPacketLen(b []byte) int {
	switch {
	case linkIsEncap(b):
		_, n, _ := encap.Parse(b)
		return n
	case len(b) < 7:
		return 7
	case linkZeros(b[:7]):
		return 0
	}
	return 7 + int(binary.BigEndian.Uint16(b[4:]))
}

// Any frame that parses must encode to the same bytes, and the extractor must
// agree with the reference.
func FuzzLinkFrames(f *testing.F) {
	for options := range uint8(64) {
		frames, _ := linkPack(f, linkConfig(options, 32), frame.Version(options%3%2), []byte{200, 3, 14, 22, 255, 0, 77})
		f.Add(options, uint8(32), frames)
	}
	f.Add(uint8(32), uint8(13), []byte("\x00\x04\x00\x00\x18\x00\x00\x01\xC0\x00\x00\x00\xAA")) // a private TM channel
	f.Fuzz(func(t *testing.T, options, size uint8, b []byte) {
		c := linkConfig(options, size)
		x, reference := frame.NewExtractor(c), linkReference{}
		var frames, packets, bad int64
		var last frame.Header
		for chunk := range slices.Chunk(slices.Clone(b[:min(len(b), frame.MaxChannels*c.Len)]), max(c.Len, 1)) {
			if c.FECF && options&64 == 0 {
				linkRepairFECF(chunk)
			}
			f, _, err := c.Parse(chunk)
			if err == nil && f.Header().Version == frame.USLP {
				continue // which the reference does not know; package downlink has a target for it
			}
			testkit.Classed(t, err)
			if _, token, _ := c.Split(chunk, true); err == nil && !bytes.Equal(token, f.Bytes()) {
				t.Fatal("Split differs from Parse")
			}
			g, addErr := x.Add(chunk)
			if err == nil && linkZeros(chunk) && addErr != nil {
				err = addErr
			}
			if addErr != err || g.Header() != f.Header() {
				t.Fatalf("Add: %v; Parse: %v", addErr, err)
			}
			var got, want [][]byte
			for p, err := range x.Packets {
				if testkit.Classed(t, err); err == nil {
					got = append(got, p.Bytes())
				}
			}
			if h := f.Header(); err != nil {
				bad++
			} else {
				if h.Version == frame.TM && last.Version == frame.TM && h.SCID == last.SCID && bad > int64(h.MasterCount-last.MasterCount-1) {
					maps.DeleteFunc(reference, func(id frame.Header, _ *linkChannel) bool { return id.Version == frame.TM })
				}
				want, last, bad = reference.add(c, f), h, 0
				linkReencode(t, c, f)
			}
			if !slices.EqualFunc(got, want, bytes.Equal) {
				t.Fatalf("frame %d: packets %X, want %X", frames, got, want)
			}
			frames, packets = frames+1, packets+int64(len(got))
		}
		if x.End(); x.Stats().Good+x.Stats().Bad != frames || x.Stats().Packets != packets {
			t.Fatalf("%+v after %d frames and %d packets", x.Stats(), frames, packets)
		}
	})
}

func linkReencode(t *testing.T, c frame.Config, f frame.Frame) {
	h := f.Header()
	again, err := testkit.Append(t, func(dst []byte) ([]byte, error) { return c.Append(dst, h, f.Extras(), f.Data()) })
	private := h.Sync || c.NoPackets>>h.VCID&1 != 0
	if outside := !private && h.Pointer < frame.OnlyIdle && int(h.Pointer) >= len(f.Data()); outside != (err != nil) ||
		err == nil && !bytes.Equal(again, f.Bytes()) {
		t.Fatalf("%X encodes as %X, %v", f.Bytes(), again, err)
	}
	if w, ok := f.CLCW(); ok {
		ocf := f.Extras().OCF
		if b := linkMust(t)(testkit.Append(t, w.AppendBinary)); !bytes.Equal(b, []byte{ocf[0], ocf[1] &^ 3, ocf[2] &^ 1, ocf[3]}) {
			t.Fatalf("CLCW %X encodes as %X", ocf, b)
		}
	}
}
