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
	pageLen     = 32 << 10
	dataLen     = 64 << 10
	eepromPages = 4
	paramCopies = 3 // at the end of the first EEPROM pages, one in each

	paramsOffset = pageLen - lampcmd.ParamsLen
	sumOffset    = lampcmd.PageCodeLen // a page's checksum follows its code

	// Where the routine that times the door leaves its results (table 14).
	doorLogAddress  = 0x8400
	doorLogEntries  = 16
	doorLogEntryLen = 8
)

type memory struct {
	pages    [1 + eepromPages][pageLen]byte // the PROM, then the EEPROM
	data     [dataLen]byte
	sides    [2][science.FrameLen]byte // the acquisition memory: one side fills while the other is read
	active   science.Side              // the one that fills
	sumStart uint16                    // the starting value of a page's checksum
	doorRuns int                       // how often the door has been timed
}

func (m *memory) prom() []byte { return m.pages[0][:] }

// eeprom returns a page of the EEPROM, counted from 0.
func (m *memory) eeprom(page int) []byte { return m.pages[1+page][:] }

func otherSide(s science.Side) science.Side { return s ^ 1 }

// install gives every page the same made-up code with its right checksum.
func (m *memory) install(params lampcmd.Params, sumStart uint16) {
	m.sumStart = sumStart
	prom := m.prom()
	rng := rand.NewPCG(1, 1)
	for i := range sumOffset {
		prom[i] = byte(rng.Uint64())
	}
	binary.BigEndian.PutUint16(prom[sumOffset:], crc.XORRotate(sumStart, prom[:sumOffset]))
	m.duplicate(lampcmd.MemoryCode)
	m.storeParams(params)
}

// duplicate copies the code of one page to every EEPROM page, and spares their parameters.
func (m *memory) duplicate(from lampcmd.MemoryType) {
	for i := range eepromPages {
		copy(m.eeprom(i)[:paramsOffset], m.Memory(from))
	}
}

func (m *memory) storeParams(p lampcmd.Params) {
	for i := range paramCopies {
		copy(m.eeprom(i)[paramsOffset:], p[:])
	}
}

// Memory returns the bytes of a memory, or nil. MemoryCode is the PROM, and
// MemoryAcquisition the side that is not in use.
func (m *memory) Memory(t lampcmd.MemoryType) []byte {
	switch {
	case t.EEPROM():
		return m.eeprom(int(t - lampcmd.MemoryEEPROM1))
	case t == lampcmd.MemoryCode:
		return m.prom()
	case t == lampcmd.MemoryData:
		return m.data[:]
	case t == lampcmd.MemoryAcquisition:
		return m.sides[otherSide(m.active)][:]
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

// access carries out an effect on memory, and appends any answer to dst.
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
			ev.Copies[i] = lampcmd.Params(m.eeprom(i)[paramsOffset:])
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
		h.logDoorTimes()
		h.door = lamptm.ApertureClosed
	}
}

// logDoorTimes adds the times of table 10 to the log, over its oldest entry if it is full.
func (m *memory) logDoorTimes() {
	// From the start of the drive, in 0.1 ms.
	const leavesClosed, reachesOpen, leavesOpen, reachesClosed = 152, 744, 139, 740
	entry := m.data[doorLogAddress+doorLogEntryLen*(m.doorRuns%doorLogEntries):]
	for i, t := range [...]uint16{leavesClosed, reachesOpen, leavesOpen, reachesClosed} {
		binary.BigEndian.PutUint16(entry[2*i:], t)
	}
	m.doorRuns++
}
