package lampcmd

import (
	"encoding/binary"
	"encoding/hex"
	"strconv"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/internal/errs"
)

// A message is whole 32-bit words (table 23):
//
//	op-code (16) | macro (1) | words in the message (15)
//	arguments, padded with zeros
//	XOR of all the words before
const (
	MinLen     = 8   // the shortest message
	MaxLen     = 144 // the longest message, a full LAMEMLD
	MaxLoadLen = 128 // the most data in one LAMEMLD, and the size of an EEPROM block

	wordLen     = 4
	loadDataOff = 12
	wordsMask   = 0x7fff
)

var (
	errShort    = errs.New(tmtc.ErrShort, "lampcmd: message is shorter than its word count")
	errChecksum = errs.New(tmtc.ErrChecksum, "lampcmd: message checksum does not match")
	errStray    = errs.New(tmtc.ErrValue, "lampcmd: a field is set that this command does not send")
)

// A Command is one telecommand. The [Opcode] constants list the fields that
// each command uses. The others must be zero, so that a value put in the wrong
// field is an error and not a command with a zero in its place.
type Command struct {
	Op Opcode

	Confirms Opcode       // the command that LACRITCONF confirms
	Door     DoorPosition // where an acquisition puts the aperture door
	Mode     Mode         // what an acquisition sends
	Index    uint8        // a byte of the parameter file; see [Param.Index]
	Value    uint8        // that byte's new value
	Source   TableSource  // where the parameter file comes from
	Level    uint8        // high voltage, discriminator or heater set point, in counts
	Heater   Heater
	Actuator Actuator
	Tests    TestMask
	Request  Request
	Memory   MemoryType
	Address  uint32           // the first byte of a block, or where a program starts
	Length   uint32           // of the block, in bytes
	Data     [MaxLoadLen]byte // LAMEMLD sends the first Length bytes
}

// Confirmation returns the LACRITCONF that lets c run, if c is critical.
func (c Command) Confirmation() (Command, bool) {
	if !c.Op.Critical() {
		return Command{}, false
	}
	return Command{Op: OpConfirm, Confirms: c.Op}, true
}

// Len returns the size of c's message in bytes, or 0 if its op-code is unknown.
func (c Command) Len() int {
	if c.Op == OpLoadMemory {
		return loadLen(c.Length)
	}
	return c.Op.Len()
}

func loadLen(length uint32) int {
	n := int(min(max(length, 1), MaxLoadLen))
	return loadDataOff + (n+wordLen-1)&^(wordLen-1) + wordLen
}

// AppendBinary appends c's message to dst. It refuses an unknown op-code, a
// value that does not fit its field and a field that the command does not use.
// It does not ask whether the instrument would take the values: see
// [Command.Check]. A LAMEMLD longer than 128 goes out with all of Data.
func (c Command) AppendBinary(dst []byte) ([]byte, error) {
	n := c.Len()
	if n == 0 {
		return dst, refusal(CodeUnknownCommand)
	}
	var msg [MaxLen]byte
	binary.BigEndian.PutUint16(msg[:], uint16(c.Op))
	msg[3] = byte(n / wordLen)
	for _, a := range c.Op.entry().args {
		v := a.Get(&c)
		if v > a.Max() {
			return dst, errArgRange
		}
		for i := a.off + a.size; i > a.off; i, v = i-1, v>>8 {
			msg[i-1] = byte(v)
		}
		if a.field != fieldLength || c.Op != OpLoadMemory {
			c.set(a.field, 0)
		}
	}
	if c.Op == OpLoadMemory {
		copy(msg[loadDataOff:], c.Data[:min(c.Length, MaxLoadLen)])
		c.Length, c.Data = 0, [MaxLoadLen]byte{}
	}
	// What was sent has been cleared, so anything left is astray.
	if c != (Command{Op: c.Op}) {
		return dst, errStray
	}
	dst = append(dst, msg[:n]...)
	out := dst[len(dst)-n:]
	binary.BigEndian.PutUint32(out[n-wordLen:], crc.XOR32(out))
	return dst, nil
}

// UnmarshalBinary decodes b, which must be exactly one message. Like the
// instrument, it ignores the macro bit and unused bytes.
//
// If only the checksum is wrong, c is filled and the error matches
// [tmtc.ErrChecksum]: the instrument does not check it and would take the
// command. After any other error c holds just the op-code, if b has one, and
// [CodeOf] gives the instrument's answer.
func (c *Command) UnmarshalBinary(b []byte) error {
	*c = Command{}
	if len(b) >= 2 {
		c.Op = Opcode(binary.BigEndian.Uint16(b))
	}
	if len(b) < wordLen {
		return errShort
	}
	e := c.Op.entry()
	switch n := wordLen * int(binary.BigEndian.Uint16(b[2:])&wordsMask); {
	case len(b) < n:
		return errShort
	case len(b) > n:
		return refusal(CodeWordCount)
	case e.size == 0:
		return refusal(CodeUnknownCommand)
	case n < int(e.size), n > MaxLen, n > int(e.size) && c.Op != OpLoadMemory:
		return refusal(CodeCommandLength)
	}
	for _, a := range e.args {
		var v uint32
		for _, x := range b[a.off : a.off+a.size] {
			v = v<<8 | uint32(x)
		}
		c.set(a.field, v)
	}
	if c.Op == OpLoadMemory {
		// A length outside 1 to 128 has error codes of its own, which Check gives.
		if 0 < c.Length && c.Length <= MaxLoadLen && loadLen(c.Length) != len(b) {
			*c = Command{Op: OpLoadMemory}
			return refusal(CodeCommandLength)
		}
		copy(c.Data[:min(c.Length, MaxLoadLen)], b[loadDataOff:len(b)-wordLen])
	}
	if crc.XOR32(b) != 0 {
		return errChecksum
	}
	return nil
}

// String returns c as a plan or "tmtc encode lamp" takes it: the mnemonic,
// then key=value for each argument.
func (c Command) String() string {
	b := []byte(c.Op.String())
	for a := range c.Op.Args {
		b = append(append(append(b, ' '), a.name...), '=')
		b = a.appendValue(b, a.Get(&c))
	}
	if c.Op == OpLoadMemory && c.Length > 0 {
		b = hex.AppendEncode(append(b, " data="...), c.Data[:min(c.Length, MaxLoadLen)])
	}
	return string(b)
}

func (a Arg) appendValue(b []byte, v uint32) []byte {
	for named, name := range a.Names {
		if named == v {
			return append(b, name...)
		}
	}
	switch a.field {
	case fieldConfirms, fieldTests, fieldMemory, fieldAddress:
		return strconv.AppendUint(append(b, "0x"...), uint64(v), 16)
	}
	return strconv.AppendUint(b, uint64(v), 10)
}
