// Package eeprom builds and checks the software images of HIFI's control unit,
// and works out the commands that upload, load and patch them. It follows
// chapter 9 of the HIFI User Manual, volume 2 (SRON-U/HIFI/UM/2004-001).
//
// A [Program] is segments of 48-bit instructions. An image is the EEPROM's pages
// in order, as big-endian words: [Config.Build] writes a program into one of its
// two partitions, [Config.Verify] checks it and [Config.Read] gets it back.
// [Config.AppendUpload], [Update.AppendLoad] and [Update.AppendPatch] give
// procedures as lists of [Step].
//
// The manual leaves parts of the page format open, and no real image is public.
// [Config] lists the assumptions. Nothing here allocates once the caller's
// buffers have room.
package eeprom

import (
	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errInstruction = errs.New(tmtc.ErrValue, "eeprom: instruction does not fit 48 bits")
	errPacked      = errs.New(tmtc.ErrLength, "eeprom: words do not hold a whole number of instructions")
	errEmpty       = errs.New(tmtc.ErrValue, "eeprom: program has no segment")
	errSegmentLen  = errs.New(tmtc.ErrLength, "eeprom: segment is not one or more instructions of 6 bytes")
	errSegmentEnd  = errs.New(tmtc.ErrValue, "eeprom: segment does not fit 20-bit addresses")
	errOrder       = errs.New(tmtc.ErrSequence, "eeprom: segments overlap or are not in order of address")
)

// InstructionLen is the size of an instruction in bytes.
const InstructionLen = 6

const addressSpace = 1 << 20

// An Instruction is a 48-bit word of program memory.
type Instruction uint64

// Pack appends instructions as 32-bit words, two in three, most significant bits
// first. A last odd instruction takes two words and is followed by zeros.
// As big-endian bytes the words are the instructions back to back, which is the
// form of [Segment].Data.
func Pack(dst []uint32, code []Instruction) ([]uint32, error) {
	for _, in := range code {
		if in>>48 != 0 {
			return dst, errInstruction
		}
	}
	for i, in := range code {
		if i%2 == 0 {
			dst = append(dst, uint32(in>>16), uint32(in)<<16)
		} else {
			dst[len(dst)-1] |= uint32(in >> 32)
			dst = append(dst, uint32(in))
		}
	}
	return dst, nil
}

// Unpack appends the instructions that [Pack] made the words from.
func Unpack(dst []Instruction, words []uint32) ([]Instruction, error) {
	if rest := len(words) % 3; rest == 1 || rest == 2 && uint16(words[len(words)-1]) != 0 {
		return dst, errPacked
	}
	for i := 0; i < len(words); i += 3 {
		dst = append(dst, Instruction(words[i])<<16|Instruction(words[i+1]>>16))
		if i+2 < len(words) {
			dst = append(dst, Instruction(uint16(words[i+1]))<<32|Instruction(words[i+2]))
		}
	}
	return dst, nil
}

// A Segment is a run of program memory.
type Segment struct {
	Address uint32 // the address of its first instruction
	Data    []byte // big-endian instructions, 6 bytes each
}

// Len returns the number of instructions.
func (s Segment) Len() int { return len(s.Data) / InstructionLen }

func (s Segment) end() uint32 { return s.Address + uint32(s.Len()) }

// slice returns instructions from up to, but not including, to.
func (s Segment) slice(from, to int) Segment {
	return Segment{s.Address + uint32(from), s.Data[from*InstructionLen : to*InstructionLen : to*InstructionLen]}
}

func (s Segment) check() error {
	switch {
	case len(s.Data) == 0 || len(s.Data)%InstructionLen != 0:
		return errSegmentLen
	case uint64(s.Address)+uint64(s.Len()) > addressSpace:
		return errSegmentEnd
	}
	return nil
}

// A Program is a version of the on-board software.
type Program struct {
	Segments []Segment // in order of address
	Entry    uint32    // where it starts

	// BootOption chooses the partition to boot from. Its values are not available to us.
	BootOption uint8
}

// Check reports an empty program, or a segment that is malformed or out of order.
func (p Program) Check() error {
	if len(p.Segments) == 0 {
		return errEmpty
	}
	for i, s := range p.Segments {
		if err := s.check(); err != nil {
			return err
		}
		if i > 0 && s.Address < p.Segments[i-1].end() {
			return errOrder
		}
	}
	return nil
}
