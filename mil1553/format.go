package mil1553

import "github.com/tmtc/tmtc/internal/enum"

// Format is one of the ten shapes of a message. The zero Format is none.
type Format uint8

// The formats. C is a command word, S a status word, and D data.
const (
	BCToRT               Format = 1 + iota // C D.. S
	RTToBC                                 // C S D..
	RTToRT                                 // C C S D.. S
	Mode                                   // C S
	ModeTransmit                           // C S D
	ModeReceive                            // C D S
	BroadcastData                          // C D..
	BroadcastRTToRT                        // C C S D..
	BroadcastMode                          // C
	BroadcastModeReceive                   // C D
)

var formatNames = [...]string{
	"none", "bc-to-rt", "rt-to-bc", "rt-to-rt", "mode", "mode-transmit", "mode-receive",
	"broadcast-data", "broadcast-rt-to-rt", "broadcast-mode", "broadcast-mode-receive",
}

// String gives the format's name.
func (f Format) String() string { return enum.Name(formatNames[:], "format", f) }

func (f Format) twoCommands() bool { return f == RTToRT || f == BroadcastRTToRT }

// statusFirst reports whether a terminal transmits, its status before its data.
func (f Format) statusFirst() bool {
	return f == RTToBC || f == Mode || f == ModeTransmit || f.twoCommands()
}

// statusLast reports whether a terminal that has received data answers.
func (f Format) statusLast() bool { return f == BCToRT || f == RTToRT || f == ModeReceive }

// formatOf returns the format that c starts. It is none if c tells every
// terminal to transmit.
func formatOf(c Command, rtToRT bool) Format {
	var one, all Format
	switch mode := c.IsMode(); {
	case mode && !c.Mode.HasData():
		one, all = Mode, BroadcastMode
	case mode && c.Transmit:
		one = ModeTransmit
	case mode:
		one, all = ModeReceive, BroadcastModeReceive
	case c.Transmit:
		one = RTToBC
	case rtToRT:
		one, all = RTToRT, BroadcastRTToRT
	default:
		one, all = BCToRT, BroadcastData
	}
	if c.Address == Broadcast {
		return all
	}
	return one
}
