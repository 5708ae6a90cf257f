package gen_test

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"go/format"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/mdb"
	"github.com/tmtc/tmtc/mdb/gen"
	"github.com/tmtc/tmtc/mdb/gen/internal/gentest"
	"github.com/tmtc/tmtc/mdb/internal/mdbtest"
)

var (
	firstSeed = flag.Uint64("first", 0, "the seed of the first random database")
	seeds     = flag.Uint64("seeds", 0, "how many random databases to compile (default 3, with the shared cases)")
	vet       = flag.Bool("vetall", false, "also run go vet on all the generated code")
	keep      = flag.String("keep", "", "a folder in which to leave the generated code")
)

const here = "github.com/tmtc/tmtc/mdb/gen"

// A build is generated packages and a test of them. They lie in an overlay, so
// that nothing is written to the tree and yet Go's cache knows them again.
type build struct {
	*testing.T
	dir            string
	overlay        map[string]string
	imports, calls strings.Builder
}

func (b *build) write(name, src string) {
	file := filepath.Join(b.dir, name)
	if path.Base(name) != "gen.go" {
		file += ".txt" // so that what is generated can be vetted alone
	}
	os.MkdirAll(filepath.Dir(file), 0o777)
	virtual, err := filepath.Abs(path.Join("internal/built", name))
	if err == nil {
		err = os.WriteFile(file, []byte(src), 0o666)
	}
	if b.overlay[virtual] = file; err != nil {
		b.Fatal(err)
	}
}

// add generates a package. In call, %s stands for its gentest.Code.
func (b *build) add(name string, sources []mdb.Source, call string) []mdb.Problem {
	src, problems, err := gen.Generate(gen.Config{Package: name}, sources...)
	if err != nil {
		b.Fatalf("%s: %v", name, err)
	}
	if again, err := format.Source(src); err != nil || !bytes.Equal(again, src) {
		b.Errorf("%s is not as gofmt leaves it: %v", name, err)
	}
	checkComments(b.T, src)
	containers, commands := gen.Constructors(sources)
	b.write(name+"/gen.go", string(src))
	b.write(name+"/code.go", fmt.Sprintf(`package %s

import "%s/internal/gentest"

func Code_() gentest.Code {
	var d Decoder
	return gentest.Code{
		Decode: func(b []byte) (gentest.Message, error) { return d.Decode(b) },
		Containers: []gentest.Message{%s},
		Commands: []gentest.Message{%s},
	}
}
`, name, here, strings.Join(containers, ", "), strings.Join(commands, ", ")))
	fmt.Fprintf(&b.imports, "\t%q\n", here+"/internal/built/"+name)
	fmt.Fprintf(&b.calls, "\tt.Run(%q, func(t *testing.T) { %s })\n", name, fmt.Sprintf(call, name+".Code_()"))
	return problems
}

func (b *build) command(name string, args ...string) {
	out, err := exec.Command(name, args...).CombinedOutput()
	if b.Logf("%s", out); err != nil {
		b.Fatal(err)
	}
}

// TestCompiled compiles the code for random databases and for all the shared
// cases, in one build, and has package gentest compare it with the interpreter.
func TestCompiled(t *testing.T) {
	if _, err := exec.LookPath("go"); err != nil || testing.Short() {
		t.Skip("this runs the compiler")
	}
	if *seeds == 0 {
		testkit.SharedPath(t, "databases") // without them, the committed example is the quick test
		*seeds = 3
	}
	b := &build{T: t, dir: *keep, overlay: map[string]string{}}
	if b.dir == "" {
		b.dir = t.TempDir()
	}
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		if sources := gentest.Made(t, seed); sources[0].Database.Root.Unusable == nil {
			b.add(fmt.Sprint("made", seed), sources, fmt.Sprintf("add(gentest.RunMade(t, %d, %%s))", seed))
		}
	}
	b.add("lamp", gentest.LAMP(t), "add(gentest.RunLAMP(t, %s))")
	t.Run("cases", func(t *testing.T) {
		for _, c := range mdbtest.Cases(t, "") {
			for _, p := range b.add(strings.ReplaceAll(c.Name, "-", ""), gentest.Load(t, c), fmt.Sprintf("gentest.RunCase(t, %q, %%s)", c.Name)) {
				if p.Note || c.Name == "xtce-bogussat" { // which is broken on purpose
					t.Log(c.Name, p)
				} else {
					t.Error(c.Name, p)
				}
			}
		}
	})
	b.write("all_test.go", fmt.Sprintf(`package built

import (
	"testing"

	"%s/internal/gentest"
%s)

func TestAll(t *testing.T) {
	var sum gentest.Judge
	add := sum.Add
%s
	if t.Log("made:", &sum); sum.Encoded == 0 || sum.Refused == 0 || sum.Sent == 0 || sum.Withheld == 0 {
		t.Error("too little was compared")
	}
}
`, here, &b.imports, &b.calls))
	list, _ := json.Marshal(map[string]map[string]string{"Replace": b.overlay})
	overlay, program := filepath.Join(b.dir, "overlay.json"), filepath.Join(b.dir, "built.exe")
	if err := os.WriteFile(overlay, list, 0o666); err != nil {
		t.Fatal(err)
	}
	// Without optimisation the build takes a fraction of the time.
	b.command("go", "test", "-c", "-vet=off", "-overlay", overlay, "-gcflags", here+"/internal/built/...=-N -l -dwarf=false", "-ldflags=-s", "-o", program, "./internal/built")
	b.command(program, "-test.v")
	if *vet {
		if err := os.WriteFile(filepath.Join(b.dir, "go.mod"), []byte("module alone\n\ngo 1.22\n"), 0o666); err != nil {
			t.Fatal(err)
		}
		b.command("go", "-C", b.dir, "vet", "./...")
	}
}

// checkComments looks for a line of a comment that a tool would act on.
func checkComments(t *testing.T, src []byte) {
	for line := range strings.Lines(string(src)) {
		line = strings.TrimSpace(line)
		if rest, ok := strings.CutPrefix(line, "//"); ok && rest != "" && (rest[0] != ' ' || strings.HasPrefix(rest, " +build")) ||
			strings.HasPrefix(line, "/*") || strings.ContainsAny(line, "\x00\x1b\r\ufeff\u2028") {
			t.Errorf("a line is %q", line)
		}
	}
}
