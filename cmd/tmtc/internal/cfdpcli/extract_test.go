package cfdpcli

import (
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/ccsds/cfdp"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/clitest"
	"github.com/tmtc/tmtc/internal/cfdptest"
	"github.com/tmtc/tmtc/internal/testkit"
)

// contents returns the regular files below dir, by name.
func contents(t *testing.T, dir string) map[string]string {
	files, root := map[string]string{}, os.DirFS(dir)
	err := fs.WalkDir(root, ".", func(name string, d fs.DirEntry, err error) error {
		if err != nil || !d.Type().IsRegular() {
			return err
		}
		b, err := fs.ReadFile(root, name)
		files[name] = string(b)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func extractTo(t *testing.T, dir string, in []byte, flags ...string) clitest.Result {
	return call(t, in, append([]string{"extract", "cfdp", "-dir", dir}, flags...)...)
}

func extract(t *testing.T, in []byte, flags ...string) (map[string]string, clitest.Result) {
	dir := t.TempDir()
	r := extractTo(t, dir, in, flags...)
	return contents(t, dir), r
}

func wantNames(t *testing.T, files map[string]string, want ...string) {
	t.Helper()
	slices.Sort(want)
	if got := slices.Sorted(maps.Keys(files)); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

// named returns a transaction for each name, whose file holds "new".
func named(t *testing.T, names ...string) (b []byte) {
	for i, name := range names {
		b = append(b, cfdptest.Encode(t, cfdp.Header{Source: 1, Seq: uint64(i)}, cfdptest.File("new").Whole(name)...)...)
	}
	return b
}

func TestExtractTransactions(t *testing.T) {
	faults := map[string][2]string{
		"class1-loss-check-limit": {"cancelled", "(check-limit); missing bytes 64-128"},
		"class2-nak-limit":        {"cancelled", "(nak-limit); missing bytes 64-128"},
		"class2-ack-limit":        {"incomplete", "no EOF"},
		"class2-checksum-failure": {"bad-checksum", "the EOF has a4606a24"},
	}
	for _, tr := range cfdptest.Transactions(t) {
		files, r := extract(t, tr.Arrived())
		if !tr.Delivered {
			r.Want(cli.StatusFaults).Says(faults[tr.Name][1])
			wantNames(t, files, "out.bin."+faults[tr.Name][0])
			continue
		}
		wantNames(t, files, "out.bin")
		if r.Want(cli.StatusClean, "out.bin"); files["out.bin"] != string(tr.File) {
			t.Errorf("%s: the file differs", tr.Name)
		}
	}
}

func TestNamesStayInside(t *testing.T) {
	top := t.TempDir()
	outside := filepath.Join(top, "absolute")
	r := extractTo(t, filepath.Join(top, "a", "dir"), named(t,
		"../up", "x/../../up2", `..\back`, outside, "..", "/", ".profile", "-rf", "e\x1b[2J\n\x00\xff\u202e", strings.Repeat("é", 127),
	)).Want(cli.StatusClean)
	for line := range strings.Lines(r.Out + r.Err) {
		testkit.Printable(t, strings.TrimSuffix(line, "\n"))
	}
	want := []string{"up", "x/up2", "back", safeName([]byte(outside)), "1-4", "1-5", "_profile", "_rf", "e_[2J____", strings.Repeat("é", 110)}
	if runtime.GOOS == "windows" {
		want[3] = "absolute" // a drive letter is no folder's name
	}
	for i := range want {
		want[i] = "a/dir/" + want[i]
	}
	wantNames(t, contents(t, top), want...)
}

func TestNothingIsOverwritten(t *testing.T) {
	top := t.TempDir()
	dir := filepath.Join(top, "dir")
	for _, err := range []error{
		os.MkdirAll(filepath.Join(dir, "folder"), 0o777), os.Mkdir(filepath.Join(top, "away"), 0o777),
		os.WriteFile(filepath.Join(dir, "old"), []byte("old"), 0o666), os.WriteFile(filepath.Join(top, "target"), []byte("old"), 0o666),
	} {
		if err != nil {
			t.Fatal(err)
		}
	}
	for link, target := range map[string]string{"to-file": "../target", "to-dir": "../away", "to-nothing": "../nothing", "inside": "old"} {
		if err := os.Symlink(target, filepath.Join(dir, link)); err != nil {
			t.Skip(err)
		}
	}
	extractTo(t, dir, named(t, "old", "old", "old/below", "folder", "to-file", "to-dir/through", "to-nothing", "inside")).Want(cli.StatusClean, "old.2")
	want := map[string]string{"target": "old", "dir/old": "old"}
	for _, name := range strings.Fields("old.1 old.2 below folder.1 to-file.1 through to-nothing.1 inside.1") {
		want["dir/"+name] = "new"
	}
	if got := contents(t, top); !maps.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestHugeOffsetsAndSizes(t *testing.T) {
	f, h := cfdptest.File("data"), cfdp.Header{Large: true}
	vast := f.Metadata("f")
	vast.Size = 1 << 63
	for _, c := range []struct {
		pdus          []cfdptest.Body
		name, message string
	}{
		{[]cfdptest.Body{f.Metadata("f"), cfdp.FileData{Offset: 1 << 20, Data: f}, f.Data(0, 4), f.EOF()}, "f.oversize", "past its size of 4 bytes"},
		{[]cfdptest.Body{f.Metadata("f"), cfdp.FileData{Offset: 1<<64 - 2, Data: f}, f.Data(0, 4)}, "f.oversize", "limit on a file's size"},
		{[]cfdptest.Body{vast, f.Data(0, 4), cfdp.FileData{Offset: 1 << 62, Data: f}, cfdp.EOF{Size: 1 << 63}}, "f.incomplete", "4-9223372036854775808"},
		{append(f.Whole("f"), cfdp.FileData{Offset: 1 << 20, Data: f}), "f", "past the size in the EOF"},
	} {
		files, r := extract(t, cfdptest.Encode(t, h, c.pdus...))
		if r.Want(cli.StatusFaults).Says(c.message); !maps.Equal(files, map[string]string{c.name: "data"}) {
			t.Errorf("%s: got %.20q", c.message, files)
		}
	}
}

func TestManyOpenTransactions(t *testing.T) {
	const n = 40
	var in []byte
	for step := range 4 {
		for i := range n {
			f := cfdptest.Random(byte(i), 8)
			in = append(in, cfdptest.Encode(t, cfdp.Header{Seq: uint64(i)}, []cfdptest.Body{f.Data(4, 8), f.Metadata(fmt.Sprint(i)), f.Data(0, 4), f.EOF()}[step])...)
		}
	}
	files, r := extract(t, in, "-max-open", "40", "-json")
	r.Want(cli.StatusClean, `{"path":"39","verdict":"verified",`)
	for i := range n {
		if files[fmt.Sprint(i)] != string(cfdptest.Random(byte(i), 8)) || len(files) != n {
			t.Fatalf("file %d of %d differs", i, len(files))
		}
	}
	files, r = extract(t, in, "-max-open", "8")
	r.Want(cli.StatusFaults).Says("too many transactions are open")
	for name := range files {
		if !strings.HasSuffix(name, ".incomplete") {
			t.Errorf("%s is left", name)
		}
	}
}

func TestLateCopiesLeaveNothing(t *testing.T) {
	files, r := extract(t, slices.Concat(named(t, "f"), named(t, "f"), cfdptest.Encode(t, cfdp.Header{Seq: 9}, cfdp.Finished{})))
	r.Want(cli.StatusClean).Says("0-9 has no file")
	wantNames(t, files, "f")
}

func TestCopiesAreCompared(t *testing.T) {
	f, g := cfdptest.File("the first"), cfdptest.File("and again")
	null := f.Metadata("f")
	null.ChecksumType = cfdp.Null
	for message, c := range map[string]struct {
		pdus []cfdptest.Body
		want map[string]string
	}{
		"disagrees with an earlier copy": {[]cfdptest.Body{null, f.Data(0, 5), g.Data(4, 9), f.EOF()}, map[string]string{"f.conflicting": "the fgain"}},
		"missing bytes 3-9; no EOF":      {append(f.Whole("f"), f.Metadata("f"), g.Data(0, 3)), map[string]string{"f": "the first", "f.incomplete": "and"}},
		"missing bytes 4-9":              {append([]cfdptest.Body{f.Metadata("f"), f.Data(0, 4)}, g.Whole("f")...), map[string]string{"f.incomplete": "the ", "f": "and again"}},
	} {
		files, r := extract(t, cfdptest.Encode(t, cfdp.Header{}, c.pdus...))
		if r.Want(cli.StatusFaults).Says(message); !maps.Equal(files, c.want) {
			t.Errorf("%s: got %q", message, files)
		}
	}
}

func TestStatsStatus(t *testing.T) {
	f, g := cfdptest.File("the first"), cfdptest.File("and again")
	stats := func(pdus ...cfdptest.Body) clitest.Result {
		return call(t, cfdptest.Encode(t, cfdp.Header{}, pdus...), "stats", "cfdp")
	}
	stats(f.Metadata("f"), f.Data(0, 4)).Want(cli.StatusClean).Says("not whole")
	stats(f.Metadata("f"), g.Data(0, 9), f.EOF()).Want(cli.StatusFaults).Says("its crc32 checksum is")
	stats(f[:4].Metadata("f"), f.Data(0, 9)).Want(cli.StatusFaults).Says("past its size of 4 bytes")
	stats(f.EOF(), g.EOF()).Want(cli.StatusFaults).Says("EOF disagrees")
}

func FuzzSafeName(f *testing.F) {
	f.Add([]byte("/a/../.b\\\x00é"))
	f.Fuzz(func(t *testing.T, raw []byte) {
		name := safeName(raw)
		if testkit.Printable(t, name); name != "" && (!fs.ValidPath(name) || strings.Contains("/"+name, "/.")) {
			t.Errorf("%q", name)
		}
	})
}
