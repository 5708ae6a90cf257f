package cli

import (
	"bufio"
	"cmp"
	"errors"
	"io"
)

// Exports are the outputs of a format's -csv and -png.
type Exports struct {
	CSVPath, PNGPath string
	files            Outputs
	made             bool
	Rows             *bufio.Writer // nil without -csv
	PNG              io.Writer     // nil without -png
}

// Check refuses, before any file is touched, what Create would.
func (x *Exports) Check() error {
	switch {
	case x.PNGPath == "-" || x.CSVPath == "-":
		return errors.New("-png and -csv take a file's name; standard output has the report")
	case x.PNGPath != "" && x.PNGPath == x.CSVPath:
		return errors.New("-png and -csv name the same file")
	}
	return nil
}

// Create makes the files, once. It is called when an input has been opened, so
// that a mistyped name leaves the last run's results alone.
func (x *Exports) Create(j *Job, csvHeader string) error {
	if x.made {
		return nil
	}
	x.made = true
	csv, err := x.files.Create(x.CSVPath, j.Files)
	if err != nil {
		return err
	}
	if csv != nil {
		x.Rows = x.files.writers[0]
		x.Rows.WriteString(csvHeader)
	}
	x.PNG, err = x.files.Create(x.PNGPath, j.Files)
	return err
}

// Close draws the picture and ends the files.
func (x *Exports) Close(draw func(io.Writer) error) (err error) {
	if x.PNG != nil {
		err = draw(x.PNG)
	}
	return cmp.Or(err, x.files.Close())
}
