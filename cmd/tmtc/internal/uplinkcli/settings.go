// Package uplinkcli is the command's part for TC frames and CLTUs.
package uplinkcli

import (
	"errors"
	"flag"
	"slices"

	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/ccsds/uplink"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/framecli"
	"github.com/tmtc/tmtc/internal/args"
)

// The flags that only one direction has a use for. Both take all, so that one list serves a link.
var (
	forPacking = []string{"sequence", "max-length", "aggregate", "acquisition", "idle"}
	forReading = []string{"correct", "drop-repeats", "ignore-counts", "no-packets"}
)

// settings are what the flags of the formats tc and cltu set.
type settings struct {
	uplink.Config
	flags *flag.FlagSet
}

func newSettings(cltu bool, fs *flag.FlagSet) *settings {
	s := &settings{uplink.Config{CLTU: cltu}, fs}
	cli.UintFlag(fs, "scid", 10, "the spacecraft's `number`; pack's default is 0, and otherwise all are read", func(v uint64) { s.SCID, s.OnlySCID = frame.SCID(v), true })
	cli.UintFlag(fs, "vcid", 6, "the virtual `channel`; pack's default is 0, and otherwise all are read", func(v uint64) { s.VCID, s.OnlyVCID = frame.VCID(v), true })
	cli.UintFlag(fs, "map", 6, "the `MAP` in the segment header; pack's default is 0, and otherwise all are read", func(v uint64) { s.MAP, s.OnlyMAP = uint8(v), true })
	fs.BoolVar(&s.SegmentHeader, "segment-header", false, "frames have a segment header, so long packets can be segmented")
	fs.BoolVar(&s.FECF, "fecf", false, "frames end in a CRC")
	fs.BoolVar(&s.Randomized, "randomized", false, "frames are randomised by the telecommand sequence")
	fs.BoolVar(&s.Bypass, "bypass", false, "pack writes BD frames; reading takes both kinds, and with this does not warn of joining BD segments")
	fs.BoolVar(&s.PacketCRC, "crc", false, "check the CRC that ends each packet")

	cli.UintFlag(fs, "sequence", 8, "pack: the `number` of the first AD frame", func(v uint64) { s.Sequence = uint8(v) })
	fs.IntVar(&s.MaxFrameLen, "max-length", frame.TCMaxLen, "pack: the longest frame, in `bytes`")
	fs.BoolVar(&s.Aggregate, "aggregate", false, "pack: let packets share a frame where they fit")
	fs.BoolVar(&s.DropRepeats, "drop-repeats", false, "reading: pass over AD frames that are sent again")
	fs.BoolVar(&s.IgnoreCounts, "ignore-counts", false, "reading: the numbers of AD frames do not run, so join segments without them")
	framecli.ChannelsFlag(fs, "no-packets", "reading: these virtual `channels` carry private or encrypted data", &s.NoPackets)
	if !cltu {
		return s
	}
	fs.IntVar(&s.AcquisitionLen, "acquisition", 0, "pack: so many `bytes` of 55 before the first CLTU")
	fs.IntVar(&s.IdleLen, "idle", 0, "pack: so many `bytes` of 55 after each CLTU")
	fs.BoolVar(&s.Correct, "correct", false, "reading: repair one wrong bit in a codeblock")
	fs.Func("tail", "the tail, 8 bytes in `hex` (default c5c5c5c5c5c5c579)", func(word string) error {
		b, err := args.ParseBytes(word)
		if copy(s.Tail[:], b); err == nil && (len(b) != len(s.Tail) || s.Tail == [8]byte{}) {
			return errors.New("is not 8 bytes, or is all zeros")
		}
		return err
	})
	return s
}

// check refuses flags that cannot be, and warns of those that are unused.
func (s *settings) check(e *cli.Env, unused []string, task string) error {
	switch {
	case s.OnlyMAP && !s.SegmentHeader:
		return errors.New("-map needs -segment-header")
	case s.MaxFrameLen == 0:
		return errors.New("-max-length leaves no room for a frame")
	}
	s.flags.Visit(func(f *flag.Flag) {
		if slices.Contains(unused, f.Name) {
			e.Note("-%s has no effect in %s", f.Name, task)
		}
	})
	return s.Check()
}

// Spelled implements [cli.Speller].
func (s *settings) Spelled() []string { return layoutFlags(s.Config) }

// layoutFlags gives the flags that read frames laid out as c says.
func layoutFlags(c uplink.Config) (flags []string) {
	for i, set := range []bool{c.SegmentHeader, c.FECF, c.Randomized} {
		if set {
			flags = append(flags, [...]string{"-segment-header", "-fecf", "-randomized"}[i])
		}
	}
	if c.NoPackets != 0 {
		flags = append(flags, "-no-packets "+framecli.ListChannels(c.NoPackets))
	}
	return flags
}

func formatName(cltu bool) string {
	if cltu {
		return "cltu"
	}
	return "tc"
}

func about(cltu bool) string {
	if cltu {
		return "CCSDS TC frames in CLTUs"
	}
	return "CCSDS TC frames, back to back"
}
