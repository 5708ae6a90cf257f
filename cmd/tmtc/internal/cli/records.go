package cli

import (
	"io"
	"iter"
	"sort"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/input"
)

// A Feeder is a scanner that can read a stream or be fed records, as every
// scanner with a stream.Input can.
type Feeder interface {
	Reset(r io.Reader)
	Feed(chunk []byte)
	End()
}

// A DatagramReader is a reader whose format has a header of its own in each
// UDP datagram. Datagram returns the data behind that header. An error is a
// fault, and the data beside it is still read.
type DatagramReader interface {
	Datagram(payload []byte) ([]byte, error)
}

// HasRecords reports whether the current input is made of records whose bounds
// count: datagrams, KISS frames or lines, unless -concat runs them together.
func (j *Job) HasRecords() bool { return j.stream.Form.HasRecords() && !j.concat }

// Records yields each record of the current input. A reader uses it in place
// of its io.Reader when [Job.HasRecords] is true.
func (j *Job) Records(yield func(input.Record) bool) {
	for {
		if r, err := j.stream.Next(); err != nil || !yield(r) {
			return
		}
	}
}

// Pieces gives the input to s, and yields whenever s has something to scan:
// once for a stream, which s reads from in, or else once for each record. A
// short record then costs only itself. The offsets of s run on throughout.
//
//	for range j.Pieces(scanner, in) {
//		for p, err := range scanner.All {
func (j *Job) Pieces(s Feeder, in io.Reader) iter.Seq[struct{}] {
	return func(yield func(struct{}) bool) {
		if !j.HasRecords() {
			s.Reset(in)
			yield(struct{}{})
			return
		}
		s.Reset(nil)
		for r := range j.Records {
			s.Feed(r.Data)
			if s.End(); !yield(struct{}{}) {
				return
			}
		}
	}
}

// maxArrivals is how many records back a receive time can be found.
const maxArrivals = 1 << 14

// arrivals are the latest records, without their data.
type arrivals []input.Record

func (a *arrivals) add(r input.Record) {
	if len(*a) == 2*maxArrivals {
		*a = append((*a)[:0], (*a)[maxArrivals:]...)
	}
	r.Data = nil
	*a = append(*a, r)
}

// at returns when the byte at offset was received.
func (a arrivals) at(offset int64) input.Stamp {
	i := sort.Search(len(a), func(i int) bool { return a[i].Offset > offset })
	if i == 0 {
		return input.Stamp{}
	}
	return a[i-1].Received
}
