package bench

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/mdb"
	"github.com/tmtc/tmtc/mdb/gen"
	"github.com/tmtc/tmtc/mdb/xtce"
)

// BenchmarkMDBGenerate generates code for the real databases, which may not be
// kept in this tree. It builds this package again with that code and
// testdata/compiled_test.go, and passes on the results of BenchmarkMDBCompiled.
func BenchmarkMDBGenerate(b *testing.B) {
	dir := b.TempDir()
	abs := func(name string) string {
		path, err := filepath.Abs(name)
		if err != nil {
			b.Fatal(err)
		}
		return path
	}
	write := func(name string, data []byte) string {
		if err := os.WriteFile(filepath.Join(dir, name), data, 0o666); err != nil {
			b.Fatal(err)
		}
		return filepath.Join(dir, name)
	}
	files := map[string]string{abs("compiled_test.go"): abs("testdata/compiled_test.go")}
	for _, c := range mdbCases {
		name := strings.ToLower(c.name)
		db, err := xtce.Read(bytes.NewReader(testkit.Shared(b, c.database)), c.database, xtce.Config{})
		if err != nil {
			b.Fatal(err)
		}
		var src []byte
		b.Run(c.name+"/tmtc", func(b *testing.B) {
			for b.Loop() {
				src, _, err = gen.Generate(gen.Config{Package: name}, mdb.Source{Database: db})
			}
		})
		if err != nil || src == nil {
			b.Fatal("both cases must be generated: ", err)
		}
		files[abs("internal/"+name+"/gen.go")] = write(name+".go", src)
	}
	overlay, _ := json.Marshal(map[string]map[string]string{"Replace": files})
	out, err := exec.Command("go", "test", "-vet=off", "-overlay", write("overlay.json", overlay), "-run=^$", "-bench=MDBCompiled",
		"-benchtime", flag.Lookup("test.benchtime").Value.String(), "-count", flag.Lookup("test.count").Value.String()).CombinedOutput()
	if err != nil {
		b.Fatalf("%v\n%s", err, out)
	}
	for line := range strings.Lines(string(out)) {
		if strings.HasPrefix(line, "Benchmark") {
			fmt.Print(line)
		}
	}
}
