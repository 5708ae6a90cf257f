// Package cop1 gets telecommands across a link that loses them, by the
// Communications Operation Procedure-1 of CCSDS 232.1-B-2.
//
// The sender, a [FOP], numbers the frames of one virtual channel and sends them
// again until they are acknowledged. The receiver, a [FARM], accepts them only in
// order, and tells the number that it wants next in a report called a CLCW.
// Such frames are of type AD. A BD frame bypasses the check, and a BC frame
// carries a command to the FARM itself.
//
// Both are pure machines of the shape that package fsm describes, stepped by
// [StepFOP] and [StepFARM]. They hold no bytes: the caller keeps the data under a
// [Handle], and builds and parses frames with package frame.
//
// To send, give the FOP one of the Initiate directives and then a [RequestAD] for
// each frame. Carry out each [Send], and answer it with [Taken]. Pass on every
// CLCW in [ReceiveCLCW], and the time in [Elapse].
//
// Comments name events (E1) and states (S1) as the standard does. docs/cop1.md
// has the procedures, the assumptions and what has been verified.
package cop1
