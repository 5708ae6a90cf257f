package main

import (
	"bytes"
	"encoding/hex"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/coding"
	"github.com/tmtc/tmtc/ccsds/conv"
	"github.com/tmtc/tmtc/ccsds/downlink"
	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/clitest"
)

var identifySeeds = flag.Int("identify-seeds", 40, "how many random recordings TestIdentifyRandom tries")

// TestIdentifyRandom makes recordings with random settings, wrappers and cuts. A
// proposal must give no packet that was not sent, and must give them all, or most if it was cut.
func TestIdentifyRandom(t *testing.T) {
	seeds, proposals := *identifySeeds, 0
	if testing.Short() {
		seeds = 10
	}
	tried := 0
	for seed := range seeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			tried++
			m := maker{Rand: rand.New(rand.NewPCG(uint64(seed), 14)), t: t, sent: map[string]bool{}}
			file := m.recording()
			args := proposed(t, file)
			if args == nil {
				t.Logf("seed %d: no proposal for %s", seed, m.story)
				return
			}
			proposals++
			got, made := 0, 0
			for out := []byte(call(t, file, append([]string{"extract"}, args...)...).Out); len(out) > 0; got++ {
				p, n, err := ccsds.Parse(out)
				if err != nil || !m.sent[string(p.Bytes())] {
					made++
				}
				out = out[min(n, len(out)):]
			}
			if made > 0 || 2*got < len(m.sent) || !m.wasCut && got < len(m.sent) {
				t.Errorf("seed %d: %s gives %d of %d packets, and %d were not sent; the file is %s", seed, strings.Join(args, " "), got, len(m.sent), made, m.story)
			}
		})
	}
	t.Logf("%d of %d recordings get a proposal", proposals, tried)
	if 10*proposals < 8*tried {
		t.Error("too few get a proposal")
	}
}

// A maker makes one random recording.
type maker struct {
	*rand.Rand
	t     *testing.T
	sent  map[string]bool
	story string

	wasCut bool
}

func (m *maker) tell(format string, a ...any) { m.story += fmt.Sprintf(format, a...) + " " }

func (m *maker) oneIn(n int) bool { return m.IntN(n) == 0 }

// sometimes returns 0, or once in n times a number from 1 to most.
func (m *maker) sometimes(n, most int) int {
	if m.oneIn(n) {
		return 1 + m.IntN(most)
	}
	return 0
}

func (m *maker) must(b []byte, err error) []byte {
	if err != nil {
		m.t.Fatal(m.story, err)
	}
	return b
}

// bytes returns noise, or if tame the small numbers and zeros that real data is full of.
func (m *maker) bytes(n int, tame bool) []byte {
	if n == 0 {
		return nil
	}
	b := make([]byte, n)
	for i := range b {
		if b[i] = byte(m.Uint32()); tame && !m.oneIn(4) {
			b[i] &= byte(i % 2 * 7)
		}
	}
	return b
}

func (m *maker) packets(size int) (packets [][]byte) {
	c := ccsds.Config{CRC: m.oneIn(4), CRCData: m.oneIn(8)}
	sources := make([]ccsds.Header, 1+m.IntN(5))
	for i := range sources {
		sources[i] = ccsds.Header{APID: ccsds.APID(1 + 400*i + m.IntN(400)), Count: ccsds.Count(m.IntN(1 << 14))}
	}
	longest, fixed, tame := []int{30, 120, 400, 1500}[m.IntN(4)], m.oneIn(4), m.oneIn(2)
	m.tell("packets(crc=%t,%t longest=%d fixed=%t tame=%t sources=%d)", c.CRC, c.CRCData, longest, fixed, tame, len(sources))
	for total := 0; total < size || len(packets) < 24; total += len(packets[len(packets)-1]) {
		h, n := &sources[m.IntN(len(sources))], longest
		if !fixed {
			n = 1 + m.IntN(longest)
		}
		p := m.must(c.Append(nil, *h, m.bytes(n, tame)))
		h.Count, m.sent[string(p)], packets = h.Count.Next(), true, append(packets, p)
	}
	return packets
}

func (m *maker) link() (c downlink.Config, h frame.Header) {
	c.FrameLen = 120 + m.IntN(1000)
	if m.oneIn(2) {
		c.Depth = []int{1, 2, 3, 4, 5, 8}[m.IntN(6)]
		c.Code = coding.Code{Basis: coding.Basis(m.IntN(2)), Errors: 8 * m.sometimes(4, 1)}
		c.FrameLen = c.Depth * min(223, 120+m.IntN(200))
	}
	c.Marker, c.FECF, c.Randomized, c.LongRandomizer = m.oneIn(2), m.oneIn(2), m.oneIn(2), m.oneIn(8)
	if m.oneIn(10) {
		c.OtherMarker = string(m.bytes(4, false))
	}
	c.SecurityHeaderLen, c.SecurityTrailerLen = m.sometimes(8, 20), m.sometimes(8, 16)
	h = frame.Header{Version: []frame.Version{frame.TM, frame.AOS, frame.TM, frame.AOS, frame.USLP}[m.IntN(5)], SCID: frame.SCID(1 + m.IntN(255))}
	switch h.Version {
	case frame.AOS:
		c.HeaderCheck, c.InsertLen, c.OCF = m.oneIn(4), m.sometimes(3, 16), m.oneIn(3)
	case frame.USLP:
		c.InsertLen, c.CRC32, h.USLP.CountLen = m.sometimes(3, 16), m.oneIn(4), uint8(1+m.IntN(4))
	}
	if c.Symbols = c.Marker && c.OtherMarker == "" && m.oneIn(4); c.Symbols {
		c.Conv = conv.Config{Variant: conv.Variant(m.IntN(5)), NRZM: m.oneIn(3), Symbols: conv.Format(m.IntN(4))}
		if c.Conv.Variant == conv.CCSDS {
			c.Conv.Rate = conv.Rate(m.IntN(5))
		}
	}
	m.tell("%v%s", h.Version, strings.Join(slices.DeleteFunc(strings.Fields(fmt.Sprintf("%+v", c)), func(s string) bool {
		return strings.HasSuffix(s, ":0") || strings.HasSuffix(s, ":false")
	}), " "))
	return c, h
}

func (m *maker) cadus(c downlink.Config, h frame.Header) (cadus [][]byte) {
	x := frame.Extras{
		Insert: m.bytes(c.InsertLen, true), SecurityHeader: m.bytes(c.SecurityHeaderLen, false), SecurityTrailer: m.bytes(c.SecurityTrailerLen, false),
	}
	if c.OCF || h.Version != frame.AOS && m.oneIn(3) {
		x.OCF = []byte{1, 0, 0, byte(m.Uint32())}
	}
	if h.Version == frame.TM {
		x.Secondary = m.bytes(m.sometimes(4, 12), true)
	}
	packer, err := frame.NewPacker(c.Frame(), h, x)
	frames := m.must(nil, err)
	channels := 1 + m.IntN(3)
	for _, p := range m.packets((8 + m.IntN(30)) * c.FrameLen) {
		frames = m.must(packer.Append(frames, frame.VCID(int(p[1])%channels), p))
	}
	for v := range channels {
		frames = m.must(packer.Flush(frames, frame.VCID(v)))
	}
	for f := range slices.Chunk(frames, c.FrameLen) {
		cadus = append(cadus, m.must(c.Coding().Append(nil, f)))
	}
	return cadus
}

func (m *maker) recording() []byte {
	var units [][]byte
	var c downlink.Config
	if m.oneIn(4) {
		units = m.packets(4000)
	} else {
		var h frame.Header
		c, h = m.link()
		units = m.cadus(c, h)
	}
	if c.Symbols {
		e, err := conv.NewEncoder(c.Conv)
		m.must(nil, err)
		return m.cut(e.Flush(e.Append(nil, bytes.Join(units, nil))))
	}
	prefix, trailer, tame := m.sometimes(4, 24), m.sometimes(4, 24), m.oneIn(2)
	m.tell("prefix=%d trailer=%d tame=%t", prefix, trailer, tame)
	for i, u := range units {
		units[i] = slices.Concat(m.bytes(prefix, tame), u, m.bytes(trailer, tame))
	}
	return m.wrap(units)
}

func (m *maker) wrap(units [][]byte) []byte {
	kind := []string{"pcap", "kiss", "lines", "chunks", "gzip", "hex", "header", "binary", "binary", "binary"}[m.IntN(10)]
	m.tell("in %s", kind)
	stream := bytes.Join(units, nil)
	switch kind {
	case "pcap":
		n := clitest.Network{NG: m.oneIn(2), IPv6: m.oneIn(2)}
		return slices.Concat(n.Capture(53, m.bytes(40, false), m.bytes(90, true)), n.Capture(5000, units...))
	case "kiss":
		return clitest.KISS(0, units...)
	case "lines":
		return clitest.Lines("2006-01-02 15:04:05|", units...)
	case "chunks":
		return clitest.Network{}.Capture(5000, slices.Collect(slices.Chunk(stream, 100+m.IntN(1000)))...)
	case "gzip":
		return clitest.Gzip(m.cut(stream))
	case "hex":
		return []byte(hex.Dump(m.cut(stream)))
	case "header":
		return append(m.bytes(1+m.IntN(600), m.oneIn(2)), stream...)
	}
	return m.cut(stream)
}

// cut may take a little off each end. It keeps a float's bytes together.
func (m *maker) cut(b []byte) []byte {
	from, to := m.sometimes(2, len(b)/16), len(b)-m.sometimes(2, len(b)/16)
	if strings.Contains(m.story, "f32") {
		from &^= 3
	}
	m.wasCut = to-from < len(b)
	m.tell("cut to %d:%d of %d", from, to, len(b))
	return b[from:to]
}
