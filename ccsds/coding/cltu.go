package coding

import (
	"bytes"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

// A CLTU (CCSDS 231.0-B) is a start sequence, BCH codeblocks and a tail:
//
//	EB 90 | 7 data, 1 check | ... | 7 data or fill, 1 check | C5 C5 C5 C5 C5 C5 C5 79
const (
	cltuStart   = "\xEB\x90"
	cltuTail    = "\xC5\xC5\xC5\xC5\xC5\xC5\xC5\x79"
	cltuFill    = 0x55
	bchDataLen  = 7
	bchBlockLen = 8
	bchPoly     = 0x8A // x^7+x^6+x^2+1 without its top term, moved up to the check bits
)

// MaxCLTUDataLen is the most data in one CLTU. The standard leaves the limit to
// the mission; this one holds eight of the longest TC frames in whole codeblocks.
const MaxCLTUDataLen = 1171 * bchDataLen

var (
	errCLTUShort = errs.New(tmtc.ErrShort, "coding: input ends inside a CLTU")
	errCLTUStart = errs.New(tmtc.ErrSync, "coding: no CLTU start sequence")
	errCLTUEmpty = errs.New(tmtc.ErrLength, "coding: CLTU has no data")
	errCLTULong  = errs.New(tmtc.ErrLimit, "coding: CLTU has more than 8197 bytes of data")
	errCLTUTail  = errs.New(tmtc.ErrConfig, "coding: CLTU tail is a valid codeblock, and would not end the CLTU")
	errBCH       = errs.New(tmtc.ErrChecksum, "coding: CLTU codeblock fails its BCH check")
)

// A CLTUConfig holds a mission's choices for its command link.
type CLTUConfig struct {
	// Randomized applies the telecommand randomiser to the data. The fill after
	// the data is sent plain.
	Randomized bool
	// Correct makes Decode repair one wrong bit in a codeblock. It then detects
	// two, but may take three for one. Otherwise it detects any three.
	Correct bool
	// Tail is the sequence that ends a CLTU: one codeblock that fails its check, such
	// as eight of 55. All zeros stand for the standard one, C5 C5 C5 C5 C5 C5 C5 79.
	Tail [8]byte
}

func (c *CLTUConfig) tail() [bchBlockLen]byte {
	if c.Tail == [bchBlockLen]byte{} {
		return [bchBlockLen]byte([]byte(cltuTail))
	}
	return c.Tail
}

// Check reports whether the tail can end a CLTU.
func (c CLTUConfig) Check() error {
	if tail := c.tail(); bchSyndrome(&tail) == 0 {
		return errCLTUTail
	}
	return nil
}

// A CLTU is a decoded communications link transmission unit.
type CLTU struct {
	// Data is the dst given to Decode, followed by the frames and up to six bytes
	// of fill. Only the frames' own lengths tell where the fill starts.
	Data      []byte
	Corrected int // bits repaired
}

// Append appends the CLTU that carries data, which is one or more TC frames.
// Data must not overlap dst's spare room.
func (c CLTUConfig) Append(dst, data []byte) ([]byte, error) {
	tail := c.tail()
	switch {
	case c.Check() != nil:
		return dst, errCLTUTail
	case len(data) == 0:
		return dst, errCLTUEmpty
	case len(data) > MaxCLTUDataLen:
		return dst, errCLTULong
	}
	dst = append(dst, cltuStart...)
	for i := 0; i < len(data); i += bchDataLen {
		block := [bchBlockLen]byte{cltuFill, cltuFill, cltuFill, cltuFill, cltuFill, cltuFill, cltuFill}
		n := copy(block[:bchDataLen], data[i:])
		if c.Randomized {
			for j := range n {
				block[j] ^= tcSequence[(i+j)%255]
			}
		}
		block[bchDataLen] = bchCheck(&block)
		dst = append(dst, block[:]...)
	}
	return append(dst, tail[:]...), nil
}

// Decode reads the CLTU at the start of b and appends its data to dst. It
// returns the number of bytes used.
//
// If b is too short, n is the least length that could do. After any other error
// n is the number of bytes to skip: up to the next start sequence if b does not
// begin with one, as between CLTUs, and otherwise 1.
//
// A CLTU ends at the first codeblock that fails. If that is not the tail, the error
// matches [tmtc.ErrChecksum], and Data still has the blocks before it, as a
// spacecraft would. After other errors Data is just dst.
func (c CLTUConfig) Decode(dst, b []byte) (u CLTU, n int, err error) {
	refused := CLTU{Data: dst}
	if err := c.Check(); err != nil {
		return refused, max(len(b), 1), err
	}
	if k := min(len(b), len(cltuStart)); string(b[:k]) != cltuStart[:k] {
		if n = bytes.Index(b, []byte(cltuStart)); n < 0 {
			n = len(bytes.TrimSuffix(b, []byte(cltuStart[:1])))
		}
		return refused, n, errCLTUStart
	}
	switch u, n, err = c.readBlocks(dst, b, false); err {
	case nil:
		return u, n, nil
	case errBCH:
		return u, 1, err
	case errCLTUShort:
		return refused, n, err
	}
	return refused, 1, err
}

// readBlocks decodes the codeblocks after the start sequence of b. n is the end of
// the one at which it stops, and u has those before it.
func (c *CLTUConfig) readBlocks(dst, b []byte, anyTail bool) (u CLTU, n int, err error) {
	u.Data, err = dst, errCLTUShort
	for n = len(cltuStart) + bchBlockLen; n <= len(b); n += bchBlockLen {
		block := [bchBlockLen]byte(b[n-bchBlockLen:])
		syndrome := bchSyndrome(&block)
		bit := bch.errorBit[syndrome]
		if syndrome != 0 && c.isTail(&block, anyTail) {
			if err = nil; len(u.Data) == len(dst) {
				err = errCLTUEmpty
			}
			break
		}
		if syndrome != 0 && (!c.Correct || bit == 0) {
			err = errBCH
			break
		}
		if len(u.Data)-len(dst) == MaxCLTUDataLen {
			err = errCLTULong
			break
		}
		if syndrome != 0 {
			block[bchDataLen-bit/8] ^= 1 << (bit % 8)
			u.Corrected++
		}
		u.Data = append(u.Data, block[:bchDataLen]...)
	}
	c.derandomize(u.Data[len(dst):])
	return u, n, err
}

// isTail reports whether block is c's tail or, with anyTail, one that is widely used.
func (c *CLTUConfig) isTail(block *[bchBlockLen]byte, anyTail bool) bool {
	return *block == c.tail() || anyTail && (string(block[:]) == cltuTail || string(block[:]) == plainTail)
}

func (c *CLTUConfig) derandomize(data []byte) {
	if c.Randomized {
		RandomizeTC(data)
	}
}

// bchSyndrome is 0 for a valid codeblock. The last bit is filler, outside the code.
func bchSyndrome(block *[bchBlockLen]byte) byte { return (bchCheck(block) ^ block[bchDataLen]) >> 1 }

type bchTables struct {
	step     [256]byte  // the remainder of a byte, in the top seven bits
	errorBit [128]uint8 // by syndrome, counted from the filler bit; 0 if no one bit explains it
}

var bch = newBCH()

func newBCH() (t bchTables) {
	timesX := func(r byte) byte { return r<<1 ^ r>>7*bchPoly }
	for v := range t.step {
		r := byte(v)
		for range 8 {
			r = timesX(r)
		}
		t.step[v] = r
	}
	r := byte(2)
	for bit := uint8(1); bit < 8*bchBlockLen; bit++ {
		t.errorBit[r>>1] = bit
		r = timesX(r)
	}
	return t
}

// bchCheck returns the check byte: the complemented remainder and a zero bit.
func bchCheck(block *[bchBlockLen]byte) (r byte) {
	for _, v := range block[:bchDataLen] {
		r = bch.step[r^v]
	}
	return r ^ 0xFE
}
