// Package hifi is the mode logic of Herschel's HIFI, after chapters 8 and 11 of
// the HIFI User Manual, volume 2 (SRON-U/HIFI/UM/2004-001).
//
// [Step] says what a telecommand, a switching of power or a failure does, and
// which reports answer it. [State.AppendRoute] gives the proper procedure from any
// state to a wanted mode. Package fsm describes the shape of the machine.
//
// The spacecraft switches the power whatever HIFI thinks of it, so the machine
// follows an improper switching and warns.
package hifi

import (
	"time"

	"github.com/tmtc/tmtc/internal/enum"
)

// A Mode is an operating mode of the instrument.
type Mode uint8

// The modes, in the order of switching on.
const (
	Off          Mode = iota // no power
	Rescue                   // the boot software runs
	Intermediate             // the application runs, and some subsystem is off
	Standby1                 // every unit is on
	Standby2                 // both lasers are on as well
	Primary                  // the local oscillator is on as well
)

var modeNames = [...]string{"off", "rescue", "intermediate", "standby1", "standby2", "primary"}

// String returns the mode's name in lower case.
func (m Mode) String() string { return enum.Name(modeNames[:], "mode", m) }

// Resources is what the instrument draws and sends in a mode.
type Resources struct {
	PanelYZ, PanelY       float64 // watts dissipated on the -Y-Z and the -Y panel
	Housekeeping, Science int     // bits a second
}

// Resources returns the figures of section 8.2, which has none for rescue mode.
func (m Mode) Resources() (Resources, bool) {
	switch m {
	case Off:
		return Resources{}, true
	case Intermediate:
		return Resources{41.9, 0, 2000, 0}, true
	case Standby1, Standby2:
		return Resources{135.4, 167.8, 2000, 0}, true
	case Primary:
		return Resources{138.1, 178.5, 2000, 98000}, true
	}
	return Resources{}, false
}

// A Unit is a part of the instrument. Zero is no unit.
type Unit uint8

// The units. The five from LCU on are the subsystems, which the spacecraft
// switches one by one.
const (
	ICU  Unit = iota + 1 // instrument control unit
	FCU                  // focal-plane control unit, powered with the ICU
	LCU                  // local-oscillator control unit
	WBSV                 // wide-band spectrometer, vertical polarisation
	WBSH                 // wide-band spectrometer, horizontal polarisation
	HRSV                 // high-resolution spectrometer, vertical polarisation
	HRSH                 // high-resolution spectrometer, horizontal polarisation
)

var unitNames = [...]string{"", "icu", "fcu", "lcu", "wbs-v", "wbs-h", "hrs-v", "hrs-h"}

// String returns the unit's name in lower case.
func (u Unit) String() string { return enum.Name(unitNames[:], "unit", u) }

// units is a set of units.
type units uint8

const (
	subsystems    units = 1<<LCU | 1<<WBSV | 1<<WBSH | 1<<HRSV | 1<<HRSH
	wbs           units = 1<<WBSV | 1<<WBSH
	hrs           units = 1<<HRSV | 1<<HRSH
	spectrometers units = wbs | hrs
	notifiable    units = 1<<FCU | subsystems
)

func (s units) has(u Unit) bool    { return s&(1<<u) != 0 }
func (s units) all(set units) bool { return s&set == set }

func (s *units) put(u Unit, in bool) {
	if *s &^= 1 << u; in {
		*s |= 1 << u
	}
}

// Config holds the settings for what the manual leaves open.
type Config struct {
	// RequireConfigured makes it a prerequisite of primary mode that every unit
	// has been configured, as section 8.2.5 has it. The default follows section
	// 8.1.2, which asks only for power and lasers.
	RequireConfigured bool

	// RestartKeepsNotices makes the ICU remember which units it was told are on
	// when its software restarts. By default it is assumed to forget.
	RestartKeepsNotices bool

	// LateRefusal makes a refused command pass acceptance and fail with TM(1,8).
	// By default it is assumed to fail acceptance, with TM(1,2).
	LateRefusal bool
}

// MaxPart is the highest number of an FCU board or heater section. The manual
// does not list them, so the numbering is the caller's.
const MaxPart = 15

// State is the state of the instrument. The zero State is off, with the default settings.
type State struct {
	config Config

	powered    units
	noticed    units // those that the ICU was told are on
	outOfLimit units // those with a monitor parameter invalid or out of limits
	prepared   units // LCU: in nominal mode; HRS: attenuators and oscillators set
	configured units
	lasers     units
	tested     units // HRS: through its FTO
	parked     units // unfit to observe, since a step on leaving primary mode or go-to-safe

	booted  bool // the application runs, not the boot software
	lo      bool
	primary bool
	checked bool // program memory was checked after its last change

	boardsOff, sectionsOff uint16
}

// New returns the instrument switched off.
func New(c Config) State { return State{config: c} }

// Mode returns the operating mode.
func (s State) Mode() Mode {
	switch {
	case !s.powered.has(ICU):
		return Off
	case !s.booted:
		return Rescue
	case !s.powered.all(subsystems):
		return Intermediate
	case s.lasers != wbs:
		return Standby1
	case !s.primary:
		return Standby2
	}
	return Primary
}

// Powered reports whether u has power.
func (s State) Powered(u Unit) bool { return s.powered.has(u) }

// Noticed reports whether the ICU's last notice about u said "on".
func (s State) Noticed(u Unit) bool { return s.noticed.has(u) }

// OutOfLimit reports whether a monitor parameter of u is invalid or out of limits.
func (s State) OutOfLimit(u Unit) bool { return s.outOfLimit.has(u) }

// Configured reports whether u has been through its configuration procedure.
func (s State) Configured(u Unit) bool { return s.configured.has(u) }

// FTODone reports whether u, a high-resolution spectrometer, has been through its
// FTO procedure since it was switched on.
func (s State) FTODone(u Unit) bool { return s.tested.has(u) }

// CopyChecked reports whether the application has checked program memory since
// its last load or copy up, as section 9.4.3 asks before a copy down.
func (s State) CopyChecked() bool { return s.checked }

// Laser reports whether the laser of u, a wide-band spectrometer, is on.
func (s State) Laser(u Unit) bool { return s.lasers.has(u) }

// LO reports whether the local oscillator is active. It stays so when a
// failure takes the instrument out of primary mode.
func (s State) LO() bool { return s.lo }

// BoardOff reports whether the ICU has switched off an FCU board for not answering.
func (s State) BoardOff(part uint8) bool { return s.boardsOff>>part&1 != 0 }

// SectionOff reports whether the ICU has switched off a section for its heater current.
func (s State) SectionOff(part uint8) bool { return s.sectionsOff>>part&1 != 0 }

// Deadline always returns false: the machine has no timers.
func (s State) Deadline() (time.Duration, bool) { return 0, false }
