package input

import (
	"bytes"
	"io"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

// maxRecord is the size of the longest record.
const maxRecord = 1 << 20

var (
	errLongRecord = errs.New(tmtc.ErrLimit, "record is longer than 1 MiB")
	errShortSkip  = errs.New(tmtc.ErrLength, "the input ends inside the header that -skip passes over")
)

// A Record is one datagram, KISS frame or line.
type Record struct {
	Data     []byte // never empty; valid until the next read
	Offset   int64  // of Data among the stream's bytes, not counting those skipped
	Received Stamp
}

// A Stamp is when a record was received. The zero Stamp is none.
type Stamp struct {
	time time.Time
	text string // a line's time stays as written, since it seldom names its zone
}

// String gives the time, or nothing if there is none.
func (s Stamp) String() string {
	if s.time.IsZero() {
		return s.text
	}
	return s.time.UTC().Format(time.RFC3339Nano)
}

// unixStamp returns no stamp for a time that no calendar has.
func unixStamp(seconds uint64, nanos int64) Stamp {
	const year10000 = 253402300800
	if seconds >= year10000 {
		return Stamp{}
	}
	return Stamp{time: time.Unix(int64(seconds), nanos)}
}

// A recordSource gives the records of one form, and then its reader's error.
type recordSource interface {
	next() (data []byte, received Stamp, err error)
}

// A Stream is an input with its wrappers taken off. Read gives its bytes, with
// any records run together. If the form has records, Next gives them whole.
type Stream struct {
	Form Form // what is inside any gzip; never Auto or Gzip
	Gzip bool

	Skipped int64 // bytes of file header
	Offset  int64 // bytes delivered after those
	Records int64 // records read so far
	LeftOut int64 // captured packets and KISS data frames that were not wanted

	// Each, if set, is told of each record as its first byte is delivered.
	Each func(Record)

	options Options
	bytes   io.Reader
	records recordSource
	ports   func() []Port // nil if the form has none
	rest    Record        // what is left of the current record
	fresh   bool          // Each has not been told of it
	err     error
}

// Read gives at most one record's bytes, so that it never waits while it holds any.
func (s *Stream) Read(p []byte) (n int, err error) {
	if s.records == nil {
		n, err = s.bytes.Read(p)
	} else if err = s.fill(); err == nil {
		n = copy(p, s.rest.Data)
		s.rest.Data = s.rest.Data[n:]
	}
	s.Offset += int64(n)
	return n, err
}

// Next returns the next record, or what Read has left of one. At the end, and
// for a form without records, the error is io.EOF.
func (s *Stream) Next() (Record, error) {
	if s.records == nil {
		return Record{}, io.EOF
	}
	if err := s.fill(); err != nil {
		return Record{}, err
	}
	r := s.rest
	s.rest.Data = nil
	s.Offset += int64(len(r.Data))
	return r, nil
}

func (s *Stream) fill() error {
	for len(s.rest.Data) == 0 {
		if s.err != nil {
			return s.err
		}
		s.rest.Data, s.rest.Received, s.err = s.records.next()
		if s.fresh = len(s.rest.Data) > 0; s.fresh {
			s.Records++
		}
	}
	s.rest.Offset = s.Offset
	if s.fresh && s.Each != nil {
		s.fresh = false
		s.Each(s.rest)
	}
	return nil
}

// skip passes over a file header of n bytes. A failed read is met again by the next.
func (s *Stream) skip(r io.Reader, n int64) {
	if n == 0 {
		return
	}
	got, err := io.CopyN(io.Discard, r, n)
	if s.Skipped, s.Offset = got, 0; err == io.EOF {
		s.options.Fault(tmtc.Fault{Err: errShortSkip, Len: got, Got: got, Want: n})
	}
}

// wrapsHeader reports whether a file header of n bytes is inside the input's
// form, as in a hex dump of a whole file, and not in front of it.
func (h *head) wrapsHeader(n int64) bool {
	if form := h.form(func(string) {}); form != Hex {
		return form.HasRecords()
	}
	// A header may be text too. Then it is not hex, or binary follows it.
	size := int(min(n, maxLook-headLen))
	h.has(size + headLen)
	size = min(size, len(h.b))
	after := &head{source: source{r: bytes.NewReader(h.b[size:])}}
	if !isWide(h.b) && size < len(h.b) && !after.isText() {
		return false
	}
	badLine := false
	firstLines := bytes.Count(h.b[:size], []byte{'\n'})
	io.CopyN(io.Discard, newHexReader(bytes.NewReader(h.b), func(f tmtc.Fault) {
		badLine = badLine || f.Line <= firstLines
	}), int64(size))
	return !badLine
}

// isWide reports whether text is UTF-16, which cannot be judged from its middle.
func isWide(b []byte) bool {
	return len(b) >= 2 && (b[0] == 0 || b[1] == 0 || b[0] >= 0xfe && b[1] >= 0xfe)
}
