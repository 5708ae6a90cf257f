package bench

import (
	"bytes"
	"encoding/binary"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/itf"
	"github.com/tmtc/tmtc/lamptm"
	"github.com/tmtc/tmtc/lamptm/archive"
	"github.com/tmtc/tmtc/lamptm/science"
)

// lampRaw is the housekeeping packet as one would declare it for binary.Read,
// with arrays where it can and the bit fields left packed.
type lampRaw struct {
	ID, Sequence, Length                                uint16
	Seconds                                             uint32
	Fraction                                            uint16
	State, Power, Plugs, Link                           uint8
	Accepted, Rejected, Executed                        uint16
	LastAccepted, LastFailed, FailCode, CriticalTimeout uint8
	Science                                             uint16
	Doors, Acquisition                                  uint8
	CountRate                                           uint16
	HVSet                                               uint8
	Events                                              [3]uint8
	Hack, Pointer, Exposure                             uint16
	LastFrame                                           uint32
	Timeout                                             uint16
	Supplies                                            [6]uint8
	MaxMCP, MaxStrip, Discriminator, LTS                uint8
	RawA, RawB                                          uint16
	SamplesA, SamplesB                                  [10]uint8
	Cycles, MirrorSet, GratingSet                       uint8
	Temperatures                                        [6]uint8
	Unsafe                                              uint8
	SafetyTimeout                                       uint16
	Mask, Code, Software, Receivers                     uint8
	MemoryChecksum, Idle, Scheduler                     uint16
	Test                                                uint8
	Debug                                               [10]uint8
	MinStack, FirstDeleted, SlowTask, Index, Value      uint8
	Checksum                                            uint16
}

// BenchmarkLAMPHousekeeping checks a frame and its packet and unpacks every
// field. The baseline checks nothing. Target: at least 8 times faster.
func BenchmarkLAMPHousekeeping(b *testing.B) {
	frame := testkit.Vectors(b, "lamp-exchange.hex")[0]
	b.Run("tmtc", func(b *testing.B) {
		var tm lamptm.Telemetry
		for b.Loop() {
			f, _, err := itf.Parse(frame)
			if err != nil || tm.UnmarshalBinary(f.Data()) != nil {
				b.Fatal("the frame does not decode")
			}
		}
	})
	b.Run("binary.Read", func(b *testing.B) {
		var raw lampRaw
		var r bytes.Reader
		for b.Loop() {
			r.Reset(frame[len(frame)-lamptm.HousekeepingLen:])
			if err := binary.Read(&r, binary.BigEndian, &raw); err != nil || r.Len() != 0 {
				b.Fatal("the struct is not the packet's size")
			}
		}
	})
}

// BenchmarkLAMPBinning bins a full pixel list of the night side: six photons to
// a time hack on average, half of them in one line. The baselines are the loop
// one would write by hand, and one that only adds up the words.
// Target: at most 1.5 times as long.
func BenchmarkLAMPBinning(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 2))
	entries := make([]science.Entry, science.MaxEntries)
	for i := range entries {
		switch n := r.IntN(7); {
		case n == 0:
			entries[i] = science.HackEntry(int64(i / 7))
		case n <= 3:
			entries[i], _ = science.PhotonEntry(3+r.IntN(26), 456+r.IntN(20))
		default:
			entries[i], _ = science.PhotonEntry(3+r.IntN(26), 150+r.IntN(750))
		}
	}
	data, err := science.AppendPixelList(nil, science.Header{}, entries)
	if err != nil {
		b.Fatal(err)
	}
	b.Run("tmtc", func(b *testing.B) {
		image := new(science.Image)
		b.SetBytes(science.FrameLen)
		for b.Loop() {
			f, _, _ := science.Parse(data)
			image.Add(f)
		}
	})
	b.Run("bare", func(b *testing.B) {
		counts := new([science.Rows * science.Columns]uint32)
		b.SetBytes(science.FrameLen)
		for b.Loop() {
			lampBareBin(counts, data)
		}
	})
	b.Run("sum", func(b *testing.B) {
		b.SetBytes(science.FrameLen)
		for b.Loop() {
			lampSumWords(data)
		}
	})
}

func lampBareBin(counts *[science.Rows * science.Columns]uint32, frame []byte) {
	for b := frame[2:]; len(b) >= 2; b = b[2:] {
		if w := binary.BigEndian.Uint16(b); w < 0x8000 {
			counts[w]++
		}
	}
}

//go:noinline
func lampSumWords(frame []byte) (sum uint32) {
	for b := frame[2:]; len(b) >= 2; b = b[2:] {
		sum += uint32(binary.BigEndian.Uint16(b))
	}
	return sum
}

// BenchmarkLAMPArchive reads the frames of an orbit's FITS file. The baseline is
// told where the rows start, and restores each word in the loop one would write.
func BenchmarkLAMPArchive(b *testing.B) {
	const frames, rowLen = 180, 8 + science.FrameLen
	table := testkit.LAMPFrameTable(1, slices.Repeat([][]byte{make([]byte, science.FrameLen)}, frames)...)
	file := append(testkit.FITSPrimary("LAMP"), table...)
	b.Run("tmtc", func(b *testing.B) {
		s := archive.NewFrameScanner(nil)
		b.SetBytes(int64(len(file)))
		for b.Loop() {
			s.ResetBytes(file)
			for _, err := range s.All {
				if err != nil {
					b.Fatal(err)
				}
			}
		}
	})
	b.Run("bare", func(b *testing.B) {
		frame := make([]byte, science.FrameLen)
		b.SetBytes(int64(len(file)))
		for b.Loop() {
			for row := range slices.Chunk(table[2880:][:frames*rowLen], rowLen) {
				lampBareUnsign(frame, row[8:])
			}
		}
	})
}

//go:noinline
func lampBareUnsign(frame, stored []byte) {
	for i := 0; i < len(frame); i += 2 {
		binary.BigEndian.PutUint16(frame[i:], binary.BigEndian.Uint16(stored[i:])+32768)
	}
}
