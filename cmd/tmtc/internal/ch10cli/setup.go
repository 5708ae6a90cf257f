package ch10cli

import (
	"bytes"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/internal/text"
)

// maxSetupLine is the most text that is printed as one line.
const maxSetupLine = 64 << 10

// setupText counts the text of setup records and, for -setup, prints it.
type setupText struct {
	show   bool
	bytes  int64
	line   []byte
	offset int64 // of the record
}

func (s *setupText) add(j *cli.Job, offset int64, piece []byte) {
	if s.bytes += int64(len(piece)); !s.show {
		return
	}
	s.offset = offset
	for line := range bytes.Lines(piece) {
		if s.line = append(s.line, line...); line[len(line)-1] == '\n' || len(s.line) >= maxSetupLine {
			s.flush(j)
		}
	}
}

func (s *setupText) flush(j *cli.Job) {
	line := string(bytes.TrimRight(s.line, "\r\n\x00"))
	switch s.line = s.line[:0]; {
	case line == "":
	case j.Report.JSON():
		w := j.Record("setup", s.offset)
		w.String("text", line)
		w.End()
	default:
		j.Out.WriteString(text.Escape(line) + "\n")
	}
}
