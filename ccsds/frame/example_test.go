package frame_test

import (
	"bytes"
	"errors"
	"fmt"
	"log"
	"slices"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/coding"
	"github.com/tmtc/tmtc/ccsds/frame"
)

// Packets go down a coded link, and come out again.
func Example() {
	config := frame.Config{Len: 32, FECF: true}
	link := coding.Config{FrameLen: config.Len, Marker: true, Randomized: true, Depth: 1}

	packer, err := frame.NewPacker(config, frame.Header{Version: frame.TM, SCID: 42}, frame.Extras{})
	if err != nil {
		log.Fatal(err)
	}
	var frames, received []byte
	for _, text := range []string{"short", "long enough to span two frames"} {
		packet, _ := ccsds.Append(nil, ccsds.Header{APID: 100}, []byte(text))
		frames, _ = packer.Append(frames, 1, packet)
	}
	frames, _ = packer.Flush(frames, 1)
	for f := range slices.Chunk(frames, config.Len) {
		received, _ = link.Append(received, f)
	}

	s, x := coding.NewScanner(bytes.NewReader(received), link), frame.NewExtractor(config)
	for cadu, err := range s.All {
		if err != nil {
			if errors.Is(err, tmtc.ErrChecksum) || errors.Is(err, tmtc.ErrLength) {
				x.AddBad()
			}
			log.Print(s.Fault())
			continue
		}
		f, err := x.Add(cadu.Frame)
		if err != nil {
			log.Print(err)
			continue
		}
		for p, err := range x.Packets {
			if err != nil {
				log.Print(err)
				continue
			}
			fmt.Printf("%v frame %d: %s\n", f.Header().Version, f.Header().Count, p.Data())
		}
	}
	x.End()
	fmt.Println(x.Stats().Good, "good frames")
	// Output:
	// TM frame 0: short
	// TM frame 1: long enough to span two frames
	// 3 good frames
}

func ExampleFrame_CLCW() {
	b := []byte{0x02, 0xA1, 0, 0, 0x1F, 0xFE, 0x55, 0x55, 0x01, 0x04, 0x08, 0x07}
	f, _, err := frame.Config{Len: len(b)}.Parse(b)
	if err != nil {
		log.Fatal(err)
	}
	if w, ok := f.CLCW(); ok && w.Retransmit {
		fmt.Println("send again from frame", w.Report, "on channel", w.VCID)
	}
	// Output: send again from frame 7 on channel 1
}

func ExampleTCConfig() {
	c := frame.TCConfig{FECF: true}
	data, _ := frame.Control{Op: frame.SetVR, VR: 0}.AppendBinary(nil)
	b, err := c.Append(nil, frame.TCHeader{Type: frame.BC, SCID: 27}, data)
	fmt.Printf("% X, %v\n", b, err)

	var control frame.Control
	if f, _, err := c.Parse(b); err == nil && control.UnmarshalBinary(f.Data()) == nil {
		fmt.Println(f.Header().Type, control.Op, control.VR)
	}
	// Output:
	// 30 1B 00 09 00 82 00 00 F6 F0, <nil>
	// BC set-vr 0
}
