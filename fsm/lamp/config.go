package lamp

import (
	"cmp"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
	"github.com/tmtc/tmtc/lamptm/science"
)

// Config holds the first state's settings, and the assumptions: what the manual
// leaves open or says in two ways.
type Config struct {
	// Params is the parameter file of the first state. All zeros means
	// [lampcmd.DefaultParams].
	Params lampcmd.Params

	// DumpAllowed makes the first state send memory dumps without waiting for a
	// time message that allows them.
	DumpAllowed bool

	// ChecksumStart is the start value of LAMEMCHK's checksum, which the manual
	// does not give.
	ChecksumStart uint16

	// LogLayout places the fields of an entry in the error log.
	LogLayout lamptm.LogLayout

	// FrameTimeout is how long a frame may take to arrive. Zero means 1 s.
	FrameTimeout time.Duration

	// ChannelRetention is how long a silent command channel stays selected: the
	// "few seconds" of table 6. Zero means 3 s.
	ChannelRetention time.Duration

	// HeaterSeconds is the period of the heater control. Zero means the 8 of
	// section 4.4.8; appendix F says 10.
	HeaterSeconds uint8

	// DisableNoisyChannel makes too many errors disable a command channel until
	// LARSTTCSTAT, as table 30 has it, though never the last one. By default
	// they only end its selection, as in section 4.3.3.1.
	DisableNoisyChannel bool

	// ShortSelfTests takes the durations of the self-tests from table 15. By
	// default they are those of appendix F.
	ShortSelfTests bool

	// ResetKeepsFallback lets only a loss of power end the hardware fallback
	// mode, as in section 3.3.2. By default the spacecraft's reset line ends it
	// too, as in section 2.1.
	ResetKeepsFallback bool

	// DarkOpensDoorInSafe lets the terminator sensors open the door in SAFE too,
	// as section 4.4.6.2 excepts no state. By default SAFE keeps it shut, as in
	// section 4.6.2.
	DarkOpensDoorInSafe bool

	// DebugTick is the unit of the clock among the debug bytes' task counters,
	// which the manual does not give. Zero means the 4 ms of a time hack.
	DebugTick time.Duration

	// Hardware is for the simulator and for plans. [Step] does not look at it.
	Hardware HardwareConfig
}

// A HardwareConfig holds what the manual leaves open about the simulated hardware.
type HardwareConfig struct {
	// PlugDivisor is how much a high-voltage safing plug scales the set point
	// down. Zero means 10, which keeps the highest allowed level under 1 kV.
	PlugDivisor uint8

	// SwapVentBuses puts the vent valve's opening coil on the redundant bus and its
	// closing coil on the primary one. By default it is the other way round.
	SwapVentBuses bool

	// DaylightRate is the photons a second that come through the open door by day.
	// Zero means as many as by night, although the real day is far brighter.
	DaylightRate uint32

	// StimPixels is where the stimulator's pulses land, in turn. The manual says only
	// that they are in rows that see no light. All zeros means row 1, column 64 and
	// row 30, column 960.
	StimPixels [2]Pixel
}

// A Pixel is a place on the detector, which has 32 rows and 1024 columns.
type Pixel struct{ Row, Column uint16 }

var (
	errNegative = errs.New(tmtc.ErrConfig, "lamp: the frame time-out, the channel retention or the debug tick is negative")
	errPixel    = errs.New(tmtc.ErrConfig, "lamp: a stimulator pixel is outside the detector's 32 rows and 1024 columns")
)

// Check reports a setting that is impossible. [New] takes such a one as zero.
func (c Config) Check() error {
	if c.FrameTimeout < 0 || c.ChannelRetention < 0 || c.DebugTick < 0 {
		return errNegative
	}
	for _, p := range c.Hardware.StimPixels {
		if p.Row >= science.Rows || p.Column >= science.Columns {
			return errPixel
		}
	}
	var buf [lamptm.ErrorLogLen]byte
	_, err := c.LogLayout.Append(buf[:0], lamptm.ErrorLog{})
	return err
}

func (c *Config) frameTimeout() time.Duration { return cmp.Or(max(c.FrameTimeout, 0), time.Second) }

func (c *Config) retention() time.Duration { return cmp.Or(max(c.ChannelRetention, 0), 3*time.Second) }

func (c *Config) debugTick() time.Duration { return cmp.Or(max(c.DebugTick, 0), science.DefaultTick) }

func (c *Config) heaterSeconds() uint8 { return cmp.Or(c.HeaterSeconds, 8) }
