package xtce

import (
	"strings"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/mdb"
)

// A kind is a sort of definition. Each has names of its own.
type kind uint8

const (
	parameterTypes kind = iota
	argumentTypes
	parameters
	containers
	commandContainers
	commands
	kinds
)

var kindNames = [kinds]string{"type", "type", "parameter", "container", "container", "command"}

// A system is a space system: a folder of names. Several files may add to one.
type system struct {
	name, path string
	parent     *system
	systems    map[string]*system
	defs       [kinds]map[string]*def
}

func newSystem(parent *system, name string) *system {
	s := &system{name: name, parent: parent, systems: map[string]*system{}}
	if parent != nil {
		s.path, parent.systems[name] = parent.path+"/"+name, s
	}
	return s
}

// A def is a named definition, and what has been made of it.
type def struct {
	*node
	kind kind
	id   string // its name
	twin *def   // an earlier, different definition of the same name
	busy bool   // being read, to find cycles
	used bool

	merged    *node // a type, with all that it inherits
	typ       *mdb.Type
	parameter *mdb.Parameter
	container *mdb.Container
	command   *command
}

func (d *def) path() string { return d.home().path + "/" + d.id }

// names is the index of all definitions.
type names struct {
	root     *system // holds the system of each file
	all      [kinds][]*def
	imported []*node // ParameterRef elements
}

// system adds the definitions in a SpaceSystem element to the index.
func (r *reader) system(parent *system, n *node) {
	name := n.get("name")
	if n.system = parent.systems[name]; n.system == nil {
		n.system = newSystem(parent, name)
	}
	if len(n.system.path) > maxName {
		r.err = refuse(tmtc.ErrLimit, n.place(), tooLong)
		return
	}
	n.accept("operationalStatus", "systemType", "assetType")
	for k := range n.each("TelemetryMetaData", "CommandMetaData") {
		r.sets(k)
	}
	for k := range n.each("SpaceSystem") {
		r.system(n.system, k)
	}
	r.pass(n, "ServiceSet")
	r.leftOver(n)
}

func (r *reader) sets(n *node) {
	for set := range n.each("ParameterTypeSet", "ArgumentTypeSet", "ParameterSet", "ContainerSet", "CommandContainerSet", "MetaCommandSet") {
		for _, k := range set.kids {
			k.read = r.index(set, k)
		}
		r.leftOver(set)
	}
	r.pass(n, "AlgorithmSet", "StreamSet", "MessageSet")
	r.leftOver(n)
}

// index adds one element of a set, and reports whether it knows the element.
func (r *reader) index(set, n *node) bool {
	switch {
	case set.name == "ParameterTypeSet" && strings.HasSuffix(n.name, "Type"):
		r.add(parameterTypes, n)
	case set.name == "ArgumentTypeSet" && strings.HasSuffix(n.name, "Type"):
		r.add(argumentTypes, n)
	case n.name == "Parameter":
		r.add(parameters, n)
	case n.name == "ParameterRef":
		r.imported = append(r.imported, n)
	case set.name == "CommandContainerSet" && (n.name == "CommandContainer" || n.name == "SequenceContainer"):
		r.add(commandContainers, n)
	case n.name == "SequenceContainer":
		r.add(containers, n)
	case n.name == "MetaCommand" || n.name == "BlockMetaCommand":
		r.add(commands, n)
		if k := n.child("CommandContainer"); k.get("name") != "" {
			r.add(commandContainers, k)
		}
	case n.name == "MetaCommandRef":
		r.note(n, "MetaCommandRef is not acted on")
	default:
		return false
	}
	return true
}

// leftOver names what was not read in an element that only holds definitions.
func (r *reader) leftOver(n *node) {
	for _, a := range n.attrs {
		if !a.read && !a.descriptive() {
			r.report(n, "attribute "+a.name+" of "+n.name+" is not supported")
		}
	}
	for _, k := range n.kids {
		if !k.read && !descriptive(k.name) && (k.name != "include" || k.file != n.file) { // a failed include is already reported
			r.report(k, k.name+" is not supported at this place in "+n.name+", and is left out")
		}
	}
}

func (r *reader) add(k kind, n *node) {
	d := &def{node: n, kind: k, id: n.get("name")}
	if d.id == "" || len(d.id) > maxName {
		r.report(n, n.name+" is left out, since it has no name or too long a one")
		return
	}
	s := n.home()
	if !r.spend(n, len(s.path)/8) {
		return
	}
	if d.twin = s.defs[k][d.id]; d.twin != nil && k != commandContainers {
		// A command's container often repeats a name, which matters only to a reference.
		if r.spend(n, d.twin.weight()) && same(n, d.twin.node) {
			r.note(n, "a definition repeats an earlier one")
			return
		}
		r.report(n, kindNames[k]+" "+d.id+" is already defined differently, at "+d.twin.place().String())
	}
	s.put(d.id, d)
	r.all[k] = append(r.all[k], d)
	switch k {
	case parameterTypes, argumentTypes:
		for m := range n.child("MemberList").each("Member") {
			r.memberNames[m.get("name")] = true
		}
	case parameters:
		d.parameter = &mdb.Parameter{Name: d.id, Path: d.path(), Aliases: n.aliases(), Description: n.description(), Place: n.place()}
		r.db.Parameters = append(r.db.Parameters, d.parameter)
	case containers:
		d.container = &mdb.Container{Name: d.id, Path: d.path(), Aliases: n.aliases(), Description: n.description(), Place: n.place()}
		r.db.Containers = append(r.db.Containers, d.container)
	}
}

// aliases returns the other names that a definition gives itself.
func (n *node) aliases() (list []mdb.Alias) {
	for set := range n.each("AliasSet") {
		for k := range set.each("Alias") {
			if a := (mdb.Alias{Namespace: k.get("nameSpace"), Name: k.get("alias")}); a.Name != "" {
				list = append(list, a)
			}
		}
	}
	return list
}

func (s *system) put(name string, d *def) {
	if s.defs[d.kind] == nil {
		s.defs[d.kind] = map[string]*def{}
	}
	s.defs[d.kind][name] = d
}

// imports makes each parameter that a ParameterRef names known in its system.
func (r *reader) imports() {
	for _, n := range r.imported {
		r.define("system", n.home().name, n, func() {
			if d := r.resolve(n, "parameterRef", parameters); d != nil && n.home().defs[parameters][d.id] == nil {
				n.home().put(d.id, d)
			}
		})
	}
}
