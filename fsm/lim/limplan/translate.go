package limplan

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/fsm/internal/bind"
	"github.com/tmtc/tmtc/fsm/lim"
	"github.com/tmtc/tmtc/fsm/plan"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/mil1553/lat"
)

// maxData is the longest payload that fits on a plan's line, as hex.
const maxData = 32000

var (
	errNotOnePacket = errs.New(tmtc.ErrLength, "limplan: bytes follow the packet")
	errLongData     = errs.New(tmtc.ErrLimit, "limplan: the payload is too long for a line of a plan")
	errNoDuration   = errs.New(tmtc.ErrConfig, "limplan: an accepted ARR response does not hold its duration; give it as -arr-duration, or in Link.ARRDuration")
)

// NewTranslator returns the [plan.Translator] for one recording of the LAT's
// packets. With the same link, its lines compile to the same bytes: a line has
// count= where the count is not the next of its APID, and is a "raw" line where no
// keys give its bits. Time tones tell the time. A command that the LAT would not
// dispatch has no line.
//
// A recording lacks the tasks' completions, so the line "auto-complete", marked as
// assumed, comes before the first command that may start a task.
func NewTranslator(link lim.Link) plan.Translator {
	counts, completing := bind.Counts{}, false
	return func(b []byte) (s plan.Statement, err error) {
		p, n, err := ccsds.Parse(b)
		switch {
		case err != nil:
			return s, err
		case n != len(b):
			return s, errNotOnePacket
		case p.Type() != ccsds.Telecommand:
			return s, nil
		}
		if s, err = translate(link, p); err == nil && !counts.Use(int(p.APID()), int(p.Count()), countSpan) {
			s.Text += " count=" + strconv.Itoa(int(p.Count()))
		}
		if err == nil && !completing && startsTask(link, p) {
			s.Text, completing = autoComplete+bind.Assumed+"\n"+s.Text, true
		}
		return s, err
	}
}

func startsTask(link lim.Link, p ccsds.Packet) bool {
	switch ev, _ := link.Event(p, 0); ev.Kind {
	case lim.CalibrationStart, lim.DiagnosticStart, lim.PhysicsStart, lim.ToOStart:
		return true
	default:
		return ev.Accepted
	}
}

func translate(link lim.Link, p ccsds.Packet) (s plan.Statement, err error) {
	known := link.ARRDuration > 0
	if !known {
		link.ARRDuration = time.Second
	}
	ev, err := link.Event(p, 0)
	c, _, _ := lat.Parse(p.Bytes())
	op := c.Opcode()
	switch {
	case err != nil && !errors.Is(err, lim.ErrNoEvent):
		return s, err
	case ev.Accepted && !known:
		return s, errNoDuration
	case len(c.Data()) > maxData:
		return s, errLongData
	}
	_, recoded := link.Codes[op]
	_, published := lat.LookupOpcode(ev.Kind.String())
	own, moved := codeOf(ev.Kind, link)
	if words, exact := namedWords(p, c); exact && !recoded && !moved {
		s.Text = op.String() + words
	} else if moved && own == op && !published && !isMessage(ev.Kind) {
		s.Text = ev.Kind.String() + dataWord(c)
	} else {
		s.Text = fmt.Sprintf("raw apid=%#x function=%d%s", uint16(op.APID()), op.Function(), dataWord(c))
	}
	if ev.Accepted {
		s.Text += " duration=" + args.FormatDuration(ev.Duration)
	}
	if tone := (lat.TimeTone{}); op == lat.OpTimeTone && tone.UnmarshalBinary(c.Data()) == nil {
		s.Clock, s.HasClock = time.Duration(tone.Seconds)*time.Second, true
	}
	return s, nil
}

// namedWords returns the keys of a published command, and whether they give its very bytes.
func namedWords(p ccsds.Packet, c lat.Command) (words string, exact bool) {
	var feed lat.MainFeedOn
	for f := range lat.Fields(p) {
		switch {
		case f.Offset < lat.HeaderLen || f.Offset >= lat.HeaderLen+len(c.Data()):
		case f.Kind == lat.KindNumber:
			words += fmt.Sprintf(" %s=%d", f.Name, f.Raw)
		case f.Kind == lat.KindFloat:
			words += " " + f.Name + "=" + strconv.FormatFloat(f.Float(), 'g', -1, f.Width)
		case f.Kind == lat.KindName, f.Kind == lat.KindFlag && f.Raw != 0:
			words += " " + f.Name + "=" + f.Meaning
		}
	}
	if words == "" {
		words = dataWord(c)
	} else if c.Opcode() == lat.OpMainFeedOn && feed.UnmarshalBinary(c.Data()) == nil && feed.Other != 0 {
		words += fmt.Sprintf(" other=%#x", feed.Other)
	}
	again, err := Encode(nil, c.Opcode().String(), append(strings.Fields(words), "count="+strconv.Itoa(int(p.Count())))...)
	return words, err == nil && bytes.Equal(again, p.Bytes())
}

func dataWord(c lat.Command) string {
	if len(c.Data()) == 0 {
		return ""
	}
	return " data=" + hex.EncodeToString(c.Data())
}
