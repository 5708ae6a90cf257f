// Package tmtc is a library for spacecraft telemetry and telecommands. This
// package holds only what the others share: the error classes and [Fault].
//
// Start with ccsds/downlink to turn a receiver's bytes or symbols into packets,
// with ccsds/uplink to turn packets into what is sent, and with mdb to read and
// write a packet's fields by a mission's database. Package identify tells what
// unknown bytes are.
//
// The standards themselves are in crc, ccsds and mil1553, and the packages below
// them. The instruments are in itf, lampcmd and lamptm for LRO LAMP, mil1553/lat
// for Fermi LAT, hifitc for Herschel HIFI and lyrawire for PROBA-2 LYRA. Their
// behaviour, and that of COP-1 and CFDP, is below fsm; fsm/plan checks command
// plans against it.
//
// No package opens a file or socket, reads the clock, starts a goroutine, logs
// or keeps mutable global state. The examples show how to wire them to I/O.
//
// # Envelopes
//
// A packet or frame is a view: Parse checks the bytes once and returns a small
// value that points into them, with the size n that it used. If the input is
// short, the error matches [ErrShort] and n is the least size needed. If only a
// checksum fails, the view is returned beside the error. A view is valid as long
// as the bytes are unchanged, and its zero value is harmless.
//
// A mission's choices, such as whether there is a CRC, go in a Config value,
// whose methods then parse and append.
//
// # Messages
//
// A message of fixed layout is a plain struct with the methods UnmarshalBinary
// and AppendBinary. Decoding keeps values that it has no name for.
//
// Every encoder appends to a slice. It works out lengths and checksums, refuses
// a value that does not fit, and on error returns the slice as it was.
//
// # Streams
//
// A Scanner cuts a stream into records and faults; see package
// [github.com/tmtc/tmtc/stream].
//
// # Errors
//
// Codecs and machines allocate nothing once the destination has room, even when
// they fail. So their errors are static. Each names the field at fault and
// matches one of the classes here with [errors.Is].
package tmtc
