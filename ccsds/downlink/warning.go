package downlink

import (
	"github.com/tmtc/tmtc/ccsds/coding"
	"github.com/tmtc/tmtc/ccsds/conv"
	"github.com/tmtc/tmtc/ccsds/frame"
)

// A Warning is a reason to doubt a [Config], though no byte is at fault.
type Warning struct {
	// Field names the field of Config that has had no effect. If it is empty,
	// the result as a whole is implausible.
	Field  string
	Reason string
}

// String gives the warning as a sentence.
func (w Warning) String() string {
	if w.Field == "" {
		return "the result is implausible, and a setting may be wrong: " + w.Reason
	}
	return w.Field + " has no effect: " + w.Reason
}

// seen is what the good frames have shown of the link.
type seen struct {
	tm, aos   Channels
	uslp      uslpSeen
	wanted    bool  // a frame has been of the spacecraft and channels asked for
	secondary bool  // a TM frame has had a secondary header
	followed  int64 // frames whose count was followed
	carriers  int64 // those of them that should hold packets
}

func (s *seen) add(c *Config, r *frame.Receipt, b []byte) {
	const secondaryFlag = 0x80
	switch r.Version {
	case frame.TM:
		s.tm |= 1 << r.VCID
		s.secondary = s.secondary || b[4]&secondaryFlag != 0
	case frame.AOS:
		s.aos |= 1 << r.VCID
	default:
		s.uslp.add(c, r, b)
	}
	s.wanted = s.wanted || !r.Unwanted
	if !r.Repeat && !r.Unwanted && r.VCID != frame.IdleVCID {
		s.followed++
	}
	if r.Searched {
		s.carriers++
	}
}

// A check is a warning and whether it is due.
type check struct {
	due           bool
	field, reason string
}

// Warnings yields each setting that has had no effect on the input so far, and
// each sign that the result is not what was sent.
func (r *Receiver) Warnings(yield func(Warning) bool) {
	unused, absent, uslp, doubts := r.config.unused(), r.absent(), r.uslpChecks(), r.doubts()
	for _, checks := range [...][]check{unused[:], absent[:], uslp[:], doubts[:]} {
		for _, c := range checks {
			if c.due && !yield(Warning{c.field, c.reason}) {
				return
			}
		}
	}
}

// unused checks for settings that the others leave nothing to do.
func (c *Config) unused() [12]check {
	const (
		noParity  = "there is no Reed-Solomon depth"
		unchecked = "the parity is not checked"
		raw       = "raw frames are not searched for packets"
	)
	conventional := c.Code.Basis != coding.DualBasis
	return [...]check{
		{c.Depth == 0 && conventional, "Code.Basis", noParity},
		{c.Depth == 0 && c.Code.Errors != 0, "Code.Errors", noParity},
		{c.Depth == 0 && c.Unchecked, "Unchecked", noParity},
		{c.Depth > 0 && c.Unchecked && conventional, "Code.Basis", unchecked},
		{c.Resync && c.Marked(), "Resync", "the sync marker is always searched for"},
		{c.Resync && !c.Marked() && !c.VariesInLength() && !c.Coding().CRC, "Resync", "without a FECF of 16 bits nothing shows where a frame starts"},
		{c.OCF && c.OCFChannels != 0, "OCFChannels", "all channels are set to have an OCF"},
		{c.NoPackets&c.BitStreams != 0, "NoPackets", "a channel in it is set to carry a bit stream"},
		{c.Raw && c.PacketCRC, "PacketCRC", raw},
		{c.Raw && c.DataCRC, "DataCRC", raw},
		{c.Raw && c.MaxEncapLen != 0, "MaxEncapLen", raw},
		{c.Raw && c.IgnoreCounts, "IgnoreCounts", raw},
	}
}

// absent checks for settings of frames or channels that the link does not have.
func (r *Receiver) absent() [14]check {
	const (
		onlyTM = "it is for AOS frames, and these are TM"
		none   = "no frame is on such a channel"
	)
	c, s := &r.config, &r.seen
	all := s.tm | s.aos | s.uslp.channels
	tm := s.tm != 0 && s.aos|s.uslp.channels == 0
	misses := func(set, seen Channels) bool { return set != 0 && seen != 0 && set&seen == 0 }
	return [...]check{
		{tm && c.Issue5, "Issue5", onlyTM},
		{tm && c.HeaderCheck, "HeaderCheck", onlyTM},
		{tm && c.InsertLen > 0, "InsertLen", onlyTM},
		{tm && c.OCF, "OCF", onlyTM},
		{tm && c.OCFChannels != 0, "OCFChannels", onlyTM},
		{tm && c.BitStreams != 0, "BitStreams", onlyTM},
		{all != 0 && c.SecondaryLen > 0 && !s.secondary, "SecondaryLen", "no frame is a TM frame with the secondary header flag set"},
		{misses(c.OCFChannels, s.aos), "OCFChannels", none},
		{misses(c.BitStreams, s.aos), "BitStreams", none},
		{misses(c.NoPackets, all), "NoPackets", none},
		{misses(c.Only, all), "", "no frame is on a channel that was asked for"},
		{c.OnlySCID && all != 0 && !s.wanted && !misses(c.Only, all), "", "no frame is of the spacecraft that was asked for"},
		{c.Only != 0 && all == 0 && r.unreadable > 0, "", "channels were asked for, and no frame is TM, AOS or USLP"},
		{!c.Raw && (c.PacketCRC || c.DataCRC) && all != 0 && s.carriers == 0, c.crcField(), "no frame holds packets"},
	}
}

func (c *Config) crcField() string {
	if c.DataCRC {
		return "DataCRC"
	}
	return "PacketCRC"
}

// doubts checks for damage on a scale that noise seldom explains.
func (r *Receiver) doubts() [9]check {
	// Fewer events than this may be chance, whatever their share.
	const few, fewSymbols = 4, 4000
	over := func(part, whole, share int64) bool { return part >= few && part*share > whole }
	s, seen, parsed := r.Stats(), &r.seen, !r.config.Raw
	found := s.Packets + s.EncapPackets
	return [...]check{
		{r.config.Conv.Variant != conv.Uncoded && s.Symbols.Symbols > fewSymbols && s.Symbols.Compared == 0 && (s.Good == 0 || !r.config.Marked()),
			"", "the symbols do not fit the convolutional code"},
		{s.Symbols.Realignments > 0 && !r.config.Marked(), "", "the alignment of the symbols changes, and no marker shows where frames start"},
		{over(s.Bad, s.Good+s.Bad, 2), "", "most frames fail their checks"},
		{parsed && over(s.Gaps, seen.followed, 2), "", "most frame counts do not follow the one before, as when frames repeat or the count is stuck"},
		{parsed && over(s.BadPointers, seen.carriers, 8), "", "many first header pointers disagree with the packets"},
		{parsed && seen.carriers >= few && found+s.IdlePackets == 0, "", "the frames hold no whole packet"},
		{parsed && found > 0 && over(s.Partial, found+s.Partial, 2), "", "most packets that start never end"},
		{parsed && s.OddVersions < s.Packets && over(s.OddVersions, s.Packets, 16), "", "the packets differ in their version"},
		{over(s.BadCRCs, s.Packets, 2), "", "most packets fail their CRC"},
	}
}
