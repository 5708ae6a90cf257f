package cfdpcli

import (
	"bytes"
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/tmtc/tmtc/ccsds/cfdp"
)

// maxElement leaves room for a number and a verdict in the 255 bytes that a name may have.
const maxElement = 220

// A folder is the directory that files are written below. A file grows under a
// hidden name, which no name from the link can be, and is moved when it has its verdict.
type folder struct {
	path string
	root *os.Root
	run  string // keeps this run's hidden names apart from another's

	parts  map[uint64]error // by delivery: the files begun, each with its first error
	file   *os.File         // the only one that is open
	number uint64           // and its delivery

	kept map[uint64]string // by delivery: the names given, while late copies may come
	buf  []byte

	taken map[string]int // for a name in use, the last number tried behind it
}

func (f *folder) open() (err error) {
	if f.root != nil {
		return nil
	}
	if err := os.MkdirAll(f.path, 0o777); err != nil {
		return err
	}
	f.run, f.parts, f.taken = rand.Text(), map[uint64]error{}, map[string]int{}
	f.kept = map[uint64]string{}
	f.root, err = os.OpenRoot(f.path)
	return err
}

func (f *folder) close() error {
	if f.root == nil {
		return nil
	}
	return f.root.Close()
}

func (f *folder) partName(d *cfdp.Delivery) string {
	return fmt.Sprintf(".tmtc-%s-%d.part", f.run, d.Number)
}

// use makes d's the open file, and reports whether all has gone well with it.
func (f *folder) use(d *cfdp.Delivery) bool {
	err, begun := f.parts[d.Number]
	if err != nil || f.file != nil && f.number == d.Number {
		return err == nil
	}
	f.release()
	flags := os.O_RDWR
	if !begun {
		flags |= os.O_CREATE | os.O_EXCL
	}
	f.file, err = f.root.OpenFile(f.partName(d), flags, 0o666)
	f.number, f.parts[d.Number] = d.Number, err
	return err == nil
}

func (f *folder) release() {
	if f.file != nil {
		f.parts[f.number] = cmp.Or(f.parts[f.number], f.file.Close())
		f.file = nil
	}
}

func (f *folder) write(d *cfdp.Delivery, offset uint64, data []byte) {
	if !f.use(d) {
		return
	}
	if _, err := f.file.WriteAt(data, int64(offset)); err != nil {
		f.parts[d.Number] = err
	}
}

// matches reports whether d's file holds data at offset. One that can no longer be
// read does not, so that the data is kept.
func (f *folder) matches(d *cfdp.Delivery, offset uint64, data []byte) bool {
	var file *os.File
	if d.Verdict == cfdp.Open {
		if !f.use(d) {
			return true // keep will report why
		}
		file = f.file
	} else {
		var err error
		if file, err = f.root.Open(f.kept[d.Number]); err != nil {
			return false
		}
		defer file.Close()
	}
	f.buf = slices.Grow(f.buf[:0], len(data))[:len(data)]
	n, _ := file.ReadAt(f.buf, int64(offset))
	return bytes.Equal(f.buf[:n], data)
}

func (f *folder) forget(d *cfdp.Delivery) { delete(f.kept, d.Number) }

func (f *folder) discard(d *cfdp.Delivery) error {
	if _, begun := f.parts[d.Number]; !begun {
		return nil
	}
	f.release()
	delete(f.parts, d.Number)
	return f.root.Remove(f.partName(d))
}

// keep gives d's file its name, and returns that. A file that cannot be written is removed.
func (f *folder) keep(d *cfdp.Delivery) (name string, err error) {
	var last cfdp.Range
	for last = range d.Received {
	}
	if f.use(d) {
		f.parts[d.Number] = f.file.Truncate(int64(last.End))
	}
	f.release()
	if err = f.parts[d.Number]; err == nil {
		name, err = f.place(d)
	}
	if err != nil {
		f.discard(d) // the first error says more than one from this would
	} else {
		f.kept[d.Number] = name
	}
	delete(f.parts, d.Number)
	return name, err
}

// place moves d's file to the best name that can be had: the link's, the last
// element of that, or the transaction's number.
func (f *folder) place(d *cfdp.Delivery) (name string, err error) {
	var suffix string
	if d.Verdict.Fault() {
		suffix = "." + d.Verdict.String()
	}
	id := d.Header.Transaction().String()
	wanted := cmp.Or(safeName(d.Metadata.DestName), safeName(d.Metadata.SourceName), id)
	for _, stem := range []string{wanted, path.Base(wanted), id} {
		if name, err = f.reserve(stem, suffix); err != nil {
			continue
		}
		if err = f.root.Rename(f.partName(d), name); err != nil {
			f.root.Remove(name)
		}
		break
	}
	return name, err
}

// reserve creates an empty file under a name that nothing has, not even a link.
func (f *folder) reserve(stem, suffix string) (string, error) {
	if !filepath.IsLocal(stem) { // such as NUL or C:x on Windows
		return "", fs.ErrInvalid
	}
	if err := f.root.MkdirAll(path.Dir(stem), 0o777); err != nil {
		return "", err
	}
	for name := stem + suffix; ; {
		file, err := f.root.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		if err == nil {
			return name, file.Close()
		}
		if !errors.Is(err, fs.ErrExist) {
			return "", err
		}
		f.taken[stem+suffix]++
		name = stem + "." + strconv.Itoa(f.taken[stem+suffix]) + suffix
	}
}

// safeName turns a name from the link into a relative path that is neither hidden
// nor harmful to print. It may be empty.
func safeName(raw []byte) string {
	var elements []string
	for e := range strings.FieldsFuncSeq(string(raw), func(r rune) bool { return r == '/' || r == '\\' }) {
		if e == "." || e == ".." {
			continue
		}
		e = strings.Map(func(r rune) rune {
			if r == utf8.RuneError || !unicode.IsPrint(r) {
				return '_'
			}
			return r
		}, e)
		if e[0] == '.' || e[0] == '-' { // hidden, or taken for a flag
			e = "_" + e[1:]
		}
		elements = append(elements, strings.ToValidUTF8(e[:min(len(e), maxElement)], ""))
	}
	return strings.Join(elements, "/")
}
