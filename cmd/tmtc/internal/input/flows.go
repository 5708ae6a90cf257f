package input

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/errs"
)

// A Port selects one UDP destination port or KISS port. The zero Port selects
// all. A *Port is a flag.Value.
type Port struct {
	number uint16
	set    bool
}

// String returns the number, if there is one.
func (p Port) String() string {
	if !p.set {
		return ""
	}
	return strconv.Itoa(int(p.number))
}

// Set selects the port with the given number.
func (p *Port) Set(s string) error {
	n, err := args.ParseUint(s, 16)
	*p = Port{uint16(n), true}
	return err
}

func (p Port) selects(n uint16) bool { return !p.set || p.number == n }

const (
	maxFlows   = 256 // that are counted apart
	shownFlows = 5
)

// A flow is where records come from and go to.
type flow interface {
	comparable
	fmt.Stringer
	port() uint16
}

// flows picks the records of the wanted port, and counts all by their flow.
type flows[F flow] struct {
	s              *Stream
	taken, refused map[F]int64
}

func newFlows[F flow](s *Stream) flows[F] {
	t := flows[F]{s, map[F]int64{}, map[F]int64{}}
	s.ports = t.ports
	return t
}

func (t flows[F]) ports() []Port {
	counts := map[Port]int64{}
	for f, n := range t.taken {
		counts[Port{f.port(), true}] += n
	}
	return slices.SortedFunc(maps.Keys(counts), func(a, b Port) int {
		return cmp.Or(cmp.Compare(counts[b], counts[a]), cmp.Compare(a.number, b.number))
	})
}

// Ports returns the ports of the records read so far, the busiest first.
func (s *Stream) Ports() []Port {
	if s.ports == nil {
		return nil
	}
	return s.ports()
}

// take counts a record of f, and reports whether it is wanted.
func (t flows[F]) take(f F) bool {
	wanted, counts := t.s.options.Port.selects(f.port()), t.taken
	if !wanted {
		counts = t.refused
		t.s.LeftOut++
	}
	if len(counts) < maxFlows || counts[f] > 0 {
		counts[f]++
	}
	return wanted
}

// finish says so if flows were mixed, or if none was on the wanted port.
func (t flows[F]) finish(what string, err error) {
	o := t.s.options
	switch {
	case err != io.EOF:
	case len(t.taken) > 1 && o.Port.set:
		o.Note(what + " of several flows are mixed: " + listFlows(t.taken))
	case len(t.taken) > 1:
		o.Note(what + " of several flows are mixed, and -port picks one port: " + listFlows(t.taken))
	case len(t.taken) == 0 && len(t.refused) > 0:
		o.Fault(tmtc.Fault{Err: errs.New(tmtc.ErrConfig, "no "+what+" for port "+o.Port.String()+"; there are: "+listFlows(t.refused))})
	}
}

// listFlows names the busiest flows.
func listFlows[F flow](counts map[F]int64) string {
	order := slices.SortedFunc(maps.Keys(counts), func(a, b F) int {
		return cmp.Or(cmp.Compare(counts[b], counts[a]), strings.Compare(a.String(), b.String()))
	})
	var names []string
	for _, f := range order[:min(len(order), shownFlows)] {
		names = append(names, fmt.Sprintf("%d %v", counts[f], f))
	}
	if len(order) > shownFlows {
		names = append(names, "and more")
	}
	return strings.Join(names, ", ")
}
