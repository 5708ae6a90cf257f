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

// An action is what a step does.
type action uint8

const (
	always      action = iota // give the order
	ifWanted                  // give it if the mode wants that, and it is not so yet
	ifMoving                  // give it if its cover must move, and it is not so yet
	ifOpening                 // the same, if its cover must open
	powerUp                   // switch on if the mode needs it, or a cover does
	reloadIfDue               // reload, if the mode is night or a latch-up has been waiting
	reload                    // reload the ASIC
	pause                     // wait
	check                     // have the subject judged
	ownOrder                  // give the activity's own order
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
	reloadProgram:  slices.Concat([]step{{do: reload}}, loadsOff(), coverPower(), loadsOn(), selections()),
	singleProgram:  {{do: ownOrder}},
	scienceProgram: scienceInputs(),
	hkProgram:      {{do: setHK}},
	cadenceProgram: {{do: setCadence}},
}

func entry() []step {
	return slices.Concat(
		[]step{{do: powerUp, order: order{line: MainLine, on: true}}, {do: reloadIfDue}},
		loadsOff(),
		whereWanted(warmLoads(true)),
		coverMoves(),
		whereWanted(lights(true)),
		selections(),
		[]step{{do: ifWanted, order: order{line: MainLine, on: false}}})
}

// coverMoves takes each cover to where the mode wants it, with its motor powered
// only meanwhile.
func coverMoves() (p []step) {
	for unit := uint8(1); unit <= unitCount; unit++ {
		p = append(p,
			step{do: ifMoving, order: boxOrder(lyrawire.OpCoverPower, unit, true)},
			step{do: ifOpening, order: boxOrder(lyrawire.OpCoverLock, unit, false)},
			step{do: ifWanted, order: boxOrder(lyrawire.OpCoverMove, unit, false)},
			step{do: ifWanted, order: boxOrder(lyrawire.OpCoverMove, unit, true)},
			step{do: ifWanted, order: boxOrder(lyrawire.OpCoverPower, unit, false)})
	}
	return p
}

// warmLoads switches the loads that go on before the covers move.
func warmLoads(on bool) []order {
	orders := []order{boxOrder(lyrawire.OpHKPower, 0, on)}
	for unit := uint8(1); unit <= unitCount; unit++ {
		orders = append(orders,
			heaterOrder(unit, lyrawire.HeaterAB, on),
			heaterOrder(unit, lyrawire.HeaterCD, on),
			boxOrder(lyrawire.OpHeadPower, unit, on),
			boxOrder(lyrawire.OpVFCPower, unit, on))
	}
	return orders
}

// lights switches the LEDs, which go on after the covers have moved.
func lights(on bool) []order {
	orders := []order{boxOrder(lyrawire.OpVisibleLEDs, 0, on), {line: UVLine, on: on}}
	for unit := uint8(1); unit <= unitCount; unit++ {
		orders = append(orders, boxOrder(lyrawire.OpUVLEDs, unit, on))
	}
	return orders
}

func loadsOn() []step { return whereWanted(slices.Concat(warmLoads(true), lights(true))) }

// loadsOff goes the opposite way to loadsOn.
func loadsOff() []step {
	p := whereWanted(slices.Concat(warmLoads(false), lights(false)))
	slices.Reverse(p)
	return p
}

// whereWanted makes steps that give only those orders that the mode has use for.
func whereWanted(orders []order) (p []step) {
	for _, o := range orders {
		p = append(p, step{do: ifWanted, order: o})
	}
	return p
}

// coverPower puts the power of each cover back as it was asked for.
func coverPower() (p []step) {
	for unit := uint8(1); unit <= unitCount; unit++ {
		p = append(p, step{do: ifWanted, order: boxOrder(lyrawire.OpCoverPower, unit, false)},
			step{do: ifWanted, order: boxOrder(lyrawire.OpCoverPower, unit, true)})
	}
	return p
}

// selections chooses what is measured, and how often.
func selections() []step {
	return slices.Concat([]step{{do: setHK}}, scienceInputs(), []step{{do: setCadence}})
}

func scienceInputs() []step {
	return []step{
		{do: setInput, order: boxOrder(lyrawire.OpSelectInput, 1, false)},
		{do: setInput, order: boxOrder(lyrawire.OpSelectInput, 2, false)},
	}
}

// firstChecks tries each part once, on the first switch-on after launch (section
// 11.1): housekeeping, the VFCs, the heaters and the covers.
func firstChecks() []step {
	p := []step{
		{order: voltageOrder(lyrawire.OpSelectHK, hkVoltageGroup, 0), wait: checkWait},
		{do: check, subject: HKConverter},
		{order: boxOrder(lyrawire.OpLoopHK, 0, false)},
		{do: pause, wait: hkCycle},
		{do: check, subject: AllChannels},
	}
	for group := uint8(1); group <= scienceGroups; group++ {
		p = append(p,
			step{order: boxOrder(lyrawire.OpVFCPower, group, true), wait: checkWait},
			step{order: voltageOrder(lyrawire.OpSelectInput, group, 0), wait: checkWait},
			step{do: check, subject: Converter1 + Subject(group-1)},
			step{order: boxOrder(lyrawire.OpVFCPower, group, false)})
	}
	p = append(p, step{do: check, subject: DarkDetectors})
	// The AB heaters are on already.
	p = slices.Concat(p, cdHeaters(true), []step{{do: pause, wait: firstBakeOut}}, cdHeaters(false))
	for unit := uint8(1); unit <= unitCount; unit++ {
		p = append(p,
			step{order: boxOrder(lyrawire.OpCoverPower, unit, true)},
			step{order: boxOrder(lyrawire.OpCoverLock, unit, false)},
			step{order: boxOrder(lyrawire.OpCoverMove, unit, true)},
			step{do: check, subject: OpenDetector},
			step{order: boxOrder(lyrawire.OpCoverMove, unit, false)},
			step{order: boxOrder(lyrawire.OpCoverPower, unit, false)})
	}
	return append(p, step{do: warmUp})
}

func cdHeaters(on bool) (p []step) {
	for unit := uint8(1); unit <= unitCount; unit++ {
		p = append(p, step{order: heaterOrder(unit, lyrawire.HeaterCD, on)})
	}
	return p
}
