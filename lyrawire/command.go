package lyrawire

import (
	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errOp          = errs.New(tmtc.ErrUnknown, "lyrawire: no such atomic command")
	errUnit        = errs.New(tmtc.ErrValue, "lyrawire: unit is not 1, 2 or 3")
	errGroup       = errs.New(tmtc.ErrValue, "lyrawire: multiplexer group is not 1 or 2")
	errHKGroup     = errs.New(tmtc.ErrValue, "lyrawire: housekeeping group is not 1, 2 or 3")
	errHeaters     = errs.New(tmtc.ErrValue, "lyrawire: heater is not AB or CD")
	errTime        = errs.New(tmtc.ErrValue, "lyrawire: integration time is not one of the ten from 10ms to 10s")
	errInput       = errs.New(tmtc.ErrValue, "lyrawire: multiplexer input is not 1, 2, 3, 6, 7 or 8")
	errHKInput     = errs.New(tmtc.ErrValue, "lyrawire: housekeeping input is not 1 to 8")
	errUnusedField = errs.New(tmtc.ErrValue, "lyrawire: a field is set that the command does not have")
)

// An Opcode is one of the atomic commands to the optical box (chapter 7).
type Opcode uint8

// The atomic commands, with the fields of [Command] that each uses.
const (
	OpVFCPower          Opcode = iota + 1 // Unit, On
	OpHKPower                             // On
	OpHeadPower                           // Unit, On
	OpCoverPower                          // Unit, On
	OpCoverLock                           // Unit; On locks
	OpCoverMove                           // Unit; On opens
	OpVisibleLEDs                         // On
	OpUVLEDs                              // Unit, On
	OpHeaterPower                         // Unit, Heater, On
	OpSelectIntegration                   // Integration
	OpSelectInput                         // Unit is the group, 1 or 2; Input is 1 to 3 or 6 to 8
	OpSelectHK                            // Unit is the group, 1 to 3; Input is 1 to 8
	OpLoopHK                              // none
)

var opNames = [...]string{
	"", "vfc-power", "hk-power", "head-power", "cover-power", "cover-lock", "cover-move",
	"visible-leds", "uv-leds", "heater-power", "select-integration", "select-input", "select-hk", "loop-hk",
}

// String returns the command's name, such as "head-power".
func (o Opcode) String() string { return enum.Name(opNames[:], "opcode", o) }

// opKeys names each command's fields in text. A field without a name is unused.
var opKeys = [len(opNames)]struct{ unit, heater, on, time, input string }{
	OpVFCPower:          {unit: "unit", on: "on"},
	OpHKPower:           {on: "on"},
	OpHeadPower:         {unit: "unit", on: "on"},
	OpCoverPower:        {unit: "unit", on: "on"},
	OpCoverLock:         {unit: "unit", on: "locked"},
	OpCoverMove:         {unit: "unit", on: "open"},
	OpVisibleLEDs:       {on: "on"},
	OpUVLEDs:            {unit: "unit", on: "on"},
	OpHeaterPower:       {unit: "unit", heater: "heater", on: "on"},
	OpSelectIntegration: {time: "time"},
	OpSelectInput:       {unit: "group", input: "input"},
	OpSelectHK:          {unit: "group", input: "input"},
}

// A Heater is one of the two pairs of heaters on a unit's head.
type Heater uint8

// The heaters.
const (
	HeaterAB Heater = iota
	HeaterCD
)

var heaterNames = [...]string{"ab", "cd"}

// String returns "ab" or "cd".
func (h Heater) String() string { return enum.Name(heaterNames[:], "heater", h) }

// A Command is an atomic command with its parameters. The fields that its Op
// does not use are zero.
type Command struct {
	Op          Opcode
	Unit        uint8 // from 1
	Heater      Heater
	On          bool
	Integration Integration
	Input       uint8 // from 1
}

// Check reports whether the manual allows the parameters. It allows a third
// VFC, though there is a status bit for only two.
func (c Command) Check() error {
	if c.Op < OpVFCPower || c.Op > OpLoopHK {
		return errOp
	}
	k := &opKeys[c.Op]
	switch {
	case k.unit == "" && c.Unit != 0, k.heater == "" && c.Heater != 0, k.on == "" && c.On,
		k.time == "" && c.Integration != 0, k.input == "" && c.Input != 0:
		return errUnusedField
	case c.Op == OpSelectInput && (c.Unit < 1 || c.Unit > 2):
		return errGroup
	case c.Op == OpSelectHK && (c.Unit < 1 || c.Unit > 3):
		return errHKGroup
	case k.unit != "" && (c.Unit < 1 || c.Unit > 3):
		return errUnit
	case c.Heater > HeaterCD:
		return errHeaters
	case c.Integration > Every10s:
		return errTime
	case c.Op == OpSelectInput && (c.Input < 1 || c.Input > 8 || c.Input == 4 || c.Input == 5):
		return errInput
	case c.Op == OpSelectHK && (c.Input < 1 || c.Input > 8):
		return errHKInput
	}
	return nil
}

// Status returns the status bits that show whether c was carried out, and the
// value that they then have. The mask is zero if no bit shows it.
func (c Command) Status() (mask, want Status) {
	if c.Check() != nil {
		return 0, 0
	}
	switch {
	case c.Op == OpHeadPower:
		mask = Head1On << (c.Unit - 1)
	case c.Op == OpVFCPower && c.Unit <= 2:
		mask = VFC1On << (c.Unit - 1)
	case c.Op == OpHKPower:
		mask = HKOn
	case c.Op == OpCoverMove:
		open, closed := Cover1Open<<(2*(c.Unit-1)), Cover1Closed<<(2*(c.Unit-1))
		if c.On {
			return open | closed, open
		}
		return open | closed, closed
	}
	if c.On {
		want = mask
	}
	return mask, want
}

// Commands yields each of the 99 commands that pass [Command.Check].
func Commands(yield func(Command) bool) {
	for op := OpVFCPower; op <= OpLoopHK; op++ {
		for unit := range uint8(4) {
			// v counts through whichever other fields the command has.
			for v := range uint8(10) {
				c := Command{Op: op, Unit: unit}
				switch k := &opKeys[op]; {
				case k.time != "":
					c.Integration = Integration(v)
				case k.input != "":
					c.Input = v
				default:
					c.On, c.Heater = v&1 != 0, Heater(v>>1)
				}
				if c.Check() == nil && !yield(c) {
					return
				}
			}
		}
	}
}
