package hardware

import (
	"encoding/binary"
	"math/rand/v2"

	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/fsm/lamp"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
	"github.com/tmtc/tmtc/lamptm/science"
)

const (
	pageLen      = 1 << 15
	paramsOffset = pageLen - lampcmd.ParamsLen // in each of the first three EEPROM pages
	sumOffset    = lampcmd.PageCodeLen

	doorLogAddress = 0x8400 // table 14
	doorLogEntries = 16
)

type memory struct {
	pages    [5][pageLen]byte // the PROM, then the EEPROM
	data     [1 << 16]byte
	sides    [2][science.FrameLen]byte
	active   science.Side
	sumStart uint16
	doorRuns int
}

// install gives every page the same made-up code with its right checksum.
func (m *memory) install(params lampcmd.Params, sumStart uint16) {
	m.sumStart = sumStart
	prom := m.pages[0][:]
	rng := rand.NewPCG(1, 1)
	for i := range sumOffset {
		prom[i] = byte(rng.Uint64())
	}
	binary.BigEndian.PutUint16(prom[sumOffset:], crc.XORRotate(sumStart, prom[:sumOffset]))
	m.duplicate(lampcmd.MemoryCode)
	m.storeParams(params)
}

func (m *memory) duplicate(from lampcmd.MemoryType) {
	for i := range m.pages[1:] {
		copy(m.pages[1+i][:paramsOffset], m.Memory(from))
	}
}

func (m *memory) storeParams(p lampcmd.Params) {
	for i := range 3 {
		copy(m.pages[1+i][paramsOffset:], p[:])
	}
}

// Memory returns the bytes of a memory, or nil. MemoryCode is the PROM, and
// MemoryAcquisition the side that is not in use.
func (m *memory) Memory(t lampcmd.MemoryType) []byte {
	switch {
	case t.EEPROM():
		return m.pages[1+t-lampcmd.MemoryEEPROM1][:]
	case t == lampcmd.MemoryCode:
		return m.pages[0][:]
	case t == lampcmd.MemoryData:
		return m.data[:]
	case t == lampcmd.MemoryAcquisition:
		return m.sides[m.active^1][:]
	}
	return nil
}

// cell finds an address as the processor does: the code space is the page that
// runs, with the upper half of the RAM above it.
func (m *memory) cell(t, running lampcmd.MemoryType, address uint16) *byte {
	switch {
	case t != lampcmd.MemoryCode:
	case address < pageLen:
		t = running
	default:
		t = lampcmd.MemoryData
	}
	return &m.Memory(t)[address]
}

func (m *memory) access(dst []lamp.Event, f *lamp.Effect, running lampcmd.MemoryType) []lamp.Event {
	switch b := f.Block; f.Kind {
	case lamp.ReadMemory:
		for i := range uint16(b.Len) {
			b.Data[i] = *m.cell(b.Memory, running, b.Address+i)
		}
		return append(dst, lamp.Event{Kind: lamp.MemoryRead, Block: b})
	case lamp.WriteMemory:
		copy(m.Memory(b.Memory)[b.Address:], b.Data[:b.Len])
	case lamp.WriteParams:
		m.storeParams(b.Data)
	case lamp.ReadParams:
		ev := lamp.Event{Kind: lamp.ParamsRead}
		for i := range ev.Copies {
			ev.Copies[i] = lampcmd.Params(m.pages[1+i][paramsOffset:])
		}
		return append(dst, ev)
	case lamp.CheckCode:
		return append(dst, m.checkCode())
	case lamp.TestMemory:
		return append(dst, lamp.Event{Kind: lamp.MemoryTested, Passed: true})
	}
	return dst
}

func (m *memory) checkCode() lamp.Event {
	ev := lamp.Event{Kind: lamp.CodeChecked}
	for i := range m.pages {
		page := m.pages[i][:]
		ev.Pages[i] = lamp.PageSum{Sum: crc.XORRotate(m.sumStart, page[:sumOffset]), Stored: binary.BigEndian.Uint16(page[sumOffset:])}
	}
	return ev
}

// call runs the two routines that the manual names. Any other does nothing.
func (h *Hardware) call(routine lamp.Block, running lampcmd.MemoryType) {
	switch routine.Address {
	case lamp.DuplicatePROMAddress:
		h.duplicate(running)
	case lamp.DoorLifeAddress:
		entry := h.data[doorLogAddress+8*(h.doorRuns%doorLogEntries):]
		for i, tenths := range [...]uint16{152, 744, 139, 740} { // table 10, in 0.1 ms
			binary.BigEndian.PutUint16(entry[2*i:], tenths)
		}
		h.doorRuns++
		h.door = lamptm.ApertureClosed
	}
}
