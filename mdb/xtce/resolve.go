package xtce

import (
	"strings"

	"github.com/tmtc/tmtc/internal/text"
)

// resolve returns the definition that an attribute names, of the first kind
// that has one. If there is none it fails, and returns nil.
func (r *reader) resolve(n *node, attribute string, kinds ...kind) *def {
	ref := n.get(attribute)
	for _, k := range kinds {
		switch d, member := r.find(n, ref, k); {
		case member != "":
			r.fail(n, "%s cannot name a member, such as %s", n.name, text.Quote(ref))
			return nil
		case d != nil:
			return r.choose(n, d)
		}
	}
	r.missing(n, attribute, kindNames[kinds[0]])
	return nil
}

func (r *reader) missing(n *node, attribute, what string) {
	if _, ok := n.attr(attribute); !ok {
		r.need(n, attribute)
		return
	}
	r.fail(n, "there is no %s %s", what, text.Quote(n.get(attribute)))
}

// choose returns the only definition of a name, or else the only one in the
// file of the reference. d is the last of them.
func (r *reader) choose(n *node, d *def) *def {
	if d.twin == nil {
		return d
	}
	var near *def
	count := 0
	for t := d; t != nil && r.spend(n, 1); t = t.twin {
		if t.file == n.file {
			near, count = t, count+1
		}
	}
	if count != 1 {
		r.fail(n, "more than one %s is named %s", kindNames[d.kind], d.path())
		return nil
	}
	return near
}

// find follows a reference. One that is not absolute is tried in the system of
// n and then in each above it. For a parameter it may go on to name a member.
func (r *reader) find(n *node, ref string, k kind) (d *def, member string) {
	if len(ref) > maxName {
		return nil, ""
	}
	if rest, absolute := strings.CutPrefix(ref, "/"); absolute {
		return r.descend(n, r.root, rest, k)
	}
	for s := n.home(); s != nil && d == nil; s = s.parent {
		if d, member = r.descend(n, s, ref, k); strings.HasPrefix(ref, "./") {
			break
		}
	}
	return d, member
}

func (r *reader) descend(n *node, s *system, ref string, k kind) (d *def, member string) {
	if s == nil || !r.spend(n, 1+len(ref)/64) {
		return nil, ""
	}
	if d := s.defs[k][ref]; d != nil {
		return d, ""
	}
	switch first, rest, more := strings.Cut(ref, "/"); {
	case !more:
	case first == "." || first == "":
		return r.descend(n, s, rest, k)
	case first == "..":
		return r.descend(n, s.parent, rest, k)
	default:
		if d, member := r.descend(n, s.systems[first], rest, k); d != nil {
			return d, member
		}
	}
	if k != parameters {
		return nil, ""
	}
	return splitMember(ref, func(name string) *def {
		r.spend(n, 1+len(name)/64)
		return s.defs[k][name]
	})
}

// splitMember finds the longest name that ref starts with, and returns the rest
// as the path of a member. Files write a dot or a slash before a member, and
// names may hold dots too.
func splitMember[T any](ref string, find func(name string) *T) (found *T, member string) {
	for i := len(ref); i > 0; i = strings.LastIndexAny(ref[:i], "./") {
		if found = find(ref[:i]); found != nil && i != len(ref)-1 {
			return found, strings.ReplaceAll(ref[min(i+1, len(ref)):], "/", ".")
		}
	}
	return nil, ""
}
