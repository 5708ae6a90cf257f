package ch10

import (
	"cmp"
	"iter"
	"maps"
	"slices"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/mil1553"
)

// MaxPaths is the most paths that Stats counts apart.
const MaxPaths = 1 << 15

var errPaths = errs.New(tmtc.ErrLimit, "ch10: more than 32768 paths; further ones count only in the total")

// A Path is where a message went, by its first command.
type Path struct {
	Channel    uint16
	BusB       bool
	Address    mil1553.Address
	Subaddress mil1553.Subaddress
	Transmit   bool
}

// Counts is an amount of traffic.
type Counts struct {
	Messages  int64
	Words     int64 // command, status and data words
	Errors    int64 // messages whose block status has any error, time-outs included
	Timeouts  int64
	Irregular int64 // messages with no such error that still fit no format
}

func (c *Counts) add(d Counts) {
	c.Messages += d.Messages
	c.Words += d.Words
	c.Errors += d.Errors
	c.Timeouts += d.Timeouts
	c.Irregular += d.Irregular
}

// Stats counts 1553 traffic by path. The zero value is ready. Add allocates
// only for a new path or a message longer than any before.
type Stats struct {
	Total Counts
	paths map[Path]*Counts
	buf   []uint16
}

// Add counts a message from a channel. A message with no command word, or on
// a new path past MaxPaths, is only in the total; the latter is an error.
func (s *Stats) Add(channel uint16, m Message) error {
	msg, err := m.Decode(s.buf)
	if cap(msg.Words()) > cap(s.buf) {
		s.buf = msg.Words()
	}
	status := m.Header().Status
	one := Counts{Messages: 1, Words: int64(len(msg.Words()))}
	switch {
	case status&Timeout != 0:
		one.Errors, one.Timeouts = 1, 1
	case status&AnyError != 0:
		one.Errors = 1
	case err != nil:
		one.Irregular = 1
	}
	s.Total.add(one)
	if one.Words == 0 {
		return nil
	}

	c := msg.Command()
	path := Path{channel, status&BusB != 0, c.Address, c.Subaddress, c.Transmit}
	counts := s.paths[path]
	if counts == nil {
		if len(s.paths) == MaxPaths {
			return errPaths
		}
		if s.paths == nil {
			s.paths = make(map[Path]*Counts)
		}
		counts = new(Counts)
		s.paths[path] = counts
	}
	counts.add(one)
	return nil
}

// All yields each path with its counts, ordered by Path's fields.
func (s *Stats) All(yield func(Path, Counts) bool) { s.By(func(p Path) Path { return p })(yield) }

// By is All with paths merged: those that group maps to one Path are added up.
func (s *Stats) By(group func(Path) Path) iter.Seq2[Path, Counts] {
	return func(yield func(Path, Counts) bool) {
		sums := make(map[Path]Counts)
		for p, c := range s.paths {
			p = group(p)
			sum := sums[p]
			sum.add(*c)
			sums[p] = sum
		}
		for _, p := range slices.SortedFunc(maps.Keys(sums), func(a, b Path) int { return cmp.Compare(a.rank(), b.rank()) }) {
			if !yield(p, sums[p]) {
				return
			}
		}
	}
}

func (p Path) rank() int {
	r := int(p.Channel)<<12 | int(p.Address)<<6 | int(p.Subaddress)<<1
	if p.BusB {
		r |= 1 << 11
	}
	if p.Transmit {
		r |= 1
	}
	return r
}
