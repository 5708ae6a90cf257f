package text

import (
	"bufio"
	"bytes"
	"io"
	"iter"
	"strings"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errLongLine = errs.New(tmtc.ErrLimit, "line is too long")
	errNotText  = errs.New(tmtc.ErrSyntax, "line holds a zero byte, so this is not UTF-8 or UTF-16 text")
)

// A Line is one line of text, without its line end.
type Line struct {
	Number int // from 1
	Text   string
}

// Lines yields the lines of r, decoded as by [NewReader], blank ones too.
//
// A line of more than limit bytes, or one that holds a zero byte, is yielded
// without its text and with a [tmtc.Fault]; the caller may go on to the next.
// A long line is reported as soon as it passes the limit. An error from r is
// yielded as it is, in place of the line that it cut, and ends the sequence.
func Lines(r io.Reader, limit int) iter.Seq2[Line, error] {
	return func(yield func(Line, error) bool) {
		in := bufio.NewReaderSize(NewReader(r), limit+1)
		for n := 1; ; n++ {
			b, err := in.ReadSlice('\n')
			if err == io.EOF && len(b) == 0 {
				return
			}
			b = bytes.TrimSuffix(b, []byte("\n"))
			line, bad := Line{Number: n}, error(nil)
			switch {
			case err != nil && err != io.EOF && err != bufio.ErrBufferFull:
				yield(line, err)
				return
			case bytes.IndexByte(b, 0) >= 0:
				bad = tmtc.Fault{Err: errNotText, Line: n}
			case len(b) > limit:
				bad = tmtc.Fault{Err: errLongLine, Line: n, Got: int64(limit) + 1, Want: int64(limit)}
			default:
				line.Text = string(b)
			}
			if !yield(line, bad) {
				return
			}
			for err == bufio.ErrBufferFull {
				_, err = in.ReadSlice('\n')
			}
			if err != nil {
				if err != io.EOF {
					yield(line, err)
				}
				return
			}
		}
	}
}

// StripComment returns line without its # comment, if any, and without space
// at either end.
func StripComment(line string) string {
	line, _, _ = strings.Cut(line, "#")
	return strings.TrimSpace(line)
}
