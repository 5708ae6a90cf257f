package identify

import (
	"bytes"
	"encoding/binary"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/hifitc/eeprom"
	"github.com/tmtc/tmtc/internal/evidence"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm/archive"
	"github.com/tmtc/tmtc/lamptm/science"
)

// This file finds the instruments' own kinds of file.

// findFITS prefers a file's science frames to its housekeeping.
func findFITS(s Sample) (r Result) {
	if !bytes.HasPrefix(s.Data, []byte(archive.Magic)) {
		return r
	}
	frames := count(archive.NewFrameScanner(bytes.NewReader(s.Data)).All, s.Cut, func(science.Record) int { return 0 })
	packets := count(archive.NewPacketScanner(bytes.NewReader(s.Data)).All, s.Cut, func(ccsds.Packet) int { return 0 })
	switch {
	case frames.good > 0:
		r = Result{Format: LAMPScience, Faults: frames.faults}
	case packets.good > 0:
		r = Result{Format: LAMP, Faults: packets.faults}
	default:
		return r
	}
	r.because(evidence.Plenty, "it is a FITS file of LAMP's archive, with %s and %s",
		evidence.Count(frames.good, "science frame"), evidence.Count(packets.good, "housekeeping packet"))
	return r
}

// scienceFrames returns the frames of a sample, and how many carry on the block count.
func scienceFrames(s Sample, layout science.Layout) (frames []science.Frame, runs int, t tally) {
	const blocks = 1 << 12
	scanner := science.NewScanner(nil, science.Config{Layout: layout})
	scanner.ResetBytes(s.Data)
	t = count(scanner.All, s.Cut, func(r science.Record) int {
		if f, n := r.Frame, len(frames); f.Bytes() != nil {
			if n > 0 && f.Header().Block == (frames[n-1].Header().Block+1)%blocks {
				runs++
			}
			frames = append(frames, f)
		}
		return 0
	})
	return frames, runs, t
}

func findRecorderFile(s Sample) (r Result) {
	if len(s.Data) < science.FileHeaderLen+science.RecordLen || binary.BigEndian.Uint64(s.Data) != uint64(science.FileScience)<<32 {
		return r
	}
	frames, runs, t := scienceFrames(s, science.LayoutFile)
	if 2*runs >= len(frames)-1 && (runs > 0 || t.faults == 0) {
		r = Result{Format: LAMPScience, Faults: t.faults}
		r.because(evidence.Enough+16*runs, "it has the header of a science file, and %s", evidence.Count(len(frames), "frame"))
	}
	return r
}

// findScienceFrames has only a block count to go by, and what the frames hold.
func findScienceFrames(s Sample) (r Result) {
	frames, runs, t := scienceFrames(s, science.LayoutBare)
	if runs == 0 || 2*runs < len(frames) {
		return r
	}
	bits := 12 * runs
	for _, f := range frames {
		// In a picture or a ramp, the words beside the first are much like it.
		b := f.Bytes()
		if d := int16(binary.BigEndian.Uint16(b) - binary.BigEndian.Uint16(b[2:])); d > -4 && d < 4 && f.Header().Block > 4 && f.Pattern() == lampcmd.ModeDetector {
			bits -= 12
		}
	}
	if t.faults == 0 && !s.Cut {
		bits += 16 // the size is just right
	}
	r = Result{Format: LAMPScience, Faults: t.faults, Guesses: []string{"bare science frames have no sync word or check"}}
	r.because(bits, "the block count runs on in %d of %s", runs, evidence.Count(len(frames), "frame"))
	return r
}

func findEEPROM(s Sample) (r Result) {
	if len(s.Data)%eeprom.PageLen != 0 {
		return r
	}
	for _, part := range [...]eeprom.Partition{eeprom.Primary, eeprom.Secondary} {
		if _, err := (eeprom.Config{}).Verify(s.Data, part); err == nil {
			r = Result{Format: HIFI, EEPROM: true}
			r.because(evidence.Plenty, "it is an EEPROM image whose %v program passes its CRCs", part)
			break
		}
	}
	return r
}
