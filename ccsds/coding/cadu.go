package coding

import (
	"encoding/binary"
	"slices"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

// MaxFrameLen is the longest frame that a [Config] can describe.
const MaxFrameLen = 1 << 16

var (
	errConfigLen  = errs.New(tmtc.ErrConfig, "coding: frame length is not set or is over 65536")
	errConfigCode = errs.New(tmtc.ErrConfig, "coding: frame length is not 1 to 223 times the Reed-Solomon depth")
	errFrameLen   = errs.New(tmtc.ErrLength, "coding: frame is not of the configured length")
	errShort      = errs.New(tmtc.ErrShort, "coding: input ends inside a frame")
	errNoMarker   = errs.New(tmtc.ErrSync, "coding: no sync marker")
)

// A Config says how a mission wraps each telemetry frame in a channel access
// data unit (CADU):
//
//	[marker] | frame | [Reed-Solomon parity]
//	         '------- [randomised] --------'
//
// With only FrameLen set it describes bare frames, back to back.
type Config struct {
	FrameLen   int  // without marker and parity; it has no default
	Marker     bool // each frame follows the sync marker 1A CF FC 1D
	Randomized bool // frame and parity are randomised
	Depth      int  // of Reed-Solomon interleaving: 1 to 5 or 8, or 0 for no parity
}

// A CADU is a decoded channel access data unit.
type CADU struct {
	Frame     []byte // the transfer frame
	Corrected int    // bytes that Reed-Solomon changed, in frame and parity
	Inverted  bool   // every bit arrived complemented
	Shift     uint8  // how many bits into its first byte the marker starts, 0 to 7
}

// Check reports whether frames can be coded as c says.
func (c Config) Check() error {
	if c.FrameLen < 1 || c.FrameLen > MaxFrameLen {
		return errConfigLen
	}
	if c.Depth == 0 {
		return nil
	}
	err := Code{}.check(c.FrameLen, c.Depth)
	if err == errDataLen {
		return errConfigCode
	}
	return err
}

// Len returns the size of a CADU.
func (c Config) Len() int { return c.markerLen() + c.blockLen() }

func (c Config) blockLen() int { return c.FrameLen + c.Depth*ParityLen }

func (c Config) markerLen() int {
	if c.Marker {
		return MarkerLen
	}
	return 0
}

// Append appends the CADU for frame, which must not overlap dst's spare capacity.
func (c Config) Append(dst, frame []byte) ([]byte, error) {
	if err := c.Check(); err != nil {
		return dst, err
	}
	if len(frame) != c.FrameLen {
		return dst, errFrameLen
	}
	if c.Marker {
		dst = binary.BigEndian.AppendUint32(dst, marker)
	}
	start := len(dst)
	dst = Code{}.appendParity(append(dst, frame...), frame, c.Depth)
	if c.Randomized {
		Randomize(dst[start:])
	}
	return dst, nil
}

// Decode reads the CADU at the start of b, for input whose bounds are known,
// such as a datagram; n is [Config.Len]. The CADU's Frame is dst followed by the
// frame, or on error just dst. Decode works in dst's spare capacity, and needs
// room there for the parity too. The marker may be inverted.
func (c Config) Decode(dst, b []byte) (u CADU, n int, err error) {
	u.Frame = dst
	if err := c.Check(); err != nil {
		return u, 0, err
	}
	if n = c.Len(); len(b) < n {
		return u, n, errShort
	}
	var p phase
	if c.Marker && !p.matches(b) {
		if p.inverted = true; !p.matches(b) {
			return u, n, errNoMarker
		}
	}
	buf := slices.Grow(dst, c.blockLen())[:len(dst)+c.blockLen()]
	block := buf[len(dst):]
	c.unwrap(block, b, p)
	if c.Depth > 0 {
		if u.Corrected, err = Correct(block, c.Depth); err != nil {
			return u, n, err
		}
	}
	u.Frame, u.Inverted = buf[:len(dst)+c.FrameLen], p.inverted
	return u, n, nil
}

// unwrap fills block with the frame and parity of the CADU at the start of b.
func (c Config) unwrap(block, b []byte, p phase) {
	p.copy(block, b[c.markerLen():])
	if c.Randomized {
		Randomize(block)
	}
}
