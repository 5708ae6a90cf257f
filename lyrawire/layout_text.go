package lyrawire

import (
	"io"
	"strconv"
	"strings"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/internal/text"
)

const (
	maxLayoutLine  = 4096
	maxLayoutLines = 10000
)

var (
	errLayoutHead    = errs.New(tmtc.ErrSyntax, `lyrawire: layout: the first line, comments aside, must be "lyra-layout 1"`)
	errLayoutVersion = errs.New(tmtc.ErrUnknown, "lyrawire: layout: only version 1 can be read")
	errLayoutLines   = errs.New(tmtc.ErrLimit, "lyrawire: layout: more than 10000 lines")
)

// ReadLayout reads a layout from text and checks it as [NewLayout] does.
//
//	lyra-layout 1
//	# An example. These are not the instrument's bits.
//	head-power unit=1 on=true    47:40=0x12 0=1
//	head-power unit=1 on=false   47:40=0x12 0=0
//
// After the line that names the format and its version, each line has a command
// as [ParseCommand] reads it, and then its bits as BIT=VALUE or HIGH:LOW=VALUE.
// Bit 0 is the least significant. A value is decimal, hex after 0x or binary
// after 0b. Commas, semicolons and double quotes count as spaces, so a
// spreadsheet's export will do.
//
// The text may have 10,000 lines of 4,096 bytes. An error in it is a
// [tmtc.Fault] with the line.
func ReadLayout(r io.Reader) (Layout, error) {
	var (
		patterns []Pattern
		lines    []int
		started  bool
	)
	for line, err := range text.Lines(r, maxLayoutLine) {
		if err != nil {
			return Layout{}, err
		}
		words := layoutWords(line.Text)
		switch {
		case line.Number > maxLayoutLines:
			err = errLayoutLines
		case len(words) == 0:
		case started:
			var p Pattern
			p, err = parsePattern(words)
			patterns, lines = append(patterns, p), append(lines, line.Number)
		case len(words) != 2 || !text.SameName(words[0], "lyra-layout"):
			err = errLayoutHead
		case words[1] != "1":
			err = errLayoutVersion
		default:
			started = true
		}
		if err != nil {
			return Layout{}, tmtc.Fault{Err: err, Line: line.Number}
		}
	}
	if !started {
		return Layout{}, tmtc.Fault{Err: errLayoutHead, Line: 1}
	}
	l, i, err := newLayout(patterns)
	if err != nil {
		return Layout{}, tmtc.Fault{Err: err, Line: lines[i]}
	}
	return l, nil
}

// layoutWords splits a line into words, closing up the spaces around = and :.
func layoutWords(line string) (words []string) {
	for w := range strings.FieldsFuncSeq(text.StripComment(line), func(r rune) bool {
		return strings.ContainsRune(" \t,;\"", r)
	}) {
		last := len(words) - 1
		if last >= 0 && (w[0] == '=' || w[0] == ':' || strings.HasSuffix(words[last], "=") || strings.HasSuffix(words[last], ":")) {
			words[last] += w
		} else {
			words = append(words, w)
		}
	}
	return words
}

func parsePattern(words []string) (p Pattern, err error) {
	var command []string
	for _, w := range words {
		if w[0] < '0' || w[0] > '9' {
			command = append(command, w)
		} else if why := p.add(w); why != "" {
			return p, errs.New(tmtc.ErrSyntax, "lyrawire: layout: "+text.Quote(w)+" "+why)
		}
	}
	p.Command, err = ParseCommand(strings.Join(command, " "))
	return p, err
}

// add puts HIGH:LOW=VALUE into p, or says what is wrong with it.
func (p *Pattern) add(word string) (why string) {
	span, value, ok := strings.Cut(strings.ToLower(word), "=")
	first, last, ranged := strings.Cut(span, ":")
	if !ranged {
		last = first
	}
	high, err1 := strconv.ParseUint(first, 10, 64)
	low, err2 := strconv.ParseUint(last, 10, 64)
	switch {
	case !ok || err1 != nil || err2 != nil:
		return "is not BIT=VALUE or HIGH:LOW=VALUE"
	case high > 47 || low > high:
		return "must name bits from 47 down to 0, the higher first"
	case len(value) > 1 && value[0] == '0' && value[1] >= '0' && value[1] <= '9':
		return "has a leading zero: write 0b for binary or 0x for hex"
	}
	width := int(high-low) + 1
	v, err := args.ParseUint(value, width)
	if digits, binary := strings.CutPrefix(value, "0b"); binary {
		v, err = strconv.ParseUint(digits, 2, width)
	}
	if err != nil {
		return "needs a whole number from 0 to " + strconv.FormatUint(1<<width-1, 10)
	}
	mask := Word(1<<width-1) << low
	if p.Mask&mask != 0 {
		return "names a bit for the second time"
	}
	p.Mask, p.Bits = p.Mask|mask, p.Bits|Word(v)<<low
	return ""
}
