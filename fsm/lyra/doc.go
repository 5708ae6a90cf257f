// Package lyra models the instrument manager of LYRA, the radiometer on PROBA-2:
// the flight software that runs its modes and guards its hardware. It follows
// "LYRA Instrument Manager Description", LYRA-LIM-V1R10-20041007-ROB, whose
// sections the comments cite.
//
// The instrument, or optical box, has three units. Each has a detector head with
// a cover, ultraviolet LEDs and two pairs of heaters, called AB and CD. A
// multiplexer group connects one unit, or a calibration voltage, to a VFC: a
// voltage-to-frequency converter, whose pulses are counted for an integration
// time to make a block of data. The data manager (LDM) reads the blocks from one
// queue, FIFO 1, and keeps them in another, FIFO 2, which is also called the
// store. Housekeeping (HK) is the readings of temperatures, voltages and currents.
// Radiation can latch up the box's control chip, the ASIC, which must then be
// reloaded.
//
// The manager does one thing at a time. A mode is entered by a sequence of
// atomic commands, each of which is sent, waited for, checked against the
// status, sent once more if need be, and then given up and logged. Meanwhile
// other commands are rejected, while warnings, scheduled tasks and the manager's
// own reactions wait their turn. Only survival interrupts.
//
// The machine has the shape that package fsm describes. The caller answers each
// [Send] with a [StatusReport], each [Switch] with a [LineReport], and
// [AskForecast] with a [Forecast]. The document is a draft and its diagrams are
// lost; docs/lyra-machine.md lists what was assumed in their place.
package lyra
