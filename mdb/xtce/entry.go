package xtce

import (
	"math/big"
	"slices"

	"github.com/tmtc/tmtc/mdb"
)

var anchors = map[string]mdb.Anchor{"": mdb.Previous, "previousentry": mdb.Previous, "containerstart": mdb.Start, "containerend": mdb.End}

func (r *reader) entry(n *node, s scope) (e mdb.Entry) {
	switch n.name {
	case "ParameterRefEntry", "ArrayParameterRefEntry":
		if d := r.resolve(n, "parameterRef", parameters); d != nil {
			e.Parameter = d.parameter
		}
	case "ArgumentRefEntry", "ArrayArgumentRefEntry":
		e.Parameter = r.argumentEntry(n, s)
	case "FixedValueEntry":
		e.Fixed = r.fixedValue(n)
	default:
		e.Container = r.inner(n, s)
	}
	if p := e.Parameter; p != nil {
		if bare := r.shapes[p.Type].bare; bare != nil && p.Unusable == nil {
			r.fail(n, "%s cannot be placed, since type %s has no encoding", p.Name, bare.get("name"))
		}
		if e.Dims = r.dimensions(n, s); !r.flag(n, "lastEntryForThisArrayInstance", true) {
			r.note(n, "an array that is split over entries is read as one list")
		}
	}
	if len(n.kids) == 0 {
		return e
	}
	at := n.child("LocationInContainerInBits")
	e.From, e.Offset = keyword(r, at, "referenceLocation", anchors), r.size(at, s)
	e.If = r.criteria(n.child("IncludeCondition"), s)
	if repeat := n.child("RepeatEntry"); repeat != nil {
		gap := r.size(repeat.child("Offset"), s)
		if gap.Of != nil {
			r.fail(repeat, "an Offset that depends on a value is not supported")
		}
		e.Repeat, e.Gap = new(r.size(r.needChild(repeat, "Count"), s)), gap.N
	}
	r.pass(n, "TimeAssociation")
	return e
}

func (r *reader) argumentEntry(n *node, s scope) *mdb.Parameter {
	attribute := "argumentRef"
	if n.get(attribute) == "" && n.get("parameterRef") != "" { // XTCE 1.1, for an array
		attribute = "parameterRef"
	}
	p, member := s.command.argument(n.get(attribute))
	if p == nil || member != "" {
		r.missing(n, attribute, "argument")
		return nil
	}
	return p
}

func (r *reader) fixedValue(n *node) *mdb.Bits {
	b := r.hex(n, r.need(n, "binaryValue"))
	bits := &mdb.Bits{Bytes: b, Len: 8 * len(b)}
	if size, ok := n.attr("sizeInBits"); ok {
		bits.Len = r.whole(n, size)
	}
	// All ones are the same from whichever end they are cut.
	if new(big.Int).SetBytes(b).BitLen() > bits.Len && slices.ContainsFunc(b, func(c byte) bool { return c != 0xff }) {
		r.fail(n, "the fixed value does not fit in %d bits", bits.Len)
	}
	return bits
}

// inner returns the container that a ContainerRefEntry names. In a command
// it is a copy, since its entries may name that command's arguments.
func (r *reader) inner(n *node, s scope) *mdb.Container {
	if s.command == nil {
		d := r.resolve(n, "containerRef", containers)
		if d == nil {
			return nil
		}
		r.inclusions = append(r.inclusions, inclusion{n, s.container, d.container})
		return d.container
	}
	d := r.resolve(n, "containerRef", commandContainers, containers)
	if d == nil {
		return nil
	}
	if !r.spend(n, len(d.kids)) || d.child("BaseContainer") != nil {
		r.fail(n, "including %s is not supported, since it has a base", d.id)
		return nil
	}
	return &mdb.Container{Name: d.id, Path: d.path(), Place: d.place(), Entries: r.commandLayout(d.node, s)}
}
