package frame_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/coding"
	"github.com/tmtc/tmtc/ccsds/frame"
)

func TestGuess(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, test := range []struct {
		version frame.Version
		link    coding.Config
		c       frame.Config
	}{
		{frame.TM, coding.Config{}, frame.Config{Len: 256}},
		{frame.TM, coding.Config{Randomized: true}, frame.Config{Len: 100, FECF: true}},
		{frame.TM, coding.Config{Marker: true, Depth: 5}, frame.Config{Len: 1115, FECF: true}},
		{frame.AOS, coding.Config{Randomized: true, Depth: 1}, frame.Config{Len: 223, OCF: true}},
		{frame.AOS, coding.Config{Marker: true, Randomized: true}, frame.Config{Len: 300, FECF: true, OCF: true, HeaderCheck: true, InsertLen: 5}},
	} {
		test.link.FrameLen = test.c.Len
		x := frame.Extras{Insert: make([]byte, test.c.InsertLen)}
		if test.c.OCF {
			x.OCF = make([]byte, frame.OCFLen)
		}
		p := must(frame.NewPacker(test.c, frame.Header{Version: test.version, SCID: 5}, x))
		var frames, stream []byte
		for i := 0; len(frames) < 20*test.c.Len; i++ {
			frames = must(p.Append(frames, frame.VCID(i%2), packet(ccsds.APID(i), 7+r.IntN(200))))
		}
		for b := range slices.Chunk(frames, test.c.Len) {
			stream = must(test.link.Append(stream, b))
		}
		if link, c, ok := frame.Guess(stream); !ok || link != test.link || c != test.c {
			t.Errorf("Guess = %+v, %+v, %t; want %+v", link, c, ok, test)
		}
	}

	noise := make([]byte, 20000)
	rand.NewChaCha8([32]byte{}).Read(noise)
	for _, b := range [][]byte{nil, make([]byte, 20000), noise} {
		if link, _, ok := frame.Guess(b); ok {
			t.Errorf("Guess finds %+v in %.8X", link, b)
		}
	}
}
