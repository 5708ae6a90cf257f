package lampcmd

import (
	"encoding/hex"
	"io"
	"strings"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/internal/text"
)

const (
	addressSpace   = 1 << 16 // the largest of the instrument's memories
	maxSRecordLine = 4096    // a record has at most 514 characters; the rest is for comments
)

var (
	errSRecordStart    = errs.New(tmtc.ErrSyntax, "lampcmd: not an S-record: the line does not start with S0 to S3 or S5 to S9")
	errSRecordIntel    = errs.New(tmtc.ErrSyntax, "lampcmd: this is Intel HEX; convert it to S-records first")
	errSRecordDigits   = errs.New(tmtc.ErrSyntax, "lampcmd: S-record is not pairs of hex digits")
	errSRecordShort    = errs.New(tmtc.ErrLength, "lampcmd: S-record is too short for its address and checksum")
	errSRecordLen      = errs.New(tmtc.ErrLength, "lampcmd: S-record's size is not its byte count")
	errSRecordChecksum = errs.New(tmtc.ErrChecksum, "lampcmd: S-record checksum does not match")
	errSRecordAddress  = errs.New(tmtc.ErrLimit, "lampcmd: S-record runs past address 0xffff")
	errSRecordOverlap  = errs.New(tmtc.ErrValue, "lampcmd: S-record gives another value to a byte that an earlier one set")
	errSRecordCount    = errs.New(tmtc.ErrSequence, "lampcmd: the number of data records is not the one this S-record states")
	errSRecordAfterEnd = errs.New(tmtc.ErrSequence, "lampcmd: S-record follows the end record")
	errSRecordNone     = errs.New(tmtc.ErrShort, "lampcmd: the text holds no S-records")
	errSRecordNoEnd    = errs.New(tmtc.ErrShort, "lampcmd: S-records stop without a count or end record (S5 to S9), so the file may be cut")
)

// A Segment is a run of bytes at an address.
type Segment struct {
	Address uint32
	Data    []byte
}

// ReadSRecords reads a Motorola S-record image and returns its unbroken runs in
// order of address. It takes the text in any common encoding, with blank lines
// and comments after "#" or ";". Addresses go up to 0xffff.
//
// Part of a program is worse than none, so the first bad line fails the whole
// image, with a [tmtc.Fault] that names it. So does an image that has neither a
// count record nor an end record after its data. An error of r is returned as
// it is.
func ReadSRecords(r io.Reader) ([]Segment, error) {
	var img sImage
	last := 0
	for line, err := range text.Lines(r, maxSRecordLine) {
		if err != nil {
			return nil, err
		}
		record, _, _ := strings.Cut(line.Text, ";")
		if record = text.StripComment(record); record == "" {
			continue
		}
		last = line.Number
		if fault := img.add(record); fault.Err != nil {
			fault.Line = last
			return nil, fault
		}
	}
	if last == 0 {
		return nil, tmtc.Fault{Err: errSRecordNone, Line: 1}
	}
	if !img.closed {
		return nil, tmtc.Fault{Err: errSRecordNoEnd, Line: last}
	}
	var segments []Segment
	for at, n := range runs(img.set[:], addressSpace) {
		segments = append(segments, Segment{uint32(at), append([]byte(nil), img.data[at:at+n]...)})
	}
	return segments, nil
}

// An sImage is the S-records read so far.
type sImage struct {
	data    [addressSpace]byte
	set     [addressSpace]bool
	records int64 // of data
	closed  bool  // a count or end record follows the last data
	ended   bool
}

// sAddressLen is the size of the address in each type of record. S4 is reserved.
var sAddressLen = [10]int{2, 2, 3, 4, 0, 2, 3, 4, 3, 2}

func (img *sImage) add(record string) tmtc.Fault {
	kind, address, data, fault := parseSRecord(record)
	switch {
	case fault.Err != nil:
		return fault
	case img.ended:
		return tmtc.Fault{Err: errSRecordAfterEnd}
	case kind == 0: // a title
	case kind >= 7:
		img.closed, img.ended = true, true
	case kind >= 5:
		if img.closed = true; address != img.records {
			return tmtc.Fault{Err: errSRecordCount, Got: img.records, Want: address}
		}
	case address+int64(len(data)) > addressSpace:
		return tmtc.Fault{Err: errSRecordAddress}
	default:
		img.records++
		img.closed = false
		if place(img.data[:], img.set[:], []Segment{{uint32(address), data}}) != nil {
			return tmtc.Fault{Err: errSRecordOverlap}
		}
	}
	return tmtc.Fault{}
}

// parseSRecord takes apart: S, type, byte count, address, data, checksum.
func parseSRecord(s string) (kind uint8, address int64, data []byte, fault tmtc.Fault) {
	fail := func(err error, got, want int) (uint8, int64, []byte, tmtc.Fault) {
		return 0, 0, nil, tmtc.Fault{Err: err, Got: int64(got), Want: int64(want)}
	}
	switch {
	case s[0] == ':':
		return fail(errSRecordIntel, 0, 0)
	case len(s) < 2 || s[0] != 'S' && s[0] != 's' || s[1]-'0' > 9 || sAddressLen[s[1]-'0'] == 0:
		return fail(errSRecordStart, 0, 0)
	}
	kind = s[1] - '0'
	b, err := hex.DecodeString(s[2:])
	end := len(b) - 1
	switch {
	case err != nil:
		return fail(errSRecordDigits, 0, 0)
	case end >= 0 && int(b[0]) != end:
		return fail(errSRecordLen, end, int(b[0]))
	case end <= sAddressLen[kind]:
		return fail(errSRecordShort, 0, 0)
	case b[end] != ^crc.Sum8(b[:end]):
		return fail(errSRecordChecksum, int(b[end]), int(^crc.Sum8(b[:end])))
	}
	for _, v := range b[1 : 1+sAddressLen[kind]] {
		address = address<<8 | int64(v)
	}
	return kind, address, b[1+sAddressLen[kind] : end], tmtc.Fault{}
}
