// Package cfdp reads and writes the protocol data units (PDUs) of the CCSDS File
// Delivery Protocol, CCSDS 727.0-B-5, and of the issue before it.
//
// One file is moved in one transaction. The sender sends a [Metadata] PDU with
// the file's name, [FileData] PDUs, and an [EOF] with its size and checksum. In
// class 2 the receiver asks again for what it lacks with a [NAK], and reports the
// result with [Finished]. In class 1 nothing is sent twice.
//
// [Parse] checks a PDU and returns a view of it, and a [Scanner] cuts a stream
// into PDUs. Each kind of PDU has a struct, whose Append method writes it. A
// [Listener] rebuilds the files in a recording. To take part in a transaction,
// use package fsm/cfdp.
package cfdp
