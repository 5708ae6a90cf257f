// Package scan is the one buffering core under every scanner. A format
// supplies a [Framer]; the core holds the bytes, counts offsets, joins noise
// into faults, and sees that each byte ends in exactly one record or fault.
//
// A public scanner embeds stream.Input, and reaches its core with
// (*scan.Buffer)(&s.Input).
package scan

import (
	"io"

	"github.com/tmtc/tmtc"
)

// A Buffer is a stream being cut into records. Its zero value waits to be fed.
type Buffer struct {
	data     []byte // data[at:] is unread
	at       int
	base     int64  // the stream offset of data[0]
	store    []byte // what data points into, unless borrowed
	borrowed bool

	r        io.Reader
	end      bool
	err      error
	reported bool // err has been returned by Next

	started bool
	need    int        // the framer can say nothing new with fewer bytes
	held    Cut        // an answer still to be carried out, as when it closed a fault
	open    tmtc.Fault // the fault that is still growing, if Err is set
	claimed int64      // where the suspect that opened it would have ended

	offset int64
	fault  tmtc.Fault
}

// Next returns the next record, or the next fault's error with a rejected
// record's bytes. ok is false when the input has ended or must be fed. A read
// error comes last, once. The bytes are valid until the next call.
func (b *Buffer) Next(f Framer) (rec []byte, ok bool, err error) {
	if !b.started {
		b.started = true
		f.Reset()
	}
	for {
		if b.held.kind == none {
			if !b.fill() {
				return b.finish()
			}
			unread := b.data[b.at:len(b.data):len(b.data)]
			c := f.Cut(unread, b.end)
			// The usual answer leaves here, as copying a Cut about costs more than the rest.
			if c.kind == take && c.n > 0 && c.n <= len(unread) && !b.Lost() {
				return b.Take(c.n), true, nil
			}
			if b.hold(c, len(unread)); b.held.kind == none {
				continue
			}
		}
		c := b.held
		b.held.kind = none
		pos := b.Pos()
		joins := c.kind == skip || c.kind == suspect && pos < b.claimed
		if b.Lost() && !joins {
			b.held = c
			return nil, true, b.closeFault()
		}
		if c.kind == take {
			return b.Take(c.n), true, nil
		}
		if !b.Lost() {
			b.open = tmtc.Fault{Err: c.err, Offset: pos, Got: c.got, Want: c.want}
			if c.kind == suspect {
				b.claimed = pos + int64(c.n)
			}
		}
		switch c.kind {
		case reject:
			rec = b.Take(c.n)
			return rec, true, b.closeFault()
		case suspect:
			b.at++
		default:
			b.at += c.n
		}
	}
}

// fill reports whether there is something to ask the framer about.
func (b *Buffer) fill() bool {
	for len(b.data)-b.at < max(b.need, 1) && !b.end {
		if b.r == nil {
			return false
		}
		b.read()
	}
	return b.at < len(b.data)
}

// hold keeps the framer's answer, limited to the unread bytes so that the loop
// always makes progress. A need that can still be met is only noted.
func (b *Buffer) hold(c Cut, unread int) {
	b.need = 0
	switch {
	case c.kind == need && b.end:
		c = Reject(unread, c.err).With(int64(unread), int64(c.n))
	case c.kind == need:
		b.need = max(c.n, unread+1)
		return
	case c.kind != suspect:
		c.n = min(max(c.n, 1), unread)
	}
	b.held = c
}

// finish gives out what is left to say when the bytes run out.
func (b *Buffer) finish() (rec []byte, ok bool, err error) {
	switch {
	case b.end && b.Lost():
		return nil, true, b.closeFault()
	case b.err != nil && !b.reported:
		b.reported = true
		b.open = tmtc.Fault{Err: b.err, Offset: b.Pos()}
		return nil, true, b.closeFault()
	}
	return nil, false, nil
}

func (b *Buffer) closeFault() error {
	b.fault, b.open, b.claimed = b.open, tmtc.Fault{}, 0
	b.fault.Len = b.Pos() - b.fault.Offset
	b.offset = b.fault.Offset
	return b.fault.Err
}

// Ready returns the unread bytes if nothing is pending, so that a scanner's
// fast path can [Buffer.Take] a plainly good record without calling Next.
func (b *Buffer) Ready() []byte {
	if b.held.kind != none || b.open.Err != nil || !b.started {
		return nil
	}
	return b.data[b.at:]
}

// Take consumes the next n bytes as a record.
func (b *Buffer) Take(n int) []byte {
	b.offset, b.need = b.base+int64(b.at), 0
	b.at += n
	return b.data[b.at-n : b.at : b.at]
}

// Widen makes the last record, or fault, start at an earlier offset. It is for a
// record too long to hold, which was taken in pieces.
func (b *Buffer) Widen(start int64, fault bool) {
	if b.offset = start; fault {
		b.fault.Offset, b.fault.Len = start, b.Pos()-start
	}
}

// Lost reports whether the bytes just before those being cut were noise.
func (b *Buffer) Lost() bool { return b.open.Err != nil }

// Pos returns the stream offset of the first unread byte.
func (b *Buffer) Pos() int64 { return b.base + int64(b.at) }

// Offset returns where the last record or fault starts.
func (b *Buffer) Offset() int64 { return b.offset }

// Fault returns the last fault.
func (b *Buffer) Fault() tmtc.Fault { return b.fault }

// Err returns the read error that ended the stream, if any.
func (b *Buffer) Err() error { return b.err }
