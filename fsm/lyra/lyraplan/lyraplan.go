// Package lyraplan runs command plans on the instrument manager of PROBA-2's
// LYRA, and verifies it. Package [plan] says how.
//
// The manager drives the optical box of package lyrasim, through bytes. Its own
// requests have no public form as bytes, so a plan compiles to the 48-bit words
// that it sends to the box.
package lyraplan

import (
	"cmp"
	"io"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/fsm/internal/bind"
	"github.com/tmtc/tmtc/fsm/lyra"
	"github.com/tmtc/tmtc/fsm/lyra/internal/box"
	"github.com/tmtc/tmtc/fsm/plan"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/lyrawire"
)

var errBusy = errs.New(tmtc.ErrConfig, "lyraplan: a plan cannot start while the manager is in the middle of a sequence of commands")

// Link describes the lines between the manager and the optical box.
type Link struct {
	// Layout gives the commands their bits. Compiling needs one, and so does a plan
	// that gives commands as words.
	Layout *lyrawire.Layout

	Checksum   lyrawire.Checksum
	HKFromZero bool // as in [lyrawire.Config]

	// Housekeeping and Science, if set, get what the box sends while a plan runs.
	// A long wait then costs time in proportion to its length.
	Housekeeping, Science io.Writer
}

func (l Link) wire() lyrawire.Config {
	return lyrawire.Config{Checksum: l.Checksum, HKFromZero: l.HKFromZero}
}

// New returns the manager under the assumptions c.
//
// A plan can start from any state whose Activity is idle. The simulated hardware
// then has its switches as the manager believes them to be, and nothing selected.
func New(c lyra.Config) plan.Stateful[lyra.State] { return NewWithLink(c, Link{}) }

// NewWithLink is [New] for plans that are compiled, that give commands as words,
// or whose telemetry is wanted.
func NewWithLink(c lyra.Config, l Link) plan.Stateful[lyra.State] {
	h, p := new(hardware), &parser{layout: l.Layout}
	resume := func(s lyra.State) (world, error) {
		if s.Activity() != lyra.Idle {
			return world{}, errBusy
		}
		switches := box.AtRest(false)
		for c := range lyrawire.Commands {
			if s.Holds(c) {
				switches.Set(c)
			}
		}
		return h.resume(p, s, switches), nil
	}
	return &machine{bind.Stateful(h.binding(c, p), resume, func(w world) lyra.State { return w.State }), h, l, c}
}

// A machine joins the link to the hardware only while a plan runs, so that Verify
// and Draw write nothing.
type machine struct {
	plan.Stateful[lyra.State]
	hardware *hardware
	link     Link
	config   lyra.Config
}

func (m *machine) Run(r io.Reader, o plan.Options) (plan.Summary, error) {
	m.connect(nil)
	summary, err := m.Stateful.Run(r, o)
	return summary, m.disconnect(summary, err)
}

func (m *machine) Compile(r io.Reader, o plan.Options) (plan.Program, error) {
	c := &compiler{link: m.link}
	m.connect(c)
	p, err := m.Stateful.Compile(r, o)
	if err = m.disconnect(p.Summary, err); err != nil {
		return plan.Program{Summary: p.Summary}, err
	}
	c.finish(&p)
	return p, nil
}

func (m *machine) connect(c *compiler) {
	l := m.link
	m.hardware.setup = setup{
		box:      box.Config{Wire: l.wire(), Period: max(m.config.HKPeriod, 0), Housekeeping: l.Housekeeping, Science: l.Science},
		compiler: c,
	}
}

// disconnect lets the box run to the end of the plan, and returns the first error.
func (m *machine) disconnect(s plan.Summary, err error) error {
	h := m.hardware
	if h.setup = (setup{}); err == nil {
		h.advance(s.Time)
	}
	return cmp.Or(err, h.box.Err)
}
