package lyra

import (
	"cmp"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/lyrawire"
)

// Limits of the machine.
const (
	// MaxSchedule is how many tasks the schedule holds.
	MaxSchedule = 16
	// MaxElapse is the most time that one event may let pass. It bounds the
	// effects of a step, since the calibration cycles never end.
	MaxElapse = 24 * time.Hour
)

var (
	errDuration = errs.New(tmtc.ErrConfig, "lyra: a duration in the Config is negative")
	errHKCycle  = errs.New(tmtc.ErrConfig, "lyra: HKCycle is shorter than 1 s or than HKPeriod")
	errPercent  = errs.New(tmtc.ErrConfig, "lyra: FullPercent is above 100, or MarginPercent above 99")
)

// Config holds what the manual calls adaptable or leaves to be defined. A zero
// field selects its default. A default marked "assumed" is not in the manual.
type Config struct {
	StatusWait   time.Duration // from a command to the check of its status: 10 ms
	LineWait     time.Duration // from a switch or an ASIC reload to the next step: 1 s, assumed
	CoverWait    time.Duration // for a cover to unlock, open or close: 200 s
	CheckWait    time.Duration // for each check of a VFC in the first switch-on: 10 s
	FirstBakeOut time.Duration // the bake-out in the first switch-on: 10 min, assumed
	HKPeriod     time.Duration // between housekeeping readings: 10 s
	HKCycle      time.Duration // to read all channels, and between calibration voltages: 4 min
	AnalysisHold time.Duration // after an anomaly, until analysis may be disabled: 1 min, assumed

	FullPercent   uint8 // the filling of a FIFO that brings night mode: 99
	MarginPercent uint8 // of the free store, left unplanned: 10, assumed
	BlockBytes    uint8 // what a block takes in the store: 29, assumed, which is no compression
	LatchUpReads  uint8 // empty reads of FIFO 1 that mean a latch-up: 11

	// Commissioned starts the machine with the first switch-on behind it, and so
	// with the covers unlocked. Either way they start closed.
	Commissioned bool
}

// Check reports a setting that is impossible. A machine made from such a Config
// rejects every event.
func (c Config) Check() error {
	switch {
	case min(c.StatusWait, c.LineWait, c.CoverWait, c.CheckWait, c.FirstBakeOut, c.HKPeriod, c.HKCycle, c.AnalysisHold) < 0:
		return errDuration
	case c.duration(hkCycle) < max(c.duration(hkPeriod), time.Second):
		return errHKCycle
	case c.FullPercent > 100 || c.MarginPercent > 99:
		return errPercent
	}
	return nil
}

func (c *Config) fullPercent() uint8   { return cmp.Or(c.FullPercent, 99) }
func (c *Config) marginPercent() uint8 { return cmp.Or(c.MarginPercent, 10) }
func (c *Config) blockBytes() uint8    { return cmp.Or(c.BlockBytes, lyrawire.BlockLen) }
func (c *Config) latchUpReads() uint8  { return cmp.Or(c.LatchUpReads, 11) }

// A span names one of the Config's durations, so that a procedure can be written
// before the Config is known.
type span uint8

const (
	statusWait span = iota
	lineWait
	coverWait
	checkWait
	firstBakeOut
	hkPeriod
	hkCycle
	analysisHold
)

func (c *Config) duration(s span) time.Duration {
	switch s {
	case lineWait:
		return cmp.Or(c.LineWait, time.Second)
	case coverWait:
		return cmp.Or(c.CoverWait, 200*time.Second)
	case checkWait:
		return cmp.Or(c.CheckWait, 10*time.Second)
	case firstBakeOut:
		return cmp.Or(c.FirstBakeOut, 10*time.Minute)
	case hkPeriod:
		return cmp.Or(c.HKPeriod, 10*time.Second)
	case hkCycle:
		return cmp.Or(c.HKCycle, 4*time.Minute)
	case analysisHold:
		return cmp.Or(c.AnalysisHold, time.Minute)
	}
	return cmp.Or(c.StatusWait, 10*time.Millisecond)
}
