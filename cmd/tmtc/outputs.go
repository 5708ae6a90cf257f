package main

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
)

// outputs are the files that a command writes besides standard output.
type outputs struct {
	files   []*os.File
	writers []*bufio.Writer
}

// create returns a writer of a new file, or nil if there is no path. It refuses
// one of the inputs, and a file that it has made already.
func (o *outputs) create(path string, inputs []string) (io.Writer, error) {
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

// failed reports whether a write has failed.
func (o *outputs) failed() bool {
	for _, w := range o.writers {
		if _, err := w.Write(nil); err != nil {
			return true
		}
	}
	return false
}

func (o *outputs) close() (err error) {
	for i, f := range o.files {
		err = errors.Join(err, o.writers[i].Flush(), f.Close())
	}
	return err
}

// exports are the outputs of a format's -csv and -png.
type exports struct {
	csvPath, pngPath string
	files            outputs
	made             bool
	rows             *bufio.Writer // nil without -csv
	png              io.Writer     // nil without -png
}

// check refuses, before any file is touched, what create would.
func (x *exports) check() error {
	switch {
	case x.pngPath == "-" || x.csvPath == "-":
		return errors.New("-png and -csv take a file's name; standard output has the report")
	case x.pngPath != "" && x.pngPath == x.csvPath:
		return errors.New("-png and -csv name the same file")
	}
	return nil
}

// create makes the files, once. It is called when an input has been opened, so
// that a mistyped name leaves the last run's results alone.
func (x *exports) create(j *job, csvHeader string) error {
	if x.made {
		return nil
	}
	x.made = true
	csv, err := x.files.create(x.csvPath, j.files)
	if err != nil {
		return err
	}
	if csv != nil {
		x.rows = x.files.writers[0]
		x.rows.WriteString(csvHeader)
	}
	x.png, err = x.files.create(x.pngPath, j.files)
	return err
}

// close draws the picture and ends the files.
func (x *exports) close(draw func(io.Writer) error) (err error) {
	if x.png != nil {
		err = draw(x.png)
	}
	return cmp.Or(err, x.files.close())
}
