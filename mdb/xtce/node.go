package xtce

import (
	"iter"
	"slices"
	"strings"

	"github.com/tmtc/tmtc/mdb"
)

// A node is an element. Asking for a child, an attribute or the text marks it
// as read, so that an audit can name all that the reader has not understood.
type node struct {
	name   string // without its prefix
	text   string
	attrs  []attr
	kids   []*node
	parent *node
	file   *string
	line   int
	system *system // of a SpaceSystem

	read, textRead bool
	settled        bool // no audit of what holds it need look inside
}

type attr struct {
	name, value string
	read        bool
}

func (n *node) place() mdb.Place { return mdb.Place{File: *n.file, Line: n.line} }

// home returns the space system in which n is written.
func (n *node) home() *system {
	for n.system == nil {
		n = n.parent
	}
	return n.system
}

// attr returns an attribute, in whatever case it is written. Like the other
// methods that read, it finds nothing in a nil node.
func (n *node) attr(name string) (string, bool) {
	for i := 0; n != nil && i < len(n.attrs); i++ {
		if a := &n.attrs[i]; len(a.name) == len(name) && strings.EqualFold(a.name, name) {
			a.read = true
			return a.value, true
		}
	}
	return "", false
}

// get returns an attribute without the space around it, or "".
func (n *node) get(name string) string {
	s, _ := n.attr(name)
	return strings.TrimSpace(s)
}

// accept marks attributes that change no value.
func (n *node) accept(names ...string) {
	for _, name := range names {
		n.attr(name)
	}
}

// content returns the text of n.
func (n *node) content() string {
	if n == nil {
		return ""
	}
	n.textRead = true
	return n.text
}

// child returns the first child that has one of the names, or nil.
func (n *node) child(names ...string) *node {
	for k := range n.each(names...) {
		return k
	}
	return nil
}

// each yields the children that have one of the names.
func (n *node) each(names ...string) iter.Seq[*node] {
	return func(yield func(*node) bool) {
		for i := 0; n != nil && i < len(n.kids); i++ {
			if k := n.kids[i]; slices.Contains(names, k.name) {
				if k.read = true; !yield(k) {
					return
				}
			}
		}
	}
}

// weight returns the elements and bytes in n and all below it, as a measure of
// the work of reading it.
func (n *node) weight() int {
	w := 1 + len(n.text)/64
	for _, a := range n.attrs {
		w += 1 + len(a.value)/64
	}
	for _, k := range n.kids {
		w += k.weight()
	}
	return w
}

// descriptive reports whether an element only describes, names or formats things.
func descriptive(element string) bool {
	switch element {
	case "LongDescription", "ShortDescription", "AliasSet", "AncillaryDataSet", "Header", "ToString",
		"SystemName", "PhysicalAddressSet", "DefaultRateInStream", "RateInStreamSet":
		return true
	}
	return false
}

// descriptive reports the same of an attribute.
func (a attr) descriptive() bool {
	switch prefix, _, _ := strings.Cut(a.name, ":"); prefix {
	case "xmlns", "xsi", "xml":
		return true
	}
	return a.name == "name" || strings.EqualFold(a.name, "shortDescription")
}

func (n *node) description() string {
	if s := n.get("shortDescription"); s != "" {
		return s
	}
	for k := range n.each("ShortDescription", "LongDescription") {
		if k.text != "" {
			return strings.Join(strings.Fields(k.text), " ")
		}
	}
	return ""
}

// same reports whether two elements differ only in their descriptions.
func same(a, b *node) bool {
	attrs := func(n *node) []attr {
		list := slices.DeleteFunc(slices.Clone(n.attrs), func(a attr) bool { return a.descriptive() && a.name != "name" })
		slices.SortFunc(list, func(a, b attr) int { return strings.Compare(a.name, b.name) })
		return list
	}
	kids := func(n *node) []*node {
		return slices.DeleteFunc(slices.Clone(n.kids), func(k *node) bool { return descriptive(k.name) })
	}
	return a.name == b.name && a.text == b.text &&
		slices.EqualFunc(attrs(a), attrs(b), func(a, b attr) bool { return a.name == b.name && a.value == b.value }) &&
		slices.EqualFunc(kids(a), kids(b), same)
}

// ancillary yields the AncillaryData of n that has a name.
func ancillary(n *node, name string) iter.Seq[*node] {
	return func(yield func(*node) bool) {
		for k := range n.child("AncillaryDataSet").each("AncillaryData") {
			if strings.EqualFold(k.get("name"), name) && !yield(k) {
				return
			}
		}
	}
}
