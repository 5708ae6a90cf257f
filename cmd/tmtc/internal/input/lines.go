package input

import (
	"bufio"
	"bytes"
	"io"
	"strings"

	"github.com/tmtc/tmtc/internal/text"
)

// pieceLen is the most of one line that is held at once.
const pieceLen = 16 << 10

// A line is a line of text or, if that is long, a piece of it.
type line struct {
	text   string // without space at either end
	number int
	later  bool // it is not the first piece
	more   bool // it is not the last
}

// lines is a source of lines that can look ahead.
type lines struct {
	in     *bufio.Reader
	err    error
	ahead  []line
	last   line   // the one read last, ahead or not
	cutOff string // the start of a word that the last piece had no room for
}

func newLines(r io.Reader) lines {
	return lines{in: bufio.NewReaderSize(text.NewReader(r), pieceLen)}
}

// next returns the next line that is not blank. At the end, l.err says why.
func (l *lines) next() (line, bool) {
	if len(l.ahead) == 0 {
		return l.read()
	}
	first := l.ahead[0]
	l.ahead = l.ahead[1:]
	return first, true
}

// peek returns what next will return after i other calls.
func (l *lines) peek(i int) (line, bool) {
	for len(l.ahead) <= i {
		ln, ok := l.read()
		if !ok {
			return ln, false
		}
		l.ahead = append(l.ahead, ln)
	}
	return l.ahead[i], true
}

func (l *lines) read() (line, bool) {
	for l.err == nil {
		b, err := l.in.ReadSlice('\n')
		ln := line{number: l.last.number, later: l.last.more, more: err == bufio.ErrBufferFull}
		if !ln.later {
			ln.number++
		}
		before := l.cutOff
		if l.cutOff = ""; ln.more {
			n := pieceEnd(b, len(before))
			b, l.cutOff = b[:n], string(b[n:])
		} else {
			l.err = err
		}
		ln.text = strings.TrimSpace(before + string(b))
		if l.last = ln; ln.text != "" {
			return ln, true
		}
	}
	return line{}, false
}

// pieceEnd returns where to cut b, which goes on from held bytes of a word:
// between words if it can, and else between bytes.
func pieceEnd(b []byte, held int) int {
	if i := bytes.LastIndexAny(b, " \t,"); i >= 0 {
		return i + 1
	}
	if i := bytes.LastIndexAny(b, ":-"); i >= 0 {
		return i + 1
	}
	return len(b) - held%2
}
