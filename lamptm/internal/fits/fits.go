// Package fits reads the rows of one binary table from a FITS file, as a stream.
//
// A file is a row of units, each a header of 80-byte cards and then its data, both
// padded to blocks of 2,880 bytes (Definition of the Flexible Image Transport
// System, version 4.0, sections 3, 4 and 7.3).
package fits

import (
	"bytes"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/internal/scan"
)

const (
	// Magic is how every FITS file starts.
	Magic = "SIMPLE  ="
	// MaxRowLen is the size of the longest row that is read.
	MaxRowLen = 1 << 20

	extension = "XTENSION="
	blockLen  = 2880
	maxWanted = 2
)

var (
	errNotFITS   = errs.New(tmtc.ErrSync, "fits: no FITS header starts here")
	errCut       = errs.New(tmtc.ErrShort, "fits: FITS file is cut short")
	errCard      = errs.New(tmtc.ErrSyntax, "fits: FITS header has a keyword that is not text, or has no END")
	errSize      = errs.New(tmtc.ErrValue, "fits: FITS header's BITPIX, NAXIS, PCOUNT or GCOUNT is missing or malformed")
	errHuge      = errs.New(tmtc.ErrLimit, "fits: FITS header claims more than 2^50 bytes")
	errNotBinary = errs.New(tmtc.ErrValue, "fits: the FITS table that is wanted is not a binary table")
	errLongRow   = errs.New(tmtc.ErrLimit, "fits: FITS table's rows are longer than 1 MiB")
	errColumns   = errs.New(tmtc.ErrLength, "fits: FITS table's columns do not add up to its rows")
)

// A Table says what to read. Names ignore case.
type Table struct {
	Instrument string // a file that names another is refused
	Name       string
	Columns    [maxWanted]string

	// Check judges the columns, before the first row.
	Check func([maxWanted]Column) error

	ErrInstrument, ErrMissing error // the file is another instrument's; it has no such table
}

// A Reader finds a Table's rows in a stream. Another file may follow a whole one.
// After a fault in a header nothing more can be located, so that fault covers the
// rest of the stream.
type Reader struct {
	Table *Table

	// Columns are those of Table.Columns, in the table being read.
	Columns [maxWanted]Column

	header   header
	inFile   bool
	inHeader bool
	found    bool  // this file has had the table
	rows     int64 // still to come, and then
	rest     int64 // bytes to pass over
	broken   error

	atRow  bool       // the piece last cut is a row
	late   tmtc.Fault // to be yielded after that piece
	fault  tmtc.Fault
	offset int64

	instrument    [cardLen]byte
	instrumentLen int
}

// Reset implements [scan.Framer].
func (r *Reader) Reset() { *r = Reader{Table: r.Table, header: header{columns: r.header.columns}} }

// Instrument returns what the file's INSTRUME says.
func (r *Reader) Instrument() string { return string(r.instrument[:r.instrumentLen]) }

// Fault returns the details of the last error.
func (r *Reader) Fault() tmtc.Fault { return r.fault }

// Offset returns where the last row or fault starts.
func (r *Reader) Offset() int64 { return r.offset }

// Refuse makes err the fault of the row last returned.
func (r *Reader) Refuse(in *scan.Buffer, err error) error {
	r.fault = tmtc.Fault{Err: err, Offset: in.Offset(), Len: in.Pos() - in.Offset()}
	return err
}

// Next returns the next row or fault, as [scan.Buffer.Next] does.
func (r *Reader) Next(in *scan.Buffer) (row []byte, ok bool, err error) {
	for {
		// After a Reset the place differs, and the fault was the old stream's.
		if late := r.late; late.Err != nil && late.Offset == in.Pos() {
			r.late, r.fault, r.offset = tmtc.Fault{}, late, late.Offset
			return nil, true, late.Err
		}
		switch b, ok, err := in.Next(r); {
		case err != nil:
			r.fault, r.offset = in.Fault(), in.Offset()
			return nil, true, err
		case !ok:
			return nil, false, nil
		default:
			if r.late.Offset = in.Pos(); r.atRow {
				r.offset = in.Offset()
				return b, true, nil
			}
		}
	}
}

// Cut implements [scan.Framer]. It holds a piece back until it knows whether a byte
// follows, since a file that ends between two pieces may be cut short too.
func (r *Reader) Cut(b []byte, end bool) scan.Cut {
	if r.broken != nil {
		return scan.Skip(len(b), r.broken)
	}
	n := blockLen
	switch r.atRow = r.rows > 0; {
	case r.atRow:
		n = int(r.header.rowLen)
	case r.rest > 0:
		n = int(min(r.rest, int64(max(len(b)-1, 1))))
	case !r.inHeader && !r.startsHeader(b):
		r.broken = errNotFITS
		return scan.Skip(len(b), r.broken)
	}
	switch {
	case len(b) <= n && !end:
		return scan.Need(n+1, errCut)
	case len(b) < n:
		return scan.Need(n, errCut)
	case r.atRow:
		r.rows--
	case r.rest > 0:
		r.rest -= int64(n)
	default:
		if r.broken = r.readBlock(b[:n]); r.broken != nil {
			return scan.Skip(len(b), r.broken)
		}
	}
	switch {
	case len(b) > n:
	case r.inHeader || r.rows > 0 || r.rest > 0:
		r.late.Err = errCut
	case !r.found:
		r.late.Err = r.Table.ErrMissing
	}
	return scan.Take(n)
}

// startsHeader reports whether b starts a header, as far as it goes.
func (r *Reader) startsHeader(b []byte) bool {
	b = b[:min(len(b), len(Magic))]
	return string(b) == Magic[:len(b)] || r.inFile && string(b) == extension[:len(b)]
}

func (r *Reader) readBlock(b []byte) error {
	if !r.inHeader {
		primary := string(b[:len(Magic)]) == Magic
		if primary {
			if r.inFile && !r.found {
				r.late.Err = r.Table.ErrMissing
			}
			r.inFile, r.found, r.instrumentLen = true, false, 0
		}
		r.inHeader = true
		r.header.reset(primary)
	}
	for ; len(b) > 0; b = b[cardLen:] {
		switch c := card(b[:cardLen]); {
		case bytes.ContainsFunc(c[:keywordLen], func(c rune) bool { return c < ' ' || c > '~' }):
			return errCard
		case string(c.keyword()) == "END":
			return r.endHeader()
		case !c.hasValue():
		case r.header.primary && string(c.keyword()) == "INSTRUME":
			r.instrumentLen = copy(r.instrument[:], c.text())
			if r.instrumentLen > 0 && !sameName(c.text(), r.Table.Instrument) {
				return r.Table.ErrInstrument
			}
		default:
			r.header.add(c, r.Table)
		}
	}
	return nil
}

func (r *Reader) endHeader() (err error) {
	h := &r.header
	r.inHeader = false
	if r.rest, err = h.dataLen(); err != nil || !h.named {
		return err
	}
	if r.Columns, err = h.layout(); err != nil {
		return err
	}
	r.found, r.rows = true, int64(h.rows)
	r.rest -= r.rows * int64(h.rowLen)
	return r.Table.Check(r.Columns)
}
