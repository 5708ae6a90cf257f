package framecli

import (
	"iter"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
)

// Records yields each record of the input, and how many could not be read since the last.
func Records(j *cli.Job) iter.Seq2[[]byte, int64] {
	return func(yield func([]byte, int64) bool) {
		faults := j.Faults()
		for record := range j.Records {
			if !yield(record.Data, j.Faults()-faults) {
				return
			}
			faults = j.Faults()
		}
	}
}

// byRecord reports whether the input's records each hold whole frames. With markers
// or symbols, a stream may have been cut anywhere to make them.
func (r *reader) byRecord(j *cli.Job) bool { return j.HasRecords() && !r.Marked() && !r.TakesSymbols() }

// readRecords reads records of whole frames, after those that have been taken already.
func (r *reader) readRecords(j *cli.Job, early [][]byte) {
	r.receiver.Reset(nil)
	for _, record := range early {
		r.receiver.FeedRecord(record)
		r.scan(j)
	}
	for record, lost := range Records(j) {
		r.receiver.AddOutage(lost)
		r.receiver.FeedRecord(record)
		r.scan(j)
	}
}

// missesLosses reports whether a piece can be taken out of the stream with no
// check or count to show it.
func (s *settings) missesLosses() bool {
	return s.IgnoreCounts || !s.FECF && !s.CRC32 && (s.Depth == 0 || s.Unchecked)
}

// readPieces reads the records as one stream that starts with head, and ends it where any is lost.
func (r *reader) readPieces(j *cli.Job, head []byte) {
	r.receiver.Reset(nil)
	r.receiver.Feed(head)
	for record, lost := range Records(j) {
		if lost > 0 {
			r.receiver.End()
			r.scan(j)
			r.receiver.AddOutage(lost)
		}
		r.receiver.Feed(record)
		r.scan(j)
	}
	r.receiver.End()
	r.scan(j)
}
