package cli

import (
	"fmt"
	"io"
	"os"
)

const spoolMemory = 4 << 20

// A spool holds output back until it is known to be wanted. What does not fit its
// memory goes to a temporary file. It remembers a failed write.
type spool struct {
	tail []byte
	file *os.File
	err  error
}

func (s *spool) Write(b []byte) (int, error) {
	if s.tail = append(s.tail, b...); len(s.tail) >= spoolMemory {
		if s.file == nil && s.err == nil {
			if s.file, s.err = os.CreateTemp("", "tmtc-"); s.err == nil {
				os.Remove(s.file.Name()) // where the system allows it, a signal then leaves nothing behind
			}
		}
		if s.err == nil {
			_, s.err = s.file.Write(s.tail)
		}
		s.tail = s.tail[:0]
	}
	return len(b), s.err
}

// CopyTo writes all that is held.
func (s *spool) CopyTo(w io.Writer) error {
	if s.err != nil {
		return fmt.Errorf("cannot hold the output back: %w; -stream needs no room", s.err)
	}
	if s.file != nil {
		if _, err := io.Copy(w, io.NewSectionReader(s.file, 0, 1<<62)); err != nil {
			return err
		}
	}
	_, err := w.Write(s.tail)
	return err
}

func (s *spool) Close() {
	if s.file != nil {
		s.file.Close()
		os.Remove(s.file.Name())
	}
}
