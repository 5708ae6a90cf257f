package hifitc

import (
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/internal/text"
)

// MaxTableLen is the size in bytes of the longest text that [ReadTable] takes.
const MaxTableLen = 1 << 20

var (
	errTableLong = errs.New(tmtc.ErrLimit, "hifitc: command table is longer than 1 MiB")
	errNoHeader  = errs.New(tmtc.ErrSyntax, `hifitc: command table has no header row, such as "command,function,activity,sid,parameters"`)
	errQuotes    = errs.New(tmtc.ErrSyntax, "hifitc: command table has a quotation mark out of place")
)

const (
	colCommand = iota
	colFunction
	colActivity
	colSID
	colParams
	colNote
)

var columnNames = [...]string{"command", "function", "activity", "sid", "parameters", "note"}

// ReadTable reads a command table from CSV, however a spreadsheet saved it:
//
//	command,function,activity,sid,parameters,note
//	HIFI_goto_safe,,0x01,,,made-up numbers
//	HIFI_force_boot,112,9,0,spare:8=0 partition:8,
//
// An empty cell keeps what is built in. The parameters are name:bits, or
// name:bits=value for a fixed one, or the word none. An error in the text is a
// [tmtc.Fault] with its line.
func ReadTable(r io.Reader) (*Table, error) {
	limited := &io.LimitedReader{R: r, N: MaxTableLen + 1}
	b, err := io.ReadAll(text.NewReader(limited))
	if err != nil {
		return nil, err
	}
	if limited.N == 0 {
		return nil, errTableLong
	}
	body, comma, skipped := findHeader(string(b))
	if body == "" {
		return nil, tmtc.Fault{Err: errNoHeader, Line: 1}
	}
	rows := csv.NewReader(strings.NewReader(body))
	rows.Comma, rows.Comment, rows.FieldsPerRecord = comma, '#', -1
	rows.TrimLeadingSpace = comma != '\t'
	var t tableReader
	for {
		cells, err := rows.Read()
		if err == io.EOF {
			return &t.Table, nil
		}
		if bad, ok := errors.AsType[*csv.ParseError](err); ok {
			return nil, tmtc.Fault{Err: errQuotes, Line: skipped + bad.StartLine}
		}
		if err := t.row(cells); err != nil {
			line, _ := rows.FieldPos(0)
			return nil, tmtc.Fault{Err: err, Line: skipped + line}
		}
	}
}

// findHeader passes over titles and hints to the first line that has a cell
// "command" and the name of another column. It returns the text from there on.
func findHeader(s string) (body string, comma rune, skipped int) {
	for line := range strings.Lines(s) {
		for _, comma := range ",;\t|" {
			var seen uint
			for cell := range strings.SplitSeq(line, string(comma)) {
				if col := column(strings.Trim(cell, "\" \t\n")); col >= 0 {
					seen |= 1 << col
				}
			}
			if seen&(1<<colCommand) != 0 && seen != 1<<colCommand && line[0] != '#' {
				return s, comma, skipped
			}
		}
		s, skipped = s[len(line):], skipped+1
	}
	return "", 0, 0
}

// noteNames are the other headings that people give their notes.
var noteNames = [...]string{"notes", "comment", "comments", "remark", "remarks", "description"}

func column(name string) int {
	same := func(known string) bool { return sameName(name, known) }
	if slices.ContainsFunc(noteNames[:], same) {
		return colNote
	}
	return slices.IndexFunc(columnNames[:], same)
}

type tableReader struct {
	Table
	columns []int // what each cell of a row holds; -1 under an empty heading
}

func syntax(problem string) error { return errs.New(tmtc.ErrSyntax, "hifitc: "+problem) }

func (t *tableReader) row(cells []string) error {
	for i := range cells {
		cells[i] = strings.TrimSpace(cells[i])
	}
	if t.columns == nil {
		return t.header(cells)
	}
	if first := slices.IndexFunc(cells, func(s string) bool { return s != "" }); first < 0 || cells[first][0] == '#' {
		return nil
	}
	var row [len(columnNames)]string
	for i, cell := range cells {
		if i < len(t.columns) && t.columns[i] >= 0 {
			row[t.columns[i]] = cell
		} else if cell != "" {
			return syntax("the cell " + text.Quote(cell) + " is under no heading")
		}
	}
	c, ok := LookupOpcode(row[colCommand])
	switch {
	case !ok:
		name := row[colCommand]
		return errs.New(tmtc.ErrUnknown, "hifitc: no command is named "+text.Quote(name)+text.Suggest(name, commandNames[1:]))
	case !c.isFunction() || c == OpCopyMemToHigh || c == OpCopyMemToLow:
		return t.define(c, definition{}) // which refuses it
	case t.defs[c] != nil:
		return badTable(c, "has a second row")
	}
	d, err := readDefinition(c, &row)
	if err != nil {
		return err
	}
	return t.define(c, d)
}

// header refuses a heading that it does not know: passing over a misspelt one
// could send a command with the wrong numbers.
func (t *tableReader) header(cells []string) error {
	for _, cell := range cells {
		col := column(cell)
		switch {
		case col < 0 && cell != "":
			return syntax("unknown column " + text.Quote(cell) + "; the columns are " + strings.Join(columnNames[:], ", "))
		case col >= 0 && col != colNote && slices.Contains(t.columns, col):
			return syntax("the column " + text.Quote(cell) + " is there twice")
		}
		t.columns = append(t.columns, col)
	}
	return nil
}

// readDefinition lays a row over the public numbers.
func readDefinition(c Opcode, row *[len(columnNames)]string) (d definition, err error) {
	base := public.defs[c]
	d = definition{known: base.known, function: base.function, params: base.params}
	number := func(col, bits int, fact facts, old uint16) uint16 {
		if row[col] == "" {
			return old
		}
		v, bad := args.ParseUint(wholeNumber(row[col]), bits)
		if bad != nil && err == nil {
			err = syntax(columnNames[col] + " " + text.Quote(row[col]) + " " + bad.Error())
		}
		d.known |= fact
		return uint16(v)
	}
	d.function = Function{
		ID:       uint8(number(colFunction, 8, knowsID, uint16(d.function.ID))),
		Activity: uint8(number(colActivity, 8, knowsActivity, uint16(d.function.Activity))),
		SID:      number(colSID, 16, 0, d.function.SID),
	}
	if row[colParams] != "" && err == nil {
		d.known |= knowsParams
		d.params, err = readParams(row[colParams])
	}
	return d, err
}

// wholeNumber drops the ".0" or ",00" of a column that is formatted with decimals.
// Three zeros stay, and so fail: they may be thousands.
func wholeNumber(s string) string {
	for _, decimals := range [...]string{".0", ".00", ",0", ",00"} {
		if whole, ok := strings.CutSuffix(s, decimals); ok {
			return whole
		}
	}
	return s
}

func readParams(cell string) (params []Param, err error) {
	if strings.EqualFold(cell, "none") {
		return nil, nil
	}
	for word := range strings.FieldsSeq(cell) {
		name, rest, _ := strings.Cut(word, ":")
		width, value, fixed := strings.Cut(rest, "=")
		bits, err := args.ParseUint(width, 16)
		p := Param{Name: name, Bits: int(bits), Fixed: fixed}
		if fixed && err == nil {
			p.Value, err = args.ParseUint(value, 64)
		}
		if err != nil {
			return nil, syntax("the parameter " + text.Quote(word) + " is not name:bits or name:bits=value")
		}
		params = append(params, p)
	}
	return params, nil
}

// AppendText appends the table as CSV that [ReadTable] reads, with a row for every
// command that a table can define. That of an empty table is a form to fill in.
func (t *Table) AppendText(dst []byte) ([]byte, error) {
	dst = append(dst, "command,function,activity,sid,parameters\n"...)
	for c := OpForceBoot; c < numCommands; c++ {
		if c == OpCopyMemToHigh || c == OpCopyMemToLow {
			continue
		}
		d := t.lookup(c)
		dst = append(append(dst, c.String()...), ',')
		dst = appendCell(dst, uint16(d.function.ID), d.known&knowsID != 0)
		dst = appendCell(dst, uint16(d.function.Activity), d.known&knowsActivity != 0)
		dst = appendCell(dst, d.function.SID, d.function.SID != 0)
		if d.known&knowsParams != 0 && len(d.params) == 0 {
			dst = append(dst, "none"...)
		}
		for i, p := range d.params {
			if i > 0 {
				dst = append(dst, ' ')
			}
			dst = strconv.AppendInt(append(append(dst, p.Name...), ':'), int64(p.Bits), 10)
			if p.Fixed {
				dst = strconv.AppendUint(append(dst, '='), p.Value, 10)
			}
		}
		dst = append(dst, '\n')
	}
	return dst, nil
}

func appendCell(dst []byte, v uint16, known bool) []byte {
	if known {
		dst = strconv.AppendUint(dst, uint64(v), 10)
	}
	return append(dst, ',')
}
