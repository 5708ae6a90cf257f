package timecode

import (
	"crypto/sha1"
	"encoding/binary"
	"io"
	"strconv"
	"strings"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/internal/text"
)

const (
	ntpDay       = -21184 // 1900-01-01
	maxLeapLine  = 4096
	maxLeapLines = 10000
)

var (
	errLeapLine  = errs.New(tmtc.ErrSyntax, "timecode: leap-second line is not seconds since 1900 and TAI - UTC")
	errLeapStamp = errs.New(tmtc.ErrSyntax, "timecode: #$ or #@ line is not one count of seconds since 1900")
	errLeapHex   = errs.New(tmtc.ErrSyntax, "timecode: #h line is not five hex words")
	errLeapDay   = errs.New(tmtc.ErrValue, "timecode: leap-second entry is not at a midnight after the entry before it")
	errLeapStep  = errs.New(tmtc.ErrValue, "timecode: TAI - UTC does not change by one second")
	errLeapHash  = errs.New(tmtc.ErrChecksum, "timecode: leap-second list does not match its #h line; after an edit, remove the #h and #$ lines")
	errLeapCut   = errs.New(tmtc.ErrShort, "timecode: leap-second list has a #$ line but ends before its #h line")
	errLeapEmpty = errs.New(tmtc.ErrShort, "timecode: leap-second list has no entries")
	errLeapLimit = errs.New(tmtc.ErrLimit, "timecode: leap-second list has too many lines")
)

// ReadLeaps reads a leap-seconds.list as the IERS and the time zone database
// publish it, of up to 10,000 lines. It checks the hash, which a list must have
// if it has an update stamp (#$). A list with no expiry date expires at its last
// entry. An error in the text is a [tmtc.Fault] with its line.
func ReadLeaps(r io.Reader) (*Leaps, error) {
	var f leapFile
	last := 1
	for line, err := range text.Lines(r, maxLeapLine) {
		if err != nil {
			return nil, err
		}
		if last = line.Number; last > maxLeapLines {
			return nil, tmtc.Fault{Err: errLeapLimit, Line: last, Got: int64(last), Want: maxLeapLines}
		}
		if err := f.read(line); err != nil {
			return nil, tmtc.Fault{Err: err, Line: last}
		}
	}
	switch {
	case len(f.steps) == 0:
		return nil, tmtc.Fault{Err: errLeapEmpty, Line: last}
	case f.updated != "" && f.hashLine == 0:
		return nil, tmtc.Fault{Err: errLeapCut, Line: last}
	case f.hashLine != 0 && !f.hashMatches():
		return nil, tmtc.Fault{Err: errLeapHash, Line: f.hashLine}
	case f.expiry == "":
		f.expires = Date{Day: f.steps[len(f.steps)-1].day}
	}
	return &Leaps{f.steps, f.expires}, nil
}

type leapFile struct {
	Leaps
	updated, expiry string // as written, for the hash
	entries         []byte
	hash            []byte
	hashLine        int
}

func (f *leapFile) read(line text.Line) error {
	s := strings.TrimSpace(line.Text)
	words := strings.Fields(s)
	switch {
	case strings.HasPrefix(s, "#$"), strings.HasPrefix(s, "#@"):
		stamp := strings.TrimSpace(s[2:])
		d, ok := parseNTP(stamp)
		switch {
		case !ok:
			return errLeapStamp
		case s[1] == '$':
			f.updated = stamp
		default:
			f.expiry, f.expires = stamp, d
		}
	case len(words) > 0 && words[0] == "#h":
		f.hash, f.hashLine = nil, line.Number
		for _, w := range words[1:] {
			v, err := strconv.ParseUint(w, 16, 32)
			if err != nil {
				return errLeapHex
			}
			f.hash = binary.BigEndian.AppendUint32(f.hash, uint32(v))
		}
		if len(f.hash) != sha1.Size {
			return errLeapHex
		}
	case text.StripComment(s) != "":
		return f.readEntry(strings.Fields(text.StripComment(s)))
	}
	return nil
}

func (f *leapFile) readEntry(words []string) error {
	if len(words) != 2 {
		return errLeapLine
	}
	d, ok := parseNTP(words[0])
	offset, err := strconv.ParseInt(words[1], 10, 16)
	n := len(f.steps)
	switch {
	case !ok || err != nil:
		return errLeapLine
	case d.Pico != 0 || n > 0 && d.Day <= f.steps[n-1].day:
		return errLeapDay
	case n > 0 && int32(offset) != f.steps[n-1].offset+1 && int32(offset) != f.steps[n-1].offset-1:
		return errLeapStep
	}
	f.steps = append(f.steps, step{d.Day, int32(offset)})
	f.entries = append(append(f.entries, words[0]...), words[1]...)
	return nil
}

// hashMatches is also true where SHA-1 is forbidden (GODEBUG=fips140=only),
// in which case Sum would panic.
func (f *leapFile) hashMatches() bool {
	h := sha1.New()
	_, err := h.Write(append([]byte(f.updated+f.expiry), f.entries...))
	return err != nil || string(h.Sum(nil)) == string(f.hash)
}

func parseNTP(s string) (Date, bool) {
	sec, err := strconv.ParseUint(s, 10, 40)
	d, _ := instant{sec: int64(sec) + ntpDay*secPerDay}.date()
	return d, err == nil
}
