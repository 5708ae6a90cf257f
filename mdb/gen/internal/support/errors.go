//lint:file-ignore U1000 generated code uses these

package support

import "errors"

// Each error of this file matches one of these with [errors.Is].
var (
	ErrUnrecognized = errors.New("packet is of another kind")
	ErrShort        = errors.New("packet is too short")
	ErrLength       = errors.New("impossible size, count or place")
	ErrValue        = errors.New("value is not allowed")
	ErrChecksum     = errors.New("checksum is wrong")
	ErrLimit        = errors.New("packet is too large, or takes too much work")
	ErrUnsupported  = errors.New("no code was generated for this part of the database")
)

// cutShort names the field at which a packet ends. A constant of such a type
// becomes an error without being allocated.
type cutShort string

func (e cutShort) Error() string { return "packet ends before the end of " + string(e) }
func (cutShort) Unwrap() error   { return ErrShort }

type badLength string

func (e badLength) Error() string { return string(e) }
func (badLength) Unwrap() error   { return ErrLength }

type misfit string

func (e misfit) Error() string { return string(e) }
func (misfit) Unwrap() error   { return ErrValue }

type unsupported string

func (e unsupported) Error() string { return string(e) }
func (unsupported) Unwrap() error   { return ErrUnsupported }

// search tries the kinds that a packet may be, and keeps the first complaint
// from one that it was too damaged to be told from.
type search struct{ err error }

// over reports whether an attempt has settled the kind of packet.
func (s *search) over(found bool, err error) bool {
	if _, stop := err.(unsupported); found || stop {
		return true
	}
	if s.err == nil && err != ErrUnrecognized {
		s.err = err
	}
	return false
}

// A Packet is a pointer to the struct of a container.
type Packet interface {
	UnmarshalBinary(b []byte) error
	AppendBinary(dst []byte) ([]byte, error)
}

// result gives no packet with ErrUnrecognized.
func result(p Packet, err error) (Packet, error) {
	if err == ErrUnrecognized {
		return nil, err
	}
	return p, err
}
