package eeprom

import (
	"cmp"
	"slices"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errFull    = errs.New(tmtc.ErrLimit, "eeprom: program needs more pages than are free in both partitions")
	errOverrun = errs.New(tmtc.ErrLimit, "eeprom: the other partition's program runs through the first page of this one")
	errAvoid   = errs.New(tmtc.ErrValue, "eeprom: the first page of a partition cannot be avoided")
	errBuffer  = errs.New(tmtc.ErrLength, "eeprom: the buffer is too short for the image")
)

// Build writes p into a partition of image, and returns the offset at which its
// highest page ends. No other page changes, and on error none does. A new image is
// [ImageLen] zero bytes; it must not hold p's code.
//
// Build passes over the pages to avoid and those of the other partition's program.
// A program too large for its partition goes on in the other one (section 9.2),
// whose first page it leaves free. If that partition fails [Config.Verify], only
// its blank pages are taken.
//
// Each segment starts a page. The last page's pointer is zero.
func (c Config) Build(image []byte, part Partition, p Program, avoid ...int) (end int, err error) {
	_, err = c.first(part)
	if err = cmp.Or(err, p.Check()); err != nil {
		return 0, err
	}
	var buf [MaxPages]uint8
	free, err := c.appendFree(buf[:0], image[:min(len(image), ImageLen)], part, avoid)
	if err != nil {
		return 0, err
	}
	count, sum := 0, c.crcInit()
	for _, s := range p.Segments {
		count += (s.Len() + MaxInstructions - 1) / MaxInstructions
		sum = crc.Update(sum, s.Data)
	}
	if count > len(free) {
		return 0, errFull
	}
	if end = (int(slices.Max(free[:count])) + 1) * PageLen; end > len(image) {
		return 0, errBuffer
	}
	i := 0
	for _, s := range p.Segments {
		for at := 0; at < s.Len(); at, i = at+MaxInstructions, i+1 {
			piece := s.slice(at, min(at+MaxInstructions, s.Len()))
			h := Header{piece.Address, c.index(i), uint16(count), 0, p.BootOption, p.Entry, sum}
			if i+1 < count {
				h.Next = c.address(int(free[i+1]))
			}
			c.AppendPage(image[:int(free[i])*PageLen], h, piece.Data) // cannot fail after the checks above
		}
	}
	return end, nil
}

// appendFree appends the pages that a partition's program may take, in their order.
func (c Config) appendFree(dst []uint8, image []byte, part Partition, avoid []int) ([]uint8, error) {
	first, _ := c.first(part)
	otherFirst, _ := c.first(1 - part)
	taken, err := c.pagesOf(image, 1-part)
	damaged := err != nil && err != ErrBlank
	switch {
	case slices.Contains(avoid, first):
		return dst, errAvoid
	case taken[first] && !damaged:
		return dst, errOverrun
	}
	own := true
	for i := range MaxPages {
		n := (first + i) % MaxPages
		own = own && n != otherFirst
		free := !taken[n]
		if damaged {
			// There is no telling which pages its program has.
			free = own || n*PageLen >= len(image) || blank(image[n*PageLen:min((n+1)*PageLen, len(image))])
		}
		if free && n != otherFirst && !slices.Contains(avoid, n) {
			dst = append(dst, uint8(n))
		}
	}
	return dst, nil
}
