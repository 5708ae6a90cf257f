package lamp

import (
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/itf"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
)

// The software's own areas of data memory (table 14).
const (
	paramsAddress = 0x8300
	bufferAddress = 0x8500
)

// A slowTask is the one long job that can run at a time.
type slowTask struct {
	op      lampcmd.Opcode // 0 if idle
	waiting bool           // for the caller's answer

	// The memory functions (section 4.7).
	block  Block
	left   uint32 // bytes from block.Address on
	sum    uint16
	full   bool // block holds a dump that waits to be sent
	readAt itf.Time

	// The self-test (section 4.8).
	tests, test lampcmd.TestMask // those selected, and the one under way
}

func (m *machine) endSlowTask() {
	m.slow, m.timers[slowTimer] = slowTask{}, 0
	m.report.tasks.Slow++
}

func (m *machine) slowTaskDone() {
	m.executed(m.slow.op)
	m.endSlowTask()
}

func (m *machine) slowTimeUp() {
	if m.slow.op == lampcmd.OpSelfTest {
		m.askTestResult()
	} else {
		m.acquisitionTimeUp()
	}
}

func (m *machine) startMemoryJob(c *lampcmd.Command) {
	m.slow = slowTask{
		op: c.Op, left: c.Length, sum: m.config.ChecksumStart,
		block: Block{Memory: c.Memory, Address: uint16(c.Address), Data: c.Data},
	}
	switch c.Op {
	case lampcmd.OpCheckMemory:
		m.report.checksum = 0
		return
	case lampcmd.OpLoadMemory:
		m.slow.block.Len = uint8(c.Length)
		m.emit(WriteMemory).Block = m.slow.block
		m.writeOwn(&m.slow.block)
	}
	m.readBlock()
}

func (m *machine) readBlock() {
	b := &m.slow.block
	b.Len, m.slow.waiting = uint8(min(m.slow.left, lampcmd.MaxLoadLen)), true
	m.emit(ReadMemory).Block = Block{Memory: b.Memory, Address: b.Address, Len: b.Len}
}

// nextBlock moves past the block, and ends the job if that was the last.
func (m *machine) nextBlock() (more bool) {
	t := &m.slow
	t.block.Address += uint16(t.block.Len)
	if t.left -= uint32(t.block.Len); t.left == 0 {
		m.slowTaskDone()
		return false
	}
	return true
}

// paceCheck reads a block every 100 ms: 26 s for 32 KiB, where the manual has about 24.
func (m *machine) paceCheck() {
	if m.slow.op == lampcmd.OpCheckMemory && !m.slow.waiting {
		m.readBlock()
	}
}

var unasked = fsm.Ignore("nothing waits for this answer")

func (m *machine) memoryRead(b *Block) fsm.Outcome {
	t := &m.slow
	if !t.waiting || t.op == lampcmd.OpSelfTest ||
		b.Memory != t.block.Memory || b.Address != t.block.Address || b.Len != t.block.Len {
		return unasked
	}
	t.waiting = false
	m.readOwn(b)
	clear(b.Data[b.Len:])
	switch t.op {
	case lampcmd.OpCheckMemory:
		t.sum = crc.XORRotate(t.sum, b.Data[:b.Len])
		if sum := t.sum; !m.nextBlock() {
			m.report.checksum = sum
		}
	case lampcmd.OpDumpMemory:
		t.block, t.full, t.readAt = *b, true, m.clock.now
	case lampcmd.OpLoadMemory:
		if *b == t.block {
			m.slowTaskDone()
			break
		}
		m.fail(t.op, lampcmd.CodeLoadReadback)
		m.endSlowTask()
	}
	return fsm.Outcome{}
}

// takeDump returns the dump packet for this second, if the spacecraft allows one.
func (m *machine) takeDump() (d lamptm.Dump, ok bool) {
	t := &m.slow
	if !t.full || !m.clock.dumpAllowed {
		return d, false
	}
	d = lamptm.Dump{
		Count: m.report.dumps, Time: t.readAt,
		Address: uint32(t.block.Address), Len: uint16(t.block.Len), Memory: t.block.Memory, Block: t.block.Data,
	}
	m.report.dumps, t.full = m.report.dumps.Next(), false
	if m.nextBlock() {
		m.readBlock()
	}
	return d, true
}

// haltDump follows leaving CHECKOUT.
func (m *machine) haltDump() {
	if m.slow.op == lampcmd.OpDumpMemory {
		m.fail(m.slow.op, lampcmd.CodeDumpHalted)
		m.fail(m.slow.op, lampcmd.CodeDumpStopped)
		m.endSlowTask()
	}
}

// overlap returns the parts of b and of an area of RAM that are the same memory.
// The upper half of the code space is that RAM too.
func overlap(b *Block, address int, area []byte) (inBlock, inArea []byte) {
	at := int(b.Address)
	from, to := max(at, address), min(at+int(b.Len), address+len(area))
	if from >= to || b.Memory != lampcmd.MemoryData && b.Memory != lampcmd.MemoryCode {
		return nil, nil
	}
	return b.Data[from-at : to-at], area[from-address : to-address]
}

// readOwn lays the areas that the State holds over what the caller read.
func (s *State) readOwn(b *Block) {
	log := s.logBytes()
	copy(overlap(b, lamptm.ErrorLogAddress, log[:]))
	copy(overlap(b, paramsAddress, s.params[:]))
	copy(overlap(b, bufferAddress, s.link.frame[:]))
}

// writeOwn lets a load reach those areas, as it would in flight.
func (s *State) writeOwn(b *Block) {
	write := func(address int, area []byte) bool {
		from, to := overlap(b, address, area)
		return copy(to, from) > 0
	}
	write(paramsAddress, s.params[:])
	write(bufferAddress, s.link.frame[:])
	if log := s.logBytes(); write(lamptm.ErrorLogAddress, log[:]) {
		s.status.log, _ = s.config.LogLayout.Parse(log[:]) // New has checked the layout
	}
}

func (s *State) logBytes() (b [lamptm.ErrorLogLen]byte) {
	s.config.LogLayout.Append(b[:0], s.status.log)
	return b
}
