package lyra

import "github.com/tmtc/tmtc/lyrawire"

// switches has a bit for each thing that is on or off, open or closed.
type switches uint32

// Where a name ends in 1, units 2 and 3 have the next two bits.
const (
	swVFC1 switches = 1 << (3 * iota)
	swHead1
	swCoverPower1
	swUnlocked1
	swOpen1
	swUV1
	swHeaterAB1
	swHeaterCD1
	swHK
	swVisible = swHK << 1
	swMain    = swHK << 2
	swUVLine  = swHK << 3

	everyUnit  = 7 // times a bit of unit 1
	swUnlocked = everyUnit * swUnlocked1
	swOpen     = everyUnit * swOpen1
	swHeaters  = everyUnit * (swHeaterAB1 | swHeaterCD1)
	swElectric = (swMain - 1) &^ (swUnlocked | swOpen) // what the optical box forgets without power
)

// switchOf returns the bit that c sets or clears, or 0 if it selects something.
func switchOf(c lyrawire.Command) switches {
	var first switches
	switch c.Op {
	case lyrawire.OpHKPower:
		return swHK
	case lyrawire.OpVisibleLEDs:
		return swVisible
	case lyrawire.OpVFCPower:
		first = swVFC1
	case lyrawire.OpHeadPower:
		first = swHead1
	case lyrawire.OpCoverPower:
		first = swCoverPower1
	case lyrawire.OpCoverLock:
		first = swUnlocked1
	case lyrawire.OpCoverMove:
		first = swOpen1
	case lyrawire.OpUVLEDs:
		first = swUV1
	case lyrawire.OpHeaterPower:
		first = swHeaterAB1 << (3 * c.Heater)
	}
	return first << (c.Unit - 1)
}

func (s *switches) set(bits switches, on bool) {
	if *s &^= bits; on {
		*s |= bits
	}
}

// An order is a command to the optical box or, if cmd is zero, to a line.
type order struct {
	cmd  lyrawire.Command
	line Line
	on   bool
}

func lob(op lyrawire.Opcode, unit uint8, on bool) order {
	return order{cmd: lyrawire.Command{Op: op, Unit: unit, On: on}}
}

func (o order) toLine() bool { return o.cmd.Op == 0 }

func (o order) target() (bit switches, on bool) {
	if o.toLine() {
		return swMain << o.line, o.on
	}
	// A lock's bit means unlocked, so that all zeros is the state at launch.
	return switchOf(o.cmd), o.cmd.On != (o.cmd.Op == lyrawire.OpCoverLock)
}

// hardware is what the manager knows of the instrument.
type hardware struct {
	on    switches // as last commanded
	doubt switches // not confirmed since
}

// is reports whether all of bits are known to be on, or known to be off.
func (h hardware) is(bits switches, on bool) bool {
	if on {
		return (^h.on|h.doubt)&bits == 0
	}
	return (h.on|h.doubt)&bits == 0
}

// outOfOrder says what must come before c, if anything.
func (h hardware) outOfOrder(c lyrawire.Command) string {
	at := c.Unit - 1
	switch {
	case !h.is(swMain, true):
		return "the optical box is not switched on"
	case c.Op != lyrawire.OpCoverMove && c.Op != lyrawire.OpCoverLock:
	case !h.is(swCoverPower1<<at, true):
		return "the cover is not powered"
	case c.Op == lyrawire.OpCoverMove && c.On && !h.is(swUnlocked1<<at, true):
		return "the cover is locked"
	case c.Op == lyrawire.OpCoverLock && c.On && !h.is(swOpen1<<at, false):
		return "the cover is not closed"
	}
	return ""
}

// setup returns the switches that a mode sets, heaters aside.
func setup(m Mode, p *Params) switches {
	switch {
	case m == Off, m == Survival:
		return 0
	case m == Night:
		return swMain | swHK
	case !m.Acquisition():
		return swMain | swHK | swHead1 | swVFC1
	}
	s := swMain | swHK | swHead1*switches(p.Units) | swVFC1*switches(p.VFCs) |
		swOpen1*switches(p.Covers) | swUV1*switches(p.UVLEDs)
	s.set(swVisible, p.VisibleLEDs)
	s.set(swUVLine, p.UVLEDs != 0)
	return s
}
