package hardware

import (
	"encoding/binary"
	"math/rand/v2"

	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/fsm/lamp"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm/science"
)

const (
	pageLen     = 32 << 10
	dataLen     = 64 << 10
	eepromPages = 4
	paramCopies = 3 // at the end of the first EEPROM pages, one in each

	paramsOffset = pageLen - lampcmd.ParamsLen
	sumOffset    = lampcmd.PageCodeLen // a page's checksum follows its code

	flightSum = 0xefd6 // the checksum of the flight unit's code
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

// install gives every page the same made-up code, whose checksum is that of flight.
func (m *memory) install(params lampcmd.Params, sumStart uint16) {
	m.sumStart = sumStart
	prom := m.prom()
	rng := rand.NewPCG(1, 1)
	for i := range sumOffset {
		prom[i] = byte(rng.Uint64())
	}
	// The last byte lands on the low half of the checksum, and the eighth before it on the high half.
	off := crc.XORRotate(sumStart, prom[:sumOffset]) ^ flightSum
	prom[sumOffset-1] ^= byte(off)
	prom[sumOffset-9] ^= byte(off >> 8)
	binary.BigEndian.PutUint16(prom[sumOffset:], flightSum)
	m.duplicate(lampcmd.MemoryCode)
	m.storeParams(params)
}

// clearData empties the RAM, as each start of the software does (section 3.1).
func (m *memory) clearData() {
	clear(m.data[:])
	m.doorRuns = 0
}

// test overwrites the acquisition memory as a self-test does (section 4.8). The
// manual does not give the pattern, so it is made up.
func (m *memory) test(t lampcmd.TestMask) {
	const switchingLen = 2 * 1000
	fill := func(b []byte) {
		for i := range b {
			b[i] = byte(i + i>>8)
		}
	}
	switch t {
	case lampcmd.TestAcquisitionA:
		fill(m.sides[science.SideA][:])
	case lampcmd.TestAcquisitionB:
		fill(m.sides[science.SideB][:])
	case lampcmd.TestPageSwitching:
		fill(m.sides[science.SideA][:switchingLen])
		fill(m.sides[science.SideB][:switchingLen])
	}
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
		m.test(f.Test)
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
		h.timeDoor()
	}
}
