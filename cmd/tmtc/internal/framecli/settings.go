package framecli

import (
	"encoding/hex"
	"errors"
	"flag"
	"fmt"
	"strings"

	"github.com/tmtc/tmtc/ccsds/coding"
	"github.com/tmtc/tmtc/ccsds/downlink"
	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/text"
)

var errNoLength = errors.New("format frames needs -length, the size of a frame without marker and parity, unless the frames are USLP")

var errTooLong = errors.New("a frame length over 2048 needs USLP frames, and none was found, or -aos-issue 5")

// settings are what the flags of the frames format set.
type settings struct{ downlink.Config }

// An option is a flag, and the field of downlink.Config that it sets.
type option struct {
	name, field string
	declare     func(fs *flag.FlagSet)
	given       string // the flag as it would be typed, or "" if the field is zero
}

// options lists the flags from the outside of the link to the inside.
func (s *settings) options() []option {
	return []option{
		s.variantOption(), s.rateOption(), s.nrzmOption(), s.formatOption(),
		number("length", "FrameLen", &s.FrameLen, "a frame's size in `bytes`, with its FECF and without marker and parity"),
		mark("variable", "Variable", &s.Variable, "USLP frames differ in length, and -length, if given, is the longest"),
		number("truncated", "TruncatedLen", &s.TruncatedLen, "truncated USLP frames have this many `bytes`"),
		number("prefix", "Prefix", &s.Prefix, "pass over this many `bytes` before each frame or marker"),
		number("trailer", "Trailer", &s.Trailer, "pass over this many `bytes` after each frame and its parity"),
		mark("resync", "Resync", &s.Resync, "search for frames without markers by their FECF"),
		mark("asm", "Marker", &s.Marker, "search for the sync marker 1ACFFC1D before each frame"),
		marker(&s.OtherMarker),
		mark("randomized", "Randomized", &s.Randomized, "undo the randomiser"),
		choice("randomizer", "LongRandomizer", "undo this `randomiser`: short (255 bits) or long (131071 bits)",
			[2]string{"short", "long"}, s.LongRandomizer, func(long bool) { s.Randomized, s.LongRandomizer = s.Randomized || !long, long }),
		number("rs", "Depth", &s.Depth, "correct with Reed-Solomon, interleaved to this `depth`: 1 to 5 or 8"),
		choice("rs-basis", "Code.Basis", "the Reed-Solomon code's `basis`: dual (the default) or conventional",
			[2]string{"dual", "conventional"}, s.Code.Basis != coding.DualBasis, s.setBasis),
		number("rs-errors", "Code.Errors", &s.Code.Errors, "the `errors` that a codeword can correct: 16 (the default), or 8 for the (255,239) code"),
		mark("rs-unchecked", "Unchecked", &s.Unchecked, "pass over the Reed-Solomon parity without checking it"),
		mark("fecf", "FECF", &s.FECF, "check the CRC that ends each frame"),
		mark("fecf32", "CRC32", &s.CRC32, "USLP frames end in a CRC of 32 bits"),
		number("secondary", "SecondaryLen", &s.SecondaryLen, "TM secondary headers have this many `bytes`, and no length byte"),
		choice("aos-issue", "Issue5", "the `issue` of the AOS standard: 4 (the default), or 5 for wider fields and longer frames",
			[2]string{"4", "5"}, s.Issue5, func(five bool) { s.Issue5 = five }),
		number("insert", "InsertLen", &s.InsertLen, "AOS or USLP frames have an insert zone of this many `bytes`"),
		mark("ocf", "OCF", &s.OCF, "AOS frames have an operational control field (TM and USLP frames say so themselves)"),
		channels("ocf-vcids", "OCFChannels", &s.OCFChannels, "only these AOS virtual `channels` have an operational control field"),
		mark("fhec", "HeaderCheck", &s.HeaderCheck, "AOS headers end in a frame header error control field, which corrects them"),
		number("security-header", "SecurityHeaderLen", &s.SecurityHeaderLen, "pass over a security header of this many `bytes`"),
		number("security-trailer", "SecurityTrailerLen", &s.SecurityTrailerLen, "pass over a security trailer of this many `bytes`"),
		channels("no-packets", "NoPackets", &s.NoPackets, "these virtual `channels` carry no packets"),
		channels("bpdu", "BitStreams", &s.BitStreams, "these AOS virtual `channels` carry a bit stream behind a B_PDU header"),
		s.spacecraftOption(),
		channels("vcid", "Only", &s.Only, "read only these virtual `channels`"),
		mark("ignore-counts", "IgnoreCounts", &s.IgnoreCounts, "the frame counts do not run, so join packets without them"),
		mark("drop-repeats", "DropRepeats", &s.DropRepeats, "pass over a frame that repeats the last on its channel"),
		mark("crc", "PacketCRC", &s.PacketCRC, "check the CRC that ends each packet"),
		mark("crc-data", "DataCRC", &s.DataCRC, "check a CRC that ends each packet and covers its data field alone"),
		number("max-encapsulation", "MaxEncapLen", &s.MaxEncapLen,
			fmt.Sprintf("join encapsulation packets and private units of up to this many `bytes` (default %d)", frame.DefaultMaxEncapLen)),
	}
}

func (s *settings) setBasis(conventional bool) {
	if s.Code.Basis = coding.DualBasis; conventional {
		s.Code.Basis = coding.ConventionalBasis
	}
}

func (s *settings) flags(fs *flag.FlagSet) {
	for _, o := range s.options() {
		o.declare(fs)
	}
}

// String gives the flags that make s.
func (s settings) String() string { return strings.Join(s.words(), " ") }

// words lists those flags, each with its value.
func (s settings) words() (words []string) {
	for _, o := range s.options() {
		if o.given != "" {
			words = append(words, o.given)
		}
	}
	return words
}

// explain gives w with a flag in the place of its field.
func (s settings) explain(w downlink.Warning) string {
	for _, o := range s.options() {
		if o.field == w.Field {
			w.Field = "-" + o.name
			break
		}
	}
	return w.String()
}

// newOption makes an option that is typed with the given value, if that is set.
func newOption(name, field string, set bool, value string, declare func(*flag.FlagSet)) option {
	o := option{name: name, field: field, declare: declare}
	if set {
		o.given = strings.TrimSpace("-" + name + " " + value)
	}
	return o
}

func number(name, field string, n *int, usage string) option {
	return newOption(name, field, *n != 0, fmt.Sprint(*n), func(fs *flag.FlagSet) { fs.IntVar(n, name, 0, usage) })
}

func mark(name, field string, b *bool, usage string) option {
	return newOption(name, field, *b, "", func(fs *flag.FlagSet) { fs.BoolVar(b, name, false, usage) })
}

// choice makes an option that takes one of two words, of which the first is the default.
func choice(name, field, usage string, words [2]string, second bool, set func(second bool)) option {
	return newOption(name, field, second, words[1], func(fs *flag.FlagSet) {
		fs.Func(name, usage, func(word string) error {
			i, err := args.ParseChoice(word, words[:])
			set(i == 1)
			return err
		})
	})
}

func marker(pattern *string) option {
	return newOption("marker", "OtherMarker", *pattern != "", fmt.Sprintf("%x", *pattern), func(fs *flag.FlagSet) {
		fs.Func("marker", "search for this sync marker, 2 to 32 bytes in `hex`, before each frame", func(word string) error {
			b, err := hex.DecodeString(strings.TrimPrefix(strings.ToLower(strings.ReplaceAll(word, " ", "")), "0x"))
			if *pattern = string(b); err != nil || len(b) == 0 {
				return errors.New("is not whole bytes in hex")
			}
			return nil
		})
	})
}

// channels makes an option that takes a list with commas, or is given again and again.
func channels(name, field string, set *downlink.Channels, usage string) option {
	return newOption(name, field, *set != 0, ListChannels(uint64(*set)), func(fs *flag.FlagSet) {
		ChannelsFlag(fs, name, usage, (*uint64)(set))
	})
}

// ListChannels writes a set of virtual channels as [ChannelsFlag] reads it.
func ListChannels(set uint64) string {
	var words []string
	for v := range frame.IdleVCID + 1 {
		if downlink.Channels(set).Has(v) {
			words = append(words, fmt.Sprint(v))
		}
	}
	return strings.Join(words, ",")
}

// ChannelsFlag declares a flag that sets bit v of set for each virtual channel v in its list.
func ChannelsFlag(fs *flag.FlagSet, name, usage string, set *uint64) {
	fs.Func(name, usage+", separated by commas", func(list string) error {
		for word := range strings.SplitSeq(list, ",") {
			v, err := args.ParseUint(strings.TrimSpace(word), 6)
			if err != nil {
				return fmt.Errorf("virtual channel %s %w", text.Quote(word), err)
			}
			*set |= 1 << v
		}
		return nil
	})
}
