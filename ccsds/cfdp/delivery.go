package cfdp

import (
	"bytes"
	"slices"

	"github.com/tmtc/tmtc/internal/enum"
)

// A Verdict is what a [Listener] makes of a transaction.
type Verdict uint8

// The verdicts.
const (
	Open        Verdict = iota // more may come
	Verified                   // the file is whole, and its checksum matches
	Unchecked                  // the file is whole, and has the null checksum
	NoFile                     // the transaction has none, or only the receiver was heard
	Repeat                     // late copies of the PDUs of a transaction that has ended
	Incomplete                 // data or the EOF is missing
	Cancelled                  // the same, after a cancelling EOF or a Finished with a fault
	NoMetadata                 // only the Metadata is missing, and with it the name
	BadChecksum                // the file is whole, and its checksum does not match
	Unsupported                // the file is whole, and its checksum type is not supported
	Oversize                   // data lay past the file's size
	Conflicting                // the file is whole and has the null checksum, but its PDUs disagree
)

var verdictNames = [...]string{
	"open", "verified", "unchecked", "no-file", "repeat", "incomplete", "cancelled",
	"no-metadata", "bad-checksum", "unsupported-checksum", "oversize", "conflicting",
}

// String returns the verdict's name in lower case.
func (v Verdict) String() string { return enum.Name(verdictNames[:], "verdict", v) }

// Fault reports whether the verdict is of a file that cannot be trusted.
func (v Verdict) Fault() bool { return v >= Incomplete }

// A Delivery is what a [Listener] has heard of one transaction. It belongs to the
// listener, and is valid only during the call that received it.
type Delivery struct {
	Number  uint64 // rises with each delivery, from 1; a link may use a Transaction twice
	Header  Header // of its first PDU
	PDUs    int64
	Verdict Verdict

	// These PDUs count if their flag is set. The TLV lists are left out. The EOF is
	// a cancelling one only if no other was heard.
	Metadata                         Metadata
	EOF                              EOF
	Finished                         Finished
	HasMetadata, HasEOF, HasFinished bool

	// ChecksumType is that of the Metadata, unless the listener overrides it.
	ChecksumType ChecksumType

	received extents
	reach    uint64 // the highest offset that any data claimed
	conflict bool   // its PDUs cannot all be of one file
	shared   bool   // some of its bytes came by its echo

	heard       uint64    // the listener's clock at the last PDU
	echo, prior *Delivery // see route.go
}

func (d *Delivery) sized() bool { return d.HasEOF && d.EOF.Condition == NoError }

func (d *Delivery) cancelled() bool {
	return d.EOF.Condition != NoError || d.Finished.Condition != NoError
}

// Size returns the size of the file, from the EOF or else from the Metadata.
func (d *Delivery) Size() (size uint64, known bool) {
	if d.sized() {
		return d.EOF.Size, true
	}
	return d.Metadata.Size, d.Metadata.Size > 0
}

// Received yields the ranges of the file that have been heard, in order.
func (d *Delivery) Received(yield func(Range) bool) {
	size, known := d.Size()
	for _, e := range d.received {
		if known {
			e.End = min(e.End, size)
		}
		if e.Start >= e.End || !yield(e.Range) {
			return
		}
	}
}

// Missing yields the ranges that have not been heard. If the size is not known,
// more may be missing behind the last range received.
func (d *Delivery) Missing(yield func(Range) bool) {
	var at uint64
	for r := range d.Received {
		if at < r.Start && !yield(Range{at, r.Start}) {
			return
		}
		at = r.End
	}
	if size, _ := d.Size(); at < size {
		yield(Range{at, size})
	}
}

// Complete reports whether the EOF and every byte of the file have been heard.
func (d *Delivery) Complete() bool {
	return d.sized() && (d.EOF.Size == 0 || len(d.received) > 0 && d.received[0].Start == 0 && d.received[0].End >= d.EOF.Size)
}

// Checksum returns the checksum of a complete file, by Modular, CRC32C or CRC32.
func (d *Delivery) Checksum(t ChecksumType) (sum uint32, ok bool) {
	i := slices.Index(summed[:], t)
	if i < 0 || !d.Complete() || d.reach > d.EOF.Size {
		return 0, false
	}
	return d.sums()[i], true
}

func (d *Delivery) sums() (sums [len(summed)]uint32) {
	if len(d.received) > 0 {
		sums = d.received[0].sums
	}
	return sums
}

func (d *Delivery) judge() Verdict {
	size, known := d.Size()
	nameless := len(d.Metadata.SourceName)+len(d.Metadata.DestName) == 0
	sum, _ := d.Checksum(d.ChecksumType)
	switch {
	case d.prior != nil:
		return Repeat
	case nameless && size == 0 && d.reach == 0 && (d.HasMetadata || !d.HasEOF):
		return NoFile
	case known && d.reach > size:
		return Oversize
	case !d.Complete() && d.cancelled():
		return Cancelled
	case !d.Complete():
		return Incomplete
	case !d.HasMetadata:
		return NoMetadata
	case d.ChecksumType == Null && (d.conflict || d.Metadata.Size > size):
		return Conflicting
	case d.ChecksumType == Null:
		return Unchecked
	case !d.ChecksumType.Supported():
		return Unsupported
	case sum != d.EOF.Checksum:
		return BadChecksum
	}
	return Verified
}

// describes reports whether m is the Metadata that d has.
func (d *Delivery) describes(m Metadata) bool {
	have := &d.Metadata
	return have.Size == m.Size && have.ChecksumType == m.ChecksumType &&
		bytes.Equal(have.SourceName, m.SourceName) && bytes.Equal(have.DestName, m.DestName)
}

// contradicts reports whether e and d's EOF cannot be of one file.
func (d *Delivery) contradicts(e EOF) bool {
	return d.sized() && e.Condition == NoError && (e.Size != d.EOF.Size || e.Checksum != d.EOF.Checksum)
}
