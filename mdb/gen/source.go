package gen

import (
	"embed"
	"fmt"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"io/fs"
	"path"
	"strings"
)

// code is Go source, line by line. Indentation is left to gofmt.
type code []string

func (c *code) line(format string, args ...any) { *c = append(*c, fmt.Sprintf(format, args...)) }

// when adds a statement that runs if t holds.
func (c *code) when(t test, format string, args ...any) {
	if !t.is(never) {
		c.line("if %s {\n%s\n}", t, fmt.Sprintf(format, args...))
	}
}

func (c code) String() string { return strings.Join(c, "\n") }

// words counts the identifiers in src, and notes as "name." those that a dot follows.
func words(src string, count map[string]int) map[string]int {
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile("", -1, len(src)), []byte(src), nil, 0)
	for previous := ""; ; {
		_, kind, word := s.Scan()
		switch kind {
		case token.EOF:
			return count
		case token.IDENT:
			count[word]++
		case token.PERIOD:
			count[previous+"."]++
		}
		previous = word
	}
}

//go:embed internal/support/*.go
var supportFiles embed.FS

// A helper is one declaration of package support.
type helper struct {
	names    []string
	receiver string
	source   string
}

func helpers() (list []helper, err error) {
	files, _ := fs.Glob(supportFiles, "internal/support/*.go")
	for _, name := range files {
		src, _ := supportFiles.ReadFile(name)
		f, err := parser.ParseFile(token.NewFileSet(), name, src, parser.ParseComments|parser.SkipObjectResolution)
		if err != nil {
			return nil, err
		}
		for _, d := range f.Decls {
			h, doc := describe(d)
			start := d.Pos()
			if doc != nil {
				start = doc.Pos()
			}
			h.source = string(src[start-f.FileStart : d.End()-f.FileStart])
			list = append(list, h)
		}
	}
	return list, nil
}

func describe(d ast.Decl) (h helper, doc *ast.CommentGroup) {
	if f, ok := d.(*ast.FuncDecl); ok {
		if h.names = []string{f.Name.Name}; f.Recv != nil {
			t := f.Recv.List[0].Type
			if pointer, ok := t.(*ast.StarExpr); ok {
				t = pointer.X
			}
			h.receiver = fmt.Sprint(t)
		}
		return h, f.Doc
	}
	for _, spec := range d.(*ast.GenDecl).Specs {
		switch spec := spec.(type) {
		case *ast.TypeSpec:
			h.names = append(h.names, spec.Name.Name)
		case *ast.ValueSpec:
			for _, name := range spec.Names {
				h.names = append(h.names, name.Name)
			}
		}
	}
	return h, d.(*ast.GenDecl).Doc
}

func (h helper) needed(used map[string]int) bool {
	if h.receiver != "" {
		return used[h.receiver] > 0 && (token.IsExported(h.names[0]) || used[h.names[0]] > 0)
	}
	for _, name := range h.names {
		if used[name] > 0 {
			return true
		}
	}
	return false
}

var packages = []string{"encoding/binary", "errors", "math", "math/bits", "slices", "sort", "strconv", "strings", "unicode/utf16", "unicode/utf8"}

// complete puts the imports that body needs before it, and the helpers after it.
func complete(body string, all []helper) string {
	used, taken := words(body, map[string]int{"ErrValue": 1}), make([]bool, len(all))
	for more := true; more; {
		more = false
		for i, h := range all {
			if !taken[i] && h.needed(used) {
				taken[i], more = true, true
				words(h.source, used)
			}
		}
	}
	c := code{"import ("}
	for _, p := range packages {
		if used[path.Base(p)+"."] > 0 {
			c.line("%q", p)
		}
	}
	c = append(c, ")", body, "// What follows is the same for all databases.\n")
	for i, h := range all {
		if taken[i] {
			c = append(c, h.source+"\n")
		}
	}
	return c.String()
}
