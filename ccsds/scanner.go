package ccsds

import (
	"encoding/binary"
	"io"
	"slices"

	"github.com/tmtc/tmtc/internal/scan"
	"github.com/tmtc/tmtc/stream"
)

// A Scanner cuts a stream into packets. Package [stream] describes its input
// and its faults.
//
// Packets have no sync word, so by default the scanner trusts each length
// field: a packet that the Config refuses is yielded beside its error, and the
// next is expected right behind it. A header of zeros is never a packet: the run
// of zeros is one fault, [ErrFill].
//
// With [Config.Resync] it trusts a packet only on evidence, and searches byte
// by byte for the next one after damage. A CRC is good evidence. Without one
// the search is a guess, guided by the Config's limits, the APIDs and counts
// seen so far and whether the lengths lead from header to header; a packet is
// then held back until at least the header behind it has arrived.
type Scanner struct {
	stream.Input
	framer framer

	prefix, trailer []byte
}

// NewScanner returns a scanner that reads from r, or is fed if r is nil. If
// c fails [Config.Check], all the input is one fault that says so.
func NewScanner(r io.Reader, c Config) *Scanner {
	c.APIDs = slices.Clone(c.APIDs)
	s := &Scanner{framer: framer{Config: c, invalid: c.Check()}}
	s.framer.careful = c.CRC || c.CRCData || c.Strict || c.MaxLen != 0 || len(c.APIDs) > 0 || c.Resync || c.Prefix != 0 || c.Trailer != 0
	s.framer.backToBack = !c.Resync && c.Prefix == 0 && c.Trailer == 0 && s.framer.invalid == nil
	if c.Resync {
		s.framer.search = &search{Config: &s.framer.Config, in: (*scan.Buffer)(&s.Input)}
	}
	s.Reset(r)
	return s
}

// All yields each packet, or fault, in order. Idle packets are among them.
func (s *Scanner) All(yield func(Packet, error) bool) {
	in, f := (*scan.Buffer)(&s.Input), &s.framer
	for {
		// With nothing to check, whole packets in the buffer need no framer.
		for !f.careful {
			p, n, err := Parse(in.Ready())
			if err != nil || mayBeFill(binary.BigEndian.Uint32(p.b)) {
				break
			}
			f.lastID = p.id()
			in.Take(n)
			if !yield(p, nil) {
				return
			}
		}
		// Nor do those that pass their checks, if they stand back to back.
		for f.careful && f.backToBack {
			p, n, err := Parse(in.Ready())
			if err != nil || mayBeFill(binary.BigEndian.Uint32(p.b)) {
				break
			}
			if _, _, err := f.check(p); err != nil {
				break
			}
			f.lastID = p.id()
			in.Take(n)
			if !yield(f.trim(p), nil) {
				return
			}
		}
		rec, ok, err := in.Next(f)
		if !ok {
			return
		}
		var p Packet
		s.prefix, s.trailer = nil, nil
		if rec != nil && len(rec) > f.Prefix {
			if whole, n, err := Parse(rec[f.Prefix:]); err == nil {
				p, s.prefix, s.trailer = f.trim(whole), rec[:f.Prefix:f.Prefix], rec[f.Prefix+n:]
			}
		}
		if !yield(p, err) {
			return
		}
	}
}

// Prefix returns the [Config.Prefix] bytes that stood before the packet last
// yielded. They are valid as long as the packet is.
func (s *Scanner) Prefix() []byte { return s.prefix }

// Trailer returns the [Config.Trailer] bytes that stood after the packet last
// yielded. They are valid as long as the packet is.
func (s *Scanner) Trailer() []byte { return s.trailer }
