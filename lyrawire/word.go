package lyrawire

import (
	"encoding/binary"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

// The size and limit of a telecommand.
const (
	WordLen      = 7 // 48 bits and the checksum
	MaxWord Word = 1<<48 - 1
)

var (
	errWordShort    = errs.New(tmtc.ErrShort, "lyrawire: input ends inside a telecommand")
	errWordLong     = errs.New(tmtc.ErrLength, "lyrawire: bytes follow the telecommand")
	errWordChecksum = errs.New(tmtc.ErrChecksum, "lyrawire: telecommand checksum does not match")
	errWord         = errs.New(tmtc.ErrValue, "lyrawire: telecommand word does not fit 48 bits")
)

// A Word is the 48 bits of a telecommand (section 10.2). What they mean is not
// public; a [Layout] says.
type Word uint64

// ParseWord decodes the telecommand at the start of b. n is always WordLen. If
// only the checksum fails, the word is returned with the error.
func (c Config) ParseWord(b []byte) (w Word, n int, err error) {
	if err := c.Check(); err != nil {
		return 0, WordLen, err
	}
	if len(b) < WordLen {
		return 0, WordLen, errWordShort
	}
	if c.Checksum.of(b[:6]) != b[6] {
		err = errWordChecksum
	}
	return Word(binary.BigEndian.Uint16(b))<<32 | Word(binary.BigEndian.Uint32(b[2:])), WordLen, err
}

// AppendWord appends w and its checksum to dst.
func (c Config) AppendWord(dst []byte, w Word) ([]byte, error) {
	if err := c.Check(); err != nil {
		return dst, err
	}
	if w > MaxWord {
		return dst, errWord
	}
	dst = binary.BigEndian.AppendUint16(dst, uint16(w>>32))
	return c.seal(binary.BigEndian.AppendUint32(dst, uint32(w)), WordLen-1), nil
}

// UnmarshalBinary decodes exactly one telecommand with an XOR checksum. If only
// the checksum fails, w is still set.
func (w *Word) UnmarshalBinary(b []byte) (err error) {
	switch {
	case len(b) < WordLen:
		return errWordShort
	case len(b) > WordLen:
		return errWordLong
	}
	*w, _, err = Config{}.ParseWord(b)
	return err
}

// AppendBinary appends w to dst with an XOR checksum.
func (w Word) AppendBinary(dst []byte) ([]byte, error) { return Config{}.AppendWord(dst, w) }
