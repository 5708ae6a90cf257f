// Package lampcmd builds and reads the telecommands of LAMP, the ultraviolet
// spectrograph on the Lunar Reconnaissance Orbiter, and holds what goes with
// them: the instrument's error codes, its parameter file and patch upload.
//
// A [Command] is a plain value. Encoding it checks only that it fits the
// message, so that a test can send a bad one; [Command.Check] says whether the
// instrument would take its arguments, and [CodeOf] with which code it would
// refuse them. A critical command runs only after its [Command.Confirmation].
//
// Sections, tables and appendices are those of the Software Users Manual for
// the LRO-LAMP Instrument, 11239-LAMP_SUM-01, draft 5.
package lampcmd
