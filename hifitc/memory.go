package hifitc

import (
	"encoding/binary"
	"strings"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errNoWordLen  = errs.New(tmtc.ErrConfig, "hifitc: the word size of this memory is not available to us, and WordLen does not give it")
	errWords      = errs.New(tmtc.ErrLength, "hifitc: memory data is not one or more whole words")
	errAddress    = errs.New(tmtc.ErrValue, "hifitc: memory range does not fit 24-bit addresses")
	errWordCount  = errs.New(tmtc.ErrValue, "hifitc: word count is zero or does not fit its field")
	errMemoryLen  = errs.New(tmtc.ErrLength, "hifitc: size of a memory packet does not match its fields and word count")
	errMemoryCRC  = errs.New(tmtc.ErrChecksum, "hifitc: CRC of the memory data does not match")
	errLoadSpare  = errs.New(tmtc.ErrValue, "hifitc: spare byte of a memory load is not zero")
	errLoadTooBig = errs.New(tmtc.ErrLimit, "hifitc: more words than one memory load holds")
)

// Memory is a memory id. The list of those that have names may be incomplete.
type Memory uint8

// The known memories.
const (
	PRAM      Memory = 0x00 // program memory, of 48-bit words
	DRAM      Memory = 0x01 // data memory, of 32-bit words
	LCUMemory Memory = 0x04
	BootDRAM  Memory = 0x11 // data memory, as the boot software names it
)

var memoryNames = [...]string{PRAM: "pram", DRAM: "dram", LCUMemory: "lcu", BootDRAM: "boot-dram"}

// String returns the memory's name in lower case.
func (m Memory) String() string { return enum.Name(memoryNames[:], "memory", m) }

// LookupMemory finds a memory by the name that String gives it, in any case.
func LookupMemory(name string) (Memory, bool) {
	for m, known := range memoryNames {
		if known != "" && strings.EqualFold(name, known) {
			return Memory(m), true
		}
	}
	return 0, false
}

// A Range is a run of words in a memory.
type Range struct {
	Memory  Memory
	Address uint32 // the address of the first word, in 24 bits
	Count   uint32 // in words
}

const (
	addressLen   = 4 // memory id 8, start 24
	loadOverhead = addressLen + 2 + 2
)

func (c Config) wordLen(m Memory) int {
	switch m {
	case PRAM:
		return 6
	case DRAM, BootDRAM:
		return 4
	}
	return int(c.WordLen)
}

func (c Config) countLen() int {
	if c.WideCount {
		return 4
	}
	return 2
}

// MaxLoadWords returns how many words of m one load holds: 38 of PRAM or 57 of
// DRAM if it is sent directly. It is 0 if the word size is unknown.
func (c Config) MaxLoadWords(m Memory) int {
	if c.wordLen(m) == 0 || c.Check() != nil {
		return 0
	}
	return (c.Delivery.MaxLen() - commandOverhead - loadOverhead) / c.wordLen(m)
}

// check refuses a range that fields with a count of countLen bytes cannot carry.
func (r Range) check(countLen int) error {
	switch {
	case r.Count == 0 || uint64(r.Count)>>(8*countLen) != 0:
		return errWordCount
	case uint64(r.Address)+uint64(r.Count) > 1<<24:
		return errAddress
	}
	return nil
}

func (r Range) append(b []byte, countLen int) []byte {
	b = binary.BigEndian.AppendUint32(b, uint32(r.Memory)<<24|r.Address)
	if countLen == 4 {
		return binary.BigEndian.AppendUint32(b, r.Count)
	}
	return binary.BigEndian.AppendUint16(b, uint16(r.Count))
}

// parseRange reads the range at the front of b, and returns what follows it.
func parseRange(b []byte, countLen int) (r Range, rest []byte, err error) {
	if len(b) < addressLen+countLen {
		return r, nil, errMemoryLen
	}
	r = Range{Memory(b[0]), binary.BigEndian.Uint32(b) & (1<<24 - 1), uint32(binary.BigEndian.Uint16(b[addressLen:]))}
	if countLen == 4 {
		r.Count = binary.BigEndian.Uint32(b[addressLen:])
	}
	return r, b[addressLen+countLen:], r.check(countLen)
}

// words counts the words of m in data.
func (c Config) words(m Memory, data []byte) (int, error) {
	switch size := c.wordLen(m); {
	case size == 0:
		return 0, errNoWordLen
	case len(data) == 0 || len(data)%size != 0:
		return 0, errWords
	default:
		return len(data) / size, nil
	}
}

// appendDataEnd appends what follows memory data: a pad byte if it is odd, and its CRC.
func appendDataEnd(b, data []byte) []byte {
	if len(data)%2 != 0 {
		b = append(b, 0)
	}
	return binary.BigEndian.AppendUint16(b, crc.CCITT(data))
}

// parseData reads the words of r and their CRC, which must be all of b.
func (c Config) parseData(r Range, b []byte) (data []byte, sum uint16, err error) {
	n := uint64(r.Count) * uint64(c.wordLen(r.Memory))
	switch {
	case n == 0:
		return nil, 0, errNoWordLen
	case n+n%2+2 != uint64(len(b)):
		return nil, 0, errMemoryLen
	}
	data, sum = b[:n:n], binary.BigEndian.Uint16(b[len(b)-2:])
	if crc.CCITT(data) != sum {
		err = errMemoryCRC
	}
	return data, sum, err
}

// AppendLoad appends a TC(6,2) that writes data, whole big-endian words, to m from
// the address start. For PRAM it is HIFI_load_PRAM.
func (c Config) AppendLoad(dst []byte, h Header, m Memory, start uint32, data []byte) ([]byte, error) {
	if err := c.Check(); err != nil {
		return dst, err
	}
	n, err := c.words(m, data)
	if err != nil {
		return dst, err
	}
	if n > c.MaxLoadWords(m) {
		return dst, errLoadTooBig
	}
	r := Range{m, start, uint32(n)}
	if err := r.check(1); err != nil {
		return dst, err
	}
	// A spare byte and a count of one byte read as a count of two.
	var head [8]byte
	var end [3]byte
	return c.appendPacket(dst, h, 6, 2, r.append(head[:0], 2), data, appendDataEnd(end[:0], data))
}

// AppendDump appends a TC(6,5), which asks for the words of r.
func (c Config) AppendDump(dst []byte, h Header, r Range) ([]byte, error) {
	return c.appendRange(dst, h, 5, r)
}

// AppendCheck appends HIFI_check_memory, TC(6,9), which asks for the CRC of r.
func (c Config) AppendCheck(dst []byte, h Header, r Range) ([]byte, error) {
	return c.appendRange(dst, h, 9, r)
}

func (c Config) appendRange(dst []byte, h Header, subtype uint8, r Range) ([]byte, error) {
	if err := r.check(c.countLen()); err != nil {
		return dst, err
	}
	var buf [8]byte
	return c.appendPacket(dst, h, 6, subtype, r.append(buf[:0], c.countLen()))
}
