package fuzz

import (
	"bytes"
	"encoding/binary"
	"errors"
	"maps"
	"math/bits"
	"slices"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/coding"
	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/internal/rsref"
	"github.com/tmtc/tmtc/internal/testkit"
)

func linkMust(t testing.TB) func([]byte, error) []byte {
	return func(b []byte, err error) []byte {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return b
	}
}

func linkRepairFECF(b []byte) {
	if n := len(b) - frame.FECFLen; n >= 0 {
		binary.BigEndian.PutUint16(b[n:], crc.CCITT(b[:n]))
	}
}

// The decoder must agree with the reference on each codeword, and keep its
// promises. edits holds a place of two bytes and a mask for each error. Cutting
// symbols off the front puts errors in the virtual fill, where they must be refused.
func FuzzLinkReedSolomon(f *testing.F) {
	var edits []byte
	for i := range 40 {
		f.Add(uint8(i), uint8(0), bytes.Repeat([]byte{byte(i), 7, 0}, 10*i), edits)
		f.Add(uint8(i), uint8(i%3), bytes.Repeat([]byte{byte(i)}, 99), edits)
		edits = append(slices.Clone(edits), 0, byte(6*i), byte(1+i))
	}
	f.Fuzz(func(t *testing.T, d, cut uint8, data, edits []byte) {
		depth := int(d % 10)
		data = data[:min(len(data), 224*depth)/max(depth, 1)*depth]
		sent, err := testkit.Append(t, func(dst []byte) ([]byte, error) { return coding.AppendCodeblock(dst, data, depth) })
		if testkit.Classed(t, err); err != nil {
			return
		}
		cut = uint8(int(cut) % (len(data) / depth))
		sent = sent[int(cut)*depth:]
		received := slices.Clone(sent)
		for ; len(edits) >= 3; edits = edits[3:] {
			received[int(binary.BigEndian.Uint16(edits))%len(received)] ^= edits[2]
		}
		want, wantN, wantOK, worst := slices.Clone(received), 0, true, 0
		for i := range depth {
			var word []byte
			wrong := 0
			for j := i; j < len(sent); j += depth {
				if word = append(word, received[j]); received[j] != sent[j] {
					wrong++
				}
			}
			n, ok := rsref.Correct(word)
			wantN, wantOK, worst = wantN+n, wantOK && ok, max(worst, wrong)
			for j, v := range word {
				want[i+j*depth] = v
			}
		}
		if !wantOK {
			want, wantN = slices.Clone(received), 0
		}
		n, err := coding.Correct(received, depth)
		if n != wantN || (err == nil) != wantOK || !bytes.Equal(received, want) {
			t.Fatalf("corrected %d, %v; reference %d, %t", n, err, wantN, wantOK)
		}
		if cut == 0 && worst <= coding.MaxErrors && !bytes.Equal(received, sent) {
			t.Fatalf("%d errors are not corrected", worst)
		}
	})
}

// The scanner must account for every byte however the input is cut, and each
// CADU must encode to the bits at its place, but for what it says it corrected.
// script builds the stream, so that it has valid parity.
func FuzzLinkScanner(f *testing.F) {
	for options := range uint8(16) {
		f.Add(options, uint8(9), []byte{0, 1, 0, 2, 1, 3, 0, 4, 2, 5, 0, 6, 3, 9, 0, 7, 4, 20, 0, 8, 5, 3, 0, 9, 0, 1, 3, 1})
		f.Add(options, uint8(223*(options%2)), []byte{1, 0x1A, 1, 0xCF, 1, 0xFC, 1, 0x1D, 0, 0, 4, 0, 0, 1, 4, 250, 1, 0})
	}
	f.Fuzz(func(t *testing.T, options, size uint8, script []byte) {
		c := coding.Config{Marker: options&1 != 0, Randomized: options&2 != 0, Depth: int(options >> 2 & 3)}
		c.FrameLen = int(size) * max(c.Depth, 1)
		var b []byte
		for script = script[:min(len(script), 120)]; len(script) >= 2; script = script[2:] {
			v := script[1]
			from := max(0, len(b)-1-int(v))
			switch tail := b[from:]; script[0] % 6 {
			case 0:
				b, _ = c.Append(b, bytes.Repeat([]byte{v}, c.FrameLen))
			case 1:
				b = append(b, v)
			case 2:
				for i := range tail {
					tail[i] ^= 0xFF
				}
			case 3:
				b = b[:from]
			case 4:
				if len(tail) > 0 {
					tail[0] ^= script[0]
				}
			case 5:
				b = append(b, 0)
				for i := len(b) - 1; i > 0; i-- {
					b[i] = b[i]>>(v%8) | b[i-1]<<(8-v%8)
				}
			}
		}
		s := coding.NewScanner(nil, c)
		testkit.Scan(t, s, b, func(u coding.CADU) (int, string) {
			sent, wrongBytes, wrongMarkerBits := linkMust(t)(c.Append(nil, u.Frame)), 0, 0
			at := append(slices.Clone(b[s.Offset():]), 0)
			for i, v := range sent {
				if v ^= at[i]<<u.Shift | at[i+1]>>(8-u.Shift); u.Inverted {
					v = ^v
				}
				if c.Marker && i < coding.MarkerLen {
					wrongMarkerBits += bits.OnesCount8(v)
				} else if v != 0 {
					wrongBytes++
				}
			}
			if wrongBytes != u.Corrected || wrongMarkerBits > 4 {
				t.Fatalf("offset %d: %d bytes and %d marker bits differ; %+v", s.Offset(), wrongBytes, wrongMarkerBits, u)
			}
			if u.Shift == 0 {
				if v, _, err := c.Decode(nil, at); err != nil || !bytes.Equal(v.Frame, u.Frame) {
					t.Fatalf("offset %d: Decode differs: %v", s.Offset(), err)
				}
			}
			return c.Len(), string(u.Frame)
		})
		if link, fields, ok := frame.Guess(b[:min(len(b), 600)]); ok && (link.Check() != nil || fields.Check() != nil) {
			t.Fatalf("Guess gives %+v, %+v", link, fields)
		}
	})
}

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
	if h.Sync || h.Version == frame.AOS && c.NoPackets>>h.VCID&1 != 0 || h.Pointer != frame.NoStart && at >= len(data) {
		ch.pending = nil
		return nil
	}
	size := func(b []byte) int {
		if len(b) < 6 {
			return 7
		}
		return 7 + int(binary.BigEndian.Uint16(b[4:]))
	}
	at = min(at, len(data))
	if len(ch.pending) > 0 {
		b := slices.Concat(ch.pending, data[:at])
		if ch.pending = nil; len(b) == size(b) {
			packets = append(packets, b)
		} else if len(b) < size(b) {
			ch.pending = b
		}
	}
	if h.Pointer != frame.NoStart {
		for data = data[at:]; len(data) >= size(data); data = data[size(data):] {
			packets = append(packets, data[:size(data)])
		}
		ch.pending = data
	}
	return slices.DeleteFunc(packets, func(b []byte) bool { return b[0]&7 == 7 && b[1] == 0xFF })
}

// Any frame that parses must encode to the same bytes, and the extractor must
// agree with the reference.
func FuzzLinkFrames(f *testing.F) {
	for options := range uint8(64) {
		frames, _ := linkPack(f, linkConfig(options, 32), frame.Version(options%3%2), []byte{200, 3, 14, 22, 255, 0, 77})
		f.Add(options, uint8(32), frames)
	}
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
			testkit.Classed(t, err)
			if _, token, _ := c.Split(chunk, true); err == nil && !bytes.Equal(token, f.Bytes()) {
				t.Fatal("Split differs from Parse")
			}
			if g, addErr := x.Add(chunk); addErr != err || g.Header() != f.Header() {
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
	if outside := !h.Sync && h.Pointer < frame.OnlyIdle && int(h.Pointer) >= len(f.Data()); outside != (err != nil) ||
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

// TC frames and CLTUs must encode to the bytes they were read from. The input is
// taken as a CLTU, as a CLTU's data and as a frame.
func FuzzLinkCommand(f *testing.F) {
	for options := range uint8(16) {
		for _, hex := range []string{"301B 0007 00 00 4CA9", "301B 0009 00 820000 F6F0", "001B 040A 07 41 AABBCC 0000", "55 EB"} {
			b := testkit.Hex(f, hex)
			f.Add(options, b, uint16(options)*9)
			f.Add(options, linkMust(f)(coding.CLTUConfig{}.Append(nil, b)), uint16(0))
		}
	}
	f.Fuzz(func(t *testing.T, options uint8, b []byte, flip uint16) {
		link := coding.CLTUConfig{Randomized: options&1 != 0, Correct: options&2 != 0}
		u, n, err := link.Decode(nil, b)
		if testkit.Classed(t, err); n < 1 || n > len(b) != errors.Is(err, tmtc.ErrShort) || err != nil && len(u.Data) > 0 {
			t.Fatalf("Decode: %d of %d bytes, %v", n, len(b), err)
		}
		if err == nil {
			wrong := 0
			for i, v := range linkMust(t)(link.Append(nil, u.Data)) {
				if v ^= b[i]; i > 1 && i%8 == 1 {
					v &^= 1 // the filler bit
				}
				wrong += bits.OnesCount8(v)
			}
			if wrong != u.Corrected {
				t.Fatalf("%d bits differ, %d corrected", wrong, u.Corrected)
			}
		}
		if sent, err := testkit.Append(t, func(dst []byte) ([]byte, error) { return link.Append(dst, b) }); err == nil {
			bit := int(flip) % (8 * (len(sent) - 10))
			sent[2+bit/8] ^= 0x80 >> (bit % 8)
			u, _, err := link.Decode(nil, sent)
			if (err == nil) != (link.Correct || bit%64 == 63) || err == nil && !bytes.HasPrefix(u.Data, b) {
				t.Fatalf("bit %d wrong: %X, %v", bit, u.Data, err)
			}
		}
		linkTCFrame(t, frame.TCConfig{SegmentHeader: options&4 != 0, FECF: options&8 != 0}, slices.Clone(b))
	})
}

func linkTCFrame(t *testing.T, c frame.TCConfig, b []byte) {
	f, n, err := c.Parse(b)
	if testkit.Classed(t, err); n > len(b) != errors.Is(err, tmtc.ErrShort) {
		t.Fatalf("Parse: %d of %d bytes, %v", n, len(b), err)
	}
	if _, token, _ := c.Split(b, true); !bytes.Equal(token, f.Bytes()) {
		t.Fatal("Split differs from Parse")
	}
	if f.Bytes() == nil {
		return
	}
	if b[0] &^= 0x0C; c.FECF { // the spare bits are not kept
		linkRepairFECF(b[:n])
	}
	if f, _, err = c.Parse(b); err != nil {
		t.Fatal(err)
	}
	h := f.Header()
	var control frame.Control
	isControl := control.UnmarshalBinary(f.Data()) == nil
	if isControl && !bytes.Equal(linkMust(t)(testkit.Append(t, control.AppendBinary)), f.Data()) {
		t.Fatalf("%+v encodes differently", control)
	}
	legal := h.Type == frame.AD || h.Sequence == 0 && (h.Type == frame.BD || h.Type == frame.BC && isControl)
	again, err := testkit.Append(t, func(dst []byte) ([]byte, error) { return c.Append(dst, h, f.Data()) })
	if legal != (err == nil) || legal && !bytes.Equal(again, b[:n]) {
		t.Fatalf("%X encodes as %X, %v", b[:n], again, err)
	}
}
