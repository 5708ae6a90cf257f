package input

import (
	"bufio"
	"io"
	"regexp"
	"strings"
	"sync"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/internal/text"
)

const (
	maxLine    = 3*maxRecord + 256 // spaced hex and a time
	separators = "|,;\t"           // of columns

	longestStamp = 64
	widestWord   = len("0x0011") // in a list of bytes or words
)

var errNoData = errs.New(tmtc.ErrSyntax, "lines: a time with no record behind it")

// stampPattern matches a time and the separator behind it, at the start of a line.
var stampPattern = sync.OnceValue(func() *regexp.Regexp {
	const (
		named   = `\d\d?[- ][A-Za-z]{3,9}[- ]\d{2,4}|[A-Za-z]{3,9} \d\d?,? \d{4}`
		date    = `(?:\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?/\d\d?/\d\d|\d{4}[-/.: ]\d{3}|` + named + `)`
		clock   = `\d\d?:\d\d(?::\d\d(?:\.\d+|,\d{3}[ |;\t])?)?(?: [AP]M)?(?: ?(?:Z|UTC|GMT)| ?[+-]\d\d(?::?\d\d)?)?`
		hms     = `\d\d?:\d\d:\d\d(?:\.\d+)?`
		marked  = date + `[T_.-]\d\d[.-]\d\d[.-]\d\d(?:\.\d+)?Z?` // as in the name of a file
		unix    = `[A-Za-z]{3} [A-Za-z]{3} +\d\d? ` + hms + `(?: [A-Z]{3,4})? \d{4}`
		compact = `\d{8}[T_-]\d{6}(?:\.\d+)?Z?`
		seconds = `\+?\d+\.\d+|[12]\d{9}(?:\d{3}){0,3}`
	)
	forms := strings.Join([]string{date + `(?:[T_,;:/-]| +)` + clock, marked, unix, `(?:\d{3}[:/])?` + hms, compact, seconds}, "|")
	return regexp.MustCompile(`^["\[(]?(` + forms + `)["\])]?(?: *[|,;\t]| - |:? |$)`)
})

// cutStamp splits a line into its time, if it has one, and the rest.
func cutStamp(s string) (stamp, rest string) {
	m := stampPattern().FindStringSubmatch(s[:min(len(s), longestStamp)])
	if m == nil {
		return cutCount(s)
	}
	stamp, rest = m[1], strings.TrimSpace(s[len(m[0]):])
	// Digits alone may be the first of several like words of hex, or the only one.
	if isHexWord(stamp) && (rest == "" || digits(rest) == len(stamp) && strings.HasSuffix(m[0], " ")) {
		return "", s
	}
	if rest == "" && isJoined(stamp) {
		return "", s
	}
	return stamp, rest
}

// cutCount is cutStamp for a line whose first column is any whole number, and
// so may be a row's number before the time. A wider column must follow it.
func cutCount(s string) (stamp, rest string) {
	n := digitRun(s)
	if n == 0 || n == len(s) || strings.IndexByte(separators, s[n]) < 0 {
		return "", s
	}
	rest = strings.TrimSpace(s[n+1:])
	if data, _ := dataColumn(rest); digits(data) <= max(n, widestWord) {
		return "", s
	}
	if stampPattern().MatchString(rest[:min(len(rest), longestStamp)]) && !isHexWord(rest) {
		if stamp, data := cutStamp(rest); stamp != "" {
			return stamp, data
		}
	}
	return s[:n], rest
}

// isElapsed reports whether a stamp counts from the start of its recording.
func isElapsed(stamp string) bool { return strings.HasPrefix(stamp, "+") }

func isHexWord(s string) bool { return digits(s) == len(s) }

func isJoined(s string) bool {
	_, ok := appendJoined(nil, s)
	return ok
}

// dataColumn picks the record from the columns behind a time: the widest that
// is hex, unless they are only a list of bytes or words.
func dataColumn(s string) (data string, others bool) {
	if i := strings.IndexByte(s, '#'); i >= 0 {
		s = s[:i]
	}
	columns, widest := 0, ""
	for column := range strings.FieldsFuncSeq(s, func(c rune) bool { return strings.ContainsRune(separators, c) }) {
		if column = strings.Trim(column, `" `); column != "" {
			columns++
		}
		if len(column) > len(widest) {
			widest = column
		}
		if len(column) > len(data) && mayBeData(column) {
			data = column
		}
	}
	if len(data) <= widestWord {
		data = widest
	}
	if columns > 1 && len(data) <= widestWord {
		return strings.Trim(s, `" `), false
	}
	return data, columns > 1
}

// mayBeData reports whether s is hex but for a stray character, so that a damaged
// record is a fault and does not give way to a column of numbers.
func mayBeData(s string) bool {
	others := 0
	for i := range len(s) {
		if nibble[s[i]] > 15 && s[i] != ' ' && s[i] != 'x' {
			others++
		}
	}
	return 4*others <= len(s)
}

// isHeading reports whether s can only be the names of columns.
func isHeading(s string) bool {
	run := 0
	for i := range len(s) {
		if run++; nibble[s[i]] > 15 {
			run = 0
		} else if run > 5 || run > 1 && s[i] <= '9' && s[i-1] <= '9' {
			return false
		}
	}
	return strings.ContainsFunc(s, func(c rune) bool { return 'g' <= c|0x20 && c|0x20 < 'x' })
}

// lineRecords reads a record from each line.
type lineRecords struct {
	in      *bufio.Reader
	options Options
	number  int
	begun   bool // a line that is not a comment has been read
	noted   bool // other columns have been mentioned
	line    []byte
	buf     []byte
}

func newLineRecords(r io.Reader, o Options) *lineRecords {
	return &lineRecords{in: bufio.NewReaderSize(text.NewReader(r), 64<<10), options: o}
}

func (l *lineRecords) next() (data []byte, received Stamp, err error) {
	l.line = l.line[:0]
	for err = bufio.ErrBufferFull; err == bufio.ErrBufferFull; {
		if data, err = l.in.ReadSlice('\n'); len(l.line) <= maxLine {
			l.line = append(l.line, data...)
		}
	}
	if err != nil && err != io.EOF {
		return nil, Stamp{}, err
	}
	l.number++
	bad := errLongRecord
	if len(l.line) <= maxLine {
		data, received, bad = l.parse(strings.TrimSpace(string(l.line)))
	}
	if len(data) > maxRecord {
		bad = errLongRecord
	}
	if bad != nil {
		l.options.Fault(tmtc.Fault{Err: bad, Line: l.number})
		return nil, Stamp{}, err
	}
	return data, received, err
}

func (l *lineRecords) parse(s string) (data []byte, received Stamp, err error) {
	if s == "" || isComment(s) {
		return nil, Stamp{}, nil
	}
	first := !l.begun
	if l.begun = true; first && isHeading(s) {
		return nil, Stamp{}, nil
	}
	stamp, s := cutStamp(s)
	if isElapsed(stamp) && (s == "" || isComment(s)) {
		if l.options.Idle != nil {
			l.options.Idle(Stamp{text: strings.Clone(stamp)})
		}
		return nil, Stamp{}, nil
	}
	if stamp != "" {
		var others bool
		if s, others = dataColumn(s); others && !l.noted {
			l.noted = true
			l.options.Note("lines have more columns than a time and a record; the widest of hex is taken for the record")
		}
	}
	if s = strings.Trim(s, `" `); s == "" {
		return nil, Stamp{}, errNoData
	}
	if isHexWord(s) && len(s)%2 == 0 {
		l.buf = appendDigits(l.buf[:0], s)
	} else {
		l.buf, err = new(plain).decode(l.buf[:0], line{text: s, number: l.number})
	}
	return l.buf, Stamp{text: strings.Clone(stamp)}, err
}

// firstStamp returns the time of the first line that has one and then hex. It
// gives up where the head is plainly binary, or plainly hex with no time.
func (h *head) firstStamp() string {
	var e evidence
	var ln []byte
	for in := bufio.NewReader(text.NewReader(&preview{head: h})); ; {
		c, _, err := in.ReadRune()
		form := e.add(c)
		switch {
		case err == nil && form == Binary:
			return ""
		case err == nil && c != '\n' && (form == Auto || mayStartWithTime(ln)):
			ln = append(ln, byte(min(c, 0x7f)))
			continue
		}
		if stamp := stampBeforeHex(strings.TrimSpace(string(ln))); stamp != "" || err != nil || form == Hex {
			return stamp
		}
		ln = ln[:0]
	}
}

// mayStartWithTime reports whether ln starts with a long number or with a year and
// its day, and has too little else to judge by.
func mayStartWithTime(ln []byte) bool {
	const secondsLen, enough = 9, 48
	if len(ln) >= enough || len(ln) < secondsLen || ln[0] == '0' {
		return false
	}
	s := string(ln)
	return digitRun(s) >= secondsLen || digitRun(s) == 4 && digitRun(s[5:]) == 3
}

// stampBeforeHex returns the time of a line, or of the start of one, if hex follows it.
func stampBeforeHex(s string) string {
	if isComment(s) || isHexWord(s) {
		return ""
	}
	stamp, rest := cutStamp(s)
	data, _ := dataColumn(rest)
	if stamp == "" || len(data) < 8 && !isElapsed(stamp) || strings.Trim(data, "0123456789abcdefABCDEFxX ,;:\t") != "" {
		return ""
	}
	if !isHexWord(stamp) || strings.ContainsAny(s, `|"`) || len(stamp)%2 != 0 {
		return stamp
	}
	// The line is good hex too. But hex is cut into words of one width, with one separator.
	const secondsLen, headerDigits = 10, 12
	switch word, mark := digits(rest), s[min(len(stamp), len(s)-1)]; {
	case len(stamp) < secondsLen || len(stamp) == headerDigits || word == len(stamp):
		return ""
	case word > len(stamp), mark != ' ' && strings.IndexByte(rest, mark) < 0 && word == 2:
		return stamp
	}
	return mayBeHex
}

// mayBeHex stands for a time that is also good hex, and so is read as hex.
const mayBeHex = "?"
