package lamp

import (
	"cmp"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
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
}

var errNegative = errs.New(tmtc.ErrConfig, "lamp: the frame time-out or the channel retention is negative")

// Check reports a setting that is impossible. [New] takes such a one as zero.
func (c Config) Check() error {
	if c.FrameTimeout < 0 || c.ChannelRetention < 0 {
		return errNegative
	}
	var buf [lamptm.ErrorLogLen]byte
	_, err := c.LogLayout.Append(buf[:0], lamptm.ErrorLog{})
	return err
}

func (c *Config) frameTimeout() time.Duration { return cmp.Or(max(c.FrameTimeout, 0), time.Second) }

func (c *Config) retention() time.Duration { return cmp.Or(max(c.ChannelRetention, 0), 3*time.Second) }

func (c *Config) heaterSeconds() uint8 { return cmp.Or(c.HeaterSeconds, 8) }
