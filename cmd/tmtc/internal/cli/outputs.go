package cli

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
)

// Outputs are the files that a command writes besides standard output.
type Outputs struct {
	files   []*os.File
	writers []*bufio.Writer
}

// Create returns a writer of a new file, or nil if there is no path. It refuses
// one of the inputs, and a file that it has made already.
func (o *Outputs) Create(path string, inputs []string) (io.Writer, error) {
	switch path {
	case "":
		return nil, nil
	case "-":
		return nil, errors.New("standard output is in use; name a file")
	}
	if target, err := os.Stat(path); err == nil && target.Mode().IsRegular() {
		for _, f := range o.files {
			if os.SameFile(target, fileInfo(f)) {
				return nil, fmt.Errorf("%s and %s name the same file", f.Name(), path)
			}
		}
	}
	f, err := createFile(path, inputs...)
	if err != nil {
		return nil, err
	}
	w := bufio.NewWriterSize(f, 64<<10)
	o.files, o.writers = append(o.files, f), append(o.writers, w)
	return w, nil
}

// Failed reports whether a write has failed.
func (o *Outputs) Failed() bool {
	for _, w := range o.writers {
		if _, err := w.Write(nil); err != nil {
			return true
		}
	}
	return false
}

// Close writes out what is buffered and closes the files.
func (o *Outputs) Close() (err error) {
	for i, f := range o.files {
		err = errors.Join(err, o.writers[i].Flush(), f.Close())
	}
	return err
}
