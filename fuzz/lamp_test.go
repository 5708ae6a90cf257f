package fuzz

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/itf"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
	"github.com/tmtc/tmtc/lamptm/science"
)

// lampPlainFrame is table 21 read plainly: the size of the frame that starts b,
// or 0, and the checksum that it should have.
func lampPlainFrame(b []byte) (n int, sum byte) {
	if len(b) < 7 || !bytes.HasPrefix(b, []byte{0xfe, 0xfa, 0x30}) {
		return 0, 0
	}
	n = 7 + int(b[5])<<8 + int(b[6])
	if n > len(b) || !(b[3] == 4 && n <= 280 || (b[3] == 1 || b[3] == 2) && n <= 151) {
		return 0, 0
	}
	for _, v := range b[5:n] {
		sum ^= v
	}
	return n, sum
}

func FuzzLAMPLink(f *testing.F) {
	v := testkit.Vectors(f, "lamp-exchange.hex")
	f.Add(slices.Concat(v...), uint8(0))
	f.Add(testkit.Vectors(f, "lamp-misprinted-dump.hex")[0], uint8(0))
	f.Add(slices.Concat(v[3][:12], v[5], v[1][:5], v[2], []byte{0xfe, 0xfa, 0x30, 9, 0xfe, 0xfe, 0xfa, 1}, v[4][:9]), uint8(1))
	f.Add(slices.Concat(v[3][:17], v[5], v[1]), uint8(255))
	f.Fuzz(func(t *testing.T, data []byte, repair uint8) {
		data = slices.Clone(data)
		for at, i := len(data)-1, 0; at >= 0; at-- {
			if n, sum := lampPlainFrame(data[at:]); n > 0 {
				if i++; repair>>(i%8)&1 != 0 {
					data[at+4] = sum
				}
			}
		}
		good := func(at int64) int {
			n, sum := lampPlainFrame(data[at:])
			_, size, err := itf.Parse(data[at:])
			ok := n > 0 && sum == data[at+4]
			if ok != (err == nil) || ok && size != n {
				t.Fatalf("at %d Parse gives %d, %v, and the plain reading %d, %v", at, size, err, n, ok)
			}
			if _, known := lampcmd.CodeOf(err); known == ok {
				t.Fatalf("%v has no error code", err)
			}
			if !ok {
				return 0
			}
			return n
		}
		items := testkit.Scan(t, itf.NewScanner(nil), data, func(f itf.Frame) (int, string) {
			again, err := testkit.Append(t, func(dst []byte) ([]byte, error) { return itf.Append(dst, f.Type(), f.Data()) })
			var m itf.TimeMessage
			if f.Type() == itf.TypeTime && m.UnmarshalBinary(f.Data()) == nil {
				again, err = testkit.Append(t, m.AppendFrame)
			}
			if err != nil || !bytes.Equal(again, f.Bytes()) {
				t.Fatalf("% x encodes as % x, %v", f.Bytes(), again, err)
			}
			return len(again), string(again)
		})
		// No good frame is lost in a fault, but for one that another cuts short.
		for _, it := range items {
			if it.Fault.Err == nil && good(it.Offset) != int(it.Len) {
				t.Fatalf("%+v is no good frame", it)
			}
			for at := it.Offset; it.Fault.Err != nil && at < it.Offset+it.Len; at++ {
				if n := good(at); n > 0 && !(at == it.Offset && int64(n) > it.Len && good(at+it.Len) > 0) {
					t.Fatalf("the good frame at %d is lost in %v", at, it.Fault)
				}
			}
		}
	})
}

func FuzzLAMPTelemetry(f *testing.F) {
	for _, repair := range []bool{false, true} {
		f.Add(testkit.Vectors(f, "lamp-exchange.hex")[0][itf.HeaderLen:], repair, int8(0), int8(0))
		f.Add(testkit.Vectors(f, "lamp-misprinted-dump.hex")[0][itf.HeaderLen:], repair, int8(9), int8(2))
	}
	f.Fuzz(func(t *testing.T, data []byte, repair bool, timeAt, codeAt int8) {
		data = slices.Clone(data)
		var sum uint16
		if len(data) >= 125 {
			sum = 0xf900
			for _, v := range data[15:123] {
				sum = (sum<<1 | sum>>15) ^ uint16(v)
			}
			if repair {
				binary.BigEndian.PutUint16(data[123:], sum)
			}
		}
		var tm lamptm.Telemetry
		err := tm.UnmarshalBinary(data)
		testkit.Classed(t, err)
		if err != nil && !errors.Is(err, tmtc.ErrChecksum) {
			return
		}
		if (err == nil) != (binary.BigEndian.Uint16(data[123:]) == sum) {
			t.Fatalf("checksum % x, plainly %#x: %v", data[123:125], sum, err)
		}
		binary.BigEndian.PutUint16(data[123:], sum)
		if again, err := testkit.Append(t, tm.AppendFrame); err != nil || !bytes.Equal(again[itf.HeaderLen:], data) {
			t.Fatalf("encodes as % x, %v", again, err)
		}

		c, counts := lamptm.Conversion(tm.Housekeeping.ParameterIndex%7), tm.Housekeeping.ParameterValue
		if n, err := c.Counts(c.Value(counts)); n != counts || err != nil {
			t.Fatalf("%v of %d comes back as %d, %v", c, counts, n, err)
		}
		if !tm.HasDump {
			return
		}
		d, image := &tm.Dump, new(lamptm.MemoryImage)
		if fits := int64(d.Address)+int64(d.Len) <= 1<<16; fits != (image.Add(d) == nil) || fits && !bytes.Equal(image.At(d.Address), d.Data()) {
			t.Fatalf("%d bytes at %#x read back as % x", d.Len, d.Address, image.At(d.Address))
		}
		layout := lamptm.LogLayout{TimeOffset: int(timeAt), CodeOffset: int(codeAt)}
		if log, err := layout.Parse(d.Block[:]); err == nil {
			again, _ := testkit.Append(t, func(dst []byte) ([]byte, error) { return layout.Append(dst, log) })
			if !bytes.Equal(again, d.Block[:]) || len(slices.Collect(log.All)) > 8 {
				t.Fatalf("the error log encodes as % x", again)
			}
		}
	})
}

// FuzzLAMPScience makes a frame of each piece of the input between two "||", as
// whole frames are too large to mutate well.
func FuzzLAMPScience(f *testing.F) {
	f.Add([]byte("\x00\x01\x46\x58\xff\xff\x00\x00\x46\x58\x80\x01\x00\x01||\x00\x02\x12\x34||\x20\x05\x11\x11\x90\x00\x22\x22"), uint8(0), uint16(300), uint16(0))
	f.Add([]byte("\x80\x01\xff\xff||\x80\x01"), uint8(lampcmd.ModeHistogram), uint16(0), uint16(9))
	for mode := lampcmd.ModeIncrementing; mode <= lampcmd.ModePixelList; mode++ {
		f.Add([]byte{0, 7}, uint8(mode), uint16(1), uint16(0))
	}
	f.Fuzz(func(t *testing.T, data []byte, mode uint8, seconds, cut uint16) {
		var line science.Timeline
		var file []byte
		if seconds > 0 {
			file, _ = science.FileHeader{Type: science.FileScience}.AppendBinary(nil)
		}
		var ticks int64 // of the last timed photon
		var last science.Header
		pieces := bytes.Split(data, []byte("||"))
		for i, piece := range pieces[:min(len(pieces), 3)] {
			b := make([]byte, science.FrameLen)
			if i == 0 {
				if filled, err := science.AppendPattern(nil, science.Header{}, lampcmd.Mode(mode), 0); err == nil {
					b = filled
				}
			}
			copy(b, piece)
			frame, _, _ := science.Parse(b)
			r, h := science.Record{Time: itf.Time{Seconds: uint32(i+1) * uint32(seconds)}, Frame: frame}, frame.Header()
			if again, err := science.Append(nil, h, frame.Data()); err != nil || !bytes.Equal(again, b) {
				t.Fatalf("%+v does not encode again: %v", h, err)
			}
			if p := frame.Pattern(); i == 0 && len(piece) <= 2 && frame.Data()[2*(16*1024+466)] != 0 && p != lampcmd.Mode(mode) {
				t.Fatalf("pattern %d is taken for %v", mode, p)
			}
			photons := lampCheckImage(t, frame)

			gap := line.Add(r)
			if i > 0 && !gap.Back && (int(last.Block)+gap.Missing+1)%4096 != int(h.Block) {
				t.Fatalf("from block %d to %d is %+v", last.Block, h.Block, gap)
			}
			if gap.Back || last.Last || last.Kind != science.KindPixelList {
				ticks = 0
			}
			for p := range line.Photons {
				want := photons[0]
				photons = photons[1:]
				timed := p.Timing != science.TimingNone
				if p.Row*1024+p.Column != want.word || want.hack >= 0 && (!timed || int(p.Ticks%32768) != want.hack) || timed && p.Ticks < ticks {
					t.Fatalf("photon %+v after tick %d, want %+v", p, ticks, want)
				}
				ticks = max(ticks, p.Ticks)
			}
			if last = h; len(photons) > 0 {
				t.Fatalf("%d photons are lost", len(photons))
			}
			if seconds > 0 {
				file, _ = r.AppendBinary(file)
			} else {
				file = append(file, b...)
			}
		}
		if cut%8 == 1 { // scanning costs far more than the rest
			lampCheckScienceScan(t, file[:len(file)-int(cut)])
		}
		lampCheckScienceScan(t, data)
	})
}

type lampPhoton struct{ word, hack int }

// lampCheckImage holds the binning against a plain loop, and returns a pixel
// list's photons, each with the hack before it or -1.
func lampCheckImage(t *testing.T, frame science.Frame) (photons []lampPhoton) {
	image, hack, total := new(science.Image), -1, 0
	image.Add(frame)
	histogram, b := frame.Header().Kind == science.KindHistogram, frame.Bytes()
	want := make([]uint16, 1<<15)
	for i := 1; i < len(want); i++ {
		switch w := int(b[2*i])<<8 | int(b[2*i+1]); {
		case histogram && (i >= 4096 || i%1024 >= 32):
			want[i], total = uint16(w), total+w
		case histogram || w == 0:
		case w >= 0x8000:
			hack = w - 0x8000
		default:
			want[w]++
			photons, total = append(photons, lampPhoton{w, hack}), total+1
		}
	}
	for i, n := range want {
		if image.At(i/1024, i%1024) != uint64(n) || histogram && frame.Count(i/1024, i%1024) != n {
			t.Fatalf("pixel %d has %d photons, want %d", i, image.At(i/1024, i%1024), n)
		}
	}
	if n, _ := frame.Totals(); n != total {
		t.Fatalf("Totals gives %d photons, want %d", n, total)
	}
	return photons
}

func lampCheckScienceScan(t *testing.T, data []byte) {
	s := science.NewScanner(nil, science.Config{})
	testkit.Scan(t, s, data, func(r science.Record) (int, string) {
		again := r.Frame.Bytes()
		if h, ok := s.FileHeader(); ok {
			again, _ = h.AppendBinary(nil)
		} else if s.Offset()%science.FrameLen != 0 {
			again, _ = r.AppendBinary(nil)
		}
		if !bytes.HasPrefix(data[s.Offset():], again) {
			t.Fatalf("the record at %d does not encode again", s.Offset())
		}
		return len(again), ""
	})
}

// lampSRecord writes one record, with its count and checksum.
func lampSRecord(kind byte, body []byte) string {
	sum := byte(len(body) + 1)
	for _, v := range body {
		sum += v
	}
	return fmt.Sprintf("S%c%02X%X%02X\n", kind, byte(len(body)+1), body, ^sum)
}

func FuzzLAMPPatch(f *testing.F) {
	f.Add("S0040000708B\r\nS107007E0102030470 ; a note\nS5030001FB\nS9030000FC\n", false, uint8(0), uint8(0))
	f.Add("1\x00\x7ehello\n2\x00\x7f\x7exy\n3\x00\x00\x01\x00z\n7\x00\x00\x00\x00", true, uint8(1), uint8(0))
	f.Add("1\x00\x7fab\n1\x00\x80b\n9\x00\x00", true, uint8(4), uint8(1))
	f.Add("1\x7f\x7fab\n9\x00\x00", true, uint8(2), uint8(2))
	f.Add("1\xff\xffa\n1\x00\x00"+strings.Repeat("x", 200)+"\n9\x00\x00", true, uint8(5), uint8(0))
	f.Fuzz(func(t *testing.T, text string, seal bool, memory, options uint8) {
		if seal { // each line is a type and the raw bytes of a record
			var sealed strings.Builder
			for line := range strings.SplitSeq(text, "\n") {
				if line != "" {
					sealed.WriteString(lampSRecord('0'+line[0]&15, []byte(line[1:])))
				}
			}
			text = sealed.String()
		}
		image, err := lampcmd.ReadSRecords(strings.NewReader(text))
		testkit.Classed(t, err)
		if fault, _ := errors.AsType[tmtc.Fault](err); err != nil {
			if fault.Line < 1 || fault.Line > len(text)+1 {
				t.Fatalf("%v names no line", err)
			}
			return
		}
		want, again := map[uint32]byte{}, ""
		for _, s := range image {
			for i, v := range s.Data {
				at := s.Address + uint32(i)
				want[at], again = v, again+lampSRecord('1', []byte{byte(at >> 8), byte(at), v})
			}
		}
		if back, err := lampcmd.ReadSRecords(strings.NewReader(again + "S9030000FC")); err != nil || !reflect.DeepEqual(back, image) {
			t.Fatalf("%v is read back as %v, %v", image, back, err)
		}

		p := lampcmd.Patch{Memory: lampcmd.MemoryData + lampcmd.MemoryType(memory%8), Image: image, Fill: options&1 != 0, FillByte: options, NoChecksum: options&2 != 0}
		commands, err := p.AppendCommands(nil)
		testkit.Classed(t, err)
		loaded := make([]byte, 1<<16)
		for pair := range slices.Chunk(commands, 2) {
			c := pair[0]
			if confirm, _ := c.Confirmation(); c.Check() != nil || pair[1] != confirm || p.Memory.EEPROM() && c.Address+c.Length > 0x7f80 {
				t.Fatalf("%v, then %v: %v", c, pair[1], c.Check())
			}
			for i, v := range c.Data[:c.Length] {
				at := c.Address + uint32(i)
				if !p.Fill && want[at] != v {
					t.Fatalf("%#x is loaded with %#x", at, v)
				}
				loaded[at] = v
			}
		}
		var sum uint16
		for _, v := range loaded[:lampcmd.PageCodeLen] {
			sum = (sum<<1 | sum>>15) ^ uint16(v)
		}
		if err == nil && p.Fill && !p.NoChecksum {
			want[lampcmd.PageCodeLen], want[lampcmd.PageCodeLen+1] = byte(sum>>8), byte(sum)
		}
		for at, v := range want {
			if err == nil && loaded[at] != v {
				t.Fatalf("%#x holds %#x, want %#x", at, loaded[at], v)
			}
		}
	})
}
