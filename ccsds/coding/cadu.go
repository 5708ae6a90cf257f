package coding

import (
	"bytes"
	"slices"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

// MaxFrameLen is the longest frame that a [Config] can describe.
const MaxFrameLen = 1 << 16

const maxWrapLen = 1 << 12

var (
	errConfigLen    = errs.New(tmtc.ErrConfig, "coding: frame length is not set or is over 65536")
	errConfigCode   = errs.New(tmtc.ErrConfig, "coding: frame length is not 1 to 223 (or 239) times the Reed-Solomon depth")
	errConfigMarker = errs.New(tmtc.ErrConfig, "coding: sync marker is not 2 to 32 bytes")
	errConfigWrap   = errs.New(tmtc.ErrConfig, "coding: prefix or trailer is not 0 to 4096 bytes")
	errConfigResync = errs.New(tmtc.ErrConfig, "coding: frames without markers can be searched for only if they end in a CRC")
	errBlank        = errs.New(tmtc.ErrChecksum, "coding: Reed-Solomon would turn the block into plain fill, so it is probably not a codeblock")
	errFrameLen     = errs.New(tmtc.ErrLength, "coding: frame is not of the configured length")
	errShort        = errs.New(tmtc.ErrShort, "coding: input ends inside a frame")
	errNoMarker     = errs.New(tmtc.ErrSync, "coding: no sync marker")
)

// A Config says how a mission wraps each telemetry frame in a channel access
// data unit (CADU):
//
//	[prefix] | [marker] | frame | [Reed-Solomon parity] | [trailer]
//	                    '------- [randomised] --------'
//
// With only FrameLen set it describes bare frames, back to back.
type Config struct {
	FrameLen   int  // without marker and parity; it has no default
	Marker     bool // each frame follows the sync marker 1A CF FC 1D
	Randomized bool // frame and parity are randomised
	Depth      int  // of Reed-Solomon interleaving: 1 to 5 or 8, or 0 for no parity

	OtherMarker    string // if not empty, each frame follows these 2 to 32 bytes, whatever Marker says
	LongRandomizer bool   // the randomiser of 131,071 bits is used, whatever Randomized says
	Code           Code   // which Reed-Solomon code
	Unchecked      bool   // the parity is there, and is passed over when reading

	// Prefix and Trailer are how many bytes, up to 4096, a receiver has written
	// before and after each CADU. Append writes zeros there.
	Prefix, Trailer int

	// CRC says that each frame ends in a CRC-16/CCITT-FALSE, its FECF. A [Scanner]
	// uses it to find its place, and leaves it to package frame to refuse a frame.
	CRC bool
	// Resync lets a [Scanner] without markers search for the next frame by its CRC.
	Resync bool
}

// A CADU is a decoded channel access data unit.
type CADU struct {
	Frame     []byte // the transfer frame
	Corrected int    // bytes that Reed-Solomon changed, in frame and parity
	Inverted  bool   // every bit arrived complemented
	Shift     uint8  // how many bits into its first byte the marker starts, 0 to 7

	// Prefix and Trailer are views of the input, and so neither shifted nor
	// inverted back. Where the input lacks some of their bytes, they are shorter.
	Prefix, Trailer []byte
}

// Check reports whether frames can be coded as c says.
func (c Config) Check() error {
	switch {
	case c.FrameLen < 1 || c.FrameLen > MaxFrameLen:
		return errConfigLen
	case c.OtherMarker != "" && (len(c.OtherMarker) < minMarkerLen || len(c.OtherMarker) > maxMarkerLen):
		return errConfigMarker
	case min(c.Prefix, c.Trailer) < 0 || max(c.Prefix, c.Trailer) > maxWrapLen:
		return errConfigWrap
	case c.Resync && c.pattern() == "" && (!c.CRC || c.FrameLen <= 2):
		return errConfigResync
	case c.Depth == 0:
		return nil
	}
	err := c.Code.check(c.FrameLen, c.Depth)
	if err == errDataLen || err == errDataLen239 {
		return errConfigCode
	}
	return err
}

// Len returns the size of a CADU, with its prefix and trailer.
func (c Config) Len() int { return c.Prefix + c.caduLen() + c.Trailer }

func (c *Config) caduLen() int  { return len(c.pattern()) + c.blockLen() }
func (c *Config) blockLen() int { return c.FrameLen + c.Depth*c.Code.ParityLen() }
func (c *Config) checked() bool { return c.Depth > 0 && !c.Unchecked }

// pattern returns the sync marker, or "".
func (c *Config) pattern() marker {
	if c.Marker && c.OtherMarker == "" {
		return standardMarker
	}
	return marker(c.OtherMarker)
}

// Append appends the CADU for frame, which must not overlap dst's spare capacity.
func (c Config) Append(dst, frame []byte) ([]byte, error) {
	if err := c.Check(); err != nil {
		return dst, err
	}
	if len(frame) != c.FrameLen {
		return dst, errFrameLen
	}
	dst = append(appendZeros(dst, c.Prefix), c.pattern()...)
	start := len(dst)
	dst = c.Code.appendParity(append(dst, frame...), frame, c.Depth)
	c.randomize(dst[start:], dst[start:])
	return appendZeros(dst, c.Trailer), nil
}

func appendZeros(dst []byte, n int) []byte {
	dst = slices.Grow(dst, n)[:len(dst)+n]
	clear(dst[len(dst)-n:])
	return dst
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
	m, cadu := c.pattern(), b[c.Prefix:]
	if m != "" && !m.matches(cadu, p) {
		if p.inverted = true; !m.matches(cadu, p) {
			return u, n, errNoMarker
		}
	}
	buf := slices.Grow(dst, c.blockLen())[:len(dst)+c.blockLen()]
	block := buf[len(dst):]
	copy(block, cadu[len(m):]) // b may lie in dst's spare capacity
	if u.Corrected, err = c.unwrap(block, block, p); err != nil {
		return u, n, err
	}
	u.Frame, u.Inverted = buf[:len(dst)+c.FrameLen], p.inverted
	u.Prefix, u.Trailer = b[:c.Prefix:c.Prefix], b[n-c.Trailer:n:n]
	return u, n, nil
}

// unwrap fills block with the corrected frame and parity, from the bytes after a marker.
func (c *Config) unwrap(block, b []byte, p phase) (corrected int, err error) {
	if p != (phase{}) {
		p.copy(block, b)
		b = block
	}
	c.randomize(block, b[:len(block)])
	if !c.checked() {
		return 0, nil
	}
	if corrected, err = c.Code.Correct(block, c.Depth); corrected > 0 && c.blank(block) {
		return 0, errBlank
	}
	return corrected, err
}

// blank reports whether each codeword of block is one byte over and over, as it
// stands or as it was on the link. Such a word is a codeword, so anything that is
// mostly zeros or fill lies close to one, with no parity at all.
func (c *Config) blank(block []byte) bool {
	if bytes.Equal(block[c.Depth:], block[:len(block)-c.Depth]) {
		return true
	}
	s := c.sequence()
	if s == nil {
		return false
	}
	for i := range block[c.Depth:] {
		if block[i]^s[i] != block[i+c.Depth]^s[i+c.Depth] {
			return false
		}
	}
	return true
}
