package limsim

import (
	"encoding/binary"
	"errors"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/lim"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/mil1553/lat"
)

var (
	errHeader = errs.New(tmtc.ErrSync, "limsim: the bytes do not start with the header of a telecommand")
	errLength = errs.New(tmtc.ErrLength, "limsim: the command's length is too small or too large")
	errCut    = errs.New(tmtc.ErrShort, "limsim: the command did not arrive in time")
)

// A receiver cuts a stream into commands. On the real bus each has a transfer of its own.
type receiver struct {
	buffer      []byte
	arrivalLeft time.Duration // until what is in it is given up, or noise has ended
	lost        bool          // bytes are being passed over, and that has been answered
}

// Write gives the instrument command bytes, cut up in any way, in no time. What it
// makes of them shows in its state packets. A damaged or unknown command changes
// nothing, and its answer has a status of failure.
func (in *Instrument) Write(p []byte) (n int, err error) {
	for ; in.begin() && n < len(p); n++ {
		if len(in.buffer) == 0 {
			in.arrivalLeft = in.config.Timeout
		}
		in.buffer = append(in.buffer, p[n])
		in.scan()
	}
	return n, in.err
}

// Receiving reports whether a command has begun to arrive, and not ended.
func (in *Instrument) Receiving() bool { return len(in.buffer) > 0 }

// scan uses up the buffer, but for the start of a command.
func (in *Instrument) scan() {
	for len(in.buffer) > 0 {
		size, err := in.size(in.buffer)
		switch {
		case err != nil:
			if !in.lost {
				in.refuse(err)
			}
			in.lost = true
			in.drop(1)
		case size > len(in.buffer):
			return
		case errors.Is(in.command(in.buffer[:size]), tmtc.ErrChecksum):
			// The length may be the damage, and then the rest is part of the same fault.
			in.lost = true
			in.drop(in.nextCommand(size))
		default:
			in.drop(size)
		}
	}
}

// size returns the size of the command that b starts with, or of a header if b is shorter.
func (in *Instrument) size(b []byte) (int, error) {
	const (
		kindMask, telecommand = 0xf8, 0x18 // version 0, with a secondary header
		whole                 = 0xc0
	)
	switch {
	case b[0]&kindMask != telecommand, len(b) > 2 && b[2]&whole != whole:
		return 0, errHeader
	case len(b) < ccsds.HeaderLen:
		return ccsds.HeaderLen, nil
	}
	size := int(binary.BigEndian.Uint16(b[ccsds.HeaderLen-2:])) + ccsds.MinLen
	if size < lat.MinLen || size > in.config.MaxLen {
		return 0, errLength
	}
	return size, nil
}

// nextCommand returns where, behind the first byte of the buffer and before end,
// the header of a command seems to start, or else end.
func (in *Instrument) nextCommand(end int) int {
	for i := 1; i < end; i++ {
		if _, err := in.size(in.buffer[i:]); err == nil {
			return i
		}
	}
	return end
}

func (in *Instrument) drop(n int) {
	in.buffer, in.arrivalLeft = in.buffer[:copy(in.buffer, in.buffer[n:])], 0
	if len(in.buffer) > 0 || in.lost {
		in.arrivalLeft = in.config.Timeout
	}
}

// timeOut gives up a command that has not ended, and carries out any whole ones
// that its length has swallowed.
func (in *Instrument) timeOut() {
	if !in.lost || len(in.buffer) >= ccsds.HeaderLen {
		in.refuse(errCut)
	}
	for in.lost = true; len(in.buffer) > 0; in.scan() {
		in.drop(1)
	}
	in.lost, in.arrivalLeft = false, 0
}

// command carries out one packet, and returns why it is refused, if it is.
func (in *Instrument) command(b []byte) error {
	p, _, _ := ccsds.Parse(b) // b is as long as its header says
	ev, err := in.config.Link.Event(p, 0)
	in.lost = false
	switch c, _, _ := lat.Parse(b); {
	case err == nil:
		in.Send(ev) // in.err keeps its error
	case err != lim.ErrNoEvent:
		in.refuse(err)
		return err
	case c.Opcode() == lat.OpTimeTone:
		var tone lat.TimeTone
		tone.UnmarshalBinary(c.Data()) // Event has checked its size
		in.setClock(tone)
	case c.Opcode() == lat.OpNoOp:
		in.answer(lat.ActionUnknown, fsm.Accepted)
	}
	return nil
}

func (in *Instrument) refuse(why error) {
	if in.config.Refused != nil {
		in.config.Refused(why)
	}
	in.answer(lat.ActionUnknown, fsm.Rejected)
}
