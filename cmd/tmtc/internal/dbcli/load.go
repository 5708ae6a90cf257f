package dbcli

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/internal/text"
	"github.com/tmtc/tmtc/mdb"
	"github.com/tmtc/tmtc/mdb/mib"
	"github.com/tmtc/tmtc/mdb/table"
	"github.com/tmtc/tmtc/mdb/xtce"
)

// A kind is a sort of database, as messages name it.
type kind string

const (
	kindXTCE  kind = "XTCE"
	kindMIB   kind = "a MIB"
	kindTable kind = "a CSV table"
)

// A database is one that was loaded, or has failed to load.
type database struct {
	*mdb.Database
	err    error
	path   string
	dir    string // in which the files of its problems lie
	kind   kind
	apids  cli.APIDList // that it is paired with
	sample bool
}

// problem returns p with the path of its file.
func (d *database) problem(p mdb.Problem) mdb.Problem {
	if d.dir != "" {
		p.Place.File = filepath.Join(d.dir, p.Place.File)
	}
	return p
}

// faults returns the problems that are more than notes.
func (d *database) faults() (list []mdb.Problem) {
	for _, p := range d.Problems {
		if !p.Note {
			list = append(list, d.problem(p))
		}
	}
	return list
}

// load returns the databases that the flags name. It fails if any does.
func (l *loader) load(e *cli.Env) ([]*database, error) {
	all, err := l.loadEach(e)
	for _, d := range all {
		err = errors.Join(err, d.err)
	}
	return all, err
}

// loadEach is load, but leaves the error of each database with it.
func (l *loader) loadEach(e *cli.Env) (all []*database, err error) {
	if err := l.mib.Check(); err != nil {
		return nil, err
	}
	for _, arg := range l.paths {
		d, err := locate(arg)
		if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(all, func(o *database) bool { return o.path == d.path && slices.Equal(o.apids, d.apids) }) {
			continue
		}
		if d.err = l.read(d); d.err != nil && !strings.Contains(d.err.Error(), d.path) {
			d.err = fmt.Errorf("%s: %w", d.path, d.err)
		}
		all = append(all, d)
	}
	for _, s := range l.given {
		if !slices.ContainsFunc(all, func(d *database) bool { return d.kind == s.kind }) {
			e.Note("-%s does not apply: it is for %s", s.name, s.kind)
		}
	}
	return l.join(all), nil
}

// locate reads the value of -db.
func locate(arg string) (*database, error) {
	d := &database{path: arg}
	if _, err := os.Stat(arg); err == nil {
		return d, nil
	}
	if apids, path, ok := strings.Cut(arg, "="); ok && apids != "" && apids[0]-'0' < 10 {
		if err := d.apids.Set(apids); err != nil {
			return nil, fmt.Errorf("%s: %w", arg, err)
		}
		d.path = path
	}
	_, err := os.Stat(d.path)
	if d.sample = err != nil && d.path == sampleName; d.sample {
		return d, nil
	}
	return d, err
}

// read finds out what kind of database d is, and reads it.
func (l *loader) read(d *database) (err error) {
	if d.sample {
		d.kind = kindXTCE
		d.Database, err = xtce.Read(strings.NewReader(sampleXML), "sample.xml", l.xtce)
		return err
	}
	f, err := os.Open(d.path)
	if err != nil {
		return err
	}
	defer f.Close()
	info, err := f.Stat()
	if err != nil {
		return err
	}
	if info.IsDir() {
		return l.readFolder(d, f)
	}
	in := bufio.NewReader(f)
	switch ext := strings.ToLower(filepath.Ext(d.path)); {
	case isMIBTable(filepath.Base(d.path)):
		return errors.New("this is one table of a MIB; name its folder")
	case ext != ".xml" && ext != ".xtce" && !startsAsXML(in):
		d.kind = kindTable
		d.Database, err = table.Read(in, d.path, l.table)
	case info.Mode().IsRegular():
		d.kind, d.dir = kindXTCE, filepath.Dir(d.path)
		d.Database, err = xtce.Load(os.DirFS(d.dir), l.xtce, filepath.Base(d.path))
	default: // a pipe, which can be read only once
		d.kind = kindXTCE
		d.Database, err = xtce.Read(in, d.path, l.xtce)
	}
	return err
}

func (l *loader) readFolder(d *database, f *os.File) error {
	names, err := f.Readdirnames(0)
	if err != nil {
		return err
	}
	if d.dir = d.path; slices.ContainsFunc(names, isMIBTable) {
		d.kind = kindMIB
		d.Database, err = mib.Read(os.DirFS(d.dir), l.mib)
		return err
	}
	d.kind = kindXTCE
	if d.Database, err = xtce.Load(os.DirFS(d.dir), l.xtce); err != nil {
		return fmt.Errorf("%s holds no MIB, and cannot be read as XTCE: %w", d.path, err)
	}
	return nil
}

func isMIBTable(name string) bool {
	return slices.Contains([]string{"pid.dat", "pcf.dat", "ccf.dat"}, strings.ToLower(name))
}

func startsAsXML(in *bufio.Reader) bool {
	head, _ := in.Peek(1024)
	head, _ = io.ReadAll(text.NewReader(bytes.NewReader(head)))
	return bytes.HasPrefix(bytes.TrimSpace(head), []byte("<"))
}

// join makes one database of XTCE files that refer to each other. They do if
// they have fewer problems together than apart. Others stay apart, since each
// then has a root container of its own.
func (l *loader) join(all []*database) []*database {
	joinable := func(d *database) bool { return d.kind == kindXTCE && d.dir != "" && d.apids == nil && d.err == nil }
	var paths []string
	apart := 0
	for _, d := range all {
		if joinable(d) {
			paths, apart = append(paths, d.path), apart+len(d.faults())
		}
	}
	if len(paths) < 2 || apart == 0 {
		return all
	}
	dir, names := commonFolder(paths)
	db, err := xtce.Load(os.DirFS(dir), l.xtce, names...)
	set := &database{Database: db, path: strings.Join(paths, ", "), dir: dir, kind: kindXTCE}
	if err != nil || len(set.faults()) >= apart {
		return all
	}
	first := slices.IndexFunc(all, joinable)
	return slices.Insert(slices.DeleteFunc(all, joinable), first, set)
}

// commonFolder returns the nearest folder that holds all of paths, and their
// names within it.
func commonFolder(paths []string) (dir string, names []string) {
	dir, _ = filepath.Abs(filepath.Dir(paths[0]))
	for {
		names = names[:0]
		for _, path := range paths {
			path, _ = filepath.Abs(path)
			if name, err := filepath.Rel(dir, path); err == nil && filepath.IsLocal(name) {
				names = append(names, filepath.ToSlash(name))
			}
		}
		switch parent := filepath.Dir(dir); {
		case len(names) == len(paths):
			return dir, names
		case parent == dir: // they are on different drives
			return dir, paths
		default:
			dir = parent
		}
	}
}

// warn tells of the problems of databases that are about to be used.
func warn(e *cli.Env, all []*database) {
	const shown = 5
	for _, d := range all {
		faults := d.faults()
		for _, p := range faults[:min(len(faults), shown)] {
			e.Note("%v", p)
		}
		if len(faults) > shown {
			e.Note("%s has %d more problems, which tmtc db check lists", d.path, len(faults)-shown)
		}
	}
}
