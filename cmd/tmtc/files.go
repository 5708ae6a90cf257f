package main

import (
	"fmt"
	"io"
	"os"
)

// open opens a file, or standard input for "-". name is for messages.
func (e *env) open(path string) (in io.ReadCloser, name string, err error) {
	in, name = io.NopCloser(e.stdin), "standard input"
	info := fileInfo(e.stdin)
	if path != "-" {
		if in, err = os.Open(path); err != nil {
			return nil, path, err
		}
		name, info = path, fileInfo(in)
	}
	switch {
	case info == nil:
	case info.IsDir():
		err = fmt.Errorf("%s is a directory", name)
	case info.Mode().IsRegular() && os.SameFile(info, fileInfo(e.stdout)):
		err = fmt.Errorf("%s is also the output", name) // and would grow for ever
	}
	if err != nil {
		in.Close()
		return nil, name, err
	}
	return in, name, nil
}

// fileInfo describes the file behind a reader or writer, or returns nil.
func fileInfo(stream any) os.FileInfo {
	if f, ok := stream.(*os.File); ok {
		if info, err := f.Stat(); err == nil {
			return info
		}
	}
	return nil
}

// createFile creates path for writing, unless it is one of the inputs.
func createFile(path string, inputs ...string) (*os.File, error) {
	if target, err := os.Stat(path); err == nil && target.Mode().IsRegular() {
		for _, in := range inputs {
			info, err := os.Stat(in)
			if in == "-" {
				info, err = os.Stdin.Stat()
			}
			if err == nil && os.SameFile(info, target) {
				return nil, fmt.Errorf("%s is an input, and will not be overwritten", path)
			}
		}
	}
	return os.Create(path)
}

// A source is an input being read. Before each read it sends on the output so
// far, so that a live stream is shown live and a failed write ends the work.
type source struct {
	e    *env
	name string
	r    counter
	size int64 // 0 if unknown
	show func(format string, a ...any)
	err  error // why reading stopped early
}

func newSource(e *env, name string, r io.Reader) *source {
	s := &source{e: e, name: name, r: counter{r: r}, show: e.progress()}
	if info := fileInfo(r); info != nil && info.Mode().IsRegular() {
		s.size = info.Size()
	}
	return s
}

func (s *source) Read(b []byte) (int, error) {
	if s.err = s.e.flush(); s.err != nil {
		return 0, s.err
	}
	switch {
	case !s.e.terminal:
	case s.size > 0:
		s.show("%s: %d MiB, %d%%", s.shortName(), s.r.n>>20, 100*s.r.n/s.size)
	case s.r.n >= 1<<20:
		s.show("%s: %d MiB", s.shortName(), s.r.n>>20)
	}
	n, err := s.r.Read(b)
	if err != io.EOF {
		s.err = err
	}
	return n, err
}

// shortName is for the progress line, which cannot be erased once it wraps.
func (s *source) shortName() string {
	const room = 40
	if name := []rune(s.name); len(name) > room {
		return "..." + string(name[len(name)-room:])
	}
	return s.name
}

// A counter counts the bytes read through it.
type counter struct {
	r io.Reader
	n int64
}

func (c *counter) Read(b []byte) (int, error) {
	n, err := c.r.Read(b)
	c.n += int64(n)
	return n, err
}
