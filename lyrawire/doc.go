// Package lyrawire reads and writes what passes on the serial lines of LYRA, the
// radiometer on PROBA-2: science blocks, housekeeping and status sets, and
// telecommand words.
//
// The source is "LYRA Instrument Manager Description",
// LYRA-LIM-V1R10-20041007-ROB; section numbers refer to it. It leaves several
// facts to an interface document that is not public, and no recording was at
// hand to test against. Each gap is marked as an assumption where it matters:
//
//   - The checksum is a setting in [Config]. [DetectBlockChecksum] and
//     [DetectSetChecksum] tell it from a recording.
//   - The meaning of the 48 command bits comes from the caller, as a [Layout].
//   - The meaning of a block's integration code and multiplexer addresses can be
//     given as [Codes].
//   - The thermistors' curve can be given to a [Converter].
//
// The highest-numbered byte of each table goes first, as section 10.1.2 shows for
// the sets. A header's fields are taken to run from its most significant bit in
// the order listed.
//
// Only making a Layout and turning commands into text, or text into commands,
// allocate.
package lyrawire
