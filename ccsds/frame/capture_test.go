package frame_test

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"testing"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/coding"
	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/internal/testkit"
)

var recordings = []struct {
	name   string
	link   coding.Config
	config frame.Config
}{
	{"snpp_65.cadu", coding.Config{FrameLen: 892, Marker: true, Randomized: true, Depth: 4}, frame.Config{Len: 892}},
	{"stereo_a_tm1115.raw", coding.Config{FrameLen: 1115}, frame.Config{Len: 1115, FECF: true}},
	{"mars2020_aos1115.u8", coding.Config{FrameLen: 1115}, frame.Config{Len: 1115, FECF: true}},
	{"euclid_tm1113.u8", coding.Config{FrameLen: 1113}, frame.Config{Len: 1113}},
	{"europa_clipper_aos1113.u8", coding.Config{FrameLen: 1113}, frame.Config{Len: 1113}},
	{"emm_aos223_iz13.u8", coding.Config{FrameLen: 223}, frame.Config{Len: 223, FECF: true, InsertLen: 13}},
}

func TestRecordings(t *testing.T) {
	var expected map[string]struct {
		Stats struct {
			Frames, Packets int64
			Bad             int64 `json:"frames_bad"`
			VCIDs           map[frame.VCID]int
		}
		Hash string `json:"extract_sha256"`
	}
	if err := json.Unmarshal(testkit.Capture(t, "expected.json"), &expected); err != nil {
		t.Fatal(err)
	}
	for _, r := range recordings {
		t.Run(r.name, func(t *testing.T) {
			data := testkit.Capture(t, "frames/"+r.name)
			s, x := coding.NewScanner(bytes.NewReader(data), r.link), frame.NewExtractor(r.config)
			hash, vcids := sha256.New(), map[frame.VCID]int{}
			for u, err := range s.All {
				if err != nil {
					t.Fatal(s.Fault())
				}
				f, err := x.Add(u.Frame)
				if err != nil {
					continue
				}
				vcids[f.Header().VCID]++
				for p, err := range x.Packets {
					if err != nil {
						t.Errorf("offset %d: %v", s.Offset(), err)
					}
					hash.Write(p.Bytes())
				}
				again := must(r.link.Append(nil, must(r.config.Append(nil, f.Header(), f.Extras(), f.Data()))))
				if !bytes.HasPrefix(data[s.Offset():], again) {
					t.Fatalf("offset %d: encodes differently", s.Offset())
				}
			}
			got, want := x.Stats(), expected["frames/"+r.name]
			if got.Good+got.Bad != want.Stats.Frames || got.Bad != want.Stats.Bad || got.Packets != want.Stats.Packets ||
				!maps.Equal(vcids, want.Stats.VCIDs) || fmt.Sprintf("%x", hash.Sum(nil)) != want.Hash {
				t.Errorf("got %+v, %v, %x; want %+v", got, vcids, hash.Sum(nil), want)
			}
			if link, c, ok := frame.Guess(data); !ok || link != r.link || c != r.config {
				t.Errorf("Guess = %+v, %+v, %t", link, c, ok)
			}
		})
	}
}

func TestRecordedTCFrames(t *testing.T) {
	b, c := testkit.Capture(t, "frames/synthetic_tc.frames"), frame.TCConfig{SegmentHeader: true}
	var frames, packets int
	for ; len(b) > 0; frames++ {
		f, n, err := c.Parse(b)
		h := f.Header()
		if err != nil || n != 724 || h.SCID != 123 || h.VCID != 0 || int(h.MAP) != frames || h.Segment != ccsds.Whole {
			t.Fatalf("frame %d: %+v, %d, %v", frames, h, n, err)
		}
		if !bytes.Equal(must(c.Append(nil, h, f.Data())), b[:n]) {
			t.Errorf("frame %d encodes differently", frames)
		}
		for _, err := range ccsds.NewScanner(bytes.NewReader(f.Data()), ccsds.Config{}).All {
			if err == nil {
				packets++
			}
		}
		b = b[n:]
	}
	if frames != 10 || packets != 30 {
		t.Errorf("%d frames, %d packets", frames, packets)
	}
}

func TestRecordedCLTUs(t *testing.T) {
	b := testkit.Capture(t, "frames/synthetic_3.cltu")
	link, c := coding.CLTUConfig{Randomized: true}, frame.TCConfig{FECF: true}
	for _, want := range []struct {
		kind        frame.TCType
		cltu, frame int
	}{{frame.BC, 26, 8}, {frame.AD, 66, 46}, {frame.BD, 66, 46}} {
		u, n, err := link.Decode(nil, b)
		if err != nil || n != want.cltu {
			t.Fatalf("%v: CLTU of %d bytes, %v", want.kind, n, err)
		}
		f, m, err := c.Parse(u.Data)
		if h := f.Header(); err != nil || m != want.frame || h.Type != want.kind || h.SCID != 123 {
			t.Fatalf("%v: %+v, %d, %v", want.kind, h, m, err)
		}
		if !bytes.Equal(must(link.Append(nil, must(c.Append(nil, f.Header(), f.Data())))), b[:n]) {
			t.Errorf("%v encodes differently", want.kind)
		}
		b = b[n:]
	}
	if len(b) != 0 {
		t.Errorf("%d bytes left", len(b))
	}
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}
