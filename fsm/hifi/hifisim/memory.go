package hifisim

import (
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/fsm/hifi/internal/link"
	"github.com/tmtc/tmtc/hifitc"
	"github.com/tmtc/tmtc/hifitc/eeprom"
)

const (
	dataWordLen = 4
	dataLen     = 512 * eeprom.PageLen // the pages that are free for an upload (section 9.2)
	lcuWords    = 1 << 16              // made up
)

type memories struct {
	program, data, lcuMemory, eeprom []byte
	loads                            *link.Loads

	// These spare a boot its allocations.
	segments []eeprom.Segment
	code     []byte
}

func (m *memories) install(c Config) {
	*m = memories{
		program:   make([]byte, link.ProgramWords*eeprom.InstructionLen),
		data:      make([]byte, dataLen),
		lcuMemory: make([]byte, lcuWords*int(c.Commands.WordLen)),
		eeprom:    make([]byte, eeprom.ImageLen),
		loads:     new(link.Loads),
		segments:  make([]eeprom.Segment, eeprom.MaxPages),
		code:      make([]byte, eeprom.ImageLen),
	}
	copy(m.eeprom, c.Image)
}

// forget is a loss of power.
func (m *memories) forget() {
	clear(m.program)
	clear(m.data)
	clear(m.lcuMemory)
	m.loads.Clear()
}

// Memory returns the bytes of a memory, to read or change, or nil for an unknown
// one. The LCU's is there only if its word size is set.
func (in *Instrument) Memory(m hifitc.Memory) []byte {
	in.ready()
	b, _ := in.memory(m)
	return b
}

// EEPROM returns the EEPROM's image, to read or change.
func (in *Instrument) EEPROM() []byte {
	in.ready()
	return in.eeprom
}

func (in *Instrument) memory(m hifitc.Memory) (b []byte, wordLen int) {
	switch {
	case m == hifitc.PRAM:
		return in.program, eeprom.InstructionLen
	case m == hifitc.DRAM || m == hifitc.BootDRAM:
		return in.data, dataWordLen
	case m == hifitc.LCUMemory && len(in.lcuMemory) > 0:
		return in.lcuMemory, int(in.config.Commands.WordLen)
	}
	return nil, 0
}

// words returns the bytes of r, or nil if it is empty or not all in its memory.
func (in *Instrument) words(r hifitc.Range) []byte {
	b, size := in.memory(r.Memory)
	start := uint64(r.Address) * uint64(size)
	if end := start + uint64(r.Count)*uint64(size); start < end && end <= uint64(len(b)) {
		return b[start:end]
	}
	return nil
}

func (in *Instrument) sum(r hifitc.Range) uint16 { return crc.CCITT(in.words(r)) }

// access does a command's work on the memories. If it cannot, it changes nothing and says why.
func (in *Instrument) access(r *link.Reading) (_ hifitc.FailureCode, reason string) {
	switch r.Op {
	case hifitc.OpForceBoot:
		part := eeprom.Primary
		if v, _ := r.Value(link.Partition); v == 2 {
			part = eeprom.Secondary
		}
		return in.booted(in.boot(in.eeprom, part))
	case hifitc.OpLoadBoot:
		image, part := in.upload()
		return in.booted(in.boot(image, part))
	case hifitc.OpEEPROMWrite:
		return hifitc.BadData, in.writeEEPROM()
	case hifitc.OpCopyMemory:
		return hifitc.BadData, "the direction of a copy is neither 1 nor 2"
	case hifitc.OpLoadPRAM, hifitc.OpLoadMemory, hifitc.OpDumpMemory, hifitc.OpCheckMemory,
		hifitc.OpCheckPMMemory, hifitc.OpCopyMemToHigh, hifitc.OpCopyMemToLow:
		return in.accessRange(r)
	}
	return 0, ""
}

func (in *Instrument) accessRange(r *link.Reading) (_ hifitc.FailureCode, reason string) {
	words := in.words(r.Range)
	if words == nil {
		return hifitc.BadData, "the words are not all in a memory of the instrument"
	}
	switch r.Op {
	case hifitc.OpLoadPRAM, hifitc.OpLoadMemory:
		copy(words, r.Data)
	case hifitc.OpCheckPMMemory:
		if want, _ := r.Value(link.CRC); want != uint64(crc.CCITT(words)) {
			return codeMismatch, "program memory does not have the expected CRC"
		}
	case hifitc.OpCopyMemToHigh, hifitc.OpCopyMemToLow:
		if !link.FitsHigh(r.Range) {
			return hifitc.BadData, "the copy in high memory lies too close to the software in low memory"
		} else if r.Op == hifitc.OpCopyMemToHigh {
			copy(words, in.program)
		} else {
			copy(in.program, words)
		}
	}
	return 0, ""
}

// upload returns the pages in data memory, and the partition that they begin.
func (in *Instrument) upload() (image []byte, part eeprom.Partition) {
	image = in.data[min(uint64(in.config.Pages.Base)*dataWordLen, dataLen):]
	image = image[:min(len(image), eeprom.ImageLen)]
	if _, err := in.config.Pages.Verify(image, eeprom.Primary); err == eeprom.ErrBlank {
		part = eeprom.Secondary
	}
	return image, part
}

// boot copies a partition's program to program memory, and reports whether it may
// start. Where there is no program at all, one is taken to be in memory already.
func (in *Instrument) boot(image []byte, part eeprom.Partition) bool {
	p, err := in.config.Pages.Read(image, part, in.segments, in.code)
	if err != nil {
		return blank(image)
	}
	for _, s := range p.Segments {
		if int(s.Address)+s.Len() > link.ProgramWords {
			return false
		}
	}
	for _, s := range p.Segments {
		copy(in.program[int(s.Address)*eeprom.InstructionLen:], s.Data)
	}
	return true
}

func blank(b []byte) bool {
	return len(b) == 0 || b[0] == 0 && string(b[1:]) == string(b[:len(b)-1])
}

// booted reports a boot that has failed.
func (in *Instrument) booted(ok bool) (_ hifitc.FailureCode, reason string) {
	if ok {
		return 0, ""
	}
	in.sendEvent(hifitc.EventException, eventBadProgram, 0, 0)
	return hifitc.BadData, "the program to boot is missing or damaged"
}

// writeEEPROM copies the pages of an upload, if there is one, to the same pages of the EEPROM.
func (in *Instrument) writeEEPROM() (reason string) {
	image, part := in.upload()
	if _, err := in.config.Pages.Verify(image, part); err != nil && !blank(image) {
		return "the uploaded program is damaged"
	}
	for at := 0; at+eeprom.PageLen <= len(image); at += eeprom.PageLen {
		if page := image[at : at+eeprom.PageLen]; !blank(page) {
			copy(in.eeprom[at:], page)
		}
	}
	return ""
}
