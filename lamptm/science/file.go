package science

import (
	"bytes"
	"encoding/binary"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/itf"
)

const (
	// FileHeaderLen is the size of the header that starts a recorder file.
	FileHeaderLen = 64
	// RecordLen is the size of a frame with its stamp.
	RecordLen = 6 + FrameLen

	stampLen = RecordLen - FrameLen
)

var (
	errFileHeaderLen = errs.New(tmtc.ErrLength, "science: file header is not 64 bytes")
	errFileName      = errs.New(tmtc.ErrValue, "science: file name is not ASCII text of at most 40 bytes")
	errRecordShort   = errs.New(tmtc.ErrShort, "science: stamped frame is cut short")
	errNoFrame       = errs.New(tmtc.ErrValue, "science: record has no frame")
)

// A FileType says whose data a recorder file holds.
type FileType uint32

// LAMP's file types, as read from the merged cells of table 28.
const (
	FileScience      FileType = 220
	FileHousekeeping FileType = 221
)

// A FileTime is a spacecraft time in a file header. The manual gives Subseconds
// no unit.
type FileTime struct{ Seconds, Subseconds uint32 }

// A FileName is a file's path on the spacecraft, filled up with zeros.
type FileName [40]byte

// NewFileName returns name as a FileName.
func NewFileName(name string) (n FileName, err error) {
	if len(name) > len(n) {
		return n, errFileName
	}
	for _, c := range name {
		if c < ' ' || c > '~' {
			return n, errFileName
		}
	}
	copy(n[:], name)
	return n, nil
}

// String returns the name without its padding. Its bytes are the file's and need
// not be printable.
func (n FileName) String() string { return string(bytes.TrimRight(n[:], "\x00")) }

// A FileHeader starts each file of the spacecraft's recorder (table 28). In a
// science file, records follow it to the end.
type FileHeader struct {
	Type        FileType
	Spare       uint32
	Start, Stop FileTime // when the file was opened and closed
	Name        FileName
}

// UnmarshalBinary reads the 64 bytes of a file header.
func (h *FileHeader) UnmarshalBinary(b []byte) error {
	if len(b) != FileHeaderLen {
		return errFileHeaderLen
	}
	u32 := binary.BigEndian.Uint32
	*h = FileHeader{
		Type:  FileType(u32(b)),
		Spare: u32(b[4:]),
		Start: FileTime{u32(b[8:]), u32(b[12:])},
		Stop:  FileTime{u32(b[16:]), u32(b[20:])},
		Name:  FileName(b[24:]),
	}
	return nil
}

// AppendBinary appends the 64 bytes of the header. It never fails.
func (h FileHeader) AppendBinary(dst []byte) ([]byte, error) {
	for _, v := range [...]uint32{uint32(h.Type), h.Spare, h.Start.Seconds, h.Start.Subseconds, h.Stop.Seconds, h.Stop.Subseconds} {
		dst = binary.BigEndian.AppendUint32(dst, v)
	}
	return append(dst, h.Name[:]...), nil
}

// A Record is a frame with the time at which the spacecraft received it. The
// zero Time stands for a frame that has no stamp.
type Record struct {
	Time  itf.Time
	Frame Frame
}

// ParseRecord reads the stamped frame at the start of b. It fails only if b is
// too short, and n is always [RecordLen].
func ParseRecord(b []byte) (r Record, n int, err error) {
	if len(b) < RecordLen {
		return Record{}, RecordLen, errRecordShort
	}
	t := itf.Time{Seconds: binary.BigEndian.Uint32(b), Fraction: binary.BigEndian.Uint16(b[4:])}
	return Record{t, Frame{(*memory)(b[stampLen:])}}, RecordLen, nil
}

// AppendBinary appends the stamp and the frame. On error it returns dst as it was.
func (r Record) AppendBinary(dst []byte) ([]byte, error) {
	if r.Frame.b == nil {
		return dst, errNoFrame
	}
	dst = binary.BigEndian.AppendUint32(dst, r.Time.Seconds)
	dst = binary.BigEndian.AppendUint16(dst, r.Time.Fraction)
	return append(dst, r.Frame.b[:]...), nil
}
