package science

import (
	"encoding/binary"
	"io"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/internal/scan"
	"github.com/tmtc/tmtc/stream"
)

var (
	errFileHeaderShort = errs.New(tmtc.ErrShort, "science: file header is cut short")
	errFileType        = errs.New(tmtc.ErrUnknown, "science: file type is not LAMP science")
	errLayout          = errs.New(tmtc.ErrConfig, "science: unknown layout")
)

// A Layout is how frames lie in a stream.
type Layout uint8

// The layouts.
const (
	// LayoutAuto is LayoutFile if the stream starts with one of the recorder's
	// file types, 200 to 261, and a zero spare word, and otherwise LayoutBare.
	LayoutAuto Layout = iota
	// LayoutFile is a recorder file: a file header, then stamped frames.
	LayoutFile
	// LayoutBare is frames back to back, as the instrument sends them.
	LayoutBare
)

var layoutNames = [...]string{"auto", "file", "bare"}

// String returns "auto", "file" or "bare".
func (l Layout) String() string { return enum.Name(layoutNames[:], "layout", l) }

// Config says how to read a stream of frames. The zero Config detects the layout.
type Config struct{ Layout Layout }

// A Scanner cuts a recorder file, or bare frames, into records. Package [stream]
// describes its input and its faults.
//
// Frames have no sync word, so the only faults are a cut tail and a file of the
// wrong type, whose contents are then read as stamped frames all the same. Another
// file may follow a whole one, as when files are joined.
type Scanner struct {
	stream.Input
	framer framer
}

// NewScanner returns a scanner that reads from r, or is fed if r is nil.
func NewScanner(r io.Reader, c Config) *Scanner {
	s := &Scanner{framer: framer{Config: c}}
	s.Reset(r)
	return s
}

// All yields each record, or fault, in order. A file header is yielded as a
// Record with no frame; [Scanner.FileHeader] then returns it.
func (s *Scanner) All(yield func(Record, error) bool) {
	in := (*scan.Buffer)(&s.Input)
	for {
		b, ok, err := in.Next(&s.framer)
		if !ok {
			return
		}
		var r Record
		s.framer.atHeader = false
		switch {
		case len(b) == FileHeaderLen && (err == nil || err == errFileType):
			s.framer.atHeader = s.framer.header.UnmarshalBinary(b) == nil
		case err != nil:
		case len(b) == FrameLen:
			r.Frame, _, _ = Parse(b)
		default:
			r, _, _ = ParseRecord(b)
		}
		if !yield(r, err) {
			return
		}
	}
}

// FileHeader returns the header of the file being read, and whether it is what
// [Scanner.All] yielded last.
func (s *Scanner) FileHeader() (h FileHeader, last bool) { return s.framer.header, s.framer.atHeader }

type framer struct {
	Config
	layout   Layout // as found; LayoutAuto at the start
	header   FileHeader
	atHeader bool
}

func (f *framer) Reset() { *f = framer{Config: f.Config} }

// fileMarkLen covers a file header's type and spare word.
const fileMarkLen = 8

func (f *framer) Cut(b []byte, end bool) scan.Cut {
	if f.Layout > LayoutBare {
		return scan.Skip(len(b), errLayout)
	}
	if len(b) < fileMarkLen && !end {
		return scan.Need(fileMarkLen, errFrameShort)
	}
	// No real frame starts with such a mark. A record could only if it were block 0,
	// stamped exactly that many seconds after the epoch, and after its file was opened.
	var mark uint64
	if len(b) >= fileMarkLen {
		mark = binary.BigEndian.Uint64(b)
	}
	fileType := FileType(mark >> 32)
	marked := uint32(mark) == 0 && fileType >= 200 && fileType <= 261
	first := f.layout == LayoutAuto
	switch {
	case f.layout == LayoutBare || first && (f.Layout == LayoutBare || f.Layout == LayoutAuto && !marked):
		f.layout = LayoutBare
		return whole(b, FrameLen, errFrameShort)
	case !first && !(marked && (fileType == FileScience || uint32(fileType) < f.header.Start.Seconds)):
		return whole(b, RecordLen, errRecordShort)
	case len(b) < FileHeaderLen:
		return scan.Need(FileHeaderLen, errFileHeaderShort)
	}
	f.layout = LayoutFile
	if fileType != FileScience {
		return scan.Reject(FileHeaderLen, errFileType).With(int64(fileType), int64(FileScience))
	}
	return scan.Take(FileHeaderLen)
}

func whole(b []byte, n int, short error) scan.Cut {
	if len(b) < n {
		return scan.Need(n, short)
	}
	return scan.Take(n)
}
