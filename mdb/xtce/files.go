package xtce

import (
	"errors"
	"io"
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/text"
	"github.com/tmtc/tmtc/mdb"
)

// files is the state of reading the files.
type files struct {
	fsys         fs.FS // nil for Read
	bytes, parts int   // what is left of maxSize and maxParts
	opened       int
	reading      []string        // the files that are being included, outermost first
	included     map[string]bool // by some other file
}

// documents returns the root element of each file that names stand for.
func (r *reader) documents(names []string) (roots []*node, err error) {
	seen, named := map[string]bool{}, map[string]bool{}
	for _, top := range names {
		top = path.Clean(top)
		named[top] = true
		err := fs.WalkDir(r.fsys, top, func(name string, d fs.DirEntry, err error) error {
			ext := strings.ToLower(path.Ext(name))
			switch hidden := name != top && strings.HasPrefix(path.Base(name), "."); {
			case err != nil:
				return err
			case hidden && d.IsDir():
				return fs.SkipDir
			case hidden, d.IsDir(), seen[name], name != top && ext != ".xml" && ext != ".xtce":
				return nil
			}
			root, err := r.open(name, 0)
			seen[name], roots = true, append(roots, root)
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	roots = slices.DeleteFunc(roots, func(n *node) bool {
		other := !r.included[*n.file] && !named[*n.file] && n.name != "SpaceSystem"
		if other {
			r.note(n, "the file is not XTCE, and is left out")
		}
		return other || r.included[*n.file]
	})
	if len(roots) == 0 {
		return nil, refuse(tmtc.ErrConfig, mdb.Place{File: names[0]}, "there is no XTCE file here that stands on its own")
	}
	return roots, nil
}

func (r *reader) open(name string, depth int) (*node, error) {
	if r.opened++; r.opened > maxFiles {
		return nil, refuse(tmtc.ErrLimit, mdb.Place{File: name}, "a database may have at most "+strconv.Itoa(maxFiles)+" files")
	}
	f, err := r.fsys.Open(name)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return r.document(f, name, depth)
}

// document reads a file and those that it includes.
func (r *reader) document(in io.Reader, name string, depth int) (*node, error) {
	at := mdb.Place{File: name}
	var b strings.Builder
	size := knownSize(in)
	if size <= int64(r.bytes) {
		b.Grow(int(size))
		var err error
		if size, err = io.Copy(&b, io.LimitReader(in, int64(r.bytes)+1)); err != nil {
			return nil, err
		}
	}
	if size > int64(r.bytes) {
		return nil, refuse(tmtc.ErrLimit, at, "a database may have at most "+strconv.Itoa(maxSize>>20)+" MiB of XML")
	}
	r.bytes -= b.Len()
	src, guessed, err := decode(b.String())
	if err != nil {
		return nil, refuse(tmtc.ErrSyntax, at, err.Error())
	}
	root, err := parse(name, src, depth, &r.parts)
	if err != nil {
		return nil, err
	}
	if guessed {
		r.note(root, "some bytes are not UTF-8, and are read as Windows-1252")
	}
	r.reading = append(r.reading, name)
	err = r.include(root, depth+1)
	r.reading = r.reading[:len(r.reading)-1]
	return root, err
}

// knownSize returns the size of a file or buffer, or 0.
func knownSize(in io.Reader) int64 {
	switch in := in.(type) {
	case interface{ Len() int }:
		return int64(in.Len())
	case fs.File:
		if info, err := in.Stat(); err == nil {
			return max(info.Size(), 0)
		}
	}
	return 0
}

// include replaces each XInclude element below n with the root of its file.
// One that cannot be followed stays, and so spoils any definition that holds it.
func (r *reader) include(n *node, depth int) error {
	for i, k := range n.kids {
		if k.name != "include" {
			if err := r.include(k, depth+1); err != nil {
				return err
			}
			continue
		}
		href := k.get("href")
		name := path.Join(path.Dir(*k.file), href)
		switch {
		case r.fsys == nil:
			r.report(k, "the file "+text.Quote(href)+" is not included, since just one file was given")
		case href == "" || path.IsAbs(href) || strings.ContainsAny(href, `:\`) || !fs.ValidPath(name):
			r.report(k, "the file "+text.Quote(href)+" is not included, since it is outside the database's folder")
		case k.get("xpointer") != "" || k.or("parse", "xml") != "xml":
			r.report(k, "the file "+text.Quote(href)+" is not included, since only whole XML files can be")
		case slices.Contains(r.reading, name) || len(r.reading) > maxNesting:
			return refuse(tmtc.ErrLimit, k.place(), "files include each other, or nest more than "+strconv.Itoa(maxNesting)+" deep")
		default:
			root, err := r.open(name, depth)
			if errors.Is(err, fs.ErrNotExist) {
				r.report(k, "the file "+text.Quote(href)+" is not there")
				continue
			}
			if err != nil {
				return err
			}
			n.kids[i], root.parent, r.included[name] = root, n, true
		}
	}
	return nil
}
