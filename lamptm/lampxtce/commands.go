package lampxtce

import (
	"bytes"
	"fmt"
	"math/bits"

	"github.com/tmtc/tmtc/lampcmd"
)

const wordLen = 4

func commands() *element {
	types, list := newTypeSet("Argument"), tag("MetaCommandSet")
	for op := range lampcmd.Opcodes {
		list.with(metaCommand(types, op))
	}
	return tag("CommandMetaData").with(types.element, list)
}

// A message is the layout of a command, as far as it has been described.
type message struct {
	arguments, entries *element
	blank              []byte // the message with no argument set
	at                 int    // in bytes
}

// fixUpTo adds the bytes that are the same in every message, up to an offset.
func (m *message) fixUpTo(end int, name string) {
	if end > m.at {
		m.entries.with(tag("FixedValueEntry", "name", name, "binaryValue", fmt.Sprintf("%X", m.blank[m.at:end]), "sizeInBits", fmt.Sprint(8*(end-m.at))))
		m.at = end
	}
}

func (m *message) add(name, typeName string, size int, attributes ...string) {
	m.arguments.with(tag("Argument", append([]string{"name", name, "argumentTypeRef", typeName}, attributes...)...))
	m.entries.with(tag("ArgumentRefEntry", "argumentRef", name))
	m.at += size
}

// encode returns the message of c, which the codec cannot refuse.
func encode(c lampcmd.Command) []byte {
	b, _ := c.AppendBinary(nil)
	return b
}

// offset asks the codec where it puts an argument.
func offset(op lampcmd.Opcode, a lampcmd.Arg) int {
	c := lampcmd.Command{Op: op}
	a.Set(&c, a.Max())
	return wordLen + bytes.IndexByte(encode(c)[wordLen:], 0xff)
}

func metaCommand(types typeSet, op lampcmd.Opcode) *element {
	m := message{arguments: tag("ArgumentList"), entries: tag("EntryList"), blank: encode(lampcmd.Command{Op: op})}
	load, sum := op == lampcmd.OpLoadMemory, len(m.blank)-wordLen
	if m.fixUpTo(2, "op_code"); load {
		m.add("words", types.ranged("words", 16, op.Len()/wordLen, lampcmd.MaxLen/wordLen), 2,
			"shortDescription", "32-bit words in the message: 4, and one for each four bytes of data")
	}
	m.fixUpTo(wordLen, "word_count")
	for a := range op.Args {
		m.fixUpTo(offset(op, a), fmt.Sprint("spare_", m.at))
		m.add(a.Name(), argumentType(types, op, a), bits.Len32(a.Max())/8)
	}
	if load {
		m.fixUpTo(sum-wordLen, fmt.Sprint("spare_", m.at))
		m.add("data", types.data(op), wordLen, "shortDescription", "length bytes, and then zeros up to a whole word")
	}
	m.fixUpTo(sum, fmt.Sprint("spare_", m.at))
	command := tag("MetaCommand", "name", op.String(), "shortDescription", op.Summary())
	if len(m.arguments.children) == 0 {
		m.fixUpTo(len(m.blank), "checksum")
	} else {
		m.add("checksum", types.checksum(), wordLen, "initialValue", "0",
			"shortDescription", "the exclusive or of the words before it, which the instrument does not check")
		command.with(m.arguments)
	}
	if command.with(tag("CommandContainer", "name", op.String()+"_Message").with(m.entries)); op.Critical() {
		command.with(tag("DefaultSignificance", "consequenceLevel", "critical", "reasonForWarning", "runs only when "+lampcmd.OpConfirm.String()+" follows"))
	}
	return command
}

func argumentType(types typeSet, op lampcmd.Opcode, a lampcmd.Arg) string {
	width := bits.Len32(a.Max())
	var labels []*element
	for value, name := range a.Names {
		labels = append(labels, label(value, name))
	}
	var c lampcmd.Command
	switch a.Set(&c, 1); {
	case labels != nil:
		return types.enumerated(a.Name(), width, labels)
	case c.Index == 1:
		return types.ranged(a.Name(), width, 0, lampcmd.MaxParamIndex)
	case c.Length == 1 && op == lampcmd.OpLoadMemory:
		return types.ranged("load_length", width, 1, lampcmd.MaxLoadLen)
	}
	return types.plain(width)
}

func (s typeSet) ranged(name string, bits, least, greatest int) string {
	return s.unsigned(name, encoding(bits),
		nest(tag("ValidRange", "minInclusive", fmt.Sprint(least), "maxInclusive", fmt.Sprint(greatest)), "ValidRangeSet"))
}

// data is the block of a LAMEMLD. XTCE cannot round a length up, so its size
// comes from the count of words.
func (s typeSet) data(op lampcmd.Opcode) string {
	size := tag("DynamicValue").with(tag("ArgumentInstanceRef", "argumentRef", "words"),
		tag("LinearAdjustment", "slope", fmt.Sprint(8*wordLen), "intercept", fmt.Sprint(-8*(op.Len()-wordLen))))
	return s.add("Binary", "data", nil, nest(size, "BinaryDataEncoding", "SizeInBits"))
}

// checksum is a CRC with the polynomial x³² + 1, which is the exclusive or of the words.
func (s typeSet) checksum() string {
	crc := tag("CRC", "width", "32", "bitsFromReference", "0", "reference", "start").with(text("Polynomial", "00000001"))
	return s.unsigned("checksum", encoding(32).with(nest(crc, "ErrorDetectCorrect")))
}
