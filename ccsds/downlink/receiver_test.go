package downlink_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/coding"
	"github.com/tmtc/tmtc/ccsds/downlink"
	"github.com/tmtc/tmtc/ccsds/encap"
	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/internal/testkit"
)

func read(c downlink.Config, b []byte) *downlink.Receiver {
	r := downlink.NewReceiver(bytes.NewReader(b), c)
	for range r.Faults {
	}
	r.Finish()
	return r
}

func TestWarnings(t *testing.T) {
	cadus, _ := newDice(1).Send(downlink.Config{FrameLen: 100}, frame.TM, 40)
	b := slices.Concat(cadus...)
	for want, c := range map[string]downlink.Config{
		"Code.Basis has no effect":   {Code: coding.Code{Basis: coding.ConventionalBasis}},
		"Code.Errors has no effect":  {Code: coding.Code{Errors: 8}},
		"Unchecked has no effect":    {Unchecked: true},
		"Resync has no effect":       {Resync: true},
		"InsertLen has no effect":    {InsertLen: 2},
		"OCF has no effect":          {OCF: true},
		"HeaderCheck has no effect":  {HeaderCheck: true},
		"Issue5 has no effect":       {Issue5: true},
		"BitStreams has no effect":   {BitStreams: 2},
		"SecondaryLen has no effect": {SecondaryLen: 4},
		"NoPackets has no effect":    {NoPackets: downlink.ChannelsOf(5)},
		"DataCRC has no effect":      {DataCRC: true, Raw: true},
		"that was asked for":         {Only: downlink.ChannelsOf(5)},
		"most frames fail":           {FECF: true},
		"pointers disagree":          {SecurityTrailerLen: 3},
		"fail their CRC":             {PacketCRC: true},
	} {
		c.FrameLen = 100
		if got := fmt.Sprint(slices.Collect(read(c, b).Warnings)); !strings.Contains(got, want) {
			t.Errorf("got %s, want %q", got, want)
		}
	}
	if got := fmt.Sprint(slices.Collect(read(downlink.Config{FrameLen: 100}, bytes.Repeat(cadus[0], 9)).Warnings)); !strings.Contains(got, "counts do not follow") {
		t.Errorf("one frame over and over: %s", got)
	}
}

func TestRaw(t *testing.T) {
	for _, n := range []int{40, 5000} {
		c := downlink.Config{FrameLen: n, Marker: true, Randomized: true, Raw: true, DropRepeats: true}
		var b, want, got []byte
		for _, first := range []byte{0x00, 0x55, 0xC0, 0xFF} {
			f := bytes.Repeat([]byte{first}, n)
			b, want = must(c.Coding().Append(must(c.Coding().Append(b, f)), f)), append(want, f...)
		}
		r := downlink.NewReceiver(bytes.NewReader(b), c)
		for f, err := range r.Frames {
			got = append(got, must(f, err).CADU.Frame...)
		}
		if s := r.Stats(); !bytes.Equal(got, want) || s.Good != 8 || s.Bad != 0 || s.Repeats != 4 {
			t.Errorf("%d of %d bytes; %+v", len(got), len(want), s)
		}
	}
}

func TestLongestOfEverything(t *testing.T) {
	c := downlink.Config{FrameLen: frame.MaxIssue5Len, Issue5: true, LongRandomizer: true}
	packer, d := must(frame.NewPacker(c.Frame(), frame.Header{Version: frame.AOS, SCID: 42}, frame.Extras{})), newDice(2)
	var frames []byte
	var sent []string
	for _, n := range []int{60000, 7, frame.DefaultMaxEncapLen, ccsds.MaxLen, 70000} {
		p := must(encap.Append(nil, encap.Header{Protocol: encap.IP, Len: 8}, d.Bytes(max(n-8, 0))))
		if n <= ccsds.MaxLen {
			p = must(ccsds.Append(nil, ccsds.Header{}, d.Bytes(n-ccsds.HeaderLen)))
		}
		frames, sent = must(packer.Append(frames, 0, p)), append(sent, string(p))
	}
	var cadus [][]byte
	for f := range slices.Chunk(must(packer.Flush(frames, 0)), c.FrameLen) {
		cadus = append(cadus, must(c.Coding().Append(nil, f)))
	}
	r := downlink.NewReceiver(nil, c)
	if got, faults := receive(t, r, r.FeedRecord, cadus); !slices.Equal(got[0], sent) || faults > 0 {
		t.Errorf("%d of %d packets; %v", len(got[0]), len(sent), r.Fault())
	}
}

func TestConfigAndReadErrors(t *testing.T) {
	broken := errors.New("broken")
	for _, test := range []struct {
		c    downlink.Config
		in   io.Reader
		want error
	}{
		{downlink.Config{Depth: 1}, strings.NewReader("bytes"), tmtc.ErrConfig},
		{downlink.Config{FrameLen: 20, OtherMarker: "x"}, strings.NewReader("bytes"), tmtc.ErrConfig},
		{downlink.Config{FrameLen: 20, PacketCRC: true, DataCRC: true}, strings.NewReader("bytes"), tmtc.ErrConfig},
		{downlink.Config{FrameLen: 20}, iotest.ErrReader(broken), broken},
	} {
		var got []error
		r := downlink.NewReceiver(test.in, test.c)
		for _, err := range r.Packets {
			got = append(got, err)
		}
		if len(got) != 1 || !errors.Is(got[0], test.want) || r.Stats() != (downlink.Stats{}) {
			t.Errorf("%+v: %v, %+v", test.c, got, r.Stats())
		}
	}
}

func TestAllocations(t *testing.T) {
	for seed := range uint64(12) {
		d := newDice(seed)
		c, version := d.Config()
		cadus, _ := d.Send(c, version, 20)
		cadus = d.Damage(c, cadus, true)
		b, r := slices.Concat(cadus...), downlink.NewReceiver(nil, c)
		testkit.NoAlloc(t, func() {
			r.Reset(nil)
			for _, record := range cadus {
				r.FeedRecord(record)
				for range r.Packets {
				}
			}
			r.ResetBytes(b)
			for range r.Faults {
			}
			r.ResetBytes(b)
			for range r.Frames {
				for range r.FramePackets {
				}
			}
			r.Finish()
			for range r.Warnings {
			}
		})
	}
}
