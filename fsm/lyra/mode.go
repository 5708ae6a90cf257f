package lyra

import (
	"math/bits"

	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/lyrawire"
)

// A Mode is an operating mode (chapter 8).
type Mode uint8

// The modes. Those from Nominal on are the sub-modes of acquisition.
const (
	Off      Mode = iota // no mode runs
	StandBy              // head 1 and VFC 1 are warming up
	Night                // only heaters and housekeeping are on
	Survival             // covers closed and all off, until the ground says otherwise
	BakeOut              // stand-by with heaters on, for a set time
	Nominal
	Backup
	OffPointing
	Calibration
	Custom1 // Custom1 to Custom4 are free for AddMode
	Custom2
	Custom3
	Custom4
)

var modeNames = [...]string{
	"off", "stand-by", "night", "survival", "bake-out",
	"nominal", "backup", "off-pointing", "calibration", "custom1", "custom2", "custom3", "custom4",
}

// String returns the mode's name, such as "stand-by".
func (m Mode) String() string { return enum.Name(modeNames[:], "mode", m) }

// Acquisition reports whether m is a sub-mode of acquisition.
func (m Mode) Acquisition() bool { return m >= Nominal && m <= Custom4 }

// suspendedWhenFull reports whether a full FIFO sends the instrument from m to night.
func (m Mode) suspendedWhenFull() bool { return m == StandBy || m == BakeOut || m.Acquisition() }

// dormant reports whether m is one of the modes that switch everything off.
func (m Mode) dormant() bool { return m == Off || m == Survival }

// leadsTo reports whether a command may take the instrument from m to next.
func (m Mode) leadsTo(next Mode) bool {
	switch next {
	case StandBy, Survival:
		return true
	case Off:
		return m != Survival
	case Night:
		return m != Off
	case BakeOut:
		return m == StandBy
	}
	return m == StandBy || m.Acquisition()
}

// bars reports whether the table of chapter 7 makes c unavailable in m.
func (m Mode) bars(c lyrawire.Command) bool {
	if m != Night && m != Survival {
		return false
	}
	switch c.Op {
	case lyrawire.OpSelectIntegration, lyrawire.OpSelectInput:
		return true
	case lyrawire.OpHKPower, lyrawire.OpHeaterPower:
		return m == Survival && c.On
	case lyrawire.OpCoverLock, lyrawire.OpSelectHK, lyrawire.OpLoopHK:
		return m == Survival
	case lyrawire.OpCoverMove:
		return m == Survival || c.On
	}
	return c.On
}

// A Warning is one of the spacecraft's notices of its place in the orbit.
type Warning uint8

// The warnings: X around sunrise and Y around sunset. The zero Warning is none.
const (
	X1 Warning = iota + 1
	X2
	X3
	Y1
	Y2
)

const noWarning Warning = 0

var warningNames = [...]string{"none", "X1", "X2", "X3", "Y1", "Y2"}

// String returns the warning's name, such as "X1".
func (w Warning) String() string { return enum.Name(warningNames[:], "warning", w) }

// Units is a set of the instrument's three units, or of its VFC groups.
type Units uint8

// The units.
const (
	Unit1 Units = 1 << iota
	Unit2
	Unit3

	allUnits = Unit1 | Unit2 | Unit3
)

var unitsNames = [...]string{"none", "1", "2", "1,2", "3", "1,3", "2,3", "1,2,3"}

// String returns the units' numbers, joined by commas, or "none".
func (u Units) String() string { return enum.Name(unitsNames[:], "units", u) }

func (u Units) has(unit uint8) bool { return u&(Unit1<<(unit-1)) != 0 }

func (u Units) count() int { return bits.OnesCount8(uint8(u)) }

// cutLowest returns the number of the lowest unit in u, and the other units.
func (u Units) cutLowest() (unit uint8, rest Units) {
	i := bits.TrailingZeros8(uint8(u))
	return uint8(i) + 1, u &^ (Unit1 << i)
}

// A Pointing is what an acquisition asks of the spacecraft's attitude.
type Pointing uint8

// The pointing schemes.
const (
	AnyPointing   Pointing = iota // nothing is asked
	SunCentred                    // at the Sun's centre
	Paving                        // off-points across the field of view
	ConstantAngle                 // at an angle that the spacecraft is told apart
)

var pointingNames = [...]string{"none", "sun-centred", "paving", "constant-angle"}

// String returns the scheme's name, such as "sun-centred".
func (p Pointing) String() string { return enum.Name(pointingNames[:], "pointing", p) }
