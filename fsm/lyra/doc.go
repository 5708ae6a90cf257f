// Package lyra models the instrument manager of LYRA, the radiometer on PROBA-2:
// the flight software that runs its modes and guards its hardware. It follows
// "LYRA Instrument Manager Description", LYRA-LIM-V1R10-20041007-ROB, whose
// sections the comments cite.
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
