package ch10

import (
	"iter"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/mil1553"
)

// The data of a 1553 packet is one word, with the time tag's position in bits
// 31..30 and the message count in 23..0, and then the messages. Each has:
const (
	offStamp  = 0  // 8 bytes
	offStatus = 8  // 2
	offGaps   = 10 // 1 and 1
	offLength = 12 // 2: of the bus words that follow, in bytes

	messageHeaderLen = 14
	countLen         = 4
	countBits        = 1<<24 - 1
	tagShift         = 30
)

var (
	errNoCount      = errs.New(tmtc.ErrLength, "ch10: 1553 data has no room for its message count")
	errMessageLen   = errs.New(tmtc.ErrLength, "ch10: a 1553 message runs past the end of the data")
	errMessageCount = errs.New(tmtc.ErrLength, "ch10: 1553 message count differs from the messages in the data")
	errOddLength    = errs.New(tmtc.ErrLength, "ch10: 1553 message ends in half a word")
)

// BlockStatus is what the recorder saw of a message.
type BlockStatus uint16

// The block status bits.
const (
	InvalidWord    BlockStatus = 1 << 3 // a Manchester, parity or bit count error
	SyncError      BlockStatus = 1 << 4
	WordCountError BlockStatus = 1 << 5
	Timeout        BlockStatus = 1 << 9
	FormatError    BlockStatus = 1 << 10
	RTToRT         BlockStatus = 1 << 11
	MessageError   BlockStatus = 1 << 12
	BusB           BlockStatus = 1 << 13

	// AnyError is all the bits that mean that the transfer failed.
	AnyError = InvalidWord | SyncError | WordCountError | Timeout | FormatError | MessageError
)

var statusNames = [...]string{
	3: "invalid-word", "sync-error", "word-count-error",
	9: "timeout", "format-error", "rt-to-rt", "message-error", "bus-b",
}

// String lists the bits that are set.
func (s BlockStatus) String() string { return enum.Flags(statusNames[:], s) }

// TimeTag says which bit of a message its time belongs to.
type TimeTag uint8

// The positions of the time tag.
const (
	TagEnd        TimeTag = iota // the last bit of the last word
	TagStart                     // the first bit of the first word
	TagCommandEnd                // the last bit of the first word
)

var tagNames = [...]string{"end", "start", "command-end"}

// String gives the position's name.
func (t TimeTag) String() string { return enum.Name(tagNames[:], "time-tag", t) }

// MessageHeader is what the recorder adds to a message's bus words.
type MessageHeader struct {
	Time   Time // with the packet flag SecondaryTags, 64 bits in that format instead; see [Header.Relative]
	Status BlockStatus
	Gaps   [2]uint8 // before the first and the second answer, in 0.1 µs
}

// A Message is a view of one recorded message, valid as long as its packet.
type Message struct {
	b      []byte
	offset int
}

// Offset returns where the message starts in its packet.
func (m Message) Offset() int { return m.offset }

// Bytes returns the whole record.
func (m Message) Bytes() []byte { return m.b }

// Data returns the bus words as recorded, little-endian.
func (m Message) Data() []byte { return m.b[min(messageHeaderLen, len(m.b)):] }

// Header returns the recorder's part.
func (m Message) Header() MessageHeader {
	if len(m.b) < messageHeaderLen {
		return MessageHeader{}
	}
	return MessageHeader{Time(le.Uint64(m.b[offStamp:])), BlockStatus(le.Uint16(m.b[offStatus:])), [2]uint8(m.b[offGaps:])}
}

// Decode reads the bus words as [mil1553.Hints.Parse] does, with the block
// status as the hints. The result is a view of buf, or of a new slice if buf
// has too little capacity; 36 words hold any well-formed message.
func (m Message) Decode(buf []uint16) (mil1553.Message, error) {
	data := m.Data()
	for buf = buf[:0]; len(data) >= 2; data = data[2:] {
		buf = append(buf, le.Uint16(data))
	}
	s := m.Header().Status
	msg, err := mil1553.Hints{RTToRT: s&RTToRT != 0, TimedOut: s&Timeout != 0}.Parse(buf)
	if len(data) > 0 {
		err = errOddLength
	}
	return msg, err
}

// TimeTag returns the position of the time tags in a 1553 packet.
func (p Packet) TimeTag() TimeTag {
	if data := p.Data(); p.Type() == Type1553 && len(data) >= countLen {
		return TimeTag(le.Uint32(data) >> tagShift)
	}
	return 0
}

// Messages yields the messages of a 1553 packet, and nothing for another type.
// Of a packet that came with an error it yields those that fit in the data.
func (p Packet) Messages() iter.Seq[Message] {
	// Returned as a literal, the loop is inlined in the caller.
	return func(yield func(Message) bool) {
		for b, at := p.messages(); at < len(b); {
			end := messageEnd(b, at)
			if end > len(b) || !yield(Message{b[at:end:end], at}) {
				return
			}
			at = end
		}
	}
}

// messages returns the packet up to the end of its messages, and where they start.
func (p Packet) messages() (b []byte, start int) {
	if p.Type() != Type1553 {
		return nil, 0
	}
	start = Flags(p.b[offFlags]).headersLen()
	return p.b[:start+len(p.Data())], start + countLen
}

// messageEnd is where the message at b[at] ends, or the least it could be. Each
// step of a walk waits for the last, so it goes by index: slicing adds to the wait.
func messageEnd(b []byte, at int) int {
	if at > len(b)-messageHeaderLen {
		return at + messageHeaderLen
	}
	return at + messageHeaderLen + int(uint16(b[at+offLength])|uint16(b[at+offLength+1])<<8)
}

func countMessages(b []byte) (count int, f flaw) {
	for at := 0; at < len(b); count++ {
		end := messageEnd(b, at)
		if end > len(b) {
			return count, flaw{errMessageLen, int64(end - at), int64(len(b) - at)}
		}
		at = end
	}
	return count, flaw{}
}

func check1553(data []byte) flaw {
	if len(data) < countLen {
		return flaw{errNoCount, int64(len(data)), countLen}
	}
	count, f := countMessages(data[countLen:])
	if said := int(le.Uint32(data) & countBits); f.err == nil && said != count {
		return flaw{errMessageCount, int64(said), int64(count)}
	}
	return f
}
