package input

import (
	"bufio"
	"compress/gzip"
	"io"
	"math/bits"
	"slices"
	"strings"

	"github.com/tmtc/tmtc/internal/text"
)

const (
	headLen = 4096      // the most that is read to tell gzip and text
	maxLook = 256 << 10 // and to tell KISS, or what follows a file header
)

// A source counts r's bytes, keeps its error, and gives up if r does neither.
type source struct {
	r   io.Reader
	n   int64
	err error
}

func (s *source) Read(p []byte) (n int, err error) {
	for tries := 0; n == 0 && len(p) > 0 && s.err == nil; tries++ {
		if tries == 100 {
			s.err = io.ErrNoProgress
			break
		}
		n, s.err = s.r.Read(p)
	}
	s.n += int64(n)
	return n, s.err
}

// A head lets detection read the start of r any number of times. Its own Read
// gives those bytes once more and then goes straight to r.
type head struct {
	source
	b []byte
}

func (h *head) Read(p []byte) (int, error) {
	if len(h.b) == 0 {
		return h.source.Read(p)
	}
	n := copy(p, h.b)
	h.b = h.b[n:]
	return n, nil
}

// has reports whether there are n bytes, and waits for no more than those.
func (h *head) has(n int) bool {
	if h.b == nil {
		h.b = make([]byte, 0, headLen)
	}
	for len(h.b) < n && n <= maxLook && h.err == nil {
		h.b = slices.Grow(h.b, n-len(h.b))
		got, _ := h.source.Read(h.b[len(h.b):cap(h.b)])
		h.b = h.b[:len(h.b)+got]
	}
	return len(h.b) >= n
}

// A preview reads a head from its start without using it up.
type preview struct {
	*head
	at int
}

func (v *preview) Read(p []byte) (int, error) {
	if v.at == headLen || !v.has(v.at+1) {
		return 0, io.EOF
	}
	const step = 128 // a decoder works through all that it gets, and a few bytes mostly settle the form
	n := copy(p, v.b[v.at:min(len(v.b), headLen, v.at+step)])
	v.at += n
	return n, nil
}

// startsWith waits for no byte past the first that differs.
func (h *head) startsWith(magic string) bool {
	for i := range len(magic) {
		if !h.has(i+1) || h.b[i] != magic[i] {
			return false
		}
	}
	return true
}

// form tells the forms that can stand inside gzip.
func (h *head) form(note func(string)) Form {
	switch {
	case h.startsWith("SIMPLE  ="): // a FITS file starts with text
		return Binary
	case h.isCapture():
		return Pcap
	case h.isKISS():
		return KISS
	}
	switch stamp := h.firstStamp(); {
	case stamp == mayBeHex:
		note("read as one stream of hex; if each line starts with a time, give -input lines")
	case stamp != "":
		return Lines
	}
	if h.isText() {
		return Hex
	}
	return Binary
}

// isGzip looks past the magic number, with which a space packet can start too.
func (h *head) isGzip() bool {
	if !h.startsWith(gzipMagic) || !h.has(gzipHeaderLen) || !isGzipHeader(h.b) {
		return false
	}
	// These mark nearly every gzip file, so even a damaged one is known.
	if system := h.b[9]; system == 3 || system == 255 {
		return true
	}
	z, err := gzip.NewReader(&preview{head: h})
	if err != nil {
		return false
	}
	z.Multistream(false)
	n, err := io.CopyN(io.Discard, z, headLen)
	return err == nil || err == io.EOF || err == io.ErrUnexpectedEOF && n > 0
}

// isText reports whether the head is text, hex or not, so that a mistake in it
// is reported by line. It stops at the first character that settles the
// matter; in link data that is nearly always a control byte in the first header.
func (h *head) isText() bool {
	var e evidence
	for in := bufio.NewReader(text.NewReader(&preview{head: h})); ; {
		c, _, err := in.ReadRune()
		if err != nil {
			return e.verdict()
		}
		if form := e.add(c); form != Auto {
			return form == Hex
		}
	}
}

// evidence is what the characters so far say of the form.
type evidence struct {
	lines    int // line ends
	ascii    int // printable ASCII characters
	foreign  int // other characters, but for those in a finished comment
	digits   int // hex digits
	controls int // control characters
	line     struct {
		comment bool
		foreign int    // characters in the comment that are not ASCII
		other   bool   // a character that hex has no use for came before
		digits  int    // hex digits before that
		kinds   uint32 // a bit for each of them, and one for separators
	}
}

// add returns the form that c settles, or Auto.
func (e *evidence) add(c rune) Form {
	l := &e.line
	switch {
	case c == '\n':
		if !l.other && l.digits >= 8 {
			return Hex
		}
		e.lines++
		e.line = evidence{}.line
	case c < ' ' && c != '\t':
		// Text may hold a stray one, but not where a packet has its header.
		if e.controls++; e.ascii < 8 || e.foreign > 0 || e.controls > 2 {
			return Binary
		}
		l.other = true
	case c > '~' && l.comment:
		l.foreign++
	case c > '~':
		l.other = true
		if e.foreign++; e.foreign >= 64 && e.foreign > e.ascii {
			return Binary
		}
	default:
		e.ascii++
		return e.addASCII(byte(c))
	}
	return Auto
}

func (e *evidence) addASCII(c byte) Form {
	l := &e.line
	switch {
	case l.comment:
	case c == '#' || c == '/':
		l.comment = true
	case nibble[c] < 16:
		if e.digits++; !l.other {
			l.digits++
			l.kinds |= 1 << nibble[c]
		}
	case strings.IndexByte(" \t,:xX", c) >= 0:
		l.kinds |= 1 << 16
	default:
		l.other = true
	}
	// One byte over and over is fill, even if it reads as a digit.
	if !l.other && l.digits >= 16 && bits.OnesCount32(l.kinds) > 1 {
		return Hex
	}
	return Auto
}

// verdict decides for a head that no character has settled.
func (e *evidence) verdict() bool {
	if 3*(e.foreign+e.line.foreign) > e.ascii {
		return false
	}
	return e.lines > 0 || e.line.comment || e.digits > 0 && 4*e.digits >= e.ascii
}
