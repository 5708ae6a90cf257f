// Package lamp models the flight software of LAMP, the ultraviolet spectrograph
// on the Lunar Reconnaissance Orbiter. Sections and tables are those of the
// Software Users Manual for the LRO-LAMP Instrument, 11239-LAMP_SUM-01.
//
// The machine has the shape that package fsm describes. Commands arrive whole or
// byte by byte, and each second it yields a telemetry frame as an effect.
//
// Hardware is the caller's. The machine drives [Outputs], reads the [Sensors] of
// the last Sense event every 100 ms, and reaches memory through effects that an
// event must answer. Read-backs that do not follow the outputs trip the safety
// checks, as they would in flight. Package lampsim supplies healthy hardware,
// and is what most callers want.
//
// The outcome of a command is the instrument's own verdict. A rejected command
// does change the state, since it is counted and logged. The readings chosen
// where the manual is silent are in docs/lamp-machine.md.
package lamp
