package xtce_test

import (
	"errors"
	"fmt"
	"io/fs"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/mdb/xtce"
)

func folder(pairs ...string) fs.FS {
	files := fstest.MapFS{}
	for i := 0; i < len(pairs); i += 2 {
		files[pairs[i]] = &fstest.MapFile{Data: []byte(expand(pairs[i+1]))}
	}
	return files
}

func TestSets(t *testing.T) {
	shared := system(telemetry("", "", ""))
	user := func(name, entries string) string {
		return tag(`SpaceSystem name="`+name+`"`, tag("TelemetryMetaData", tag("ContainerSet", container("C", entries))))
	}
	include := func(href string) string { return `<xi:include href="` + href + `"/>` }
	for _, c := range []struct {
		name          string
		files         fs.FS
		names         []string
		want, problem string
	}{
		{"references", folder("a.xml", user("U", "[[/S/A]][[../S/B]][[S/N]]"), "b/c.XTCE", shared, "d.txt", "text", ".e/f.xml", "text"), nil, "A=1 B=2 N=3", ""},
		{"named", folder("a[1]", user("U", "[[/S/A]]"), "b.xml", shared, "c.xml", "text"), []string{"a[1]", "b.xml", "./b.xml"}, "A=1", ""},
		{"part of a set", folder("a.xml", user("U", "[[/S/A]]")), nil, "unusable", `a.xml:1: container C: there is no parameter "/S/A"`},
		{"one system in two files", folder("a.xml", user("S", "[[A]]"), "b.xml", shared), nil, "A=1", ""},
		{"a file's own definition", folder("a.xml", holding("[[X]]", typed("Integer", byte8)), "b.xml", system(telemetry(typed("Boolean", byte8), "", ""))), nil, "X=1", "already defined"},
		{"other XML", folder("a.xml", holding("[[A]]"), "pom.xml", "<project/>"), nil, "A=1", "note: not XTCE"},
		{"included", folder("a.xml", system(include("b/tm.xml"), include("b/u.xml")), "b/tm.xml", telemetry("", "", ""), "b/u.xml", user("U", "[[/S/A]]")), nil, "A=1", ""},
		{"included from outside", folder("a.xml", holding("[[A]]"+include("../b.xml"))), nil, "unusable", "outside"},
		{"included from nowhere", folder("a.xml", holding("[[A]]"+include("b.xml"))), nil, "unusable", "not there"},
	} {
		t.Run(c.name, func(t *testing.T) {
			db, err := xtce.Load(c.files, xtce.Config{}, c.names...)
			if err != nil {
				t.Fatal(err)
			}
			wantProblem(t, db, c.problem)
			if got := decode(t, db, "010203"); got != c.want {
				t.Errorf("got %q, want %q", got, c.want)
			}
		})
	}
	for want, files := range map[error]fs.FS{
		tmtc.ErrLimit:  folder("a.xml", system(include("b.xml")), "b.xml", system(include("a.xml"))),
		tmtc.ErrConfig: folder("a.txt", ""),
		tmtc.ErrSyntax: folder("a.xml", shared, "b.xml", "<SpaceSystem>"),
	} {
		if _, err := xtce.Load(files, xtce.Config{}); !errors.Is(err, want) {
			t.Errorf("error %v, want %v", err, want)
		}
	}
}

func TestCommandDefinedTwice(t *testing.T) {
	db := read(t, commands("", command("C", "", "x:a8", "[[@x]]", ""), command("C", "", "", "", "")), xtce.Config{})
	if c, err := db.Command("/S/C"); err != nil || c.Unusable == nil {
		t.Errorf("got %v, %v; want an unusable command", c, err)
	}
}

func TestAsSaved(t *testing.T) {
	file := func(declared, label string) string {
		return `<?xml version="1.0" encoding="` + declared + `"?>` + "\n<!DOCTYPE SpaceSystem>\n<!-- a > b -->\n" +
			holding("[[X]]", typed("Enumerated", byte8, labels("0", label)), "\n<Oops/>")
	}
	const label = "5\u00a0°C – é"
	utf8 := file("UTF-8", label)
	for name, saved := range map[string]string{
		"plain": utf8, "mark": "\ufeff" + utf8, "blank first": " " + utf8,
		"CRLF": string(testkit.SaveText(utf8, 1)), "CR": string(testkit.SaveText(utf8, 2)),
		"UTF-16LE": string(testkit.SaveText("\ufeff"+utf8, 9)), "UTF-16BE, no mark": string(testkit.SaveText(utf8, 24)),
		"says UTF-16":           file("UTF-16", label),
		"Latin-1":               file("ISO-8859-1", "5\xa0\xb0C \x96 \xe9"),
		"undeclared Latin-1":    file("UTF-8", "5\xa0\xb0C \x96 \xe9"),
		"a mark, says Latin-1":  "\ufeff" + file("ISO-8859-1", label),
		"references":            file("KOI8-R", "5&#160;&#xb0;C &#x2013; &#233;"),
		"prefixes of any space": strings.NewReplacer("<Int", "<x:Int", "</Int", "</x:Int", "<SpaceSystem", `<SpaceSystem xmlns:x="urn:x" xsi:schemaLocation="y"`).Replace(utf8),
	} {
		t.Run(name, func(t *testing.T) {
			db := read(t, saved, xtce.Config{})
			wantProblem(t, db, "t.xml:5: Oops")
			if got := decode(t, db, "00"); got != "X="+label {
				t.Errorf("got %q", got)
			}
		})
	}
}

// huge is a file that says how large it is.
type huge struct{ *strings.Reader }

func (huge) Len() int { return 1 << 29 }

func TestRefused(t *testing.T) {
	var attrs strings.Builder
	for i := range 65 {
		fmt.Fprintf(&attrs, ` a%d=""`, i)
	}
	for file, want := range map[string]error{
		"": tmtc.ErrSyntax, "name,type\n": tmtc.ErrSyntax, "<html/>": tmtc.ErrSyntax, "\xff\xfe<": tmtc.ErrSyntax,
		"<SpaceSystem>": tmtc.ErrSyntax, "<SpaceSystem></a>": tmtc.ErrSyntax, "<SpaceSystem/></a>": tmtc.ErrSyntax,
		"<SpaceSystem/><SpaceSystem/>": tmtc.ErrSyntax, "<SpaceSystem/><!--": tmtc.ErrSyntax,
		"<SpaceSystem name=a/>": tmtc.ErrSyntax, `<SpaceSystem name="a" name="b"/>`: tmtc.ErrSyntax,
		`<SpaceSystem name="&a;"/>`: tmtc.ErrSyntax, `<!DOCTYPE a [<!ENTITY a "b">]><SpaceSystem/>`: tmtc.ErrSyntax,
		"<?xml encoding='KOI8-R'?><SpaceSystem name='\xe9'/>":       tmtc.ErrSyntax,
		strings.Repeat("<a>", 129):                                  tmtc.ErrLimit,
		"<a" + attrs.String() + "/>":                                tmtc.ErrLimit,
		tag(`SpaceSystem name="` + strings.Repeat("a", 1024) + `"`): tmtc.ErrLimit,
	} {
		_, err := xtce.Read(strings.NewReader(file), "t.xml", xtce.Config{})
		if !errors.Is(err, want) || !strings.HasPrefix(err.Error(), "t.xml") {
			t.Errorf("%.60q: error %v, want %v", file, err, want)
		}
	}
	if _, err := xtce.Read(huge{}, "t.xml", xtce.Config{}); !errors.Is(err, tmtc.ErrLimit) {
		t.Errorf("a huge file: error %v", err)
	}
}

// chain returns n definitions, made by putting i and i+1 into format.
func chain(n int, format string) string {
	var b strings.Builder
	for i := range n {
		fmt.Fprintf(&b, format, i, i+1)
	}
	return b.String()
}

func TestLongChains(t *testing.T) {
	const n = 200
	end := tag(fmt.Sprintf(`IntegerParameterType name="t%d"`, n), byte8)
	check(t, decode, []example{
		{"bases", holding("[[X]]", typed(`Integer baseType="t0"`), chain(n, `<IntegerParameterType name="t%d" baseType="t%d"/>`), end), "00 -> unusable", "64"},
		{"arrays", holding("[[X]]", typed("Aggregate", members("a", "t0")), chain(n, tag(`AggregateParameterType name="t%d"`, members("a", "t%d"))), end), "00 -> unusable", "64"},
	})
	check(t, encode, []example{
		{"commands", commands("", `<MetaCommand name="C"><BaseMetaCommand metaCommandRef="c0"/></MetaCommand>`,
			chain(n, `<MetaCommand name="c%d"><BaseMetaCommand metaCommandRef="c%d"/></MetaCommand>`), command(fmt.Sprint("c", n), "", "", "", "")), "{} -> unusable", "64"},
	})
}

// Each level of these types doubles the work, since each use is read afresh.
func TestGrowth(t *testing.T) {
	file := holding("[[X]]", typed("Aggregate", members("n", "u8", "a", "t0")),
		chain(40, tag(`AggregateParameterType name="t%d"`, members("a", "t%[2]d", "b", "t%[2]d"))),
		tag(`ArrayParameterType name="t40" arrayTypeRef="u8"`, dimension("{n}")))
	if _, err := xtce.Read(strings.NewReader(file), "t.xml", xtce.Config{}); !errors.Is(err, tmtc.ErrLimit) {
		t.Errorf("error %v", err)
	}
}
