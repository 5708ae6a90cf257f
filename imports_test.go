package tmtc_test

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const module = "github.com/tmtc/tmtc"

// The layers, lowest first. A package may import from its own and lower ones.
const (
	foundation = iota
	checksums
	standards
	instruments
	machines
	command
	testSupport
)

// layers gives the layer of each folder and of all below it that is not listed.
var layers = map[string]int{
	".":        foundation,
	"stream":   foundation,
	"internal": foundation,

	"crc": checksums,

	"ccsds":   standards,
	"mdb":     standards,
	"mil1553": standards,

	"hifitc":      instruments,
	"identify":    instruments,
	"itf":         instruments,
	"lampcmd":     instruments,
	"lamptm":      instruments,
	"lyrawire":    instruments,
	"mil1553/lat": instruments,

	"fsm": machines,

	"cmd": command,

	"bench":                    testSupport,
	"fuzz":                     testSupport,
	"internal/cfdptest":        testSupport,
	"internal/hifitest":        testSupport,
	"fsm/internal/plantest":    testSupport,
	"internal/linktest":        testSupport,
	"internal/rsref":           testSupport,
	"internal/testkit":         testSupport,
	"mdb/gen/internal/gentest": testSupport,
	"mdb/internal/mdbtest":     testSupport,
}

// commandOnly are the modules that the command may use, and the library may not.
var commandOnly = []string{"github.com/gopacket/gopacket", "golang.org/x/image", "golang.org/x/term"}

func layerOf(t *testing.T, dir string) int {
	for d := dir; d != "." || d == dir; d = path.Dir(d) {
		if layer, ok := layers[d]; ok {
			return layer
		}
	}
	t.Errorf("%s has no layer: add it to the table", dir)
	return testSupport
}

// TestImports reads the source, so it sees the files of every platform.
func TestImports(t *testing.T) {
	files := 0
	err := fs.WalkDir(os.DirFS("."), ".", func(name string, d fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if base := d.Name(); d.IsDir() && name != "." && (base[0] == '.' || base == "testdata" || base == "vendor") {
			return fs.SkipDir
		}
		if !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") {
			return nil
		}
		f, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		files++
		layer := layerOf(t, path.Dir(name))
		ground := strings.HasPrefix(name, "internal/") && layer != testSupport
		for _, spec := range f.Imports {
			imported, _ := strconv.Unquote(spec.Path.Value)
			if why := forbidden(t, layer, imported); why != "" {
				t.Errorf("%s imports %s, %s", name, imported, why)
			} else if ground && !onGroundFloor(imported) {
				t.Errorf("%s imports %s, but internal/ may import only the root package and itself", name, imported)
			}
		}
		return nil
	})
	if err != nil || files < len(layers) {
		t.Fatalf("read %d files: %v", files, err)
	}
}

// onGroundFloor reports whether internal/ may import a package. It goes by the path
// alone, so no entry in the table of layers makes an exception. Marking a package as
// test support is none either, since the library and the command then cannot import it.
func onGroundFloor(imported string) bool {
	return !strings.HasPrefix(imported, module+"/") || strings.HasPrefix(imported, module+"/internal/")
}

func forbidden(t *testing.T, layer int, imported string) (why string) {
	root, _, _ := strings.Cut(imported, "/")
	dir, ours := strings.CutPrefix(imported, module)
	switch {
	case ours && layerOf(t, path.Clean("./"+dir)) > layer:
		return "which is in a higher layer"
	case ours, layer == testSupport:
	case layer < command && slices.Contains([]string{"os", "net", "log", "syscall"}, root):
		return "but the library has no files, sockets or logs"
	case layer == command && slices.ContainsFunc(commandOnly, func(m string) bool { return strings.HasPrefix(imported+"/", m+"/") }):
		if strings.HasPrefix(imported, "github.com/gopacket/gopacket/p") || strings.HasSuffix(imported, "/afpacket") {
			return "which captures live traffic, and may need cgo"
		}
	case root == "C", strings.Contains(root, ".") && imported != "golang.org/x/sys/cpu":
		return "which would be a new dependency"
	}
	return ""
}
