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

// UnmarshalWord decodes exactly one telecommand into w. If only the checksum
// fails, w is still set.
func (c Config) UnmarshalWord(w *Word, b []byte) error {
	if err := c.sized(b, WordLen, &errWordShort, &errWordLong); err != nil {
		return err
	}
	*w = Word(binary.BigEndian.Uint16(b))<<32 | Word(binary.BigEndian.Uint32(b[2:]))
	if c.Checksum.of(b[:6]) != b[6] {
		return errWordChecksum
	}
	return nil
}

// AppendWord appends w and its checksum to dst.
func (c Config) AppendWord(dst []byte, w Word) ([]byte, error) {
	if err := c.Checksum.check(); err != nil {
		return dst, err
	}
	if w > MaxWord {
		return dst, errWord
	}
	dst = binary.BigEndian.AppendUint16(dst, uint16(w>>32))
	return c.seal(binary.BigEndian.AppendUint32(dst, uint32(w)), WordLen-1), nil
}

// UnmarshalBinary is [Config.UnmarshalWord] with an XOR checksum.
func (w *Word) UnmarshalBinary(b []byte) error { return Config{}.UnmarshalWord(w, b) }

// AppendBinary appends w to dst with an XOR checksum.
func (w Word) AppendBinary(dst []byte) ([]byte, error) { return Config{}.AppendWord(dst, w) }
