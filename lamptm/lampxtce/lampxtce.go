// Package lampxtce describes LAMP's housekeeping and commands in XTCE 1.2, the
// XML form of a mission database, so that other ground systems can load them.
//
// The commands come from the table in package lampcmd, and the labels and
// calibrations from package lamptm. The document covers the housekeeping packet
// and the command messages, without the transfer frames of package itf.
package lampxtce

import (
	"encoding/xml"
	"fmt"
	"strings"
)

// Append appends the XTCE document to dst.
func Append(dst []byte) []byte {
	root := tag("SpaceSystem", "xmlns", "http://www.omg.org/spec/XTCE/20180204", "name", "LAMP",
		"shortDescription", "LAMP, the ultraviolet spectrograph of the Lunar Reconnaissance Orbiter").with(
		text("LongDescription", "Written by tmtc, after the Software Users Manual for the LRO-LAMP Instrument (11239-LAMP_SUM-01). "+
			"Packets and commands travel in transfer frames, which are not described here."),
		telemetry(),
		commands(),
	)
	return root.append(append(dst, xml.Header...), 0)
}

// An element holds text or children.
type element struct {
	name       string
	attributes []string // names and values by turns
	text       string
	children   []*element
}

func tag(name string, attributes ...string) *element {
	return &element{name: name, attributes: attributes}
}

func text(name, s string) *element { return &element{name: name, text: s} }

func (e *element) with(children ...*element) *element {
	e.children = append(e.children, children...)
	return e
}

// nest puts inner within elements of the given names, the outermost first.
func nest(inner *element, names ...string) *element {
	if len(names) == 0 {
		return inner
	}
	return tag(names[0]).with(nest(inner, names[1:]...))
}

func escape(s string) string {
	var b strings.Builder
	xml.EscapeText(&b, []byte(s))
	return b.String()
}

func (e *element) append(dst []byte, depth int) []byte {
	indent := strings.Repeat("  ", depth)
	dst = fmt.Appendf(dst, "%s<%s", indent, e.name)
	for i := 0; i < len(e.attributes); i += 2 {
		dst = fmt.Appendf(dst, ` %s="%s"`, e.attributes[i], escape(e.attributes[i+1]))
	}
	switch {
	case e.text != "":
		return fmt.Appendf(dst, ">%s</%s>\n", escape(e.text), e.name)
	case len(e.children) == 0:
		return append(dst, "/>\n"...)
	}
	dst = append(dst, ">\n"...)
	for _, child := range e.children {
		dst = child.append(dst, depth+1)
	}
	return fmt.Appendf(dst, "%s</%s>\n", indent, e.name)
}

// A typeSet is a ParameterTypeSet or an ArgumentTypeSet.
type typeSet struct {
	*element
	role  string // Parameter or Argument
	names map[string]bool
}

func newTypeSet(role string) typeSet { return typeSet{tag(role + "TypeSet"), role, map[string]bool{}} }

// add declares a type of a family such as Integer, unless there is one of that name. It returns the name.
func (s typeSet) add(family, name string, attributes []string, children ...*element) string {
	if name += "_Type"; !s.names[name] {
		s.names[name] = true
		s.with(tag(family+s.role+"Type", append([]string{"name", name}, attributes...)...).with(children...))
	}
	return name
}

// unsigned declares a whole number.
func (s typeSet) unsigned(name string, children ...*element) string {
	return s.add("Integer", name, []string{"signed", "false", "sizeInBits", "32"}, children...)
}

func (s typeSet) plain(bits int) string { return s.unsigned(fmt.Sprint("U", bits), encoding(bits)) }

func (s typeSet) enumerated(name string, bits int, labels []*element) string {
	return s.add("Enumerated", name, nil, encoding(bits), tag("EnumerationList").with(labels...))
}

func label(value uint32, name string) *element {
	return tag("Enumeration", "value", fmt.Sprint(value), "label", name)
}

func encoding(bits int) *element {
	return tag("IntegerDataEncoding", "sizeInBits", fmt.Sprint(bits), "encoding", "unsigned")
}
