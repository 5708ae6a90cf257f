package lyra

import "github.com/tmtc/tmtc/lyrawire"

// switches has a bit for each thing that is on or off, open or closed.
type switches uint32

// unitCount is how many units the instrument has. They are numbered from 1.
const unitCount = 3

// The switches that each unit has. These are the bits of unit 1, and the other
// units have the bits just above.
const (
	swVFC1 switches = 1 << (unitCount * iota)
	swHead1
	swCoverPower1
	swUnlocked1
	swOpen1
	swUV1
	swHeaterAB1
	swHeaterCD1
	swFirstShared
)

// The switches that the instrument has one of.
const (
	swHK switches = swFirstShared << iota
	swVisible
	swMain
	swUVLine
)

const (
	swVFC2 = swVFC1 << 1
	swVFC3 = swVFC1 << 2

	everyUnit  = switches(allUnits) // times a switch of unit 1 gives that switch of all three
	swVFCs     = everyUnit * swVFC1
	swUnlocked = everyUnit * swUnlocked1
	swOpen     = everyUnit * swOpen1
	swHeaters  = everyUnit * (swHeaterAB1 | swHeaterCD1)

	// swElectric is what the optical box forgets without power: all but the supply
	// lines, which are outside it, and the covers and locks, which stay where they are.
	swElectric = swHK | swVisible | swVFCs | swHeaters | everyUnit*(swHead1|swCoverPower1|swUV1)
)

// ofUnit turns s, a switch of unit 1, into the same switch of another unit.
func (s switches) ofUnit(unit uint8) switches { return s << (unit - 1) }

// ofUnits turns s, a switch of unit 1, into the same switch of each of units.
func (s switches) ofUnits(units Units) switches { return s * switches(units) }

func (s switches) hasAny(bits switches) bool { return s&bits != 0 }

// heaterSwitch returns unit 1's switch for a pair of heaters.
func heaterSwitch(h lyrawire.Heater) switches { return swHeaterAB1 << (unitCount * h) }

func lineSwitch(l Line) switches { return swMain << l }

// switchOf returns the bit that c sets or clears, or 0 if it selects something.
func switchOf(c lyrawire.Command) switches {
	var first switches // that of unit 1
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
		first = heaterSwitch(c.Heater)
	}
	return first.ofUnit(c.Unit)
}

func (s *switches) set(bits switches, on bool) {
	if on {
		*s |= bits
	} else {
		*s &^= bits
	}
}

// An order is a command to the optical box or, if cmd is zero, to a line.
type order struct {
	cmd  lyrawire.Command
	line Line
	on   bool
}

func boxOrder(op lyrawire.Opcode, unit uint8, on bool) order {
	return order{cmd: lyrawire.Command{Op: op, Unit: unit, On: on}}
}

func heaterOrder(unit uint8, h lyrawire.Heater, on bool) order {
	return order{cmd: lyrawire.Command{Op: lyrawire.OpHeaterPower, Unit: unit, Heater: h, On: on}}
}

func (o order) toLine() bool { return o.cmd.Op == 0 }

// target returns the switch that o sets, if any, and the state that it asks for.
func (o order) target() (bit switches, on bool) {
	if o.toLine() {
		return lineSwitch(o.line), o.on
	}
	if o.cmd.Op == lyrawire.OpCoverLock {
		// A lock's bit means unlocked, so that all zeros is the state at launch.
		return switchOf(o.cmd), !o.cmd.On
	}
	return switchOf(o.cmd), o.cmd.On
}

// hardware is what the manager knows of the instrument.
type hardware struct {
	on    switches // as last commanded
	doubt switches // not confirmed since
}

// isOn reports whether all of bits are known to be on.
func (h hardware) isOn(bits switches) bool { return h.on&bits == bits && !h.doubt.hasAny(bits) }

// isOff reports whether all of bits are known to be off. A switch that is in
// doubt is neither on nor off.
func (h hardware) isOff(bits switches) bool { return !h.on.hasAny(bits) && !h.doubt.hasAny(bits) }

func (h hardware) is(bits switches, on bool) bool {
	if on {
		return h.isOn(bits)
	}
	return h.isOff(bits)
}

// doubtSettings puts all that the optical box can forget in doubt. The third VFC
// is spared unless a command has switched it on: no procedure names it, so
// nothing would ever clear the doubt.
func (h *hardware) doubtSettings() {
	settings := swElectric
	if !h.on.hasAny(swVFC3) {
		settings &^= swVFC3
	}
	h.doubt |= settings
}

// losePower notes that all that needs the optical box's power is surely off.
func (h *hardware) losePower() {
	h.on &^= swElectric
	h.doubt &^= swElectric
}

// outOfOrder says what must come before c, if anything.
func (h hardware) outOfOrder(c lyrawire.Command) string {
	moves, turnsLock := c.Op == lyrawire.OpCoverMove, c.Op == lyrawire.OpCoverLock
	opens, locks := moves && c.On, turnsLock && c.On
	switch {
	case !h.isOn(swMain):
		return "the optical box is not switched on"
	case (moves || turnsLock) && !h.isOn(swCoverPower1.ofUnit(c.Unit)):
		return "the cover is not powered"
	case opens && !h.isOn(swUnlocked1.ofUnit(c.Unit)):
		return "the cover is locked"
	case locks && !h.isOff(swOpen1.ofUnit(c.Unit)):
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
	s := swMain | swHK | swHead1.ofUnits(p.Units) | swVFC1.ofUnits(p.VFCs) |
		swOpen1.ofUnits(p.Covers) | swUV1.ofUnits(p.UVLEDs)
	s.set(swVisible, p.VisibleLEDs)
	s.set(swUVLine, p.UVLEDs != 0)
	return s
}
