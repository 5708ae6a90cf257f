package gen_test

import (
	"bytes"
	"errors"
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/mdb"
	"github.com/tmtc/tmtc/mdb/gen"
	"github.com/tmtc/tmtc/mdb/gen/internal/gentest"
	"github.com/tmtc/tmtc/mdb/table"
)

func octet(name string) *mdb.Parameter {
	return &mdb.Parameter{Name: name, Type: &mdb.Type{Encoding: mdb.Encoding{Size: mdb.Size{N: 8}}}}
}

func generate(t *testing.T, db *mdb.Database) (string, []mdb.Problem, error) {
	t.Helper()
	if err := db.Prepare(); err != nil {
		t.Fatal(err)
	}
	src, problems, err := gen.Generate(gen.Config{}, mdb.Source{Database: db})
	return string(src), problems, err
}

// FuzzGenerate checks that the code for any random database, with any text for
// names, is Go whose types are right, and that it is the same each time.
func FuzzGenerate(f *testing.F) {
	if _, err := exec.LookPath("go"); err != nil || testing.Short() {
		f.Skip("this needs the compiled standard library")
	}
	list := append([]string{"list", "-export", "-deps", "-f={{.ImportPath}}\t{{.Export}}"}, gen.Packages...)
	out, err := exec.Command("go", list...).Output()
	if err != nil {
		f.Fatal(err)
	}
	compiled := map[string]string{}
	for line := range strings.Lines(string(out)) {
		path, file, _ := strings.Cut(strings.TrimSpace(line), "\t")
		compiled[path] = file
	}
	files := token.NewFileSet()
	checker := types.Config{Importer: importer.ForCompiler(files, "gc", func(path string) (io.ReadCloser, error) {
		return os.Open(compiled[path])
	})}
	f.Add(uint64(7), "a\n//go:build x")
	f.Add(uint64(10), "Decoder")
	f.Fuzz(func(t *testing.T, seed uint64, name string) {
		name = name[:min(len(name), 100)] // longer than any Go name that is made of it
		sources := gentest.Made(t, seed, name, name+"Value", "Has"+name, "New"+name)
		if len(sources[0].Database.Parameters) > 36 {
			t.Skip("many small databases find more than a few large ones")
		}
		src, _, err := gen.Generate(gen.Config{}, sources...)
		if again, _, _ := gen.Generate(gen.Config{}, sources...); err != nil || !bytes.Equal(src, again) {
			t.Fatalf("two runs differ, or %v", err)
		}
		checkComments(t, src)
		file, err := parser.ParseFile(files, "", src, 0)
		if err == nil {
			_, err = checker.Check("mission", files, []*ast.File{file}, nil)
		}
		if err != nil {
			t.Fatal(err)
		}
		files.RemoveFile(files.File(file.Pos()))
	})
}

func TestLeftOut(t *testing.T) {
	kind, broken := octet("kind"), &mdb.Parameter{Name: "broken", Place: mdb.Place{File: "a.xml", Line: 7}}
	root := &mdb.Container{Name: "root", Abstract: true, Entries: []mdb.Entry{{Parameter: kind}}}
	child := func(name string, n uint64, p *mdb.Parameter) *mdb.Container {
		when := &mdb.Condition{Ref: mdb.Ref{Parameter: kind}, Value: mdb.Uint(n)}
		return &mdb.Container{Name: name, Base: root, When: when, Entries: []mdb.Entry{{Parameter: p}}}
	}
	src, problems, err := generate(t, &mdb.Database{
		Containers: []*mdb.Container{root, child("good", 1, octet("x")), child("bad", 2, broken)},
		Commands:   []*mdb.Command{{Name: "worse", Entries: []mdb.Entry{{Parameter: broken}}}},
	})
	want := "[a.xml:7: container bad: parameter broken: it has no type a.xml:7: command worse: parameter broken: it has no type]"
	if err != nil || fmt.Sprint(problems) != want {
		t.Errorf("%v, %v", problems, err)
	}
	for text, there := range map[string]bool{
		"// Left out: command worse": true, "type Good struct": true, "type Bad": false, "type Worse": false,
		"case 2:\n\t\treturn nil, unsupported(\"container bad": true,
	} {
		if strings.Contains(src, text) != there {
			t.Errorf("%q is there: %t", text, !there)
		}
	}
}

func TestLimit(t *testing.T) {
	c := &mdb.Container{Entries: []mdb.Entry{{}}}
	for range 40 { // a trillion entries, once written out
		c = &mdb.Container{Entries: []mdb.Entry{{Container: c}, {Container: c}}}
	}
	if _, _, err := generate(t, &mdb.Database{Containers: []*mdb.Container{c}}); !errors.Is(err, tmtc.ErrLimit) {
		t.Error(err)
	}
}

func TestBadCalls(t *testing.T) {
	good := gentest.LAMP(t)[0]
	for name, sources := range map[string][]mdb.Source{
		"a-b": {good}, "func": {good}, "_": {good}, "x\nimport": {good}, "none": nil, "nil": {{}},
		"unprepared": {{Database: new(mdb.Database)}}, "apid": {{Database: good.Database, APIDs: []uint16{2048}}},
	} {
		if _, _, err := gen.Generate(gen.Config{Package: name}, sources...); !errors.Is(err, tmtc.ErrConfig) {
			t.Errorf("%q: %v", name, err)
		}
	}
}

func ExampleGenerate() {
	db, _ := table.Read(strings.NewReader("name,data_type,bit_length\nBATT_V,uint,12\nBATT_I,int,12\n"), "power.csv", table.Config{})
	src, _, _ := gen.Generate(gen.Config{Package: "power"}, mdb.Source{Database: db})
	for line := range strings.Lines(string(src)) {
		if strings.Contains(line, "`mdb:\"BATT") {
			fmt.Println(strings.Join(strings.Fields(line), " "))
		}
	}
	// Output:
	// BattV uint16 `mdb:"BATT_V"` // 12 bits
	// BattI int16 `mdb:"BATT_I"` // 12 bits of two's complement
}
