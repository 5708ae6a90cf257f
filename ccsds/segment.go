package ccsds

import (
	"cmp"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errSegmentLen = errs.New(tmtc.ErrConfig, "ccsds: length limit leaves a segment no room for data")
	errNoFirst    = errs.New(tmtc.ErrSequence, "ccsds: group lacks the segments before this")
	errNoLast     = errs.New(tmtc.ErrSequence, "ccsds: group lacks its last segment")
	errLost       = errs.New(tmtc.ErrSequence, "ccsds: group breaks off at a gap in the counts")
	errSecondary  = errs.New(tmtc.ErrLength, "ccsds: segment is shorter than its secondary header")
	errGroupLen   = errs.New(tmtc.ErrLimit, "ccsds: group is past the length limit")
	errGroups     = errs.New(tmtc.ErrLimit, "ccsds: too many groups are open at once")
)

// AppendSegments appends data as a group of packets, each at most c.MaxLen
// bytes, or as one whole packet if it fits. Counts run from h.Count, and next
// is the first one left unused. h.Segment is ignored, and h.Secondary is set on
// the first packet only. On error dst is returned as it was.
func (c Config) AppendSegments(dst []byte, h Header, data []byte) (out []byte, next Count, err error) {
	if err := c.Check(); err != nil {
		return dst, h.Count, err
	}
	// Only the first packet can be refused, so nothing is written in vain.
	for out, h.Segment = dst, First; ; h.Segment, h.Secondary = Continuation, false {
		n := cmp.Or(c.MaxLen, MaxLen) - HeaderLen - c.crcSize(h.APID, h.Secondary)
		if n < 1 {
			return dst, h.Count, errSegmentLen
		}
		if n >= len(data) {
			n = len(data)
			if h.Segment == First {
				h.Segment = Whole
			} else {
				h.Segment = Last
			}
		}
		if out, err = c.Append(out, h, data[:n]); err != nil {
			return dst, h.Count, err
		}
		if data, h.Count = data[n:], h.Count.Next(); len(data) == 0 {
			return out, h.Count, nil
		}
	}
}

// A Group is the data of consecutive packets of one APID, joined.
type Group struct {
	Header   Header // of its first packet
	Segments int    // how many packets it came in
	Data     []byte // valid until the function that it is passed to returns
}

// A Reassembler joins segments into groups. Groups may interleave across APIDs
// and cross the count's wrap. The zero value is ready to use.
//
// No data is dropped: each unbroken piece of a damaged or oversize group is
// delivered too, beside an error that says what is wrong with it. Buffers grow
// on demand to MaxGroups times MaxLen bytes, and are reused.
type Reassembler struct {
	MaxLen    int // the most data in a group; 0 means 1 MiB
	MaxGroups int // the most groups open at once; 0 means 16

	// SecondaryLen is the size of the secondary header on the segments after
	// the first that have one. It is left out of the data.
	SecondaryLen int

	open []partial // oldest first; spare capacity keeps buffers for reuse
}

type partial struct {
	Group
	next Count
	err  error // what is already known to be wrong
}

// Add takes the next packet, and calls deliver for each group that it ends. A
// whole packet is a group of one, and is not copied. Idle packets are ignored.
// deliver must not call r's methods.
func (r *Reassembler) Add(p Packet, deliver func(Group, error)) {
	if p.b == nil || p.Idle() {
		return
	}
	h, data := p.Header(), p.Data()
	limit := cmp.Or(max(r.MaxLen, 0), 1<<20)
	var flaw error
	starts := h.Segment == Whole || h.Segment == First
	if !starts && h.Secondary && r.SecondaryLen > 0 {
		if len(data) < r.SecondaryLen {
			flaw = errSecondary
		} else {
			data = data[r.SecondaryLen:]
		}
	}

	i := r.find(h.APID)
	if i >= 0 {
		var broken error
		switch g := &r.open[i]; {
		case starts:
			broken = errNoLast
		case h.Count != g.next:
			broken = errLost
		case len(g.Data)+len(data) > limit:
			broken = errGroupLen
		}
		if broken != nil {
			r.close(i, broken, deliver)
			i = -1
		}
	}
	if i < 0 {
		if !starts {
			flaw = errNoFirst
		}
		if h.Segment != Whole && len(data) > limit {
			flaw = errGroupLen
		}
		if h.Segment == Whole || h.Segment == Last || flaw == errGroupLen {
			deliver(Group{h, 1, data}, flaw)
			return
		}
		i = r.start(h, deliver)
	}

	g := &r.open[i]
	if size := len(g.Data) + len(data); size > cap(g.Data) {
		g.Data = append(make([]byte, 0, min(2*size, limit)), g.Data...)
	}
	g.Data = append(g.Data, data...)
	g.Segments++
	g.next, g.err = h.Count.Next(), cmp.Or(g.err, flaw)
	if h.Segment == Last {
		r.close(i, nil, deliver)
	}
}

// Flush delivers the groups that are still open, each beside an error.
func (r *Reassembler) Flush(deliver func(Group, error)) {
	for len(r.open) > 0 {
		r.close(0, errNoLast, deliver)
	}
}

func (r *Reassembler) find(apid APID) int {
	for i := range r.open {
		if r.open[i].Header.APID == apid {
			return i
		}
	}
	return -1
}

// start opens a group, giving up the oldest if there is no room.
func (r *Reassembler) start(h Header, deliver func(Group, error)) int {
	if len(r.open) >= cmp.Or(max(r.MaxGroups, 0), 16) {
		r.close(0, errGroups, deliver)
	}
	i := len(r.open)
	if i == cap(r.open) {
		r.open = append(r.open, partial{})
	}
	r.open = r.open[:i+1]
	r.open[i] = partial{Group: Group{Header: h, Data: r.open[i].Data[:0]}}
	return i
}

func (r *Reassembler) close(i int, err error, deliver func(Group, error)) {
	g, last := r.open[i], len(r.open)-1
	copy(r.open[i:], r.open[i+1:])
	r.open[last] = g
	r.open = r.open[:last]
	deliver(g.Group, cmp.Or(g.err, err))
}
