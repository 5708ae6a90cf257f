package lat

import (
	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

const (
	powerLen = 12

	siuShift = 20
	siuBits  = 3 << siuShift
	pdu0Bit  = 1 << 3
)

var (
	errSIU       = errs.New(tmtc.ErrValue, "lat: SIU id does not fit 2 bits")
	errOtherBits = errs.New(tmtc.ErrValue, "lat: the other bits of main-feed-on overlap the SIU id or PDU 0")
)

// ARRResponse is the spacecraft's answer to an autonomous repoint request.
type ARRResponse struct {
	Transaction uint32
	Accept      uint32 // zero is a denial, and any other value an acceptance
}

// Accepted reports whether the spacecraft agreed to repoint.
func (m ARRResponse) Accepted() bool { return m.Accept != 0 }

// Opcode returns OpARRResponse.
func (ARRResponse) Opcode() Opcode { return OpARRResponse }

// AppendBinary appends the payload.
func (m ARRResponse) AppendBinary(dst []byte) ([]byte, error) {
	return appendWords(dst, m.Transaction, m.Accept), nil
}

// UnmarshalBinary reads the payload.
func (m *ARRResponse) UnmarshalBinary(b []byte) error {
	return readWords(b, &m.Transaction, &m.Accept)
}

// ToOStart starts the observation of a target of opportunity.
type ToOStart struct {
	Seconds uint32 // how long it lasts
}

// Opcode returns OpToOStart.
func (ToOStart) Opcode() Opcode { return OpToOStart }

// AppendBinary appends the payload.
func (m ToOStart) AppendBinary(dst []byte) ([]byte, error) {
	return appendWords(dst, m.Seconds), nil
}

// UnmarshalBinary reads the payload.
func (m *ToOStart) UnmarshalBinary(b []byte) error {
	return readWords(b, &m.Seconds)
}

// PhysicsStart starts a physics run.
type PhysicsStart struct {
	LATCFile, IgnoreFile      uint32 // ids of files on board
	RunID, DatabaseID, ModeID uint32
	Consign                   uint32 // a flag
	CPUMask                   uint32
}

// Opcode returns OpPhysicsStart.
func (PhysicsStart) Opcode() Opcode { return OpPhysicsStart }

// AppendBinary appends the payload.
func (m PhysicsStart) AppendBinary(dst []byte) ([]byte, error) {
	return appendWords(dst, m.LATCFile, m.IgnoreFile, m.RunID, m.DatabaseID, m.ModeID, m.Consign, m.CPUMask), nil
}

// UnmarshalBinary reads the payload.
func (m *PhysicsStart) UnmarshalBinary(b []byte) error {
	return readWords(b, &m.LATCFile, &m.IgnoreFile, &m.RunID, &m.DatabaseID, &m.ModeID, &m.Consign, &m.CPUMask)
}

// CalibrationStart starts a charge injection calibration.
type CalibrationStart struct {
	LATCFile, LCIFile, IgnoreFile uint32 // ids of files on board
	RunID                         uint32
}

// Opcode returns OpCalibrationStart.
func (CalibrationStart) Opcode() Opcode { return OpCalibrationStart }

// AppendBinary appends the payload.
func (m CalibrationStart) AppendBinary(dst []byte) ([]byte, error) {
	return appendWords(dst, m.LATCFile, m.LCIFile, m.IgnoreFile, m.RunID), nil
}

// UnmarshalBinary reads the payload.
func (m *CalibrationStart) UnmarshalBinary(b []byte) error {
	return readWords(b, &m.LATCFile, &m.LCIFile, &m.IgnoreFile, &m.RunID)
}

// MainFeedOn turns on the main power feed. Its payload is one 32-bit word.
type MainFeedOn struct {
	SIU   uint8  // the spacecraft interface unit: 0, 1, or 2 for an external one
	PDU0  bool   // enable power distribution unit 0
	Other uint32 // the rest of the word, in place; its meaning is not public
}

// Opcode returns OpMainFeedOn.
func (MainFeedOn) Opcode() Opcode { return OpMainFeedOn }

// AppendBinary appends the payload.
func (m MainFeedOn) AppendBinary(dst []byte) ([]byte, error) {
	switch {
	case m.SIU > 3:
		return dst, errSIU
	case m.Other&(siuBits|pdu0Bit) != 0:
		return dst, errOtherBits
	}
	w := m.Other | uint32(m.SIU)<<siuShift
	if m.PDU0 {
		w |= pdu0Bit
	}
	return appendWords(dst, w), nil
}

// UnmarshalBinary reads the payload.
func (m *MainFeedOn) UnmarshalBinary(b []byte) error {
	var w uint32
	if err := readWords(b, &w); err != nil {
		return err
	}
	*m = MainFeedOn{uint8(w & siuBits >> siuShift), w&pdu0Bit != 0, w &^ (siuBits | pdu0Bit)}
	return nil
}

// PowerOn turns on parts of the instrument.
type PowerOn struct {
	Units [12]byte // which parts; the layout is not public
}

// Opcode returns OpPowerOn.
func (PowerOn) Opcode() Opcode { return OpPowerOn }

// AppendBinary appends the payload.
func (m PowerOn) AppendBinary(dst []byte) ([]byte, error) { return append(dst, m.Units[:]...), nil }

// UnmarshalBinary reads the payload.
func (m *PowerOn) UnmarshalBinary(b []byte) error { return readUnits(b, &m.Units) }

// PowerOff turns off parts of the instrument.
type PowerOff struct {
	Units [12]byte // which parts; the layout is not public
}

// Opcode returns OpPowerOff.
func (PowerOff) Opcode() Opcode { return OpPowerOff }

// AppendBinary appends the payload.
func (m PowerOff) AppendBinary(dst []byte) ([]byte, error) { return append(dst, m.Units[:]...), nil }

// UnmarshalBinary reads the payload.
func (m *PowerOff) UnmarshalBinary(b []byte) error { return readUnits(b, &m.Units) }

func readUnits(b []byte, units *[powerLen]byte) error {
	if len(b) != powerLen {
		return ErrDataLen
	}
	copy(units[:], b)
	return nil
}

func appendWords(dst []byte, words ...uint32) []byte {
	for _, w := range words {
		dst = be.AppendUint32(dst, w)
	}
	return dst
}

func readWords(b []byte, words ...*uint32) error {
	if len(b) != 4*len(words) {
		return ErrDataLen
	}
	for i, w := range words {
		*w = be.Uint32(b[4*i:])
	}
	return nil
}
