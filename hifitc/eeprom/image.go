package eeprom

import (
	"cmp"
	"slices"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errBase      = errs.New(tmtc.ErrConfig, "eeprom: the pages do not fit 32-bit addresses above Base")
	errPartition = errs.New(tmtc.ErrValue, "eeprom: no such partition")
	errImageLong = errs.New(tmtc.ErrLimit, "eeprom: image is longer than the EEPROM's 256 pages")

	errMissing    = errs.New(tmtc.ErrSequence, "eeprom: page is missing: the chain leads to a blank page or past the end of the image")
	errLoop       = errs.New(tmtc.ErrSequence, "eeprom: loop in the page chain: the page points back to an earlier one")
	errNext       = errs.New(tmtc.ErrValue, "eeprom: pointer to the next page is not the address of a page; was the image built for another base address?")
	errIndex      = errs.New(tmtc.ErrSequence, "eeprom: page is missing or out of order: the index is not the next in the chain")
	errCount      = errs.New(tmtc.ErrValue, "eeprom: page count is zero, above 256 or not that of the first page")
	errProgramCRC = errs.New(tmtc.ErrChecksum, "eeprom: CRC of the whole program does not match")
)

// A Partition is one of the two places for a program.
type Partition uint8

// The partitions.
const (
	Primary Partition = iota
	Secondary
)

var partitionNames = [...]string{"primary", "secondary"}

// String returns the partition's name in lower case.
func (p Partition) String() string { return enum.Name(partitionNames[:], "partition", p) }

// Config holds what the manual leaves open about pages. Each zero value is an assumption.
type Config struct {
	// Base is the word address of page 0, in the EEPROM or, for an upload, in data
	// memory. The pointer to page n is Base + 1024n.
	Base uint32

	// SecondaryPage is where the secondary partition starts. Zero means 128.
	SecondaryPage uint8

	IndexFromOne  bool // a program's first page has index 1, not 0
	LengthInWords bool // the length field counts 32-bit words, not instructions
	SkipCRCField  bool // the page CRC leaves out its own field, instead of reading it as zero
	CRCFromZero   bool // the three CRCs start from 0, not from 0xFFFF as the packet CRC does
}

// Check reports a setting that is out of range.
func (c Config) Check() error {
	if uint64(c.Base)+MaxPages*pageWords > 1<<32 {
		return errBase
	}
	return nil
}

// first returns the page at which a partition starts.
func (c Config) first(part Partition) (int, error) {
	switch part {
	case Primary:
		return 0, c.Check()
	case Secondary:
		return cmp.Or(int(c.SecondaryPage), MaxPages/2), c.Check()
	}
	return 0, errPartition
}

func (c Config) address(page int) uint32 { return c.Base + uint32(page)*pageWords }

func (c Config) index(i int) uint16 {
	if c.IndexFromOne {
		i++
	}
	return uint16(i)
}

// A Chain is what [Config.Verify] found in a partition.
type Chain struct {
	Header       Header // of the first page
	Pages        int    // how many are sound
	Instructions int    // in those

	// Fault places the error, if there is one. Offset / PageLen is the page at fault.
	Fault tmtc.Fault
}

// Verify follows a partition's chain of pages and checks all three CRCs. The chain
// may run through either partition. Its length is the count in its first page, so
// the last page's pointer is not read. An image may stop short of [ImageLen].
func (c Config) Verify(image []byte, part Partition) (Chain, error) {
	return c.walk(image, part, func(int, Page) {})
}

// walk is Verify that shows each sound page to visit.
func (c Config) walk(image []byte, part Partition, visit func(number int, p Page)) (Chain, error) {
	ch, err := c.follow(image, part, visit)
	if err == errIndex && ch.Pages == 0 {
		// If the other program runs through this partition's first page, none starts here.
		if other, bad := c.pagesOf(image, 1-part); bad == nil && other[ch.Fault.Offset/PageLen] {
			return Chain{Fault: tmtc.Fault{Err: ErrBlank, Offset: ch.Fault.Offset}}, ErrBlank
		}
	}
	return ch, err
}

// pagesOf returns the pages of a partition's program, which are all of them if there is no error.
func (c Config) pagesOf(image []byte, part Partition) (used [MaxPages]bool, err error) {
	_, err = c.follow(image, part, func(n int, _ Page) { used[n] = true })
	return used, err
}

// follow checks the chain that starts at a partition's first page.
func (c Config) follow(image []byte, part Partition, visit func(number int, p Page)) (ch Chain, err error) {
	at, err := c.first(part)
	fail := func(err error, got, want int64) (Chain, error) {
		ch.Fault = tmtc.Fault{Err: err, Offset: int64(at) * PageLen, Got: got, Want: want}
		return ch, err
	}
	if err != nil {
		return fail(err, 0, 0)
	}
	if len(image) > ImageLen {
		at = MaxPages
		return fail(errImageLong, int64(len(image)), ImageLen)
	}
	var seen [MaxPages]bool
	first, sum := at, c.crcInit()
	for {
		p, err := Page{}, ErrBlank
		if at*PageLen < len(image) {
			p, _, err = c.ParsePage(image[at*PageLen:])
		}
		h := p.Header()
		if ch.Pages == 0 && err == nil {
			ch.Header = h
		}
		switch {
		case err == ErrBlank && ch.Pages > 0:
			return fail(errMissing, 0, 0)
		case err == errPageCRC:
			return fail(err, int64(p.uint16(offPageCRC)), int64(c.pageCRC(p.b)))
		case err == errDataCRC:
			return fail(err, int64(p.uint16(offDataCRC)), int64(c.sum(p.Data())))
		case err != nil:
			return fail(err, 0, 0)
		case h.Index != c.index(ch.Pages):
			return fail(errIndex, int64(h.Index), int64(c.index(ch.Pages)))
		case h.Count == 0 || h.Count > MaxPages || h.Count != ch.Header.Count:
			return fail(errCount, int64(h.Count), int64(ch.Header.Count))
		}
		visit(at, p)
		seen[at], sum = true, crc.Update(sum, p.Data())
		ch.Instructions += p.size / InstructionLen
		if ch.Pages++; ch.Pages == int(h.Count) {
			break
		}
		switch offset := h.Next - c.Base; {
		case offset%pageWords != 0 || offset/pageWords >= MaxPages:
			return fail(errNext, 0, 0)
		case seen[offset/pageWords]:
			return fail(errLoop, 0, 0)
		default:
			at = int(offset / pageWords)
		}
	}
	if at = first; sum != ch.Header.ProgramCRC {
		return fail(errProgramCRC, int64(ch.Header.ProgramCRC), int64(sum))
	}
	return ch, nil
}

// Read returns the program in a partition that passes [Config.Verify]. Pages that
// continue each other become one segment. The program is built in segments[:0] and
// code[:0], which may be nil; [ImageLen] bytes of code are always enough.
func (c Config) Read(image []byte, part Partition, segments []Segment, code []byte) (Program, error) {
	ch, err := c.Verify(image, part)
	if err != nil {
		return Program{}, err
	}
	// With all the room there first, a segment can grow in place.
	segments, code = segments[:0], slices.Grow(code[:0], ch.Instructions*InstructionLen)
	c.walk(image, part, func(_ int, p Page) {
		start := p.Header().Address
		if len(segments) == 0 || segments[len(segments)-1].end() != start {
			segments = append(segments, Segment{Address: start})
		}
		s := &segments[len(segments)-1]
		code = append(code, p.Data()...)
		s.Data = code[len(code)-len(s.Data)-p.size : len(code) : len(code)]
	})
	return Program{segments, ch.Header.Entry, ch.Header.BootOption}, nil
}
