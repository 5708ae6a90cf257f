package frame

import (
	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errControl   = errs.New(tmtc.ErrUnknown, "frame: control command is neither Unlock nor Set V(R)")
	errControlVR = errs.New(tmtc.ErrValue, "frame: Unlock takes no V(R)")
)

// A ControlOp is the first byte of a control command.
type ControlOp uint8

// The control commands.
const (
	Unlock ControlOp = 0x00 // leave the lockout state
	SetVR  ControlOp = 0x82 // set the sequence number that the next AD frame must have
)

var controlNames = [...]string{Unlock: "unlock", SetVR: "set-vr"}

// String returns "unlock" or "set-vr".
func (op ControlOp) String() string { return enum.Name(controlNames[:], "control", op) }

// A Control is the data of a BC frame: a command to the spacecraft's frame
// acceptance mechanism (FARM).
type Control struct {
	Op ControlOp
	VR uint8 // the new V(R), for SetVR
}

// AppendBinary appends the command's one or three bytes.
func (c Control) AppendBinary(dst []byte) ([]byte, error) {
	switch {
	case c.Op == SetVR:
		return append(dst, byte(SetVR), 0, c.VR), nil
	case c.Op != Unlock:
		return dst, errControl
	case c.VR != 0:
		return dst, errControlVR
	}
	return append(dst, byte(Unlock)), nil
}

// UnmarshalBinary sets c from the data of a BC frame.
func (c *Control) UnmarshalBinary(b []byte) error {
	switch {
	case len(b) == 1 && ControlOp(b[0]) == Unlock:
		*c = Control{Op: Unlock}
	case len(b) == 3 && ControlOp(b[0]) == SetVR && b[1] == 0:
		*c = Control{SetVR, b[2]}
	default:
		return errControl
	}
	return nil
}
