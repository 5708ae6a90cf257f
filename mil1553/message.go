package mil1553

import (
	"strconv"
	"strings"
)

// A Message is a view of the words of one transfer, valid as long as they are
// unchanged. It may be incomplete or too long: see Missing and Extra.
type Message struct {
	words  []uint16
	format Format
	// Where the parts are. A word's index is 0 if the word is absent.
	source, sourceStatus, status uint8
	dataStart, dataEnd, end      uint8
}

// Header is everything in a message but its data.
type Header struct {
	Command Command // the first command
	Status  Flags   // the answer of the terminal that Command addresses

	// In a transfer between terminals, Command tells one to receive and Source
	// tells the other to transmit. Otherwise these two are zero.
	Source       Command
	SourceStatus Flags

	// Unanswered means that there are only the bus controller's words, although
	// the format has an answer: a time-out, or a message yet to be sent.
	Unanswered bool
}

// Format returns the message's format.
func (m Message) Format() Format { return m.format }

// Words returns the whole message.
func (m Message) Words() []uint16 { return m.words }

// Data returns the data words that are there, up to the commanded count.
func (m Message) Data() []uint16 { return m.words[m.dataStart:m.dataEnd:m.dataEnd] }

// Extra returns the words for which the format has no place.
func (m Message) Extra() []uint16 { return m.words[m.end:] }

// Command returns the first command.
func (m Message) Command() Command {
	if len(m.words) == 0 {
		return Command{}
	}
	return ParseCommand(m.words[0])
}

// Status returns the status of the terminal that Command addresses, if it answered.
func (m Message) Status() (Status, bool) { return m.statusAt(m.status) }

// Source returns the transmit command of a transfer between terminals.
func (m Message) Source() (Command, bool) {
	if m.source == 0 {
		return Command{}, false
	}
	return ParseCommand(m.words[m.source]), true
}

// SourceStatus returns the status of the terminal that Source addresses, if it answered.
func (m Message) SourceStatus() (Status, bool) { return m.statusAt(m.sourceStatus) }

func (m Message) statusAt(i uint8) (Status, bool) {
	if i == 0 {
		return Status{}, false
	}
	return ParseStatus(m.words[i]), true
}

// Header returns what [Append] needs, with Data, to build the message again.
func (m Message) Header() Header {
	status, _ := m.Status()
	source, _ := m.Source()
	sourceStatus, _ := m.SourceStatus()
	unanswered := m.status == 0 && m.sourceStatus == 0 && (m.format.statusFirst() || m.format.statusLast())
	return Header{m.Command(), status.Flags, source, sourceStatus.Flags, unanswered}
}

// Wire yields the words, each with its sync. Extra words count as data.
func (m Message) Wire(yield func(Word) bool) {
	for i, w := range m.words {
		if !yield(Word{m.sync(i), w}) {
			return
		}
	}
}

func (m Message) sync(i int) Sync {
	switch i {
	case 0, int(m.source), int(m.sourceStatus), int(m.status):
		return SyncCommand
	}
	return SyncData
}

// Missing is what a message lacks of its format. The zero value is nothing.
type Missing struct {
	Source, SourceStatus, Status bool // as in Header
	Data                         int  // how many data words
}

// Missing returns what the message lacks.
func (m Message) Missing() Missing {
	f := m.format
	if f == 0 {
		return Missing{}
	}
	return Missing{
		Source:       f.twoCommands() && m.source == 0,
		SourceStatus: f.twoCommands() && m.sourceStatus == 0,
		Status:       f < BroadcastData && m.status == 0,
		Data:         m.Command().DataWords() - len(m.Data()),
	}
}

// String lists the missing parts, as in "status, 3 data words".
func (m Missing) String() string {
	var parts []string
	add := func(missing bool, name string) {
		if missing {
			parts = append(parts, name)
		}
	}
	add(m == Missing{}, "nothing")
	add(m.Source, "source command")
	add(m.SourceStatus, "source status")
	add(m.Status, "status")
	add(m.Data == 1, "1 data word")
	add(m.Data > 1, strconv.Itoa(m.Data)+" data words")
	return strings.Join(parts, ", ")
}
