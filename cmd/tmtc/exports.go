package main

import (
	"bufio"
	"errors"
	"io"
	"os"
)

// exports are the files that a format writes for -csv and -png.
type exports struct {
	csvPath, pngPath string
	csv, png         *os.File
	rows             *bufio.Writer // into csv
}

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
func (x *exports) create(j *job, csvHeader string) (err error) {
	if x.csvPath != "" && x.csv == nil {
		if x.csv, err = createFile(x.csvPath, j.files...); err != nil {
			return err
		}
		x.rows = bufio.NewWriterSize(x.csv, 64<<10)
		x.rows.WriteString(csvHeader)
	}
	if x.pngPath != "" && x.png == nil {
		x.png, err = createFile(x.pngPath, j.files...)
	}
	return err
}

// close ends the CSV and draws the picture.
func (x *exports) close(draw func(io.Writer) error) (err error) {
	if x.csv != nil {
		err = errors.Join(x.rows.Flush(), x.csv.Close())
	}
	if x.png != nil {
		err = errors.Join(err, draw(x.png), x.png.Close())
	}
	return err
}
