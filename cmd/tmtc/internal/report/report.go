// Package report prints records, described once, as text or as JSON lines.
//
//	w.Record("frame", 16)         16 frame count=3        {"record":"frame","offset":16,
//	w.Uint("count", 3)              power                  "count":3,
//	w.Group("power")                  volts  4.95 V        "power":{"volts":4.95}}
//	w.Float("volts", 4.95, 2, "V")
//	w.End()
//
// Keys are trusted; values may hold any bytes, and stay data.
package report

import (
	"io"
	"strconv"
)

const (
	valueColumn = 30      // where a row's value starts
	spillSize   = 1 << 16 // a huge record is written in pieces
)

// A Writer prints one record at a time. It leaves write errors to the
// io.Writer to remember, as a bufio.Writer does.
type Writer struct {
	w      io.Writer
	json   bool
	buf    []byte
	levels []level
	inLine bool // text: the last line has not been ended
}

// A level is an open object or list.
type level struct {
	rows   bool // text: each field has a line of its own
	list   bool
	used   bool // JSON: the next member needs a comma
	indent int  // text: of the lines within
}

// New returns a Writer of text, or of JSON with one object a line.
func New(w io.Writer, json bool) *Writer { return &Writer{w: w, json: json} }

// JSON reports whether w writes JSON, for the rare field that is worded
// differently for people.
func (w *Writer) JSON() bool { return w.json }

// Record starts a record of the given kind, found at offset. In text its
// fields follow on the same line.
func (w *Writer) Record(kind string, offset int64) {
	if w.json {
		w.Summary()
		w.String("record", kind)
		w.Int("offset", offset)
		return
	}
	w.levels = append(w.levels[:0], level{indent: 2})
	w.buf = append(append(strconv.AppendInt(w.buf, offset, 10), ' '), kind...)
	w.inLine = true
}

// Summary starts a record with no heading. In text each field has a line.
func (w *Writer) Summary() {
	w.levels = append(w.levels[:0], level{rows: true})
	if w.json {
		w.buf = append(w.buf, '{')
	}
}

// Group opens an object. In text it has a heading, and each field a line.
func (w *Writer) Group(key string) { w.open(key, level{rows: true}) }

// Line opens an object. In text it is one line of key=value pairs.
func (w *Writer) Line(key string) { w.open(key, level{}) }

// List opens a list, whose members are opened with Item.
func (w *Writer) List(key string) { w.open(key, level{rows: true, list: true}) }

// Item opens an object in a list. In text it is one line of key=value pairs.
func (w *Writer) Item() { w.open("-", level{}) }

// Close closes the innermost Group, Line, List or Item.
func (w *Writer) Close() {
	switch {
	case !w.json:
		w.endLine()
	case w.top().list:
		w.buf = append(w.buf, ']')
	default:
		w.buf = append(w.buf, '}')
	}
	w.levels = w.levels[:len(w.levels)-1]
	if len(w.buf) > spillSize {
		w.write()
	}
}

// End closes all that is open and writes the record.
func (w *Writer) End() {
	for len(w.levels) > 0 {
		w.Close()
	}
	if w.json {
		w.buf = append(w.buf, '\n')
	}
	w.write()
}

func (w *Writer) write() {
	w.w.Write(w.buf)
	w.buf = w.buf[:0]
}

func (w *Writer) top() *level { return &w.levels[len(w.levels)-1] }

func (w *Writer) open(key string, l level) {
	l.indent = w.top().indent + 2
	switch {
	case !w.json:
		w.startLine()
		w.buf = append(w.buf, key...)
	case l.list:
		w.key(key)
		w.buf = append(w.buf, '[')
	default:
		w.key(key)
		w.buf = append(w.buf, '{')
	}
	w.levels = append(w.levels, l)
}

// key writes all that stands before a value.
func (w *Writer) key(key string) {
	switch l := w.top(); {
	case w.json:
		if l.used {
			w.buf = append(w.buf, ',')
		}
		l.used = true
		if !l.list {
			w.buf = append(appendJSON(w.buf, key), ':')
		}
	case l.rows:
		w.startLine()
		w.buf = append(w.buf, key...)
		w.pad(max(valueColumn-l.indent-len(key), 1))
	default:
		if w.inLine {
			w.pad(1)
		} else {
			w.startLine()
		}
		w.buf = append(append(w.buf, key...), '=')
	}
}

func (w *Writer) startLine() {
	w.endLine()
	w.pad(w.top().indent)
	w.inLine = true
}

func (w *Writer) endLine() {
	if w.inLine {
		w.buf, w.inLine = append(w.buf, '\n'), false
	}
}

func (w *Writer) pad(n int) {
	for range n {
		w.buf = append(w.buf, ' ')
	}
}
