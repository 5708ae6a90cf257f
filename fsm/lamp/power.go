package lamp

import (
	"time"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/itf"
	"github.com/tmtc/tmtc/lampcmd"
)

// Routines of flight software 1.00 that LAPRGSTRT can call.
const (
	DoorLifeAddress      = 0x30df // times the aperture door (section 4.4.5.1)
	DuplicatePROMAddress = 0x40dc // copies the running code to all four EEPROM pages (section 4.7.3)
)

const (
	bootTime      = 1900 * time.Millisecond // until the door is driven, in section 4.1.2
	watchdogTime  = 4 * time.Second
	duplicateTime = 250 * time.Second

	// Counts of watchdog resets, from table 3.
	resetsForTurnOff        = 4
	resetsForFallback       = 8
	resetsForSingleFallback = 16384
)

// A watchdog is the hardware that outlives a restart of the software.
type watchdog struct {
	resets   uint16
	fallback bool
}

func (m *machine) powerOn() fsm.Outcome {
	if m.mode != lampcmd.Off {
		return fsm.Ignore("the power is already on")
	}
	m.restart(lampcmd.MemoryCode)
	return fsm.Outcome{}
}

// initialize sets what a start of the software sets before it reads any memory.
func (m *machine) initialize(code lampcmd.MemoryType) {
	kept := noFrames()
	if m.dog.fallback {
		kept = m.acq.frames
	}
	m.State = State{
		config: m.config, sensors: m.sensors, dog: m.dog, uptime: m.uptime,
		mode: lampcmd.Safe, code: code, params: lampcmd.HardcodedParams(),
		clock:  clock{now: itf.Time{Seconds: firstSecond - 1}},
		status: newStatus(),
		report: report{paramIndex: 1}, // as in flight
		acq:    acquisition{frames: kept},
	}
}

// restart begins the start-up of section 4.1, from a page or from the PROM,
// whose code chooses the page.
func (m *machine) restart(code lampcmd.MemoryType) {
	m.initialize(code)
	m.timers[bootTimer] = bootTime
	m.choosing, m.paramsJob = true, paramsJob{waiting: true}
	m.drive()
	m.emit(Restart)
	m.emit(CheckCode)
	m.emit(ReadParams)
}

// startTasks ends the start-up.
func (m *machine) startTasks() {
	m.out.Detector.Discriminator = m.param(lampcmd.ParamDiscriminator)
	m.timers[sampleTimer], m.timers[secondTimer] = samplePeriod, time.Second
}

// pageIndex returns a code memory's place in Event.Pages.
func pageIndex(code lampcmd.MemoryType) int {
	if code.EEPROM() {
		return int(code - lampcmd.MemoryData)
	}
	return 0
}

func (m *machine) codeChecked(pages *[5]PageSum) fsm.Outcome {
	if !m.choosing || m.awaits(codeTests) {
		return m.codeTested(pages)
	}
	m.choosing = false
	if m.code == lampcmd.MemoryCode && !pages[0].good() {
		for page := lampcmd.MemoryEEPROM1; page.EEPROM(); page++ {
			if pages[pageIndex(page)].good() {
				m.code = page
				break
			}
		}
	}
	m.report.checksum = pages[pageIndex(m.code)].Sum
	return fsm.Outcome{}
}

func (p PageSum) good() bool { return p.Sum == p.Stored }

func (m *machine) startProgram(c *lampcmd.Command) {
	if c.Address == 0 {
		m.restart(c.Memory)
		return
	}
	m.emit(CallProgram).Block = Block{Memory: c.Memory, Address: uint16(c.Address)}
	if c.Address == DuplicatePROMAddress {
		m.timers[suspendTimer] = duplicateTime
		return
	}
	m.executed(c.Op)
}

func (m *machine) hang() fsm.Outcome {
	if m.timers[watchdogTimer] > 0 {
		return fsm.Ignore("the software already hangs")
	}
	m.timers[watchdogTimer] = watchdogTime
	return fsm.Outcome{}
}

func (m *machine) watchdogReset() {
	m.dog.resets = min(m.dog.resets+1, resetsForSingleFallback)
	m.restart(lampcmd.MemoryCode)
	if m.dog.resets >= resetsForFallback && m.sensors.Power == bothSides || m.dog.resets == resetsForSingleFallback {
		m.dog.fallback = true
	}
}
