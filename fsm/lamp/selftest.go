package lamp

import (
	"math/bits"
	"time"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/lampcmd"
)

// The tests' durations in seconds, by appendix F and by table 15.
var testSeconds = [2][8]time.Duration{{34, 32, 33, 53, 29, 1, 52, 52}, {32, 32, 7, 48, 29, 1, 48, 48}}

const codeTests = lampcmd.TestCode | lampcmd.TestEEPROM13 | lampcmd.TestEEPROM24

func (m *machine) startTest(tests lampcmd.TestMask) {
	m.slow = slowTask{op: lampcmd.OpSelfTest, tests: tests}
	m.report.testStatus = 0xff
}

// testSecond starts the first test, once housekeeping has shown the status 0xff.
func (m *machine) testSecond() {
	if m.slow.op == lampcmd.OpSelfTest && m.slow.test == 0 {
		m.testFrom(1)
	}
}

func (m *machine) testFrom(test lampcmd.TestMask) {
	for ; test != 0; test <<= 1 {
		if m.slow.tests&test != 0 {
			m.slow.test = test
			m.timers[slowTimer] = testSeconds[bit(m.config.ShortSelfTests)][bits.TrailingZeros8(uint8(test))] * time.Second
			return
		}
		m.report.testStatus &^= test
	}
	m.slowTaskDone()
}

func (m *machine) askTestResult() {
	m.slow.waiting = true
	switch test := m.slow.test; {
	case test&codeTests != 0:
		m.emit(CheckCode)
	case test == lampcmd.TestParams:
		m.emit(ReadParams)
	default:
		m.emit(TestMemory).Test = test
	}
}

func (s *State) awaits(tests lampcmd.TestMask) bool { return s.slow.waiting && s.slow.test&tests != 0 }

func (m *machine) endTest(passed bool) fsm.Outcome {
	if passed {
		m.report.testStatus &^= m.slow.test
	}
	m.slow.waiting = false
	m.testFrom(m.slow.test << 1)
	return fsm.Outcome{}
}

func (m *machine) memoryTested(passed bool) fsm.Outcome {
	if !m.awaits(^(codeTests | lampcmd.TestParams)) {
		return unasked
	}
	return m.endTest(passed)
}

func (m *machine) paramsTested(copies *[3]lampcmd.Params) fsm.Outcome {
	if !m.awaits(lampcmd.TestParams) {
		return unasked
	}
	return m.endTest(copies[0] == copies[1] && copies[1] == copies[2])
}

func (m *machine) codeTested(pages *[5]PageSum) fsm.Outcome {
	if !m.awaits(codeTests) {
		return unasked
	}
	if m.slow.test == lampcmd.TestCode {
		return m.endTest(pages[pageIndex(m.code)].good())
	}
	passed := true
	for page := 1 + bit(m.slow.test == lampcmd.TestEEPROM24); page <= 4; page += 2 {
		if !pages[page].good() {
			passed = false
			m.fail(m.slow.op, lampcmd.CodeEEPROMChecksum1+lampcmd.ErrorCode(page-1))
		}
	}
	return m.endTest(passed)
}
