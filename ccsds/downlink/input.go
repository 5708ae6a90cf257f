package downlink

import (
	"io"

	"github.com/tmtc/tmtc"
)

// All input reaches the scanner through this file.

// Reset starts a new stream that is read from in, or fed if in is nil. The counts
// and partial packets carry over, so that several files can make one pass.
func (r *Receiver) Reset(in io.Reader) {
	r.scanner.Reset(in)
	r.pending = false
}

// ResetBytes is like [Receiver.Reset] for a stream that is all of b. It copies nothing.
func (r *Receiver) ResetBytes(b []byte) {
	r.scanner.ResetBytes(b)
	r.pending = false
}

// Feed copies chunk, which may end anywhere, to the end of the stream. Range over
// the packets or frames after each Feed, to the end of the loop.
func (r *Receiver) Feed(chunk []byte) { r.scanner.Feed(chunk) }

// End says that the stream ends with the chunks fed so far. The next loop yields
// what was held back.
func (r *Receiver) End() { r.scanner.End() }

// FeedRecord is Feed and End for one whole record, such as a datagram or a line,
// that holds one frame or several. A record of the wrong size costs only itself.
func (r *Receiver) FeedRecord(b []byte) { r.scanner.FeedRecord(b) }

// Offset returns where in the stream the fault or frame last yielded starts,
// prefix included. For a packet, it is the frame in which the packet ends.
func (r *Receiver) Offset() int64 { return r.scanner.Offset() }

// Fault returns the error last yielded, with its place and numbers.
func (r *Receiver) Fault() tmtc.Fault { return r.fault }

// Err returns the reader's error, other than [io.EOF], once it has failed.
func (r *Receiver) Err() error { return r.scanner.Err() }
