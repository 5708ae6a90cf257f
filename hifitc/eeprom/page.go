package eeprom

import (
	"encoding/binary"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errPageShort = errs.New(tmtc.ErrShort, "eeprom: page is cut short")
	errPageCRC   = errs.New(tmtc.ErrChecksum, "eeprom: page is damaged: its page CRC does not match")
	errDataCRC   = errs.New(tmtc.ErrChecksum, "eeprom: page is damaged: its data CRC does not match")
	errPageLen   = errs.New(tmtc.ErrLength, "eeprom: a page holds 1 to 678 instructions")

	// ErrBlank means that a page has never been written: all its bytes are 0x00, or
	// all are 0xFF. From [Config.Verify] it means that no program starts in
	// the partition.
	ErrBlank = errs.New(tmtc.ErrSync, "eeprom: page is blank")
)

// Sizes of a page and of an image.
const (
	PageLen         = 4 * pageWords                          // bytes
	HeaderLen       = 4 * 7                                  // bytes
	MaxInstructions = (PageLen - HeaderLen) / InstructionLen // in a page
	MaxPages        = 256                                    // in the EEPROM
	ImageLen        = MaxPages * PageLen                     // bytes in a whole image

	pageWords = 1024
)

// The page header, table 9.2-1.
//
//	word 0  start address 20, length 12
//	word 1  page index 16, page count 16
//	word 2  address of the next page
//	word 3  reserved 16, boot option 8, reserved 8
//	word 4  entry point
//	word 5  data CRC 16, page CRC 16
//	word 6  zero 16, program CRC 16
const (
	offIndex      = 4
	offCount      = 6
	offNext       = 8
	offBootOption = 14
	offEntry      = 16
	offDataCRC    = 20
	offPageCRC    = 22
	offProgramCRC = 26
)

// Header is a page's header, less what follows from its data.
type Header struct {
	Address    uint32 // where in program memory the data goes, in 20 bits
	Index      uint16 // of this page in its program
	Count      uint16 // of the program's pages
	Next       uint32 // the address of the program's next page
	BootOption uint8
	Entry      uint32
	ProgramCRC uint16
}

// A Page is a view of one page, valid as long as the bytes it was parsed from are
// unchanged. The zero Page has no bytes and a zero Header.
type Page struct {
	b    []byte
	size int // of the data, in bytes
}

// ParsePage returns the page at the front of b. Its size n is always [PageLen].
// A complete page is returned even beside an error.
func (c Config) ParsePage(b []byte) (p Page, n int, err error) {
	if len(b) < PageLen {
		return p, PageLen, errPageShort
	}
	p.b = b[:PageLen:PageLen]
	if blank(p.b) {
		return p, PageLen, ErrBlank
	}
	length := int(binary.BigEndian.Uint32(b) & 0xfff)
	size := length * InstructionLen
	if c.LengthInWords {
		size = length * 4 / InstructionLen * InstructionLen
	}
	if size <= PageLen-HeaderLen && c.length(size) == length {
		p.size = size
	}
	switch {
	case c.pageCRC(p.b) != p.uint16(offPageCRC):
		err = errPageCRC
	case p.size == 0:
		err = errPageLen
	case c.sum(p.Data()) != p.uint16(offDataCRC):
		err = errDataCRC
	default:
		err = Segment{p.Header().Address, p.Data()}.check()
	}
	return p, PageLen, err
}

func blank(b []byte) bool {
	return (b[0] == 0 || b[0] == 0xff) && string(b[1:]) == string(b[:len(b)-1])
}

// length returns the length field for size bytes of data.
func (c Config) length(size int) int {
	if c.LengthInWords {
		return (size + 3) / 4
	}
	return size / InstructionLen
}

func (c Config) sum(b []byte) uint16 { return crc.Update(c.crcInit(), b) }

func (c Config) crcInit() uint16 {
	if c.CRCFromZero {
		return 0
	}
	return crc.Init
}

// zeroPage is only read.
var zeroPage [PageLen]byte

func (c Config) pageCRC(page []byte) uint16 {
	sum := c.sum(page[:offPageCRC])
	if !c.SkipCRCField {
		sum = crc.Update(sum, zeroPage[:2])
	}
	return crc.Update(sum, page[offPageCRC+2:])
}

// Bytes returns the whole page.
func (p Page) Bytes() []byte { return p.b }

// Data returns the page's instructions, or nothing if its length field is impossible.
func (p Page) Data() []byte {
	if p.size == 0 {
		return nil
	}
	return p.b[HeaderLen : HeaderLen+p.size : HeaderLen+p.size]
}

// Header returns the header.
func (p Page) Header() Header {
	if p.b == nil {
		return Header{}
	}
	return Header{
		Address:    binary.BigEndian.Uint32(p.b) >> 12,
		Index:      p.uint16(offIndex),
		Count:      p.uint16(offCount),
		Next:       binary.BigEndian.Uint32(p.b[offNext:]),
		BootOption: p.b[offBootOption],
		Entry:      binary.BigEndian.Uint32(p.b[offEntry:]),
		ProgramCRC: p.uint16(offProgramCRC),
	}
}

func (p Page) uint16(off int) uint16 { return binary.BigEndian.Uint16(p.b[off:]) }

// AppendPage appends a page that holds code, and works out its length and its
// own two CRCs. Unused words are zero. On error dst is returned as it was.
func (c Config) AppendPage(dst []byte, h Header, code []byte) ([]byte, error) {
	if err := (Segment{h.Address, code}).check(); err != nil {
		return dst, err
	}
	if len(code) > PageLen-HeaderLen {
		return dst, errPageLen
	}
	b := binary.BigEndian.AppendUint32(dst, h.Address<<12|uint32(c.length(len(code))))
	for _, word := range [...]uint32{
		uint32(h.Index)<<16 | uint32(h.Count),
		h.Next,
		uint32(h.BootOption) << 8,
		h.Entry,
		uint32(c.sum(code)) << 16,
		uint32(h.ProgramCRC),
	} {
		b = binary.BigEndian.AppendUint32(b, word)
	}
	b = append(append(b, code...), zeroPage[HeaderLen+len(code):]...)
	page := b[len(dst):]
	binary.BigEndian.PutUint16(page[offPageCRC:], c.pageCRC(page))
	return b, nil
}
