package lyrawire

import (
	"encoding/binary"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/internal/errs"
)

var errChecksumKind = errs.New(tmtc.ErrConfig, "lyrawire: no such kind of checksum")

// A Checksum is a way to work out the last byte of a record from the others.
// The manual does not say which one LYRA uses.
type Checksum uint8

// The checksums.
const (
	XOR    Checksum = iota // the exclusive or of the bytes
	Sum                    // their sum, modulo 256
	NegSum                 // the sum negated, so that the whole record adds up to 0
)

var checksumNames = [...]string{"xor", "sum", "neg-sum"}

// String returns "xor", "sum" or "neg-sum".
func (k Checksum) String() string { return enum.Name(checksumNames[:], "checksum", k) }

func (k Checksum) of(b []byte) byte {
	switch k {
	case XOR:
		return crc.XOR(b)
	case Sum:
		return crc.Sum8(b)
	}
	return -crc.Sum8(b)
}

// ofBlock is of for the 28 bytes of a block, a word at a time.
func (k Checksum) ofBlock(b *[BlockLen]byte) byte {
	le := binary.LittleEndian
	w0, w1, w2, w3 := le.Uint64(b[0:]), le.Uint64(b[8:]), le.Uint64(b[16:]), uint64(le.Uint32(b[24:]))
	if k == XOR {
		x := w0 ^ w1 ^ w2 ^ w3
		x ^= x >> 32
		x ^= x >> 16
		return byte(x ^ x>>8)
	}
	const even = 0x00ff00ff00ff00ff // 16-bit lanes, so that no carry crosses
	x := w0&even + w0>>8&even + w1&even + w1>>8&even + w2&even + w2>>8&even + w3&even + w3>>8&even
	sum := byte(x * 0x0001000100010001 >> 48)
	if k == NegSum {
		return -sum
	}
	return sum
}

// Config holds the choices that the manual leaves open. The zero Config is what
// the UnmarshalBinary and AppendBinary methods use.
type Config struct {
	// Checksum ends every record. The default, XOR, is an assumption.
	Checksum Checksum

	// HKFromZero says that housekeeping address 0 is channel HK1. By default
	// address n is taken to be HKn, since the manual's addresses go up to 24.
	HKFromZero bool

	// ConfirmSets makes a [SetScanner] hold each set back until the next has come.
	// That catches a lost or added byte that the checksum passes by chance.
	ConfirmSets bool

	// Codes, if not nil, replaces the assumed meaning of the codes in a block's
	// header. A Block keeps them as sent; [Config.Duration], [Config.Input] and a
	// Sample's Time follow this setting. It must not change while it is in use.
	Codes *Codes
}

// Check reports whether the settings are possible.
func (c Config) Check() error {
	if err := c.Checksum.check(); err != nil {
		return err
	}
	return c.Codes.check()
}

// check is all that coding one record needs, since that leaves the codes alone.
func (k Checksum) check() error {
	if k > NegSum {
		return errChecksumKind
	}
	return nil
}

// sized reports whether b can be decoded as a record of n bytes. The errors come
// by address so that a good record does not pay for loading them.
func (c Config) sized(b []byte, n int, short, long *error) error {
	switch {
	case len(b) < n:
		return *short
	case len(b) > n:
		return *long
	}
	return c.Checksum.check()
}

// seal appends the checksum of the last n bytes of dst.
func (c Config) seal(dst []byte, n int) []byte {
	return append(dst, c.Checksum.of(dst[len(dst)-n:]))
}
