package cfdp

import (
	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/internal/errs"
)

const maxLV = 255

var (
	errLV       = errs.New(tmtc.ErrLength, "cfdp: a name or a TLV's value is longer than 255 bytes")
	errTLV      = errs.New(tmtc.ErrLength, "cfdp: a TLV runs past the end of its list")
	errTLVValue = errs.New(tmtc.ErrLength, "cfdp: a TLV's length does not agree with the fields of its type")
	errOverride = errs.New(tmtc.ErrValue, "cfdp: condition or handler is above 15")
)

// A TLVType tells what a TLV holds.
type TLVType uint8

// The types of TLV.
const (
	TypeRequest   TLVType = 0 // a [Request]
	TypeResponse  TLVType = 1 // a [Response]
	TypeMessage   TLVType = 2 // any bytes, for the user at the other end
	TypeOverride  TLVType = 4 // an [Override]
	TypeFlowLabel TLVType = 5 // any bytes
	TypeEntityID  TLVType = 6 // 1 to 8 bytes
)

var typeNames = [...]string{"filestore-request", "filestore-response", "message", "", "fault-override", "flow-label", "entity-id"}

// String returns the type's name in lower case.
func (t TLVType) String() string { return enum.Name(typeNames[:], "type", t) }

// A TLV is an optional field: a type, a length and a value.
type TLV struct {
	Type  TLVType
	Value []byte
}

// AppendBinary appends the TLV. On error it returns dst as it was.
func (t TLV) AppendBinary(dst []byte) ([]byte, error) {
	if len(t.Value) > maxLV {
		return dst, errLV
	}
	if !t.valid() {
		return dst, errTLVValue
	}
	return appendLV(append(dst, byte(t.Type)), t.Value), nil
}

func (t TLV) valid() (ok bool) {
	switch t.Type {
	case TypeRequest:
		_, ok = t.Request()
	case TypeResponse:
		_, ok = t.Response()
	case TypeOverride:
		_, ok = t.Override()
	case TypeEntityID:
		_, ok = t.EntityID()
	default:
		ok = true
	}
	return ok
}

// EntityID returns the ID in a TLV of TypeEntityID.
func (t TLV) EntityID() (id EntityID, ok bool) {
	if t.Type != TypeEntityID || len(t.Value) < 1 || len(t.Value) > 8 {
		return 0, false
	}
	return EntityID(readUint(t.Value)), true
}

// An Override sets the handler of one fault for one transaction.
type Override struct {
	Condition Condition
	Handler   Handler
}

// Override returns the fields of a TLV of TypeOverride.
func (t TLV) Override() (o Override, ok bool) {
	if t.Type != TypeOverride || len(t.Value) != 1 {
		return o, false
	}
	return Override{Condition(t.Value[0] >> 4), Handler(t.Value[0] & maxNibble)}, true
}

// AppendBinary appends the whole TLV. On error it returns dst as it was.
func (o Override) AppendBinary(dst []byte) ([]byte, error) {
	if o.Condition > maxNibble || o.Handler > maxNibble {
		return dst, errOverride
	}
	return append(dst, byte(TypeOverride), 1, byte(o.Condition)<<4|byte(o.Handler)), nil
}

// TLVs is a list of TLVs as a PDU holds them. Build one with the AppendBinary
// methods of [TLV], [Request], [Response] and [Override].
type TLVs []byte

// All yields each TLV. It stops at one that is cut short, which a list from
// [Parse] never has.
func (l TLVs) All(yield func(TLV) bool) {
	for {
		t, rest, ok := l.cut()
		if !ok || !yield(t) {
			return
		}
		l = rest
	}
}

func (l TLVs) cut() (t TLV, rest TLVs, ok bool) {
	if len(l) == 0 {
		return t, nil, false
	}
	value, rest, ok := cutLV(l[1:])
	return TLV{TLVType(l[0]), value}, rest, ok
}

func (l TLVs) check() error {
	for len(l) > 0 {
		t, rest, ok := l.cut()
		if !ok {
			return errTLV
		}
		if !t.valid() {
			return errTLVValue
		}
		l = rest
	}
	return nil
}

// cutLocation takes an entity ID off the end of the list.
func (l TLVs) cutLocation() (TLVs, Location) {
	var last TLV
	for last = range l.All {
	}
	id, ok := last.EntityID()
	if !ok {
		return l, Location{}
	}
	n := len(l) - 2 - len(last.Value)
	return l[:n:n], At(id)
}

// cutLV cuts a length byte, and that many more, off the front of b.
func cutLV(b []byte) (value, rest []byte, ok bool) {
	if len(b) == 0 || len(b) <= int(b[0]) {
		return nil, nil, false
	}
	n := 1 + int(b[0])
	return b[1:n:n], b[n:], true
}

func appendLV(dst, value []byte) []byte { return append(append(dst, byte(len(value))), value...) }
