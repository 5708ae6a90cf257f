package lamptm

import (
	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/lampcmd"
)

// maxMemory is the size of the largest memory.
const maxMemory = 1 << 16

var (
	errOtherMemory = errs.New(tmtc.ErrValue, "lamptm: dump is of another memory than the image")
	errAddress     = errs.New(tmtc.ErrLimit, "lamptm: dump runs past address 0xffff")
)

// A MemoryImage puts the dump packets of one memory together, in any order. The
// zero MemoryImage is empty. It takes 72 KiB, so pass it by pointer.
type MemoryImage struct {
	memory lampcmd.MemoryType
	used   bool
	have   [maxMemory / 8]uint8
	data   [maxMemory]byte
}

// Add copies a dump into the image, over anything dumped earlier from the same
// addresses. The first dump decides which memory the image is of.
func (m *MemoryImage) Add(d *Dump) error {
	switch {
	case m.used && d.Memory != m.memory:
		return errOtherMemory
	case d.Len > DumpBlockLen:
		return errDumpLen
	case d.Address > maxMemory-uint32(d.Len):
		return errAddress
	}
	m.memory, m.used = d.Memory, true
	copy(m.data[d.Address:], d.Data())
	for a := d.Address; a < d.Address+uint32(d.Len); a++ {
		m.have[a/8] |= 1 << (a % 8)
	}
	return nil
}

// Memory returns the memory that the image is of, or 0 before the first dump.
func (m *MemoryImage) Memory() lampcmd.MemoryType { return m.memory }

func (m *MemoryImage) has(a uint32) bool { return a < maxMemory && m.have[a/8]>>(a%8)&1 != 0 }

// At returns the bytes from address up to the first that has not been dumped.
// They are part of the image.
func (m *MemoryImage) At(address uint32) []byte {
	if !m.has(address) {
		return nil
	}
	end := address
	for m.has(end) {
		end++
	}
	return m.data[address:end:end]
}

// All yields each unbroken run of dumped bytes with its address, from the lowest.
// What lies between the runs was lost or never asked for.
func (m *MemoryImage) All(yield func(address uint32, data []byte) bool) {
	for a := uint32(0); a < maxMemory; a++ {
		if run := m.At(a); run != nil {
			if !yield(a, run) {
				return
			}
			a += uint32(len(run))
		}
	}
}
