package downlink

import (
	"io"

	"github.com/tmtc/tmtc"
)

// All input reaches the scanner through this file.

// Reset starts a new stream that is read from in, or fed if in is nil. The counts
// and partial packets carry over, so that several files can make one pass.
func (r *Receiver) Reset(in io.Reader) {
	if r.symbols != nil {
		in = r.symbols.reset(in)
	}
	r.scanner.Reset(in)
	r.pending = false
}

// ResetBytes is like [Receiver.Reset] for a stream that is all of b. It copies
// nothing, unless b is symbols.
func (r *Receiver) ResetBytes(b []byte) {
	if r.symbols != nil {
		r.symbols.slice.Reset(b)
		r.Reset(&r.symbols.slice)
		return
	}
	r.scanner.ResetBytes(b)
	r.pending = false
}

// Feed copies chunk, which may end anywhere, to the end of the stream. Range over
// the packets or frames after each Feed, to the end of the loop.
func (r *Receiver) Feed(chunk []byte) {
	if r.symbols != nil {
		chunk = r.symbols.decode(chunk, false)
	}
	r.scanner.Feed(chunk)
}

// End says that the stream ends with the chunks fed so far. The next loop yields
// what was held back.
func (r *Receiver) End() {
	if r.symbols != nil {
		r.scanner.Feed(r.symbols.decode(nil, true))
	}
	r.scanner.End()
}

// FeedRecord is Feed and End for one whole record, such as a datagram or a line,
// that holds one frame or several. A record of the wrong size costs only itself.
func (r *Receiver) FeedRecord(b []byte) {
	if r.symbols != nil {
		b = r.symbols.decode(b, true)
	}
	r.scanner.FeedRecord(b)
}

// AddOutage says that as many as n frames may have been lost before the next input,
// such as in a line that could not be read. Unless the counts then show that nothing
// is missing, no packet is joined across it. Call it after End or FeedRecord, and their loop.
func (r *Receiver) AddOutage(n int64) { r.extractor.AddOutage(n) }

// Offset returns where in the stream the fault or frame last yielded starts,
// prefix included. For a packet, it is the frame in which the packet ends.
func (r *Receiver) Offset() int64 {
	if r.symbols != nil {
		return r.symbols.offset(r.frameBit())
	}
	return r.scanner.Offset()
}

// Fault returns the error last yielded, with its place and numbers.
func (r *Receiver) Fault() tmtc.Fault { return r.fault }

// Err returns the reader's error, other than [io.EOF], once it has failed.
func (r *Receiver) Err() error { return r.scanner.Err() }
