package archive

import (
	"encoding/binary"
	"io"
	"math"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/internal/scan"
	"github.com/tmtc/tmtc/itf"
	"github.com/tmtc/tmtc/lamptm/internal/fits"
	"github.com/tmtc/tmtc/lamptm/science"
	"github.com/tmtc/tmtc/stream"
)

var errFrameColumn = errs.New(tmtc.ErrValue, `archive: FITS table "Raw Frame Data" has no column FRAME_DATA of 32768 words with a TZERO of 32768`)

var frameTable = fits.Table{
	Instrument: instrument, ErrInstrument: ErrInstrument,
	Name: "Raw Frame Data", ErrMissing: missing("Raw Frame Data"),
	Columns: [...]string{"FRAME_DATA", "GEN_TIME"},
	Check: func(found [2]fits.Column) error {
		if c := found[0]; c.Type != 'I' || c.Len != science.FrameLen || c.Zero != 1<<15 || c.Scale != 1 {
			return errFrameColumn
		}
		return nil
	},
}

// A FrameScanner reads the science frames of an archive file.
type FrameScanner struct {
	stream.Input
	table fits.Reader
	frame [science.FrameLen]byte
}

// NewFrameScanner returns a scanner that reads from r, or is fed if r is nil.
func NewFrameScanner(r io.Reader) *FrameScanner {
	s := new(FrameScanner)
	s.Reset(r)
	return s
}

// All yields each frame, or fault, in order. A record's
// time is the row's GEN_TIME, or zero if that is missing or no spacecraft time.
func (s *FrameScanner) All(yield func(science.Record, error) bool) {
	s.table.Table = &frameTable
	for {
		row, ok, err := s.table.Next((*scan.Buffer)(&s.Input))
		if !ok {
			return
		}
		var r science.Record
		if err == nil {
			unsign(&s.frame, (*[science.FrameLen]byte)(s.table.Columns[0].In(row)))
			r.Frame, _, _ = science.Parse(s.frame[:])
			r.Time = stamp(s.table.Columns[1], row)
		}
		if !yield(r, err) {
			return
		}
	}
}

// unsign adds 32,768 to each big-endian word, which flips its top bit.
func unsign(dst, src *[science.FrameLen]byte) {
	const topBits = 0x0080_0080_0080_0080
	le := binary.LittleEndian
	for i := 0; i <= len(src)-32; i += 32 {
		d, s := (*[32]byte)(dst[i:]), (*[32]byte)(src[i:])
		le.PutUint64(d[0:], le.Uint64(s[0:])^topBits)
		le.PutUint64(d[8:], le.Uint64(s[8:])^topBits)
		le.PutUint64(d[16:], le.Uint64(s[16:])^topBits)
		le.PutUint64(d[24:], le.Uint64(s[24:])^topBits)
	}
}

func stamp(c fits.Column, row []byte) itf.Time {
	if c.Type != 'D' || c.Len != 8 {
		return itf.Time{}
	}
	seconds := c.Zero + float64(c.Scale*math.Float64frombits(binary.BigEndian.Uint64(c.In(row))))
	ticks := math.Round(seconds * (1 << 16))
	if !(ticks >= 0 && ticks < 1<<48) { // written so that NaN fails
		return itf.Time{}
	}
	return itf.Time{Seconds: uint32(uint64(ticks) >> 16), Fraction: uint16(uint64(ticks))}
}

// Offset returns where the row or fault last yielded starts in the stream.
func (s *FrameScanner) Offset() int64 { return s.table.Offset() }

// Fault returns the error last yielded, with its place and numbers.
func (s *FrameScanner) Fault() tmtc.Fault { return s.table.Fault() }

// Instrument is like [PacketScanner.Instrument].
func (s *FrameScanner) Instrument() string { return s.table.Instrument() }
