// Package stream holds the methods that every scanner in the library shares.
//
// A scanner cuts a byte stream into records. Range over its All method:
//
//	for rec, err := range s.All {
//		if err != nil {
//			log.Print(s.Fault()) // the error, with its offset and numbers
//			continue
//		}
//		use(rec)
//	}
//
// Every byte ends in exactly one record or one fault, and the scan goes on
// after a fault. Where only a check fails and the record's bounds are sure,
// the record is yielded beside its error; otherwise it is the zero value. If
// the reader fails, its error is yielded last and kept in [Input.Err].
//
// The bytes can be read ([Input.Reset]), fed in chunks ([Input.Feed]) or
// walked in place ([Input.ResetBytes]); how they are cut never changes the
// result. A record is a view, valid until the loop moves on. A loop that is
// left early can be taken up again where it stopped. A scanner allocates its
// buffer on first use and keeps it. It is not safe for concurrent use.
package stream

import (
	"io"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/scan"
)

// Input is a scanner's source of bytes, and its place in them. Every scanner
// embeds one.
type Input scan.Buffer

func (in *Input) core() *scan.Buffer { return (*scan.Buffer)(in) }

// Reset starts a new stream that is read from r, or fed if r is nil.
func (in *Input) Reset(r io.Reader) { in.core().Reset(r) }

// ResetBytes starts a new stream that is all of b. Nothing is copied, so
// records that are views of b stay valid as long as b is unchanged.
func (in *Input) ResetBytes(b []byte) { in.core().ResetBytes(b) }

// Feed copies chunk to the end of the stream. All then yields what is
// complete, and returns when it needs more. Range over All after each Feed:
// chunks that are not scanned pile up.
func (in *Input) Feed(chunk []byte) { in.core().Feed(chunk) }

// End says that no more chunks will be fed. All then yields what was held
// back, such as the fault for a cut tail.
//
// Where the chunks are datagrams or other records, call End and range over All
// after each Feed. A short chunk then costs only itself, and offsets run on.
func (in *Input) End() { in.core().End() }

// Offset returns where the record or fault last yielded starts in the stream.
func (in *Input) Offset() int64 { return in.core().Offset() }

// Fault returns the error last yielded, with its place and numbers.
func (in *Input) Fault() tmtc.Fault { return in.core().Fault() }

// Err returns the reader's error, other than [io.EOF], once it has failed.
func (in *Input) Err() error { return in.core().Err() }
