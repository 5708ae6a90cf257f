package cfdp

import (
	"cmp"
	"math"
	"slices"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

// The limits of a Listener whose settings are zero.
const (
	DefaultMaxSize   = 1 << 30
	DefaultMaxOpen   = 1024
	DefaultMaxRanges = 1 << 14
)

// remembered is how many ended transactions a listener knows late PDUs of.
const remembered = 4096

var (
	errPastEnd   = errs.New(tmtc.ErrLength, "cfdp: file data lies past the size in the EOF")
	errMaxSize   = errs.New(tmtc.ErrLimit, "cfdp: file data lies past the limit on a file's size")
	errRanges    = errs.New(tmtc.ErrLimit, "cfdp: file data would pass the limit on a file's separate ranges")
	errMaxOpen   = errs.New(tmtc.ErrLimit, "cfdp: too many transactions are open, so the one silent for longest is closed")
	errOtherEOF  = errs.New(tmtc.ErrValue, "cfdp: EOF disagrees with an earlier one of its transaction")
	errOtherData = errs.New(tmtc.ErrValue, "cfdp: file data disagrees with an earlier copy, which is kept")
)

// A Listener rebuilds files from the PDUs of one or both directions of a link,
// in any order, and sends nothing. Of bytes that come twice, the first count.
// It takes a sequence number that is used again for a new file, once something differs.
//
// Set its fields before the first PDU; the zero value is ready, and any of the
// functions may be nil. It allocates only to hold more transactions, or more
// ranges of one, than it has held before.
type Listener struct {
	// Write is given each byte of a file once, at any offset below MaxSize.
	Write func(d *Delivery, offset uint64, data []byte)
	// Matches reports whether data equals what Write was given at offset. It may be
	// asked until Forget. Without it bytes that come twice are taken to agree, and a
	// part of a new file under an old number can pass for a late copy.
	Matches func(d *Delivery, offset uint64, data []byte) bool
	// Close is called once for each delivery, when it has its verdict: as soon as
	// the file is whole, or else when it is given up. A whole file with the null
	// checksum first waits for an EOF or a Finished to be its latest PDU. What was
	// written for a Repeat, or past [Delivery.Size], is to be thrown away.
	Close func(d *Delivery)
	// Forget is called last for each delivery but a Repeat. By then it also
	// accounts for the PDUs that followed the file, such as Finished.
	Forget func(d *Delivery)

	// Checksum, if ForceChecksum is set, replaces the type in every Metadata.
	Checksum      ChecksumType
	ForceChecksum bool

	MaxSize   uint64 // of a file
	MaxOpen   int    // transactions that wait for more
	MaxRanges int    // separate ranges of one file

	known      map[Transaction]*Delivery
	open, free []*Delivery
	ended      []*Delivery // a ring, once it is full
	oldest     int         // in ended
	clock      uint64      // counts PDUs
	err        error       // of the present PDU
}

// Add takes the next PDU. An error is a fault in that PDU, or a limit that it
// has met. The listener has still used what it could, and goes on.
func (l *Listener) Add(p PDU) error {
	if p.Kind() == 0 {
		return nil
	}
	l.clock, l.err = l.clock+1, nil
	d := l.route(p)
	d.PDUs++
	if d.prior != nil {
		l.share(d.prior, p)
	} else if d.Verdict == Open && p.Kind() == KindFileData && l.differs(d, p) {
		d.conflict, l.err = true, errOtherData
	}
	l.take(d, p)
	l.settle(d, p.Kind())
	l.trim()
	return l.err
}

func (l *Listener) take(d *Delivery, p PDU) {
	d.heard = l.clock
	if f, ok := p.Finished(); ok {
		f.Responses = nil
		d.Finished, d.HasFinished = f, true
	}
	if d.Verdict != Open {
		return
	}
	if p.Header().Dest != d.Header.Dest {
		d.conflict = true
	}
	switch p.Kind() {
	case KindFileData:
		offset, data, _ := p.Segment()
		l.addData(d, offset, data)
	case KindMetadata:
		m, _ := p.Metadata()
		l.addMetadata(d, m)
	case KindEOF:
		e, _ := p.EOF()
		l.addEOF(d, e)
	}
}

// settle closes d if it is whole. Data that fills the last gap behind the EOF may be
// the start of another file. With no checksum, only what follows can show that.
func (l *Listener) settle(d *Delivery, last Kind) {
	if d.Verdict != Open || !d.HasMetadata || !d.Complete() {
		return
	}
	if d.ChecksumType == Null && last != KindEOF && last != KindFinished && d.prior == nil {
		return
	}
	if d.prior != nil && d.sums() != d.prior.sums() {
		l.promote(d)
	}
	l.close(d)
}

// Flush closes and forgets every transaction, as is due at the end of a recording.
func (l *Listener) Flush() {
	for len(l.open) > 0 {
		l.close(l.open[0])
	}
	for i := range l.ended {
		l.forget(l.ended[(l.oldest+i)%len(l.ended)])
	}
	l.ended, l.oldest = l.ended[:0], 0
}

// start opens a delivery, as an echo of prior unless that is nil.
func (l *Listener) start(p PDU, prior *Delivery) *Delivery {
	if len(l.free) == 0 {
		l.free = append(l.free, new(Delivery))
	}
	if l.known == nil {
		l.known = map[Transaction]*Delivery{}
	}
	d := l.free[len(l.free)-1]
	l.free, l.open = l.free[:len(l.free)-1], append(l.open, d)
	*d = Delivery{
		Number: l.clock, Header: p.Header(), heard: l.clock, prior: prior, received: d.received[:0],
		Metadata: Metadata{SourceName: d.Metadata.SourceName[:0], DestName: d.Metadata.DestName[:0]},
	}
	if prior != nil {
		prior.echo = d
	} else {
		l.known[p.Transaction()] = d
	}
	return d
}

// trim closes the transaction that has been silent for longest, if too many are open.
func (l *Listener) trim() {
	if len(l.open) <= cmp.Or(max(l.MaxOpen, 0), DefaultMaxOpen) {
		return
	}
	rank := func(d *Delivery) uint64 {
		if d.prior != nil && d.prior.Verdict == Open { // which has all that d has
			return 0
		}
		return d.heard
	}
	d := slices.MinFunc(l.open, func(a, b *Delivery) int { return cmp.Compare(rank(a), rank(b)) })
	if l.close(d); d.Verdict.Fault() {
		l.err = cmp.Or(l.err, errMaxOpen)
	}
}

func (l *Listener) close(d *Delivery) {
	i := slices.Index(l.open, d)
	l.open = slices.Delete(l.open, i, i+1)
	if d.Verdict = d.judge(); l.Close != nil {
		l.Close(d)
	}
	switch {
	case d.prior != nil:
		d.prior.echo = nil
		l.free = append(l.free, d)
	case len(l.ended) < remembered:
		l.ended = append(l.ended, d)
	default:
		l.forget(l.ended[l.oldest])
		l.ended[l.oldest], l.oldest = d, (l.oldest+1)%remembered
	}
}

func (l *Listener) forget(d *Delivery) {
	if d.echo != nil {
		l.close(d.echo)
	}
	if l.Forget != nil {
		l.Forget(d)
	}
	if t := d.Header.Transaction(); l.known[t] == d {
		delete(l.known, t)
	}
	l.free = append(l.free, d)
}

func (l *Listener) addMetadata(d *Delivery, m Metadata) {
	m.SourceName = append(d.Metadata.SourceName[:0], m.SourceName...)
	m.DestName = append(d.Metadata.DestName[:0], m.DestName...)
	m.Options = nil
	d.Metadata, d.HasMetadata, d.ChecksumType = m, true, m.ChecksumType
	if l.ForceChecksum {
		d.ChecksumType = l.Checksum
	}
}

func (l *Listener) addEOF(d *Delivery, e EOF) {
	if d.contradicts(e) {
		d.conflict, l.err = true, errOtherEOF
	}
	if !d.sized() {
		d.EOF, d.HasEOF = e, true
	}
}

// segmentRange returns where data lies, stopping at the largest offset.
func segmentRange(offset uint64, data []byte) Range {
	return Range{offset, offset + min(uint64(len(data)), math.MaxUint64-offset)}
}

func (l *Listener) addData(d *Delivery, offset uint64, data []byte) {
	if len(data) == 0 {
		return
	}
	r := segmentRange(offset, data)
	d.reach = max(d.reach, r.End)
	if d.sized() && r.End > d.EOF.Size {
		r.End, l.err = d.EOF.Size, errPastEnd
	}
	if limit := cmp.Or(l.MaxSize, DefaultMaxSize); r.End > limit {
		r.End, l.err = limit, errMaxSize
	}
	for r.Start < r.End {
		gap, i := d.received.firstGap(r)
		if gap.Start == gap.End {
			return
		}
		if d.received.apart(gap, i) && len(d.received) >= cmp.Or(max(l.MaxRanges, 0), DefaultMaxRanges) {
			l.err = errRanges
			return
		}
		part := data[gap.Start-offset : gap.End-offset]
		d.shared = d.shared || d.echo != nil
		if d.received = d.received.fill(gap, i, part); l.Write != nil {
			l.Write(d, gap.Start, part)
		}
		r.Start = gap.End
	}
}
