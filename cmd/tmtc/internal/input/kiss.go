package input

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"io"
	"strconv"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

// A KISS frame stands between two kissEnd bytes. Its first byte has a port in
// the high half and a type in the low half.
const (
	kissEnd, kissEscapedEnd       = 0xc0, 0xdc
	kissEscape, kissEscapedEscape = 0xdb, 0xdd

	kissData        = 0
	kissLastSetting = 6    // types from 1 to this set up a modem
	kissTime        = 9    // milliseconds since 1970, for the next data frame
	kissExit        = 0xff // the whole byte
)

var (
	errKISSStart  = errs.New(tmtc.ErrSync, "kiss: bytes before the first frame")
	errKISSEscape = errs.New(tmtc.ErrValue, "kiss: frame has a bad escape")
	errKISSType   = errs.New(tmtc.ErrUnknown, "kiss: frame is of an unknown type")
	errKISSCut    = errs.New(tmtc.ErrShort, "kiss: the last frame is not closed")
)

type kissPort uint8

func (p kissPort) port() uint16   { return uint16(p) }
func (p kissPort) String() string { return "on port " + strconv.Itoa(int(p)) }

func isKISSType(b byte) bool {
	return b&15 <= kissLastSetting || b&15 == kissTime || b == kissExit
}

// kiss reads data frames. The offsets of its faults count the file's bytes.
type kiss struct {
	in     *bufio.Reader
	fault  func(tmtc.Fault)
	flows  flows[kissPort]
	offset int64
	buf    []byte
}

func newKISS(r io.Reader, s *Stream) *kiss {
	return &kiss{in: bufio.NewReaderSize(r, 64<<10), fault: s.options.Fault, flows: newFlows[kissPort](s)}
}

func (k *kiss) next() (data []byte, received Stamp, err error) {
	for {
		start := k.offset
		b, bad, err := k.frame()
		switch {
		case bad != nil:
			k.fault(tmtc.Fault{Err: bad, Offset: start, Len: k.offset - start})
			received = Stamp{}
		case len(b) == 9 && b[0]&15 == kissTime:
			ms := binary.BigEndian.Uint64(b[1:])
			received = unixStamp(ms/1000, int64(ms%1000)*1e6)
		case len(b) > 1 && b[0]&15 == kissData:
			if k.flows.take(kissPort(b[0] >> 4)) {
				return b[1:], received, nil
			}
			received = Stamp{}
		}
		if err != nil {
			k.flows.finish("KISS frames", err)
			return nil, Stamp{}, err
		}
	}
}

// frame reads through the next kissEnd. It returns the frame that this closes,
// or why that is bad, and the reader's error.
func (k *kiss) frame() (b []byte, bad, err error) {
	first := k.offset == 0
	k.buf = k.buf[:0]
	for err = bufio.ErrBufferFull; err == bufio.ErrBufferFull; {
		b, err = k.in.ReadSlice(kissEnd)
		k.offset += int64(len(b))
		if len(k.buf) <= 2*maxRecord+4 {
			k.buf = append(k.buf, b...)
		}
	}
	b, ok := unescape(bytes.TrimSuffix(k.buf, []byte{kissEnd}))
	switch {
	case ok && len(b) == 0, err != nil && err != io.EOF:
		return nil, nil, err
	case first:
		bad = errKISSStart
	case err != nil:
		bad = errKISSCut
	case len(b) > maxRecord+1:
		bad = errLongRecord
	case !ok:
		bad = errKISSEscape
	case !isKISSType(b[0]):
		bad = errKISSType
	}
	return b, bad, err
}

// unescape works in place.
func unescape(b []byte) (out []byte, ok bool) {
	for out = b[:0]; ; b = b[1:] {
		var plain []byte
		plain, b, ok = bytes.Cut(b, []byte{kissEscape})
		out = append(out, plain...)
		switch {
		case !ok:
			return out, true
		case len(b) > 0 && b[0] == kissEscapedEnd:
			out = append(out, kissEnd)
		case len(b) > 0 && b[0] == kissEscapedEscape:
			out = append(out, kissEscape)
		default:
			return out, false
		}
	}
}

// isKISS weighs the evidence, since a plain USLP frame can start as KISS does.
// Each point for it is something that other data has by chance once in 128
// times or less: a good escape, two ends before a data frame, an end at the end.
func (h *head) isKISS() bool {
	const sure, hopeless = 4, -3
	if !h.has(1) || h.b[0] != kissEnd {
		return false
	}
	points, flaws, frames, i := 0, 0, 0, 1
	for ; points-flaws > hopeless && h.has(i+1); i++ {
		switch before, c := h.b[i-1], h.b[i]; {
		case before == kissEscape && (c == kissEscapedEnd || c == kissEscapedEscape):
			points++
		case before == kissEscape:
			flaws++
		case before != kissEnd || c == kissEnd || c == kissEscape:
		case !isKISSType(c) && frames == 0:
			return false
		case !isKISSType(c):
			flaws++
		default:
			if frames > 0 && h.b[i-2] == kissEnd && (c&15 == kissData || c == kissTime) {
				points++
			}
			frames++
		}
		if points-2*flaws >= sure {
			return true
		}
	}
	closed := i == len(h.b) && h.err == io.EOF && h.b[i-1] == kissEnd
	return frames > 0 && (closed && points >= 2*flaws || points >= 2 && flaws == 0)
}
