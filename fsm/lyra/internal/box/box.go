// Package box is the one model of LYRA's optical box, for plans and for the
// simulator: command bytes go in, and status, housekeeping and science come out.
// docs/lyra-simulator.md lists what in it is made up.
package box

import (
	"cmp"
	"io"
	"time"

	"github.com/tmtc/tmtc/fsm/lyra"
	"github.com/tmtc/tmtc/lyrawire"
)

// window is the time in which all of a telecommand must arrive (section 10.2).
const window = 2 * time.Millisecond

// Config is what stays the same while a box runs.
type Config struct {
	Wire   lyrawire.Config // without Codes
	Layout lyrawire.Layout
	Period time.Duration // between housekeeping readings; zero is the manual's 10 s

	Housekeeping, Science io.Writer // each may be nil

	// Neglected, if set, hears of each command that comes to nothing. c is zero
	// unless the word was understood.
	Neglected func(c lyrawire.Command, reason string)
}

// A Box is the optical box with its two supply lines, which start off.
type Box struct {
	Config
	Settings
	Err error // of the first write that failed

	lines [lyra.UVLine + 1]bool

	word     [lyrawire.WordLen]byte
	received int           // bytes of word
	age      time.Duration // since the first of them
	damaged  bool          // the last word failed its checksum

	meter
	answer [lyrawire.SetLen]byte // the last status set
	buf    [lyrawire.BlockLen]byte
}

// Switch turns a supply line on or off.
func (b *Box) Switch(l lyra.Line, on bool) {
	if b.lines[l] = on; !b.lines[lyra.MainLine] {
		b.Reload()
	}
}

// Reload leaves the box as power-up does.
func (b *Box) Reload() {
	b.Forget()
	b.received, b.damaged, b.meter = 0, false, meter{}
}

// Status returns the bits that the next status set would have.
func (b *Box) Status() lyrawire.Status {
	if b.damaged {
		return b.status | lyrawire.ChecksumError
	}
	return b.status
}

// Receiving reports whether a telecommand has begun and not ended.
func (b *Box) Receiving() bool { return b.received > 0 }

// Receive takes one byte from the command line, and reports whether the box has answered.
func (b *Box) Receive(x byte) (answered bool) {
	if !b.lines[lyra.MainLine] {
		return false
	}
	if b.received == 0 {
		b.age = 0
	}
	b.word[b.received] = x
	if b.received++; b.received < len(b.word) {
		return false
	}
	b.received = 0
	var w lyrawire.Word
	if b.damaged = b.Wire.UnmarshalWord(&w, b.word[:]) != nil; b.damaged {
		b.neglect(lyrawire.Command{}, "a word fails its checksum")
	} else {
		b.obey(w)
	}
	b.report()
	return true
}

// obey carries out all that w holds. Covers and locks go last, since the same word
// may power them.
func (b *Box) obey(w lyrawire.Word) {
	understood, moves := false, false
	for c := range b.Layout.Commands(w) {
		if understood = true; Mechanical(c) {
			moves = true
		} else {
			b.do(c)
		}
	}
	if !understood {
		b.neglect(lyrawire.Command{}, "a word holds no command of the layout")
	}
	if !moves {
		return
	}
	// A cover is unlocked before it opens, and closed before it is locked.
	for _, turn := range [...]lyrawire.Command{
		{Op: lyrawire.OpCoverLock}, {Op: lyrawire.OpCoverMove}, {Op: lyrawire.OpCoverMove, On: true}, {Op: lyrawire.OpCoverLock, On: true},
	} {
		for c := range b.Layout.Commands(w) {
			if c.Op == turn.Op && c.On == turn.On {
				b.do(c)
			}
		}
	}
}

func (b *Box) do(c lyrawire.Command) {
	if why := b.obstacle(c); why != "" {
		b.neglect(c, why)
		return
	}
	if c.Op == lyrawire.OpSelectIntegration && c != b.integration {
		b.integrated = 0
		b.Timestamp()
	}
	b.Set(c)
}

func (b *Box) neglect(c lyrawire.Command, reason string) {
	if b.Neglected != nil {
		b.Neglected(c, reason)
	}
}

func (b *Box) report() {
	set, err := b.Wire.AppendSet(b.answer[:0], lyrawire.Set{Value: uint16(b.Status())})
	b.write(b.Housekeeping, set, err)
}

func (b *Box) write(w io.Writer, record []byte, err error) {
	if b.Err = cmp.Or(b.Err, err); w != nil && b.Err == nil {
		_, b.Err = w.Write(record)
	}
}

// Advance lets time pass, and writes what the box sends in it. It costs nothing
// for a line that nobody listens to.
func (b *Box) Advance(d time.Duration) {
	if b.age += min(d, window+1); b.age > window {
		if b.Receiving() {
			b.neglect(lyrawire.Command{}, "a word has not ended within 2 ms")
		}
		b.received, b.age = 0, 0
	}
	if b.Housekeeping != nil && b.isOn(lyrawire.OpHKPower, 0) {
		b.every(cmp.Or(b.Period, 10*time.Second), &b.sinceReading, d, (*Box).sendReading)
	}
	if b.Science != nil && b.Measuring() {
		b.every(b.integration.Integration.Duration(), &b.integrated, d, (*Box).sendBlock)
	}
}

// every calls send at the end of each period in d. spent is how much of the present
// period has passed.
func (b *Box) every(period time.Duration, spent *time.Duration, d time.Duration, send func(*Box)) {
	for ; d >= period-*spent; send(b) {
		if d, *spent = d-(period-*spent), 0; b.Err != nil {
			return
		}
	}
	*spent += d
}
