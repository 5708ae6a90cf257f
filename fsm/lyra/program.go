package lyra

import (
	"slices"

	"github.com/tmtc/tmtc/lyrawire"
)

// A step is one line of a procedure.
type step struct {
	do      action
	order   order
	wait    span // of a pause; for an order, if it is not the usual one
	subject Subject
}

type action uint8

const (
	always      action = iota // give the order
	ifWanted                  // give it if the mode wants that, and it is not so yet
	ifMoving                  // give it if its cover must move, and it is not so yet
	ifOpening                 // the same, if its cover must open
	powerUp                   // switch on if the mode needs it, or a cover does
	reloadIfDue               // pulse, if the mode is night or a latch-up has been waiting
	pulse                     // reload the ASIC
	pause                     // wait
	check                     // have the subject judged
	single                    // give the activity's own order
	setHK                     // select housekeeping's input, if it has strayed
	setInput                  // select the input of the order's group
	setCadence                // select the integration time
	warmUp                    // go on from the first switch-on's checks to stand-by
)

// A program names a procedure.
type program uint8

const (
	noProgram program = iota
	enterProgram
	firstProgram
	reloadProgram
	singleProgram
	scienceProgram
	hkProgram
	cadenceProgram
)

// Every mode is entered by the same procedure, which takes the switches from
// how they are to how the mode wants them. Loads go off first, so that survival
// sheds them before it waits for a cover.
var programs = [...][]step{
	enterProgram:   entry(),
	firstProgram:   slices.Concat(entry(), firstChecks(), entry()),
	reloadProgram:  slices.Concat([]step{{do: pulse}}, loads(false), coverPower(), loads(true), selections()),
	singleProgram:  {{do: single}},
	scienceProgram: selections()[1:3],
	hkProgram:      {{do: setHK}},
	cadenceProgram: {{do: setCadence}},
}

func entry() []step {
	p := slices.Concat([]step{{do: powerUp, order: order{on: true}}, {do: reloadIfDue}}, loads(false), loads(true)[:warmLoads])
	for unit := uint8(1); unit <= 3; unit++ {
		p = append(p,
			step{do: ifMoving, order: lob(lyrawire.OpCoverPower, unit, true)},
			step{do: ifOpening, order: lob(lyrawire.OpCoverLock, unit, false)},
			step{do: ifWanted, order: lob(lyrawire.OpCoverMove, unit, false)},
			step{do: ifWanted, order: lob(lyrawire.OpCoverMove, unit, true)},
			step{do: ifWanted, order: lob(lyrawire.OpCoverPower, unit, false)})
	}
	return slices.Concat(p, loads(true)[warmLoads:], selections(), []step{{do: ifWanted, order: order{line: MainLine}}})
}

// warmLoads is how many of the loads go on before the covers move. The LEDs come after.
const warmLoads = 13

func loads(on bool) []step {
	orders := []order{lob(lyrawire.OpHKPower, 0, on)}
	for unit := uint8(1); unit <= 3; unit++ {
		cd := lob(lyrawire.OpHeaterPower, unit, on)
		cd.cmd.Heater = lyrawire.HeaterCD
		orders = append(orders, lob(lyrawire.OpHeaterPower, unit, on), cd, lob(lyrawire.OpHeadPower, unit, on), lob(lyrawire.OpVFCPower, unit, on))
	}
	orders = append(orders, lob(lyrawire.OpVisibleLEDs, 0, on), order{line: UVLine, on: on},
		lob(lyrawire.OpUVLEDs, 1, on), lob(lyrawire.OpUVLEDs, 2, on), lob(lyrawire.OpUVLEDs, 3, on))
	if !on {
		slices.Reverse(orders)
	}
	var p []step
	for _, o := range orders {
		p = append(p, step{do: ifWanted, order: o})
	}
	return p
}

func coverPower() (p []step) {
	for unit := uint8(1); unit <= 3; unit++ {
		p = append(p, step{do: ifWanted, order: lob(lyrawire.OpCoverPower, unit, false)},
			step{do: ifWanted, order: lob(lyrawire.OpCoverPower, unit, true)})
	}
	return p
}

func selections() []step {
	return []step{
		{do: setHK},
		{do: setInput, order: lob(lyrawire.OpSelectInput, 1, false)},
		{do: setInput, order: lob(lyrawire.OpSelectInput, 2, false)},
		{do: setCadence},
	}
}

// firstVoltage is the first of the three calibration inputs, of the science
// groups and of housekeeping's third group alike.
const firstVoltage = 6

func voltage(op lyrawire.Opcode, group, which uint8) order {
	return order{cmd: lyrawire.Command{Op: op, Unit: group, Input: firstVoltage + which}}
}

// firstChecks is section 11.1 after its initialisation.
func firstChecks() []step {
	p := []step{
		{order: voltage(lyrawire.OpSelectHK, 3, 0), wait: checkWait},
		{do: check, subject: HKConverter},
		{order: lob(lyrawire.OpLoopHK, 0, false)},
		{do: pause, wait: hkCycle},
		{do: check, subject: AllChannels},
	}
	for group := uint8(1); group <= 2; group++ {
		p = append(p,
			step{order: lob(lyrawire.OpVFCPower, group, true), wait: checkWait},
			step{order: voltage(lyrawire.OpSelectInput, group, 0), wait: checkWait},
			step{do: check, subject: Converter1 + Subject(group-1)},
			step{order: lob(lyrawire.OpVFCPower, group, false)})
	}
	p = append(p, step{do: check, subject: DarkDetectors})
	for _, on := range []bool{true, false} { // the AB heaters are on already
		for unit := uint8(1); unit <= 3; unit++ {
			p = append(p, step{order: order{cmd: lyrawire.Command{Op: lyrawire.OpHeaterPower, Unit: unit, Heater: lyrawire.HeaterCD, On: on}}})
		}
		if on {
			p = append(p, step{do: pause, wait: firstBakeOut})
		}
	}
	for unit := uint8(1); unit <= 3; unit++ {
		p = append(p,
			step{order: lob(lyrawire.OpCoverPower, unit, true)},
			step{order: lob(lyrawire.OpCoverLock, unit, false)},
			step{order: lob(lyrawire.OpCoverMove, unit, true)},
			step{do: check, subject: OpenDetector},
			step{order: lob(lyrawire.OpCoverMove, unit, false)},
			step{order: lob(lyrawire.OpCoverPower, unit, false)})
	}
	return append(p, step{do: warmUp})
}
