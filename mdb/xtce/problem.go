package xtce

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/internal/text"
	"github.com/tmtc/tmtc/mdb"
)

// refuse returns an error for the whole database.
func refuse(class error, at mdb.Place, why string) error {
	return errs.New(class, mdb.Problem{Place: at, Text: why}.Error())
}

// An attempt is the reading of one part, which succeeds or fails as a whole.
type attempt struct {
	owner string // such as "type Volts"
	loss  string // what failing costs, if not the whole owner
	mild  bool   // failing changes no bit of a packet or command, so it is only noted
	bad   *mdb.Problem
}

// define calls read for a definition, and returns what makes that unusable.
func (r *reader) define(what, name string, n *node, read func()) *mdb.Problem {
	return r.try(attempt{owner: what + " " + name}, n, read)
}

// part calls read for a part of a definition that can fail alone, and reports
// whether it succeeded. n may be nil.
func (r *reader) part(n *node, loss string, read func()) bool {
	return r.try(attempt{owner: r.now.owner, loss: ", so " + loss}, n, read) == nil
}

func (r *reader) try(a attempt, n *node, read func()) *mdb.Problem {
	outer := r.now
	r.now = a
	if read(); n != nil {
		if r.now.bad == nil { // or there might be much that was never reached
			r.audit(n)
		}
		n.settled = true
	}
	a, r.now = r.now, outer
	return a.bad
}

// audit fails for all in n that was not read and might change a value.
func (r *reader) audit(n *node) {
	for _, a := range n.attrs {
		if !a.read && !a.descriptive() {
			r.fail(n, "attribute %s of %s is not supported", a.name, n.name)
		}
	}
	switch {
	case n.text == "" || n.textRead:
	case strings.HasSuffix(n.name, "List"): // all that a list says is in its elements
		r.note(n, "stray text in a list is passed over")
	default:
		r.fail(n, "%s holds the stray text %s", n.name, text.Quote(n.text))
	}
	for _, k := range n.kids {
		switch {
		case k.settled || descriptive(k.name):
		case k.read:
			r.audit(k)
		default:
			r.fail(k, "%s is not supported at this place in %s", k.name, n.name)
		}
	}
}

// fail reports a problem that spoils the part that is being read.
func (r *reader) fail(n *node, format string, args ...any) {
	why := r.now.owner + ": " + fmt.Sprintf(format, args...) + r.now.loss
	if !r.now.mild {
		r.spoil(r.report(n, why))
		return
	}
	if r.spend(n, len(why)/16) {
		r.note(n, why)
	}
	r.spoil(&mdb.Problem{Place: n.place(), Text: why, Note: true})
}

// spoil makes the part that is being read fail for a problem, unless that is nil.
func (r *reader) spoil(bad *mdb.Problem) { r.now.bad = cmp.Or(r.now.bad, bad) }

// report lists a problem once, however often its element is read.
func (r *reader) report(n *node, why string) *mdb.Problem {
	key := mdb.Problem{Place: n.place(), Text: why}
	if !r.spend(n, len(why)/16) {
		return &key // the whole database is refused
	}
	if r.reported[key] == nil {
		r.reported[key] = r.db.Report(key.Place, why)
	}
	return r.reported[key]
}

// A remark is a note that stands for all the like places in one file.
type remark struct {
	index int // in the database's problems
	nodes map[*node]bool
}

// note lists something that spoils nothing, at the first place in each file.
func (r *reader) note(n *node, why string) {
	key := [2]string{*n.file, why}
	if _, ok := r.remarks[key]; !ok {
		r.remarks[key] = remark{len(r.db.Problems), map[*node]bool{}}
		r.db.Problems = append(r.db.Problems, mdb.Problem{Place: n.place(), Text: why, Note: true})
	}
	r.remarks[key].nodes[n] = true
}

func (r *reader) countNotes() {
	for _, m := range r.remarks {
		if len(m.nodes) > 1 {
			r.db.Problems[m.index].Text += fmt.Sprintf(" (the first of %d in this file)", len(m.nodes))
		}
	}
}

// pass notes the children of n that say what a ground system should do, and
// that change no bit of a packet or command.
func (r *reader) pass(n *node, names ...string) {
	for k := range n.each(names...) {
		if k.settled = true; len(k.kids)+len(k.attrs) > 0 {
			r.note(k, k.name+" is not acted on")
		}
	}
}
