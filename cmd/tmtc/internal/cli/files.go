package cli

import (
	"fmt"
	"io"
	"os"
)

// Open opens a file, or standard input for "-". name is for messages.
func (e *Env) Open(path string) (in io.ReadCloser, name string, err error) {
	in, name = io.NopCloser(e.Stdin), "standard input"
	info := fileInfo(e.Stdin)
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
