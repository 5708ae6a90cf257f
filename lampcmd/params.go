package lampcmd

import (
	"strconv"
	"strings"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

// The size of the parameter file.
const (
	ParamsLen = 128
	// MaxParamIndex is the last byte that LAPARAMSET can set. Appendix F says
	// 58, but the manual itself sets later ones that way.
	MaxParamIndex = 70
)

var (
	errParamsShort  = errs.New(tmtc.ErrShort, "lampcmd: parameter file is shorter than 128 bytes")
	errParamsLong   = errs.New(tmtc.ErrLength, "lampcmd: parameter file is longer than 128 bytes")
	errParamUnknown = errs.New(tmtc.ErrUnknown, "lampcmd: no such parameter")
	errParamRange   = errs.New(tmtc.ErrValue, "lampcmd: value does not fit the parameter")
)

// Params is the parameter file, byte for byte as the instrument holds it.
// [Params.Get] and [Params.Set] reach its fields.
type Params [ParamsLen]byte

// A Param is a field of the parameter file. It is not an index: several fields
// may share a byte, and some take two.
type Param uint8

type paramEntry struct {
	name               string
	index, shift, bits uint8
	flight, hardcoded  uint16
}

var defaultParams, hardcodedParams = func() (flight, hardcoded Params) {
	for i, e := range paramTable {
		flight.put(Param(i), e.flight)
		hardcoded.put(Param(i), e.hardcoded)
	}
	return flight, hardcoded
}()

// DefaultParams returns the set that the flight model holds in EEPROM.
func DefaultParams() Params { return defaultParams }

// HardcodedParams returns the set in PROM that the instrument falls back on.
// It leaves both high-voltage supplies disabled.
func HardcodedParams() Params { return hardcodedParams }

// LookupParam finds a field by the manual's name, in either case and with or
// without its leading "P_".
func LookupParam(name string) (Param, bool) {
	if len(name) > 2 && strings.EqualFold(name[:2], "P_") {
		name = name[2:]
	}
	for i := range paramTable {
		if strings.EqualFold(name, paramTable[i].name) {
			return Param(i), true
		}
	}
	return 0, false
}

// entry returns a field of no bits for an unknown f.
func (f Param) entry() paramEntry {
	if int(f) < len(paramTable) {
		return paramTable[f]
	}
	return paramEntry{}
}

// String returns the manual's name for the field, without its "P_".
func (f Param) String() string {
	if name := f.entry().name; name != "" {
		return name
	}
	return "param(" + strconv.Itoa(int(f)) + ")"
}

// Index returns the place of the field's first byte in the file.
func (f Param) Index() uint8 { return f.entry().index }

// Max returns the largest number that fits the field.
func (f Param) Max() uint16 { return uint16(uint32(1)<<f.entry().bits - 1) }

// Get returns the value of a field, or 0 if f is unknown.
func (p *Params) Get(f Param) uint16 {
	e := f.entry()
	if e.bits == 16 {
		return uint16(p[e.index])<<8 | uint16(p[e.index+1])
	}
	return uint16(p[e.index]>>e.shift) & (1<<e.bits - 1)
}

// Set gives a field a value. It refuses one above [Param.Max].
func (p *Params) Set(f Param, v uint16) error {
	switch {
	case int(f) >= len(paramTable):
		return errParamUnknown
	case v > f.Max():
		return errParamRange
	}
	p.put(f, v)
	return nil
}

func (p *Params) put(f Param, v uint16) {
	e := f.entry()
	if e.bits == 16 {
		p[e.index], p[e.index+1] = byte(v>>8), byte(v)
		return
	}
	p[e.index] = p[e.index]&^byte(f.Max()<<e.shift) | byte(v<<e.shift)
}

// All yields every field with its value, in the order of the file.
func (p *Params) All(yield func(Param, uint16) bool) {
	for f := Param(0); int(f) < len(paramTable) && yield(f, p.Get(f)); f++ {
	}
}

// AppendBinary appends the file's 128 bytes to dst. It never fails.
func (p *Params) AppendBinary(dst []byte) ([]byte, error) { return append(dst, p[:]...), nil }

// UnmarshalBinary sets p from b, which must be exactly 128 bytes.
func (p *Params) UnmarshalBinary(b []byte) error {
	switch {
	case len(b) < ParamsLen:
		return errParamsShort
	case len(b) > ParamsLen:
		return errParamsLong
	}
	*p = Params(b)
	return nil
}

// Vote sets each byte of p to the majority of the three stored copies, as the
// instrument does (table 9). A byte on which all three differ keeps its value.
//
// The vote is always carried through. The error says that the copies disagreed:
// [CodeOf] it is [CodeAllCopiesDiffer] if any byte had no majority, and
// otherwise names the copy that was outvoted last.
func (p *Params) Vote(copy1, copy2, copy3 *Params) error {
	var outvoted, split ErrorCode
	for i := range p {
		switch a, b, c := copy1[i], copy2[i], copy3[i]; {
		case a == b && b == c:
			p[i] = a
		case b == c:
			p[i], outvoted = b, CodeCopy1Differs
		case a == c:
			p[i], outvoted = a, CodeCopy2Differs
		case a == b:
			p[i], outvoted = a, CodeCopy3Differs
		default:
			split = CodeAllCopiesDiffer
		}
	}
	return max(outvoted, split).Err()
}

// AppendParamChanges appends to dst the fewest commands that turn the file from
// into the file to and do nothing else: a LAPARAMSET and its confirmation for
// each byte that differs, in order of index. Commands such as LADISCSET change
// a byte without confirmation, but they also drive the hardware.
//
// It fails, leaving dst as it was, if the files differ past [MaxParamIndex].
func AppendParamChanges(dst []Command, from, to *Params) ([]Command, error) {
	if string(from[MaxParamIndex+1:]) != string(to[MaxParamIndex+1:]) {
		return dst, refusal(CodeParamIndex)
	}
	for i, v := range to[:MaxParamIndex+1] {
		if v != from[i] {
			dst = append(dst,
				Command{Op: OpSetParam, Index: uint8(i), Value: v},
				Command{Op: OpConfirm, Confirms: OpSetParam})
		}
	}
	return dst, nil
}
