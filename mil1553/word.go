package mil1553

import (
	"math/bits"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errWordWidth = errs.New(tmtc.ErrValue, "mil1553: word has more than 20 bit times")
	errSync      = errs.New(tmtc.ErrSync, "mil1553: word starts with neither sync")
	errParity    = errs.New(tmtc.ErrChecksum, "mil1553: word parity is not odd")
	errBiphase   = errs.New(tmtc.ErrValue, "mil1553: Manchester bit has no transition in its middle")
)

// Sync tells command and status words from data words.
type Sync uint8

// The two syncs.
const (
	SyncData    Sync = iota // low, then high
	SyncCommand             // high, then low; status words have it too
)

var syncNames = [...]string{"data", "command"}

// String gives the sync's name.
func (s Sync) String() string { return enum.Name(syncNames[:], "sync", s) }

// The syncs as three bit times and as six half-bits.
const (
	commandBits, commandHalves = 0b110, 0b111000
	dataBits, dataHalves       = 0b001, 0b000111
)

// A Word is 16 bits with the sync that leads them on the wire.
type Word struct {
	Sync  Sync
	Value uint16
}

// Bits returns the 20-bit word: the sync in bits 19 to 17, the value, and odd
// parity in bit 0. A sync changes level in the middle of a bit time, so it is
// shown by the first half of each: 110 for a command and 001 for data.
func (w Word) Bits() uint32 {
	sync := uint32(dataBits)
	if w.Sync == SyncCommand {
		sync = commandBits
	}
	return sync<<17 | uint32(w.Value)<<1 | uint32(^bits.OnesCount16(w.Value)&1)
}

// ParseWord is the reverse of [Word.Bits]. When only the parity fails, it
// returns the word with the error.
func ParseWord(b uint32) (Word, error) {
	w := Word{Value: uint16(b >> 1)}
	switch {
	case b>>20 != 0:
		return Word{}, errWordWidth
	case b>>17 == commandBits:
		w.Sync = SyncCommand
	case b>>17 != dataBits:
		return Word{}, errSync
	}
	if w.Bits() != b {
		return w, errParity
	}
	return w, nil
}

// Manchester is the line code: a word is 40 half-bits, the first in bit 39,
// with 1 for high. The zero value assumes that a one is high and then low.
type Manchester struct {
	RisingOne bool // a one is low and then high; the syncs stay as they are
}

const (
	halvesLen    = 34 // the value and its parity
	halvesMask   = 1<<halvesLen - 1
	secondHalves = 0x1_5555_5555
)

// Encode returns the half-bits of w.
func (m Manchester) Encode(w Word) uint64 {
	x := uint64(w.Bits()) & (1<<17 - 1)
	x = (x | x<<16) & 0x0000ffff0000ffff
	x = (x | x<<8) & 0x00ff00ff00ff00ff
	x = (x | x<<4) & 0x0f0f0f0f0f0f0f0f
	x = (x | x<<2) & 0x3333333333333333
	x = (x | x<<1) & secondHalves
	x = x<<1 | (x ^ secondHalves)
	if m.RisingOne {
		x ^= halvesMask
	}
	if w.Sync == SyncCommand {
		return commandHalves<<halvesLen | x
	}
	return dataHalves<<halvesLen | x
}

// Decode is the reverse of Encode. When only the parity fails, it returns the
// word with the error.
func (m Manchester) Decode(halves uint64) (Word, error) {
	sync := uint32(dataBits)
	switch s := halves >> halvesLen; {
	case s>>6 != 0:
		return Word{}, errWordWidth
	case s == commandHalves:
		sync = commandBits
	case s != dataHalves:
		return Word{}, errSync
	}
	if (halves^halves>>1)&secondHalves != secondHalves {
		return Word{}, errBiphase
	}
	if !m.RisingOne {
		halves >>= 1
	}
	x := halves & secondHalves
	x = (x | x>>1) & 0x3333333333333333
	x = (x | x>>2) & 0x0f0f0f0f0f0f0f0f
	x = (x | x>>4) & 0x00ff00ff00ff00ff
	x = (x | x>>8) & 0x0000ffff0000ffff
	return ParseWord(sync<<17 | uint32(x|x>>16))
}
