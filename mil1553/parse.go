package mil1553

import (
	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

// ErrNoResponse means that a message lacks only a terminal's answer, as it
// does after a time-out. It matches [tmtc.ErrShort].
var ErrNoResponse = errs.New(tmtc.ErrShort, "mil1553: terminal did not answer")

var (
	errEmpty         = errs.New(tmtc.ErrShort, "mil1553: message has no command word")
	errNoSource      = errs.New(tmtc.ErrShort, "mil1553: RT-to-RT message has no transmit command")
	errFewWords      = errs.New(tmtc.ErrShort, "mil1553: message has fewer data words than commanded")
	errManyWords     = errs.New(tmtc.ErrLength, "mil1553: message has more words than commanded")
	errStatusAddress = errs.New(tmtc.ErrValue, "mil1553: status word has another terminal's address")
	errPair          = errs.New(tmtc.ErrValue, "mil1553: RT-to-RT needs a receive command, then a transmit command of the same count to another terminal")
	errSyncOrder     = errs.New(tmtc.ErrSync, "mil1553: a word's sync does not fit its place in the message")
)

// Hints are what a bus monitor saw that the words alone do not show.
type Hints struct {
	RTToRT   bool // the second word is a command
	TimedOut bool // a status did not come, so a word after received data is not one
}

// Parse reads words, in bus order, as one message. It is Hints{}.Parse.
func Parse(words []uint16) (Message, error) { return Hints{}.Parse(words) }

// Parse reads words, in bus order, as one message. Whatever the error, the
// Message holds all the words, each in the place that its position gives it.
//
// A transfer between terminals is recognised without the hint if it is whole
// and its commands and statuses all agree. A terminal that is busy or sets
// MessageError may answer a transmit command with no data; that is no error.
func (h Hints) Parse(words []uint16) (Message, error) {
	if len(words) == 0 {
		return Message{}, errEmpty
	}
	c := ParseCommand(words[0])
	m := place(words, c, h)
	if !h.RTToRT && len(m.Extra()) == 2 {
		if pair := place(words, c, Hints{true, h.TimedOut}); pair.check(c, true) == nil {
			return pair, nil
		}
	}
	return m, m.check(c, h.RTToRT)
}

// ParseWire is Parse for words whose syncs are known, and checks those too.
// The Message is a view of buf, or of a new slice if buf has too little capacity.
func ParseWire(buf []uint16, wire []Word) (Message, error) {
	if len(wire) == 0 {
		return Message{}, errEmpty
	}
	buf = buf[:0]
	for _, w := range wire {
		buf = append(buf, w.Value)
	}
	c := ParseCommand(buf[0])
	h := Hints{
		RTToRT:   len(wire) > 1 && wire[1].Sync == SyncCommand && !c.Transmit && !c.IsMode(),
		TimedOut: wire[len(wire)-1].Sync != SyncCommand,
	}
	m := place(buf, c, h)
	for i, w := range wire {
		if w.Sync != m.sync(i) {
			return m, errSyncOrder
		}
	}
	return m, m.check(c, h.RTToRT)
}

// place gives each word its part.
func place(words []uint16, c Command, h Hints) Message {
	m := Message{words: words, format: formatOf(c, h.RTToRT), end: 1}
	next := func() uint8 {
		if int(m.end) == len(words) {
			return 0
		}
		m.end++
		return m.end - 1
	}
	switch {
	case m.format == 0:
		return m
	case m.format.twoCommands():
		m.source = next()
		m.sourceStatus = next()
	case m.format.statusFirst():
		m.status = next()
	}
	m.dataStart = m.end
	m.end = uint8(min(int(m.end)+c.DataWords(), len(words)))
	m.dataEnd = m.end
	if m.format.statusLast() && !h.TimedOut {
		m.status = next()
	}
	return m
}

func (m Message) check(c Command, rtToRT bool) error {
	if err := c.legal(); err != nil {
		return err
	}
	sender, senderStatus := c, m.status
	if rtToRT {
		source, ok := m.Source()
		switch {
		case m.format.twoCommands() && !ok:
			return errNoSource
		case !paired(c, source):
			return errPair
		}
		sender, senderStatus = source, m.sourceStatus
	}
	if len(m.Extra()) > 0 {
		return errManyWords
	}
	if m.format.statusFirst() {
		s, err := m.answer(senderStatus, sender)
		if err != nil || len(m.Data()) == 0 && s.Flags&declined != 0 {
			return err
		}
	}
	if len(m.Data()) < c.DataWords() {
		return errFewWords
	}
	if m.format.statusLast() {
		_, err := m.answer(m.status, c)
		return err
	}
	return nil
}

// answer returns the status at index i, which should answer c.
func (m Message) answer(i uint8, c Command) (Status, error) {
	s, ok := m.statusAt(i)
	switch {
	case !ok:
		return s, ErrNoResponse
	case s.Address != c.Address:
		return s, errStatusAddress
	}
	return s, nil
}

// paired reports whether the commands make a transfer between terminals.
func paired(receive, transmit Command) bool {
	return !receive.Transmit && transmit.Transmit && !receive.IsMode() && receive.Count == transmit.Count &&
		transmit.Address != Broadcast && transmit.Address != receive.Address
}
