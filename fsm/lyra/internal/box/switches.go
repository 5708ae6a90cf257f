package box

import "github.com/tmtc/tmtc/lyrawire"

// Switches is all that is on or off, open or closed, in the optical box.
type Switches struct {
	on     uint64 // the bitOf each command that last came with On set
	status lyrawire.Status
}

const units = 3

// bitOf gives each switch a bit. The heaters have the last op-code that switches,
// so their second pair can take the bits of the next.
func bitOf(c lyrawire.Command) uint64 { return 1 << (4*(uint8(c.Op)+uint8(c.Heater)) + c.Unit) }

func isSwitch(c lyrawire.Command) bool { return c.Op <= lyrawire.OpHeaterPower }

// Mechanical reports whether c moves a part, which stays where it is without power.
func Mechanical(c lyrawire.Command) bool {
	return c.Op == lyrawire.OpCoverLock || c.Op == lyrawire.OpCoverMove
}

// AtRest returns the switches with all off and the covers closed. They are locked
// until the instrument has been commissioned.
func AtRest(commissioned bool) (s Switches) {
	for unit := uint8(1); unit <= units; unit++ {
		s.Set(lyrawire.Command{Op: lyrawire.OpCoverMove, Unit: unit})
		s.Set(lyrawire.Command{Op: lyrawire.OpCoverLock, Unit: unit, On: !commissioned})
	}
	return s
}

// Status returns the bits that the box reports, but for the checksum error.
func (s Switches) Status() lyrawire.Status { return s.status }

func (s Switches) isOn(op lyrawire.Opcode, unit uint8) bool {
	return s.on&bitOf(lyrawire.Command{Op: op, Unit: unit}) != 0
}

// Set puts a switch as c asks, whatever stands in the way. It passes over a selection.
func (s *Switches) Set(c lyrawire.Command) {
	if !isSwitch(c) {
		return
	}
	if s.on &^= bitOf(c); c.On {
		s.on |= bitOf(c)
	}
	mask, want := c.Status()
	s.status = s.status&^mask | want
}

// Forget switches all off, as a loss of power or a reload of the ASIC does.
func (s *Switches) Forget() {
	var kept Switches
	for unit := uint8(1); unit <= units; unit++ {
		for op := lyrawire.OpCoverLock; op <= lyrawire.OpCoverMove; op++ {
			kept.Set(lyrawire.Command{Op: op, Unit: unit, On: s.isOn(op, unit)})
		}
	}
	*s = kept
}

// obstacle says what keeps a cover or a lock from moving as c asks, if anything.
func (s Switches) obstacle(c lyrawire.Command) string {
	switch {
	case !Mechanical(c) || s.isOn(c.Op, c.Unit) == c.On:
	case !s.isOn(lyrawire.OpCoverPower, c.Unit):
		return "the cover is not powered"
	case c.Op == lyrawire.OpCoverMove && s.isOn(lyrawire.OpCoverLock, c.Unit):
		return "the cover is locked"
	case c.Op == lyrawire.OpCoverLock && s.isOn(lyrawire.OpCoverMove, c.Unit):
		return "the cover is not closed"
	}
	return ""
}

// Settings is the switches and the selections.
type Settings struct {
	Switches

	// The commands that made the selections; zero until one has come.
	integration, hk lyrawire.Command
	inputs          [2]lyrawire.Command
}

func (s *Settings) selection(c lyrawire.Command) *lyrawire.Command {
	switch c.Op {
	case lyrawire.OpSelectIntegration:
		return &s.integration
	case lyrawire.OpSelectInput:
		return &s.inputs[c.Unit-1]
	}
	return &s.hk
}

// Set makes the setting that c, which must be valid, asks for.
func (s *Settings) Set(c lyrawire.Command) {
	if s.Switches.Set(c); !isSwitch(c) {
		*s.selection(c) = c
	}
}

// Forget switches all off, and drops the selections.
func (s *Settings) Forget() {
	s.Switches.Forget()
	*s = Settings{Switches: s.Switches}
}

// InForce returns the command that leaves as it is what c, which must be valid,
// would set. That is the zero Command for a selection that has not been made.
func (s *Settings) InForce(c lyrawire.Command) lyrawire.Command {
	if !isSwitch(c) {
		return *s.selection(c)
	}
	c.On = s.on&bitOf(c) != 0
	return c
}
