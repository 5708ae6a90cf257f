// Package cfdp is the sender and the receiver of the CCSDS File Delivery
// Protocol, classes 1 and 2, as a pure machine of the shape that package [fsm]
// describes. Package ccsds/cfdp, here called pdu, has the PDUs themselves.
//
// A [State] is one end of one transaction. A [Put] event makes it the sender,
// and a PDU from a sender makes it the receiver. It never sees the file: effects
// name the ranges to send, store and sum, and events bring the answers. The
// sender sends file data only when a [Ready] event says that the link has room.
//
// Most programs need only a [Transfer], which joins the machine to a file and to
// a link of bytes.
package cfdp
