package cli

import "io"

// A source is an input being read. Before each read it sends on the output so
// far, so that a live stream is shown live and a failed write ends the work.
type source struct {
	e    *Env
	name string
	r    counter
	size int64 // 0 if unknown
	show func(format string, a ...any)
	wait func() // if set, called before each read
	err  error  // why reading stopped early
	head []byte // the start of an input that cannot be read again, if it is kept
}

func newSource(e *Env, name string, r io.Reader) *source {
	s := &source{e: e, name: name, r: counter{r: r}, show: e.Progress()}
	if info := fileInfo(r); info != nil && info.Mode().IsRegular() {
		s.size = info.Size()
	}
	return s
}

// Watch returns a reader of r that shows its progress under name, and sends on
// the output so far before each read.
func (e *Env) Watch(name string, r io.Reader) io.Reader { return newSource(e, name, r) }

func (s *source) Read(b []byte) (int, error) {
	if s.wait != nil {
		s.wait()
	}
	if s.err = s.e.Flush(); s.err != nil {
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
	s.head = append(s.head, b[:min(n, cap(s.head)-len(s.head))]...)
	if err != io.EOF {
		s.err = err
	}
	return n, err
}

// keptLen is how much of a pipe is kept for a hint.
const keptLen = 256 << 10

// keepHead makes [source.start] work for an input that is not a file.
func (s *source) keepHead() {
	if s.size == 0 {
		s.head = make([]byte, 0, keptLen)
	}
}

// start returns the start of the input again, and whether more follows it.
func (s *source) start() (head []byte, cut bool) {
	if f, ok := s.r.r.(io.ReaderAt); ok && s.size > 0 {
		head = make([]byte, min(s.size, rereadLen))
		n, _ := f.ReadAt(head, 0) // a failed read gives no hint
		return head[:n], int64(n) < s.size
	}
	return s.head, s.r.n > int64(len(s.head))
}

// rereadLen is how much of a file is judged for a hint.
const rereadLen = 1 << 20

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
