package mil1553

import (
	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errDataLen     = errs.New(tmtc.ErrLength, "mil1553: data does not have the number of words that the message carries")
	errSpareStatus = errs.New(tmtc.ErrValue, "mil1553: status flags are set for a status word that the message does not have")
)

// Append appends the words of a message in bus order. The commands choose the
// format and must pass [Command.Check]. data has the commanded number of
// words, or none if a terminal should send them and is unanswered, busy or
// has set MessageError.
func Append(dst []uint16, h Header, data []uint16) ([]uint16, error) {
	if err := h.Command.Check(); err != nil {
		return dst, err
	}
	rtToRT := h.Source != Command{}
	sender := Status{h.Command.Address, h.Status}
	if rtToRT {
		if err := h.Source.Check(); err != nil {
			return dst, err
		}
		if !paired(h.Command, h.Source) {
			return dst, errPair
		}
		sender = Status{h.Source.Address, h.SourceStatus}
	}

	f := formatOf(h.Command, rtToRT)
	first, last, count := f.statusFirst() && !h.Unanswered, f.statusLast() && !h.Unanswered, h.Command.DataWords()
	if f.statusFirst() && (h.Unanswered || len(data) == 0 && sender.Flags&declined != 0) {
		last, count = false, 0
	}
	switch {
	case len(data) != count:
		return dst, errDataLen
	case h.Status|h.SourceStatus > allFlags:
		return dst, errFlags
	case h.SourceStatus != 0 && !(first && rtToRT), h.Status != 0 && !last && (!first || rtToRT):
		return dst, errSpareStatus
	}

	dst = append(dst, h.Command.word())
	if rtToRT {
		dst = append(dst, h.Source.word())
	}
	if first {
		dst = append(dst, sender.word())
	}
	dst = append(dst, data...)
	if last {
		dst = append(dst, Status{h.Command.Address, h.Status}.word())
	}
	return dst, nil
}
