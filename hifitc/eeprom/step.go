package eeprom

import (
	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds/pus"
	"github.com/tmtc/tmtc/hifitc"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errStep       = errs.New(tmtc.ErrValue, "eeprom: step's command is not one that a procedure uses")
	errUploadBase = errs.New(tmtc.ErrConfig, "eeprom: the pages to upload do not fit 24-bit addresses above Base")
)

// A Step is one telecommand of a procedure.
type Step struct {
	// Op is OpLoadPRAM, OpLoadMemory, OpCheckMemory,
	// OpCheckPMMemory, OpCopyMemToHigh or OpCopyMemToLow.
	Op hifitc.Opcode

	// Range is the words that are loaded or checked. For a copy it is the side in high memory.
	Range hifitc.Range

	Data []byte // the words of a load; they are the program's or the image's own bytes
	CRC  uint16 // what a check must find
}

// Append appends the step's telecommand. The copies and OpCheckPMMemory need c.Table
// to define them. OpCopyMemToHigh and OpCheckPMMemory ask for the completion report
// whatever h.Ack holds, since the procedure must wait for it.
func (s Step) Append(dst []byte, c hifitc.Config, h hifitc.Header) ([]byte, error) {
	start, count := uint64(s.Range.Address), uint64(s.Range.Count)
	if s.Op == hifitc.OpCopyMemToHigh || s.Op == hifitc.OpCheckPMMemory {
		h.Ack |= pus.AckCompletion
	}
	switch s.Op {
	case hifitc.OpLoadPRAM, hifitc.OpLoadMemory:
		return c.AppendLoad(dst, h, s.Range.Memory, s.Range.Address, s.Data)
	case hifitc.OpCheckMemory:
		return c.AppendCheck(dst, h, s.Range)
	case hifitc.OpCheckPMMemory:
		return c.Append(dst, h, s.Op, hifitc.Arg{Name: "start", Value: start},
			hifitc.Arg{Name: "end", Value: start + count - 1}, hifitc.Arg{Name: "crc", Value: uint64(s.CRC)})
	case hifitc.OpCopyMemToHigh, hifitc.OpCopyMemToLow:
		return c.Append(dst, h, s.Op, hifitc.Arg{Name: "destination", Value: start}, hifitc.Arg{Name: "length", Value: count})
	}
	return dst, errStep
}

// Confirms reports whether r is the memory check report that an OpCheckMemory step
// must bring before the procedure may go on. HIFI does not judge that command's
// result itself, as it does that of OpCheckPMMemory.
func (s Step) Confirms(r hifitc.Report) bool {
	return s.Op == hifitc.OpCheckMemory && r.Kind == hifitc.MemoryCheck && r.Range == s.Range && r.CRC == s.CRC
}

// AppendUpload appends the loads that put the pages of a partition into data memory
// in rescue mode, 18 for each page (section 9.4.2). Page n goes to c.Base + 1024n.
// HIFI_load_boot then starts the program. On error dst is returned as it was.
func (c Config) AppendUpload(dst []Step, image []byte, part Partition) ([]Step, error) {
	highest := 0
	if _, err := c.walk(image, part, func(n int, _ Page) { highest = max(highest, n) }); err != nil {
		return dst, err
	}
	if uint64(c.address(highest))+pageWords > 1<<24 {
		return dst, errUploadBase
	}
	most := hifitc.Config{}.MaxLoadWords(hifitc.BootDRAM)
	c.walk(image, part, func(n int, p Page) {
		for at := 0; at < pageWords; at += most {
			end := min(at+most, pageWords)
			r := hifitc.Range{Memory: hifitc.BootDRAM, Address: c.address(n) + uint32(at), Count: uint32(end - at)}
			dst = append(dst, Step{Op: hifitc.OpLoadMemory, Range: r, Data: p.b[4*at : 4*end : 4*end]})
		}
	})
	return dst, nil
}
