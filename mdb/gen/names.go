package gen

import (
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/tmtc/tmtc/internal/text"
)

const (
	maxName    = 80  // characters of a Go name that come from the database
	maxComment = 400 // bytes of one piece of the database's text in a comment
)

// camel makes a part of a Go name from any text: BATT_V becomes BattV.
func camel(s string) string {
	var name []rune
	apart := func(c rune) bool { return !unicode.IsLetter(c) && !unicode.IsDigit(c) }
	for word := range strings.FieldsFuncSeq(s, apart) {
		if word == strings.ToUpper(word) {
			word = strings.ToLower(word)
		}
		letters := []rune(word)
		if len(name) > 0 && unicode.IsDigit(name[len(name)-1]) && unicode.IsDigit(letters[0]) {
			name = append(name, '_')
		}
		name = append(append(name, unicode.ToUpper(letters[0])), letters[1:]...)
	}
	return string(name[:min(len(name), maxName)])
}

// exported is camel for a whole name. All names from a database are exported,
// so none is a keyword or hides a name that the code around it uses.
func exported(s string) string {
	name := camel(s)
	if name == "" || !unicode.IsUpper([]rune(name)[0]) {
		return "X" + name
	}
	return name
}

// A namespace holds the names that are taken, each with the last suffix tried for it.
type namespace map[string]int

func newNamespace(taken ...string) namespace {
	ns := namespace{}
	for _, name := range taken {
		ns[name] = 1
	}
	return ns
}

// claim takes name or, if it must, name_2, name_3 and so on. With it go the
// names that the patterns make, in which * stands for it.
func (ns namespace) claim(name string, patterns ...string) string {
	for try := name; ; try = name + "_" + strconv.Itoa(ns[name]) {
		all, free := []string{try}, ns[try] == 0
		for _, p := range patterns {
			all = append(all, strings.Replace(p, "*", try, 1))
			free = free && ns[all[len(all)-1]] == 0
		}
		if free {
			for _, taken := range all {
				ns[taken] = 1
			}
			return try
		}
		ns[name] = max(ns[name], 1) + 1
	}
}

// prose makes a database's text fit for a comment. The result is one line, and
// must follow words of our own there, so that no tool takes it for a directive.
func prose(s string) string {
	s = strings.Join(strings.Fields(s), " ")
	if len(s) > maxComment {
		s = strings.ToValidUTF8(s[:maxComment], "") + "..."
	}
	return text.Escape(s)
}

// message returns the source of an error of one of the kinds in package support.
func message(kind, s string) string { return kind + "(" + strconv.Quote(text.Escape(s)) + ")" }

// tag returns the struct tag that gives a field's name in the database.
func tag(name string) string {
	s := "mdb:" + strconv.Quote(name)
	if strconv.CanBackquote(s) {
		return "`" + s + "`"
	}
	return strconv.Quote(s)
}

// float returns the source of a float64.
func float(f float64) string {
	switch {
	case math.IsNaN(f):
		return "math.NaN()"
	case math.IsInf(f, 0):
		return "math.Inf(" + float(math.Copysign(1, f)) + ")"
	}
	return strconv.FormatFloat(f, 'g', -1, 64)
}

func floats(list []float64) string {
	words := make([]string, len(list))
	for i, f := range list {
		words[i] = float(f)
	}
	return strings.Join(words, ", ")
}
