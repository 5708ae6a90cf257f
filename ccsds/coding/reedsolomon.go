package coding

import (
	"slices"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds/coding/internal/rs"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/internal/errs"
)

// The sizes of the Reed-Solomon (255,223) code, for each codeword.
const (
	MaxDataLen = 223 // data bytes; fewer make a shortened codeword
	ParityLen  = 32  // check bytes
	MaxErrors  = 16  // wrong bytes that can be corrected

	codewordLen = MaxDataLen + ParityLen
	maxDepth    = 8
)

var (
	errBasis         = errs.New(tmtc.ErrConfig, "coding: Reed-Solomon basis is neither dual nor conventional")
	errStrength      = errs.New(tmtc.ErrConfig, "coding: Reed-Solomon code corrects neither 16 nor 8 errors")
	errDepth         = errs.New(tmtc.ErrConfig, "coding: Reed-Solomon depth is not 1 to 5 or 8")
	errDataLen       = errs.New(tmtc.ErrLength, "coding: Reed-Solomon data is not 1 to 223 bytes times the depth")
	errDataLen239    = errs.New(tmtc.ErrLength, "coding: Reed-Solomon data is not 1 to 239 bytes times the depth")
	errUncorrectable = errs.New(tmtc.ErrChecksum, "coding: Reed-Solomon codeword has more than 16 errors")
	errOverEight     = errs.New(tmtc.ErrChecksum, "coding: Reed-Solomon codeword has more than 8 errors")
)

// A Basis is a way to write the Reed-Solomon code's symbols as bytes.
type Basis uint8

// The standard asks for the dual basis, but some missions send the other.
const (
	DualBasis Basis = iota
	ConventionalBasis
)

var basisNames = []string{"dual", "conventional"}

// String returns "dual" or "conventional".
func (b Basis) String() string { return enum.Name(basisNames, "Basis", b) }

// A Code is one of the Reed-Solomon codes of CCSDS 131.0-B. The zero Code is the
// usual one, (255,223) in the dual basis.
type Code struct {
	Basis Basis

	// Errors is how many wrong bytes can be corrected in a codeword: 16 for
	// the (255,223) code, or 8 for the (255,239) code. Zero means 16.
	Errors int
}

// ParityLen returns the number of check bytes in each codeword, 32 or 16.
func (c Code) ParityLen() int {
	if c.Errors == MaxErrors/2 {
		return ParityLen / 2
	}
	return ParityLen
}

// check reports whether c can code dataLen bytes at the depth.
func (c Code) check(dataLen, depth int) error {
	switch {
	case c.Basis > ConventionalBasis:
		return errBasis
	case c.Errors != 0 && c.Errors != MaxErrors && c.Errors != MaxErrors/2:
		return errStrength
	case depth < 1 || depth > 5 && depth != maxDepth:
		return errDepth
	case dataLen >= depth && dataLen <= (codewordLen-c.ParityLen())*depth && dataLen%depth == 0:
		return nil
	case c.ParityLen() == ParityLen:
		return errDataLen
	}
	return errDataLen239
}

func (c Code) tables() *rs.Code { return rs.Get(c.ParityLen(), c.Basis == DualBasis) }

// AppendCodeblock appends data and then its parity, [Code.ParityLen] bytes for
// each of depth interleaved codewords.
//
// The depth is 1 to 5 or 8, and len(data) a multiple of it. Codewords of fewer
// than 255 bytes, parity included, are shortened by virtual leading zeros.
func (c Code) AppendCodeblock(dst, data []byte, depth int) ([]byte, error) {
	if err := c.check(len(data), depth); err != nil {
		return dst, err
	}
	return c.appendParity(append(dst, data...), data, depth), nil
}

// appendParity needs dst to end with a copy of data, and sizes that pass check
// or a depth of 0 for no parity.
func (c Code) appendParity(dst, data []byte, depth int) []byte {
	if depth == 0 {
		return dst
	}
	start, n := len(dst)-len(data), c.ParityLen()*depth
	dst = slices.Grow(dst, n)[:len(dst)+n]
	c.tables().Encode(dst[start:], depth)
	return dst
}

// Correct repairs a codeblock, as [Code.AppendCodeblock] lays it out, in place
// and returns the number of bytes that it changed. On error block is unchanged.
//
// Up to c.Errors wrong bytes in each codeword are always corrected. More are
// refused with an error that matches [tmtc.ErrChecksum], unless they bring the
// word that near to another codeword, which is then taken for the one sent.
// Random errors do that to less than one such word in 10^13 with the (255,223)
// code, but to one in 50,000 with the (255,239) code, whose frames therefore
// need a CRC as well. A whole block that is inverted or displaced by a few bytes
// does it readily; a [Scanner] guards against those with the sync markers.
func (c Code) Correct(block []byte, depth int) (corrected int, err error) {
	if err := c.check(len(block)-c.ParityLen()*depth, depth); err != nil {
		return 0, err
	}
	corrected, ok := c.tables().Correct(block, depth)
	switch {
	case ok:
		return corrected, nil
	case c.ParityLen() == ParityLen:
		return 0, errUncorrectable
	}
	return 0, errOverEight
}

// AppendCodeblock is [Code.AppendCodeblock] for the (255,223) code in the dual basis.
func AppendCodeblock(dst, data []byte, depth int) ([]byte, error) {
	return Code{}.AppendCodeblock(dst, data, depth)
}

// Correct is [Code.Correct] for the (255,223) code in the dual basis.
func Correct(block []byte, depth int) (corrected int, err error) {
	return Code{}.Correct(block, depth)
}
