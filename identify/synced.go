package identify

import (
	"bytes"
	"errors"
	"iter"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/evidence"
	"github.com/tmtc/tmtc/itf"
	"github.com/tmtc/tmtc/lyrawire"
	"github.com/tmtc/tmtc/mil1553/ch10"
)

// This file finds the formats whose scanners find their own place and check each record.

// A tally is what a scanner has made of a sample.
type tally struct {
	good, faults int
	covered      int // bytes in good records
}

// count runs a scanner. size gives the size of each good record.
func count[T any](all iter.Seq2[T, error], cut bool, size func(T) int) (t tally) {
	var last error
	for v, err := range all {
		if last = err; err != nil {
			t.faults++
		} else {
			t.good++
			t.covered += size(v)
		}
	}
	if cut && errors.Is(last, tmtc.ErrShort) {
		t.faults--
	}
	return t
}

func findChapter10(s Sample) Result {
	r := chapter10In(s.Data, s.Cut)
	var transfer ch10.Transfer
	var stream []byte
	for _, datagram := range s.Records {
		b, _ := transfer.Unwrap(datagram) // what is lost shows as faults
		stream = append(stream, b...)
	}
	if unwrapped := chapter10In(stream, s.Cut); unwrapped.Bits >= r.Bits {
		return unwrapped
	}
	return r
}

func chapter10In(b []byte, cut bool) (r Result) {
	const bitsEach = 32 // the sync word and the header's checksum
	scanner := ch10.NewScanner(nil, ch10.Config{})
	scanner.ResetBytes(b)
	t := count(scanner.All, cut, func(p ch10.Packet) int { return len(p.Bytes()) })
	// A first packet that is whole vouches for the long one that may follow.
	if t.good > 0 && (2*t.covered >= len(b) || t.faults <= 1 && bytes.HasPrefix(b, []byte{0x25, 0xEB})) {
		r = Result{Format: Chapter10, Faults: t.faults}
		r.because(bitsEach*t.good+8, "the sync word and checksums hold in %s", evidence.Count(t.good, "packet"))
	}
	return r
}

func findLAMP(s Sample) (r Result) {
	const bitsEach = 36 // the sync word, the type and the checksum
	scanner := itf.NewScanner(nil)
	scanner.ResetBytes(s.Data)
	t := count(scanner.All, s.Cut, func(f itf.Frame) int { return len(f.Bytes()) })
	if 2*t.covered >= len(s.Data) {
		r = Result{Format: LAMP, Faults: t.faults}
		r.because(bitsEach*t.good, "the sync word and checksum hold in %s", evidence.Count(t.good, "frame"))
	}
	return r
}

func findBlocks(s Sample) (r Result) {
	k, ok := lyrawire.DetectBlockChecksum(s.Data[:min(len(s.Data), glanceLen)])
	if !ok {
		return r
	}
	scanner := lyrawire.NewScanner(nil, lyrawire.Config{Checksum: k})
	scanner.ResetBytes(s.Data)
	runs := -1
	t := count(scanner.All, s.Cut, func(v lyrawire.Sample) int {
		if v.Missing == 0 && !v.Reset {
			runs++
		}
		return lyrawire.BlockLen
	})
	if 2*t.covered >= len(s.Data) && 2*runs >= t.good {
		r = Result{Format: LYRA, Checksum: k, Faults: t.faults}
		r.because(20*runs, "the checksum holds in %s, and the counter runs on in %d", evidence.Count(t.good, "block"), runs)
	}
	return r
}

// findSets asks for much, since a set has only four bytes and a checksum of 8 bits.
func findSets(s Sample) (r Result) {
	k, ok := lyrawire.DetectSetChecksum(s.Data[:min(len(s.Data), glanceLen)])
	if !ok {
		return r
	}
	c := lyrawire.Config{Checksum: k, ConfirmSets: true}
	scanner := lyrawire.NewSetScanner(nil, c)
	scanner.ResetBytes(s.Data)
	readings, addresses, trivial := map[lyrawire.Set]bool{}, map[uint8]bool{}, 0
	t := count(scanner.All, s.Cut, func(set lyrawire.Set) int {
		// Two pairs of equal bytes pass XOR, as in a picture or doubled samples.
		first, high, low := 0x80|set.Address, uint8(set.Value>>8), uint8(set.Value)
		switch {
		case set.Reserved != 0 || set.Address > uint8(lyrawire.MaxChannel):
			return 0
		case !set.Housekeeping:
		case first == high || first == low || high == low:
			trivial++
		default:
			readings[set], addresses[set.Address] = true, true
		}
		return lyrawire.SetLen
	})
	if 4*t.covered >= 3*len(s.Data) && len(addresses) >= 3 && 2*trivial < t.good {
		r = Result{Format: LYRAHousekeeping, Checksum: k, Faults: t.faults}
		r.because(8*len(readings), "the checksum holds in %s, on %d channels", evidence.Count(t.good, "set"), len(addresses))
	}
	return r
}
