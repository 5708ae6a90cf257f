package xtce

import (
	"strings"

	"github.com/tmtc/tmtc/mdb"
)

// A scope says where a type or an entry is used, which decides what its
// references to values mean.
type scope struct {
	argument  bool           // it is part of a command
	command   *command       // or nil
	verifier  bool           // a reference means telemetry, unless it says that it is to an argument
	unused    bool           // it is a type that nothing uses
	container *mdb.Container // whose entry it is, in telemetry
	depth     int            // of types, or of containers

	owner    *mdb.Parameter // whose type it is
	frame    *frame         // the aggregates around it
	member   string         // its path in owner, with a dot after each name
	siblings bool           // a member hides a parameter of the same name
}

// A frame is an aggregate that is being read.
type frame struct {
	outer   *frame
	path    string
	members map[string]bool // those before the one that is being read
}

// sibling returns the path of the nearest earlier member that ref names.
func (f *frame) sibling(ref string) (string, bool) {
	for ; f != nil; f = f.outer {
		if f.members[ref] || f.members[firstName(ref)] {
			return f.path + strings.ReplaceAll(ref, "/", "."), true
		}
	}
	return "", false
}

func firstName(ref string) string {
	if i := strings.IndexAny(ref, "./"); i >= 0 {
		return ref[:i]
	}
	return ref
}

// instance reads an element that refers to the value of a parameter, a member
// or an argument. If it fails, the result names no parameter.
func (r *reader) instance(n *node, s scope) (ref mdb.Ref) {
	ref.Raw = !r.flag(n, "useCalibratedValue", true)
	if r.whole(n, n.or("instance", "0")) != 0 {
		r.fail(n, "a reference to an earlier or later instance of a value is not supported")
		return ref
	}
	attribute, what := "parameterRef", "parameter"
	if _, ok := n.attr("argumentRef"); ok {
		attribute, what = "argumentRef", "argument"
	}
	name, marked := strings.CutPrefix(n.get(attribute), "/yamcs/cmd/arg/")
	if s.verifier && marked {
		what = "argument"
	} else if s.verifier && what == "parameter" {
		s.command = nil
	}
	if len(name) > maxName {
		r.fail(n, tooLong)
		return ref
	}
	local := s.argument || r.memberNames[name] || r.memberNames[firstName(name)]
	if local {
		r.local++
	}
	var global *def
	if what == "parameter" {
		global, ref.Member = r.find(n, name, parameters)
	}
	if path, ok := s.frame.sibling(name); ok && (s.siblings || global == nil) {
		ref.Parameter, ref.Member = s.owner, path
	} else if p, member := s.command.argument(name); p != nil {
		ref.Parameter, ref.Member = p, member
	} else if global != nil {
		if d := r.choose(n, global); d != nil {
			ref.Parameter = d.parameter
		}
	} else if !local || !s.unused {
		r.missing(n, attribute, what)
	}
	return ref
}

// size reads an element that holds a fixed or a dynamic number.
func (r *reader) size(n *node, s scope) mdb.Size {
	if n == nil {
		return mdb.Size{}
	}
	if n.text != "" && len(n.kids) == 0 {
		return mdb.Size{N: r.whole(n, n.content())}
	}
	k := r.needChild(n, "FixedValue", "DynamicValue")
	if k == nil {
		return mdb.Size{}
	}
	if k.name == "FixedValue" {
		return mdb.Size{N: r.whole(k, k.content())}
	}
	from := r.needChild(k, "ParameterInstanceRef", "ArgumentInstanceRef")
	if from == nil {
		return mdb.Size{}
	}
	ref, line := r.instance(from, s), k.child("LinearAdjustment")
	return mdb.Size{Of: &ref, Times: r.real(line, line.or("slope", "1")), N: r.whole(line, line.or("intercept", "0"))}
}

// dimensions reads the DimensionList of a type or an entry, as counts.
func (r *reader) dimensions(n *node, s scope) (dims []mdb.Size) {
	for k := range n.child("DimensionList").each("Dimension", "Size") {
		if k.name == "Size" {
			dims = append(dims, r.size(k, s))
			continue
		}
		first, last := r.size(k.child("StartingIndex"), s), r.size(r.needChild(k, "EndingIndex"), s)
		if first.Of != nil {
			r.fail(k, "a StartingIndex that depends on a value is not supported")
		}
		last.N += 1 - first.N
		dims = append(dims, last)
	}
	return dims
}
