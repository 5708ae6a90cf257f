package xtce

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/text"
	"github.com/tmtc/tmtc/mdb"
)

const space = " \t\r\n"

// A parser reads one XML document into a tree. Unlike encoding/xml it applies
// the limits inside a tag too, and it copies no text. The fuzz target holds the
// two to the same result.
type parser struct {
	file  *string
	src   string
	at    int
	line  int // of src[lined]
	lined int
	parts *int // the elements and attributes that may still be made
	err   error
	attrs []attr // of the tag that is being read
}

// parse returns the root element of src, whose line ends are all "\n".
func parse(file, src string, depth int, parts *int) (*node, error) {
	p := parser{file: &file, src: src, line: 1, parts: parts}
	var top node
	p.content(&top, depth)
	switch {
	case p.at < len(src):
		p.fail(tmtc.ErrSyntax, "an end tag has no start tag")
	case len(top.kids) == 0:
		p.fail(tmtc.ErrSyntax, "the file is not XML: it has no element")
	case len(top.kids) > 1:
		p.fail(tmtc.ErrSyntax, "the file has more than one root element")
	}
	if p.err != nil {
		return nil, p.err
	}
	top.kids[0].parent = nil
	return top.kids[0], nil
}

func (p *parser) lineNumber() int {
	p.line, p.lined = p.line+strings.Count(p.src[p.lined:p.at], "\n"), p.at
	return p.line
}

// fail keeps the first error, and ends the input.
func (p *parser) fail(class error, why string) {
	if p.err == nil {
		p.err = refuse(class, mdb.Place{File: *p.file, Line: p.lineNumber()}, why)
	}
	p.at = len(p.src)
}

func (p *parser) take(prefix string) bool {
	found := strings.HasPrefix(p.src[p.at:], prefix)
	if found {
		p.at += len(prefix)
	}
	return found
}

// until returns all before end, and moves past it.
func (p *parser) until(end, what string) string {
	before, _, found := strings.Cut(p.src[p.at:], end)
	if !found {
		p.fail(tmtc.ErrSyntax, what+" never ends")
		return ""
	}
	p.at += len(before) + len(end)
	return before
}

func (p *parser) skipSpace() {
	for p.at < len(p.src) && p.src[p.at] <= ' ' && strings.IndexByte(space, p.src[p.at]) >= 0 {
		p.at++
	}
}

func (p *parser) name() string {
	start := p.at
	for ; p.at < len(p.src); p.at++ {
		if c := p.src[p.at]; c|0x20-'a' >= 26 && c-'0' > ':'-'0' && c != '_' && c != '-' && c != '.' && c < utf8.RuneSelf {
			break
		}
	}
	switch n := p.at - start; {
	case p.at == len(p.src):
		p.fail(tmtc.ErrSyntax, "the file ends inside a tag")
	case n == 0:
		p.fail(tmtc.ErrSyntax, "a tag holds "+text.Quote(p.src[p.at:p.at+1])+" where a name should be")
	case n > maxName:
		p.fail(tmtc.ErrLimit, tooLong)
	default:
		return p.src[start:p.at]
	}
	return ""
}

// content reads all that n holds, up to an end tag or the end of the file.
func (p *parser) content(n *node, depth int) {
	var chars []byte
	for {
		if len(chars) == 0 {
			p.skipSpace()
		}
		switch rest := p.src[p.at:]; {
		case rest == "" || strings.HasPrefix(rest, "</"):
			n.text = strings.TrimRight(string(chars), space)
			return
		case rest[0] != '<' && n.name == "":
			p.fail(tmtc.ErrSyntax, "the file is not XML: it has text outside any element")
		case rest[0] != '<':
			run, _, _ := strings.Cut(rest, "<")
			p.at += len(run)
			chars = append(chars, p.unescape(run)...)
		case p.take("<!--"):
			p.until("-->", "a comment")
		case p.take("<![CDATA["):
			if run := p.until("]]>", "a CDATA section"); len(chars) > 0 {
				chars = append(chars, run...)
			} else {
				chars = append(chars, strings.TrimLeft(run, space)...)
			}
		case p.take("<?"):
			p.until("?>", "a processing instruction")
		case p.take("<!"):
			// Declarations could add entities and default attributes.
			if d := p.until(">", "a declaration"); n.name != "" || !strings.HasPrefix(d, "DOCTYPE") || strings.Contains(d, "[") {
				p.fail(tmtc.ErrSyntax, "declarations, such as those of entities, are not supported")
			}
		default:
			n.kids = append(n.kids, p.element(n, depth+1))
		}
	}
}

func (p *parser) element(parent *node, depth int) *node {
	n := &node{file: p.file, line: p.lineNumber(), parent: parent}
	p.at++
	tag := p.name()
	if n.name = tag[strings.IndexByte(tag, ':')+1:]; n.name == "" {
		p.fail(tmtc.ErrSyntax, "an element has no name")
	}
	empty := p.attributes()
	n.attrs = slices.Clone(p.attrs)
	if *p.parts -= 1 + len(n.attrs); *p.parts < 0 {
		p.fail(tmtc.ErrLimit, "the database has more than "+strconv.Itoa(maxParts)+" elements and attributes")
	}
	if depth > maxDepth {
		p.fail(tmtc.ErrLimit, "elements nest more than "+strconv.Itoa(maxDepth)+" deep")
	}
	if empty {
		return n
	}
	p.content(n, depth)
	if !p.take("</") || p.name() != tag {
		p.fail(tmtc.ErrSyntax, "the "+tag+" of line "+strconv.Itoa(n.line)+" is not closed")
	}
	if p.skipSpace(); !p.take(">") {
		p.fail(tmtc.ErrSyntax, "the end tag of "+tag+" lacks its >")
	}
	return n
}

// attributes reads the rest of a start tag, and reports whether it ends the element.
func (p *parser) attributes() (empty bool) {
	for p.attrs = p.attrs[:0]; p.err == nil; {
		p.skipSpace()
		if empty := p.take("/>"); empty || p.take(">") {
			return empty
		}
		name := p.name()
		p.skipSpace()
		equals := p.take("=")
		p.skipSpace()
		switch {
		case !equals || !p.take(`"`) && !p.take("'"):
			p.fail(tmtc.ErrSyntax, "attribute "+name+" has no value in quotes")
		case slices.ContainsFunc(p.attrs, func(a attr) bool { return a.name == name }):
			p.fail(tmtc.ErrSyntax, "attribute "+name+" is given twice")
		case len(p.attrs) == maxAttrs:
			p.fail(tmtc.ErrLimit, "an element has more than "+strconv.Itoa(maxAttrs)+" attributes")
		default:
			value := p.until(p.src[p.at-1:p.at], "the value of "+name)
			value = strings.ReplaceAll(strings.ReplaceAll(value, "\n", " "), "\t", " ")
			p.attrs = append(p.attrs, attr{name: name, value: p.unescape(value)})
		}
	}
	return true
}

var predefined = map[string]rune{"lt": '<', "gt": '>', "amp": '&', "quot": '"', "apos": '\''}

// unescape replaces references to characters. No other entity is ever expanded.
func (p *parser) unescape(s string) string {
	before, after, found := strings.Cut(s, "&")
	if !found {
		return s
	}
	var b []byte
	for ; found; before, after, found = strings.Cut(after, "&") {
		var name string
		name, after, found = strings.Cut(after, ";")
		c := character(name)
		if !found || c == 0 {
			p.fail(tmtc.ErrSyntax, text.Quote("&"+name)+" is no character: entities are not expanded, and & is written &amp;")
			return ""
		}
		b = utf8.AppendRune(append(b, before...), c)
	}
	return string(append(b, before...))
}

// character returns the character that a reference names, or 0.
func character(name string) rune {
	digits, numeric := strings.CutPrefix(name, "#")
	if !numeric {
		return predefined[name]
	}
	base := 10
	if rest, hex := strings.CutPrefix(digits, "x"); hex {
		digits, base = rest, 16
	}
	c, err := strconv.ParseUint(digits, base, 21)
	if err != nil || !utf8.ValidRune(rune(c)) {
		return 0
	}
	return rune(c)
}
