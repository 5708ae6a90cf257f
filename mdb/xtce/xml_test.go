package xtce

import (
	"encoding/xml"
	"fmt"
	"io"
	"strings"
	"testing"
)

func (n *node) outline(b *strings.Builder) {
	fmt.Fprintf(b, "<%s@%d", n.name, n.line)
	for _, a := range n.attrs {
		fmt.Fprintf(b, " %q", strings.Fields(a.value))
	}
	for _, k := range n.kids {
		k.outline(b)
	}
	fmt.Fprintf(b, " %q>", strings.Trim(n.text, space))
}

// reference returns the tree that encoding/xml finds, or nil.
func reference(src string) *node {
	d, n := xml.NewDecoder(strings.NewReader(src)), new(node)
	for {
		line, _ := d.InputPos()
		token, err := d.Token()
		if err == io.EOF && len(n.kids) == 1 {
			return n.kids[0]
		} else if err != nil {
			return nil
		}
		switch token := token.(type) {
		case xml.StartElement:
			k := &node{name: token.Name.Local, line: line, parent: n}
			if strings.Contains(k.name, ":") { // no proper prefix
				return nil
			}
			for _, a := range token.Attr {
				k.attrs = append(k.attrs, attr{value: a.Value})
			}
			n.kids, n = append(n.kids, k), k
		case xml.EndElement:
			n = n.parent
		case xml.CharData:
			n.text += string(token)
		case xml.Directive: // which encoding/xml ends by rules of its own
			return nil
		}
	}
}

// FuzzParse holds the parser to encoding/xml on all that both accept.
func FuzzParse(f *testing.F) {
	f.Add("<?xml version='1.0'?>\n<x:a b='1' c = \"&lt;&#x41;&#66;\">\n t <!-- <c> --> u<d/>\n<e><![CDATA[ <&]]>&amp; </e ></x:a>")
	f.Fuzz(func(t *testing.T, file string) {
		src, _, err := decode(file)
		if err != nil {
			return
		}
		got, err := parse("f", src, 0, new(maxParts))
		if want := reference(src); err == nil && want != nil {
			var g, w strings.Builder
			got.outline(&g)
			if want.outline(&w); g.String() != w.String() {
				t.Fatalf("got %s, want %s", &g, &w)
			}
		}
	})
}
