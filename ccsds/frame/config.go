package frame

import (
	"encoding/binary"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/internal/errs"
)

// Sizes in a TM or AOS frame.
const (
	HeaderLen       = 6    // the primary header
	MaxLen          = 2048 // the whole frame
	MaxSecondaryLen = 63   // a TM secondary header, after its first byte
	OCFLen          = 4    // the operational control field
	FECFLen         = 2    // the frame error control field, of a TC frame too

	headerCheckLen = 2
	mpduHeaderLen  = 2
)

var (
	errConfigLen    = errs.New(tmtc.ErrConfig, "frame: frame length is not set, is over 2048 or leaves no room for data")
	errConfigInsert = errs.New(tmtc.ErrConfig, "frame: insert zone length is negative or leaves no room for data")
	errShort        = errs.New(tmtc.ErrShort, "frame: input ends inside a frame")
	errFECF         = errs.New(tmtc.ErrChecksum, "frame: frame error control field does not match")
)

// A Config holds what a mission chooses for its TM or AOS frames and the frames
// do not say themselves. Len has no default.
type Config struct {
	Len  int  // of every frame, with its FECF and without marker or Reed-Solomon parity
	FECF bool // frames end in a CRC

	// These apply to AOS frames only. A TM frame's header tells which fields it has.
	OCF         bool // frames have an operational control field
	HeaderCheck bool // the header ends in a frame header error control field
	InsertLen   int  // the size of the insert zone

	// NoPackets has bit v set if virtual channel v of an AOS link carries a bit
	// stream or private data, and so has no M_PDU header.
	NoPackets uint64
}

// Check reports whether frames can be laid out as c says.
func (c Config) Check() error {
	if c.Len > MaxLen || c.Len <= HeaderLen+size(c.FECF, FECFLen) {
		return errConfigLen
	}
	if c.InsertLen < 0 || c.InsertLen >= c.Len-HeaderLen {
		return errConfigInsert
	}
	return nil
}

// Split is a [bufio.SplitFunc] that cuts a stream of bare frames. It does not
// check them, so that a bad frame doesn't end the scan.
func (c Config) Split(data []byte, atEOF bool) (advance int, token []byte, err error) {
	if err := c.Check(); err != nil {
		return 0, nil, err
	}
	return split(data, c.Len, atEOF)
}

func split(data []byte, n int, atEOF bool) (int, []byte, error) {
	switch {
	case len(data) >= n:
		return n, data[:n:n], nil
	case atEOF && len(data) > 0:
		return 0, nil, errShort
	}
	return 0, nil, nil
}

// size returns n for a field that is present and 0 for one that is not.
func size(present bool, n int) int {
	if present {
		return n
	}
	return 0
}

// flag returns mask if set and otherwise 0.
func flag(set bool, mask byte) byte { return byte(size(set, int(mask))) }

// appendFECF ends the frame that starts at dst[start] with its CRC.
func appendFECF(dst []byte, start int) []byte {
	return binary.BigEndian.AppendUint16(dst, crc.CCITT(dst[start:]))
}
