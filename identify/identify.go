// Package identify says what a recording is, and which settings read it.
//
// [Find] tries every format of this module on the start of a recording, with the
// real readers. It proposes settings only if they explain the data better than
// chance and than any others, because wrong settings can make packets of noise.
// It is for a first look at a file, and for explaining why one fails; it does not
// replace the mission's documents. Unlike the readers, it allocates.
//
// Take off any wrapper, such as gzip or a network capture, first.
package identify

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/downlink"
	"github.com/tmtc/tmtc/ccsds/uplink"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/internal/evidence"
	"github.com/tmtc/tmtc/lyrawire"
)

// MaxSample is the most of a recording that [Find] reads.
const MaxSample = 4 << 20

// glanceLen is enough to see that a format of short records does not fit.
const glanceLen = 16 << 10

// A Sample is the start of a recording.
type Sample struct {
	Data []byte
	Cut  bool // the recording goes on after it

	// Records, if not empty, stands in the place of Data for a recording made of
	// pieces whose bounds are known, such as datagrams.
	Records [][]byte
}

// A Format is a kind of recording.
type Format uint8

// The formats, each with the fields of a [Result] that apply to it.
const (
	Unknown          Format = iota
	Packets                 // space packets: Packets
	PUS                     // PUS packets: Packets
	Frames                  // TM, AOS or USLP frames, as bytes or symbols: Downlink
	TC                      // telecommand frames: Uplink
	CLTU                    // telecommand frames in CLTUs: Uplink
	CFDP                    // the PDUs of file delivery: PDUOffset, and then Packets
	Chapter10               // an IRIG 106 recording; its records may have UDP transfer headers
	LAMP                    // LAMP's serial link, or its housekeeping in FITS: Unframed
	LAMPScience             // LAMP's science frames, bare, in a recorder file or in FITS
	LAT                     // the LAT's packets: Packets
	HIFI                    // HIFI's packets: Packets, or EEPROM
	LYRA                    // LYRA's science blocks: Checksum
	LYRAHousekeeping        // LYRA's housekeeping and status sets: Checksum
)

var formatNames = [...]string{
	"unknown", "packets", "pus", "frames", "tc", "cltu", "cfdp", "ch10", "lamp", "lamp-science", "lat", "hifi", "lyra", "lyra-hk",
}

// String returns the name that the command has for the format.
func (f Format) String() string { return enum.Name(formatNames[:], "format", f) }

// A Confidence says how far a [Result] can be trusted.
type Confidence uint8

// The degrees of confidence.
const (
	None   Confidence = iota // nothing is proposed
	Likely                   // the sample is small, or a setting is a guess
	Sure                     // there is plenty of evidence, and no guess
)

// String returns "none", "likely" or "sure".
func (c Confidence) String() string {
	return enum.Name([]string{"none", "likely", "sure"}, "confidence", c)
}

// A Result is a format and its settings, with the evidence for them. It may gain fields.
type Result struct {
	Format Format

	Skip   int  // bytes to pass over first: a file header, or the rest of a cut packet or frame
	Concat bool // the records are one stream, cut anywhere

	Packets   ccsds.Config
	Downlink  downlink.Config
	Uplink    uplink.Config
	Checksum  lyrawire.Checksum
	Unframed  bool // LAMP's packets stand bare, without their frames
	PDUOffset int  // if not 0, the PDUs are in packets, and start at this byte of each
	EEPROM    bool // the sample is an image of HIFI's EEPROM

	// Bits weighs the evidence: noise would give as much about once in 2^Bits tries.
	Bits    int
	Faults  int      // that the reader finds in the sample with these settings
	Reasons []string // what was found, for people
	Guesses []string // settings that the data allows and does not prove
}

// Confidence says how far r can be trusted.
func (r Result) Confidence() Confidence {
	switch {
	case r.Format == Unknown:
		return None
	case r.Bits < evidence.Plenty || len(r.Guesses) > 0:
		return Likely
	}
	return Sure
}

func (r *Result) because(bits int, format string, a ...any) {
	r.Bits += bits
	r.Reasons = append(r.Reasons, fmt.Sprintf(format, a...))
}

// A finder returns its reading of a sample, whose Data is always set.
type finder func(Sample) Result

// rounds are the finders in order. A later round is tried only if the earlier find
// nothing: each has more freedom, and would find packets inside any of their carriers.
var rounds = [...][]finder{
	{findFITS, findRecorderFile, findEEPROM},
	{findChapter10, findLAMP, findPlainPackets, findBlocks, findSets, findUplink, findPDUs},
	{findFrames},
	{findLoosePackets, findScienceFrames},
}

// Find says what the sample is. If it cannot, the Format is [Unknown] and the
// Reasons say why; Downlink then gives the code, if the sample is coded symbols.
func Find(s Sample) Result {
	if s = s.bounded(); len(s.Data) == 0 {
		return Result{Reasons: []string{"there is no data"}}
	}
	var clue Result
	for _, round := range rounds {
		var found []Result
		for _, find := range round {
			if r := find(s); r.Format != Unknown && r.Bits >= evidence.Enough {
				found = append(found, r)
			} else if r.Downlink.TakesSymbols() {
				clue = r
			}
		}
		slices.SortStableFunc(found, func(a, b Result) int { return cmp.Compare(b.Bits, a.Bits) })
		switch {
		case len(found) > 1 && found[0].Bits < 2*found[1].Bits:
			return Result{Reasons: []string{fmt.Sprintf("it reads about as well as %v and as %v", found[0].Format, found[1].Format)}}
		case len(found) > 0:
			if r := &found[0]; r.Skip > 0 {
				r.because(0, "the first %d bytes are a header, or part of something that was cut", r.Skip)
			}
			return found[0]
		}
	}
	if clue.Reasons == nil {
		clue.because(0, "no format explains it better than chance")
	}
	return clue
}

// bounded cuts s down to MaxSample, and joins any records into Data.
func (s Sample) bounded() Sample {
	if len(s.Records) == 0 {
		s.Data, s.Cut = s.Data[:min(len(s.Data), MaxSample)], s.Cut || len(s.Data) > MaxSample
		return s
	}
	size := 0
	for i, r := range s.Records {
		if size += len(r); size > MaxSample {
			s.Records, s.Cut = s.Records[:i], true
			break
		}
	}
	s.Data = bytes.Join(s.Records, nil)
	return s
}

// pieces returns what a reader takes one at a time: the records, or all the data.
func (s Sample) pieces() [][]byte {
	if len(s.Records) > 0 {
		return s.Records
	}
	return [][]byte{s.Data}
}
