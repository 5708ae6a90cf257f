// Package mil1553 reads and builds the traffic of a MIL-STD-1553B data bus.
//
// A [Word] is what crosses the wire: a sync, 16 bits and parity. The 16 bits
// are a [Command], a [Status] or data. A [Message] is the words of one
// transfer, in any of the ten formats; see [Parse] and [Append].
//
// A space packet takes several messages. A [Route] cuts one up and a
// [Reassembler] puts it together again. [HerschelTC], [HerschelTM],
// [TCDescriptor] and [TMRequest] are Herschel's way of doing so.
package mil1553
