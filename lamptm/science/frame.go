// Package science reads and writes LAMP's high-speed science data: the
// 65,536-byte frame in its two kinds, the recorder file that holds such frames,
// and the test patterns.
//
// The detector has 32 spatial rows and 1024 spectral columns. A frame is a
// [Header] word and 32,767 words that are either a list of photons and time
// hacks ([Frame.Entries], [Timeline]) or a count for each pixel ([Frame.Count]).
// An [Image] sums frames of both kinds.
//
// The formats are those of appendix E of the Software Users Manual for the
// LRO-LAMP Instrument (11239-LAMP_SUM-01). A frame has no sync word and no
// checksum, so damage inside one cannot be detected.
package science

import (
	"encoding/binary"
	"slices"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/internal/errs"
)

const (
	// FrameLen is the size of every frame.
	FrameLen = 65536
	// HeaderLen is the size of a frame's header word.
	HeaderLen = 2
	// MaxBlock is the largest block number. The next one is 0.
	MaxBlock = 1<<12 - 1

	// TransferTime is how long the instrument takes to send a frame: 17 µs a word
	// (section 4.2.1.1).
	TransferTime = 17 * words * time.Microsecond

	// Rows is the number of spatial pixels.
	Rows = 32
	// Columns is the number of spectral pixels.
	Columns = 1024

	words = Rows * Columns
)

var (
	errFrameShort = errs.New(tmtc.ErrShort, "science: frame is cut short")
	errHeaderLen  = errs.New(tmtc.ErrLength, "science: header is not 2 bytes")
	errKind       = errs.New(tmtc.ErrValue, "science: kind is neither pixel list nor histogram")
	errSide       = errs.New(tmtc.ErrValue, "science: memory side is neither A nor B")
	errBlock      = errs.New(tmtc.ErrValue, "science: block number is above 4095")
	errDataLen    = errs.New(tmtc.ErrLength, "science: data is not a whole number of words, at most 32767")
	errWrongKind  = errs.New(tmtc.ErrValue, "science: the header's kind is not that of the contents")
	errPixel      = errs.New(tmtc.ErrValue, "science: pixel is off the detector or in its reserved corner")
)

// A Kind says what a frame holds, and so how it was acquired.
type Kind uint8

// The kinds of frame.
const (
	KindPixelList Kind = 0
	KindHistogram Kind = 1
)

var kindNames = [...]string{"pixel-list", "histogram"}

// String returns "pixel-list" or "histogram".
func (k Kind) String() string { return enum.Name(kindNames[:], "kind", k) }

// A Side is one of the two acquisition memories, which fill in turn.
type Side uint8

// The sides.
const (
	SideA Side = 0
	SideB Side = 1
)

var sideNames = [...]string{"a", "b"}

// String returns "a" or "b".
func (s Side) String() string { return enum.Name(sideNames[:], "side", s) }

// A Header is a frame's first word (table 27). Housekeeping repeats that of the
// latest frame.
//
//	 15     14     13     12         11 .. 0
//	+------+------+------+----------+-------+
//	| kind | side | last | hardware | block |
//	+------+------+------+----------+-------+
type Header struct {
	Kind     Kind
	Side     Side
	Last     bool   // the acquisition ends with this frame
	Hardware bool   // the hardware fallback mode took it
	Block    uint16 // frames since start-up, modulo 4096
}

// UnmarshalBinary reads the two bytes of a header.
func (h *Header) UnmarshalBinary(b []byte) error {
	if len(b) != HeaderLen {
		return errHeaderLen
	}
	v := b[0]
	*h = Header{Kind(v >> 7), Side(v >> 6 & 1), v&0x20 != 0, v&0x10 != 0, uint16(v&0xf)<<8 | uint16(b[1])}
	return nil
}

// AppendBinary appends the two bytes of the header. On error it returns dst as
// it was.
func (h Header) AppendBinary(dst []byte) ([]byte, error) {
	switch {
	case h.Kind > KindHistogram:
		return dst, errKind
	case h.Side > SideB:
		return dst, errSide
	case h.Block > MaxBlock:
		return dst, errBlock
	}
	w := uint16(h.Kind)<<15 | uint16(h.Side)<<14 | h.Block
	if h.Last {
		w |= 1 << 13
	}
	if h.Hardware {
		w |= 1 << 12
	}
	return binary.BigEndian.AppendUint16(dst, w), nil
}

// A Frame is a view of one science frame. It is valid while the bytes it was
// parsed from are unchanged. The zero Frame is an empty pixel list with no bytes.
type Frame struct{ b *memory }

// memory is a frame's bytes, addressed in words as the instrument does.
type memory [FrameLen]byte

func (m *memory) word(i int) uint16   { return binary.BigEndian.Uint16(m[2*i:]) }
func (m *memory) set(i int, w uint16) { binary.BigEndian.PutUint16(m[2*i:], w) }

// Parse reads the frame at the start of b. It fails only if b is too short, and
// n is always [FrameLen].
func Parse(b []byte) (f Frame, n int, err error) {
	if len(b) < FrameLen {
		return Frame{}, FrameLen, errFrameShort
	}
	return Frame{(*memory)(b)}, FrameLen, nil
}

// Header returns the frame's header.
func (f Frame) Header() Header {
	var h Header
	if f.b != nil {
		_ = h.UnmarshalBinary(f.b[:HeaderLen]) // the length is right
	}
	return h
}

// Data returns the words after the header.
func (f Frame) Data() []byte {
	if f.b == nil {
		return nil
	}
	return f.b[HeaderLen:]
}

// Bytes returns the whole frame.
func (f Frame) Bytes() []byte {
	if f.b == nil {
		return nil
	}
	return f.b[:]
}

func (f Frame) is(k Kind) bool { return f.b != nil && Kind(f.b[0]>>7) == k }

// Append appends a frame whose words after the header are data, filled up with
// zeros. On error it returns dst as it was.
func Append(dst []byte, h Header, data []byte) ([]byte, error) {
	if len(data) > FrameLen-HeaderLen || len(data)%2 != 0 {
		return dst, errDataLen
	}
	out, err := h.AppendBinary(slices.Grow(dst, FrameLen))
	if err != nil {
		return dst, err
	}
	out = append(out, data...)
	end := len(dst) + FrameLen
	clear(out[len(out):end])
	return out[:end], nil
}

// appendBlank appends a frame of zeros for the caller to fill.
func appendBlank(dst []byte, h Header) ([]byte, *memory, error) {
	out, err := Append(dst, h, nil)
	if err != nil {
		return dst, nil, err
	}
	return out, (*memory)(out[len(dst):]), nil
}
