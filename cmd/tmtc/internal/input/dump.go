package input

import (
	"fmt"
	"strings"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

// maxRepeat is the most bytes that one * may stand for.
const maxRepeat = 1 << 30

var (
	errLongRow    = errs.New(tmtc.ErrLimit, "hex: a line with an offset is longer than 16 KiB")
	errLongRepeat = errs.New(tmtc.ErrLimit, "hex: * stands for more than 1 GiB")
	errRepeat     = errs.New(tmtc.ErrSequence, "hex: the offsets around * do not say how many lines it stands for")
	errLateSwap   = errs.New(tmtc.ErrSyntax, "hex: the text column shows that this dump's words are byte-swapped, so its lines above were misread"+redo)
)

// dump is the state of a run of rows.
type dump struct {
	open bool
	layout
	at   uint64 // the offset of the last row
	last []byte // its bytes
	star int    // the line of a * since then
	lost bool   // a line has been dropped since then
	row  row
}

// takeRow reads ln and returns true if it is a row of a dump.
func (h *hexReader) takeRow(ln line) bool {
	l, ok := cutLabel(ln.text)
	if !ok {
		return false
	}
	d := &h.dump
	if !d.open || !d.continues(l) {
		if !h.startsDump(l) {
			return false
		}
		h.endDump()
		*d = dump{open: true, layout: h.survey(l), lost: true, row: d.row}
		if d.refusal != nil {
			h.report(ln.number, d.refusal)
		}
	}
	if d.refusal != nil {
		h.plain.skip = ln.number
		return true
	}
	h.advance(l, ln.number)

	hadData := len(d.last) > 0
	err := d.row.parse(l.rest)
	switch {
	case ln.more && !strings.Contains(l.rest, "#"):
		err = errLongRow
	case err == nil && d.row.backward && !d.row.forward && !d.forward:
		err, d.refusal = errLateSwap, errLateSwap
	case err == nil && !d.colon && d.row.width() > 1:
		err = errWords
	}
	h.plain.skip = ln.number
	if d.last = d.last[:0]; err != nil {
		h.report(ln.number, err)
		d.lost = true
		return true
	}
	d.last = append(d.last, d.row.data...)
	d.forward = d.forward || d.row.forward && !d.row.backward
	h.out = d.row.data
	d.open = d.colon || len(h.out) > 0 || !hadData
	return true
}

// advance checks a row's offset against the last, and expands a * between them.
func (h *hexReader) advance(l label, number int) {
	d := &h.dump
	at, ok := l.value(d.radix)
	size := uint64(len(d.last))
	want := d.at + size
	switch {
	case d.star == 0:
		if !d.lost && (!ok || at != want) {
			h.report(number, gapError(l, want, d.radix))
		}
	case d.lost || !ok || size == 0 || at < want || (at-want)%size != 0 && !l.final():
		h.report(d.star, errRepeat)
	case at-want > maxRepeat:
		h.report(d.star, errLongRepeat)
	default:
		h.repeat = repeat{row: append(h.repeat.row[:0], d.last...), left: at - want}
	}
	d.at, d.star, d.lost = at, 0, !ok
}

func gapError(l label, want uint64, radix int) error {
	verb := map[int]string{8: "%0*o", 10: "%0*d", 16: "%0*x"}[radix]
	return errs.New(tmtc.ErrSequence, fmt.Sprintf("hex: offset %s should be %s: bytes before it are missing or extra",
		l.digits, fmt.Sprintf(verb, len(l.digits), want)))
}

func (h *hexReader) endDump() {
	d := &h.dump
	if d.star > 0 && d.refusal == nil {
		h.report(d.star, errRepeat)
	}
	d.open, d.star = false, 0
}
