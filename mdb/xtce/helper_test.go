package xtce_test

import (
	"encoding/hex"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/mdb"
	"github.com/tmtc/tmtc/mdb/xtce"
)

// shorthand keeps the tests readable: {8} is a fixed value, {N} the value of a
// parameter and [[A]] an entry for one. With @ they name an argument.
var shorthand = []struct {
	from *regexp.Regexp
	to   string
}{
	{regexp.MustCompile(`\{(-?\d+)\}`), `<FixedValue>$1</FixedValue>`},
	{regexp.MustCompile(`\{([\w./]+)((?: \w+="[^"]*")*)\}`), `<DynamicValue><ParameterInstanceRef parameterRef="$1"/><LinearAdjustment$2/></DynamicValue>`},
	{regexp.MustCompile(`\{@([\w./]+)((?: \w+="[^"]*")*)\}`), `<DynamicValue><ArgumentInstanceRef argumentRef="$1"/><LinearAdjustment$2/></DynamicValue>`},
	{regexp.MustCompile(`\[\[@([^ <]+?)\]\]`), `<ArgumentRefEntry argumentRef="$1"/>`},
	{regexp.MustCompile(`\[\[([^ <]+?)\]\]`), `<ParameterRefEntry parameterRef="$1"/>`},
}

func expand(s string) string {
	for _, x := range shorthand {
		s = x.from.ReplaceAllString(s, x.to)
	}
	return s
}

// tag returns an element. start is its name and attributes.
func tag(start string, content ...string) string {
	name, _, _ := strings.Cut(start, " ")
	return "<" + start + ">" + strings.Join(content, "") + "</" + name + ">"
}

const (
	byte8 = `<IntegerDataEncoding/>`
	u8    = `<IntegerParameterType name="u8">` + byte8 + `</IntegerParameterType>`
)

// telemetry returns definitions that include the bytes A, B and N, and a
// parameter X if one of the types is named t.
func telemetry(types, parameters, containers string) string {
	if strings.Contains(types, `name="t"`) {
		parameters += `<Parameter name="X" parameterTypeRef="t"/>`
	}
	for _, name := range []string{"A", "B", "N"} {
		parameters += `<Parameter name="` + name + `" parameterTypeRef="u8"/>`
	}
	return tag("TelemetryMetaData", tag("ParameterTypeSet", u8, types), tag("ParameterSet", parameters), tag("ContainerSet", containers))
}

func system(content ...string) string { return expand(tag(`SpaceSystem name="S"`, content...)) }

func container(name, entries string, more ...string) string {
	return tag(`SequenceContainer name="`+name+`"`, tag("EntryList", entries), strings.Join(more, ""))
}

func base(name, criteria string) string {
	return tag(`BaseContainer containerRef="`+name+`"`, tag("RestrictionCriteria", criteria))
}

func is(name, value string) string {
	return `<Comparison parameterRef="` + name + `" value="` + value + `"/>`
}

func dimension(last string) string {
	return tag("DimensionList", tag("Dimension", tag("StartingIndex", "{0}"), tag("EndingIndex", last)))
}

func read(t *testing.T, file string, cfg xtce.Config) *mdb.Database {
	t.Helper()
	db, err := xtce.Read(strings.NewReader(file), "t.xml", cfg)
	if err != nil {
		t.Fatal(err)
	}
	return db
}

// wantProblem checks that one problem holds want, or that there is none if want
// is empty. "note: " before it asks for nothing worse than notes.
func wantProblem(t *testing.T, db *mdb.Database, want string) {
	t.Helper()
	want, note := strings.CutPrefix(want, "note: ")
	found := want == ""
	for _, p := range db.Problems {
		if p.Place.File == "" || p.Place.Line == 0 || want == "" || note && !p.Note {
			t.Errorf("problem: %v", p)
		}
		found = found || p.Note == note && strings.Contains(p.Error(), want)
	}
	if !found {
		t.Errorf("problems %v, want %q", db.Problems, want)
	}
}

// decode returns the container, unless that is the root C, and then each field
// with its value, and its unit, alarm and validity if they say anything.
func decode(t *testing.T, db *mdb.Database, packet string) string {
	t.Helper()
	d, err := mdb.NewDecoder(mdb.Source{Database: db, Root: "C"})
	var r *mdb.Record
	if err == nil {
		r, err = d.Decode(testkit.Hex(t, packet))
	}
	switch {
	case errors.Is(err, mdb.ErrUnrecognized):
		return "unrecognized"
	case errors.Is(err, tmtc.ErrConfig):
		return "unusable"
	case err != nil:
		return "malformed"
	}
	var words []string
	if name := r.Container().Name; name != "C" {
		words = append(words, name+":")
	}
	for f := range r.All {
		words = append(words, fmt.Sprintf("%s=%v%s", f.Name(), f.Value(), f.Unit()))
		if f.Alarm() != mdb.Unchecked {
			words = append(words, f.Alarm().String())
		}
		if !f.Valid() {
			words = append(words, "invalid")
		}
	}
	return strings.Join(words, " ")
}

// encode returns the command C in hex.
func encode(t *testing.T, db *mdb.Database, object string) string {
	t.Helper()
	args, err := mdb.JSONArgs([]byte(object))
	if err != nil {
		t.Fatal(err)
	}
	c, err := db.Command("C")
	if err != nil {
		t.Fatal(err)
	}
	b, err := new(mdb.Encoder).Append(nil, c, args...)
	switch {
	case c.Unusable != nil && err != nil:
		return "unusable"
	case err != nil:
		return "refused"
	}
	return hex.EncodeToString(b)
}

// An example is a file, pairs of input and result as "in -> out; in -> out",
// and the problem that the file has.
type example struct{ name, file, results, problem string }

func check(t *testing.T, run func(*testing.T, *mdb.Database, string) string, examples []example) {
	for _, e := range examples {
		t.Run(e.name, func(t *testing.T) {
			db := read(t, e.file, xtce.Config{})
			wantProblem(t, db, e.problem)
			for pair := range strings.SplitSeq(e.results, "; ") {
				in, want, _ := strings.Cut(pair, " -> ")
				if got := run(t, db, in); got != want {
					t.Errorf("%s gives %q, want %q", in, got, want)
				}
			}
		})
	}
}
