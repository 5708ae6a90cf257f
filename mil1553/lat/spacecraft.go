package lat

import (
	"math"

	"github.com/tmtc/tmtc/internal/enum"
)

const (
	attitudeLen  = 52
	ancillaryLen = 36
	timeToneLen  = 6
)

// Attitude is the spacecraft's orientation, broadcast five times a second.
type Attitude struct {
	Time       Time
	Quaternion [4]float64 // x, y, z and the scalar, in the J2000 frame
	Rate       [3]float32 // about the body's x, y and z axes, in rad/s
}

// Opcode returns OpAttitude.
func (Attitude) Opcode() Opcode { return OpAttitude }

// AppendBinary appends the payload.
func (a Attitude) AppendBinary(dst []byte) ([]byte, error) {
	dst = a.Time.append(dst)
	for _, q := range a.Quaternion {
		dst = be.AppendUint64(dst, math.Float64bits(q))
	}
	return appendVector(dst, a.Rate), nil
}

// UnmarshalBinary reads the payload.
func (a *Attitude) UnmarshalBinary(b []byte) error {
	if len(b) != attitudeLen {
		return ErrDataLen
	}
	a.Time, a.Rate = readTime(b), readVector(b[40:])
	for i := range a.Quaternion {
		a.Quaternion[i] = math.Float64frombits(be.Uint64(b[8+8*i:]))
	}
	return nil
}

// Ancillary is the spacecraft's orbit and condition, broadcast once a second.
type Ancillary struct {
	Time     Time
	Position [3]float32 // J2000, in metres
	Velocity [3]float32 // J2000, in m/s
	Mode     GNCMode
	Fill     uint8 // of the solid-state recorder, in per cent
	Flags    AncillaryFlags
}

// Opcode returns OpAncillary.
func (Ancillary) Opcode() Opcode { return OpAncillary }

// AppendBinary appends the payload.
func (a Ancillary) AppendBinary(dst []byte) ([]byte, error) {
	dst = appendVector(appendVector(a.Time.append(dst), a.Position), a.Velocity)
	return be.AppendUint16(append(dst, byte(a.Mode), a.Fill), uint16(a.Flags)), nil
}

// UnmarshalBinary reads the payload.
func (a *Ancillary) UnmarshalBinary(b []byte) error {
	if len(b) != ancillaryLen {
		return ErrDataLen
	}
	*a = Ancillary{readTime(b), readVector(b[8:]), readVector(b[20:]), GNCMode(b[32]), b[33], AncillaryFlags(be.Uint16(b[34:]))}
	return nil
}

// GNCMode is the mode of the spacecraft's guidance, navigation and control.
// It has three bits; the spare ones above them are kept.
type GNCMode uint8

// The modes. Idle's number, and which re-entry mode is which, are assumptions.
const (
	GNCIdle GNCMode = iota
	GNCCapture
	GNCSunPoint
	GNCInertialPoint
	GNCManeuver
	GNCZenithPoint // the sky survey
	GNCReentryCruise
	GNCReentryDeltaV
)

var gncNames = [...]string{
	"idle", "capture", "sun-point", "inertial-point", "maneuver", "zenith-point", "reentry-cruise", "reentry-delta-v",
}

// String gives the mode's name.
func (m GNCMode) String() string { return enum.Name(gncNames[:], "gnc-mode", m) }

// AncillaryFlags are the flags of an Ancillary. Spare bits are kept.
type AncillaryFlags uint16

// The ancillary flags.
const (
	LATInSAA   AncillaryFlags = 1 << iota // the LAT is in the South Atlantic Anomaly
	InSun                                 // the spacecraft is in sunlight
	GPSOutage                             // there is no GPS fix
	SBandOn                               // the S-band transmitter is on
	XBandOn                               // the science transmitter is on; ground software calls it Ku-band
	GBMInSAA                              // the Gamma-ray Burst Monitor is in the anomaly
	ARREnabled                            // autonomous repoint requests are enabled
)

var ancillaryNames = [...]string{"lat-in-saa", "in-sun", "gps-outage", "s-band-on", "x-band-on", "gbm-in-saa", "arr-enabled"}

// String lists the flags that are set.
func (f AncillaryFlags) String() string { return enum.Flags(ancillaryNames[:], f) }

// TimeTone announces the time of the next one-second pulse.
type TimeTone struct {
	Seconds uint32 // as in Time
	Flags   ToneFlags
}

// Opcode returns OpTimeTone.
func (TimeTone) Opcode() Opcode { return OpTimeTone }

// AppendBinary appends the payload.
func (t TimeTone) AppendBinary(dst []byte) ([]byte, error) {
	return be.AppendUint16(be.AppendUint32(dst, t.Seconds), uint16(t.Flags)), nil
}

// UnmarshalBinary reads the payload.
func (t *TimeTone) UnmarshalBinary(b []byte) error {
	if len(b) != timeToneLen {
		return ErrDataLen
	}
	*t = TimeTone{be.Uint32(b), ToneFlags(be.Uint16(b[4:]))}
	return nil
}

// ToneFlags are the flags of a TimeTone. Spare bits are kept.
type ToneFlags uint16

// GPSSource says that the pulse comes from GPS.
const GPSSource ToneFlags = 1

var toneNames = [...]string{"gps-source"}

// String lists the flags that are set.
func (f ToneFlags) String() string { return enum.Flags(toneNames[:], f) }

func appendVector(dst []byte, v [3]float32) []byte {
	return appendWords(dst, math.Float32bits(v[0]), math.Float32bits(v[1]), math.Float32bits(v[2]))
}

func readVector(b []byte) (v [3]float32) {
	for i := range v {
		v[i] = math.Float32frombits(be.Uint32(b[4*i:]))
	}
	return v
}
