package lyrawire

import (
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errCodeTime  = errs.New(tmtc.ErrConfig, "lyrawire: an integration code stands for a time that is not one of the ten from 10ms to 10s")
	errCodeInput = errs.New(tmtc.ErrConfig, "lyrawire: a multiplexer address stands for an input above 8")
)

// Codes says what the codes in a block's header stand for, which the manual does
// not. A table that is all zeros selects the assumption. In any other, a zero
// marks a code that stands for nothing.
type Codes struct {
	Times  [16]time.Duration // by integration code; assumed to be as [Integration.Duration] says
	Inputs [8]uint8          // by multiplexer address; assumed to be as [Mux.Input] says
}

func (c *Codes) check() error {
	if c == nil {
		return nil
	}
	for _, d := range c.Times {
		if _, ok := IntegrationOf(d); !ok && d != 0 {
			return errCodeTime
		}
	}
	for _, input := range c.Inputs {
		if input > 8 {
			return errCodeInput
		}
	}
	return nil
}

// Duration returns the time that a block's integration code stands for, or 0 if
// it has none.
func (c Config) Duration(code Integration) time.Duration {
	if c.Codes == nil || code > 15 || c.Codes.Times == [16]time.Duration{} {
		return code.Duration()
	}
	return c.Codes.Times[code]
}

// Input returns the input, 1 to 8, that a block's multiplexer address stands
// for, or 0 if it has none.
func (c Config) Input(m Mux) uint8 {
	switch {
	case m > 7:
		return 0
	case c.Codes == nil || c.Codes.Inputs == [8]uint8{}:
		return m.Input()
	}
	return c.Codes.Inputs[m]
}
