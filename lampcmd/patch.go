package lampcmd

import (
	"encoding/binary"
	"iter"
	"slices"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/internal/errs"
)

// An EEPROM page is code, the code's checksum, and a last block that the
// instrument keeps for a copy of the parameter file (section 4.1.1).
const (
	// PageCodeLen is the size of the code in an EEPROM page, and so the address
	// of its checksum.
	PageCodeLen = 0x7f7e

	pageReserved = PageCodeLen + 2
)

var (
	errPatchEmpty    = errs.New(tmtc.ErrValue, "lampcmd: patch has no data")
	errPatchRange    = errs.New(tmtc.ErrValue, "lampcmd: patch or base runs past the end of the memory")
	errPatchReserved = errs.New(tmtc.ErrValue, "lampcmd: patch reaches the page's last 128 bytes, which hold the stored parameters")
	errPatchOverlap  = errs.New(tmtc.ErrValue, "lampcmd: segments give two values to one byte")
	errPatchNotPage  = errs.New(tmtc.ErrConfig, "lampcmd: only an EEPROM page has a checksum, a base or a fill")
	errPatchPartial  = errs.New(tmtc.ErrConfig, "lampcmd: the page checksum needs all of the page: give a base or a fill, or do without it")
	errPatchChecksum = errs.New(tmtc.ErrChecksum, "lampcmd: the image's page checksum does not match the patched page; is the start value right?")
	errBaseChecksum  = errs.New(tmtc.ErrChecksum, "lampcmd: the base's page checksum does not match the base; is the start value right?")
)

// A Patch is an image to be loaded into one memory (section 4.7.4).
//
// The instrument runs an EEPROM page only if the checksum stored in it is right,
// so a patch of a page ends by loading the new one. That takes knowing the whole
// page: from Image alone, or with Base or Fill. Failing that, Image must bring a
// checksum of its own, or NoChecksum be set.
type Patch struct {
	Memory MemoryType
	Image  []Segment

	// Base is what the page holds now, as far as it is known. It is not loaded.
	Base []Segment
	// Fill loads FillByte wherever neither Image nor Base has the page's code.
	Fill     bool
	FillByte byte

	// NoChecksum loads the image without working out or checking the checksum.
	NoChecksum bool
	// ChecksumStart is the value that the page checksum starts from. The manual
	// names the checksum but does not define it: it is assumed to be
	// [crc.XORRotate], stored big-endian. If Image or Base holds a checksum that
	// can be checked, a wrong assumption is refused.
	ChecksumStart uint16
}

// AppendCommands appends the patch's memory loads, each followed by its
// confirmation, in order of address. No load has more than 128 bytes or, in
// EEPROM, crosses a multiple of 128. On error it returns dst as it was.
//
// The instrument must be in CHECKOUT and, for EEPROM, running from PROM.
func (p Patch) AppendCommands(dst []Command) ([]Command, error) {
	var data [addressSpace]byte
	var load [addressSpace]bool
	if _, err := p.lay(&data, &load); err != nil {
		return dst, err
	}
	block := addressSpace
	if p.Memory.EEPROM() {
		block = MaxLoadLen
	}
	for at, n := range runs(load[:], block) {
		for end := at + n; at < end; {
			part := data[at:min(at+MaxLoadLen, end)]
			c := Command{Op: OpLoadMemory, Memory: p.Memory, Address: uint32(at), Length: uint32(len(part))}
			at += copy(c.Data[:], part)
			confirm, _ := c.Confirmation()
			dst = append(dst, c, confirm)
		}
	}
	return dst, nil
}

// Checksum returns the checksum that the patch stores in its page. A LAMEMCHK of
// [PageCodeLen] bytes from address 0 should report it after the upload. ok is
// false if the patch stores none, or is one that [Patch.AppendCommands] refuses.
func (p Patch) Checksum() (sum uint16, ok bool) {
	var data [addressSpace]byte
	var load [addressSpace]bool
	if stored, err := p.lay(&data, &load); err != nil || !stored {
		return 0, false
	}
	return binary.BigEndian.Uint16(data[PageCodeLen:]), true
}

// lay works out the patched memory and which of its bytes to load, and reports
// whether a page checksum is among them.
func (p *Patch) lay(data *[addressSpace]byte, load *[addressSpace]bool) (stored bool, err error) {
	if err := (Command{Op: OpLoadMemory, Memory: p.Memory, Length: 1}).Check(); err != nil {
		return false, err
	}
	size, page := p.Memory.Len(), p.Memory.EEPROM()
	if !page && (p.Fill || len(p.Base) > 0 || p.ChecksumStart != 0) {
		return false, errPatchNotPage
	}
	var known [addressSpace]bool
	if err := place(data[:size], known[:], p.Base); err != nil {
		return false, err
	}
	if !p.NoChecksum && all(known[:pageReserved]) && !p.sumHolds(data) {
		return false, errBaseChecksum
	}
	switch err := place(data[:size], load[:], p.Image); {
	case err != nil:
		return false, err
	case !slices.Contains(load[:], true):
		return false, errPatchEmpty
	case !page:
		return false, nil
	case slices.Contains(load[pageReserved:], true):
		return false, errPatchReserved
	}

	whole := true
	for at := range PageCodeLen {
		if !known[at] && !load[at] {
			data[at], load[at], whole = p.FillByte, p.Fill, p.Fill
		}
	}
	own := all(load[PageCodeLen:pageReserved])
	switch {
	case p.NoChecksum || own && !whole:
		return own, nil
	case !whole:
		return false, errPatchPartial
	case own && !p.sumHolds(data):
		return false, errPatchChecksum
	}
	binary.BigEndian.PutUint16(data[PageCodeLen:], p.sum(data))
	load[PageCodeLen], load[PageCodeLen+1] = true, true
	return true, nil
}

func (p *Patch) sum(page *[addressSpace]byte) uint16 {
	return crc.XORRotate(p.ChecksumStart, page[:PageCodeLen])
}

func (p *Patch) sumHolds(page *[addressSpace]byte) bool {
	return binary.BigEndian.Uint16(page[PageCodeLen:]) == p.sum(page)
}

// place copies segments into memory and marks their bytes in set.
func place(memory []byte, set []bool, segments []Segment) error {
	for _, s := range segments {
		if uint64(s.Address)+uint64(len(s.Data)) > uint64(len(memory)) {
			return errPatchRange
		}
		for i, v := range s.Data {
			at := int(s.Address) + i
			if set[at] && memory[at] != v {
				return errPatchOverlap
			}
			memory[at], set[at] = v, true
		}
	}
	return nil
}

func all(set []bool) bool { return !slices.Contains(set, false) }

// runs yields the start and size of each run of true in set, cut at every
// multiple of block.
func runs(set []bool, block int) iter.Seq2[int, int] {
	return func(yield func(at, n int) bool) {
		start := 0
		for i, on := range set {
			switch {
			case !on:
				start = i + 1
			case i+1 == len(set) || !set[i+1] || (i+1)%block == 0:
				if !yield(start, i+1-start) {
					return
				}
				start = i + 1
			}
		}
	}
}
