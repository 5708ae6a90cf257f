package pus

import (
	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds/timecode"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errConfigVersion = errs.New(tmtc.ErrConfig, "pus: Config.Version does not fit 4 bits")
	errConfigControl = errs.New(tmtc.ErrConfig, "pus: unknown kind of error control")
	errConfigID      = errs.New(tmtc.ErrConfig, "pus: a source or destination id has at most 4 bytes")
	errConfigSpare   = errs.New(tmtc.ErrConfig, "pus: a spare field has at most 16 bytes")
	errConfigReport  = errs.New(tmtc.ErrConfig, "pus: a step number or failure code has at most 4 bytes")
	errConfigTime    = errs.New(tmtc.ErrConfig, "pus: a time field has at most 32 bytes")
)

const (
	maxIDLen    = 4
	maxSpareLen = 16
	maxTimeLen  = 32
)

// Checksum is the error control: what a packet ends in.
type Checksum uint8

// The kinds of error control. All but NoChecksum take two bytes.
const (
	NoChecksum Checksum = iota
	CRC                 // CRC-16/CCITT-FALSE
	ISO                 // the ISO checksum
	Unchecked           // carried but not checked; Append writes a CRC
)

var checksumNames = [...]string{"none", "crc", "iso", "unchecked"}

// String returns the kind's name in lower case.
func (c Checksum) String() string { return enum.Name(checksumNames[:], "checksum", c) }

// Layout holds a mission's choices for one direction. Sizes are in bytes.
type Layout struct {
	Checksum Checksum
	IDLen    uint8  // source or destination id of PUS-A, 0 to 4; in PUS-C it is always 2
	SpareLen uint8  // spare at the end of the secondary header, 0 to 16
	MaxLen   uint16 // of a whole packet; 0 means no limit
}

// Config is a mission profile. The zero value takes any version and knows no
// optional field and no error control, so all of those count as data.
type Config struct {
	// Version, if set, is the only one that Parse and Append take, and the one
	// that Append writes by default.
	Version Version

	TC, TM Layout

	// These are the further fields of telemetry, in their order.
	SubCounter   bool            // PUS-A has a one-byte counter before the destination
	TimeSpareLen uint8           // spare bytes before the time, 0 to 16
	Time         timecode.Format // nil if there is no time

	// Bare is the error control of packets with no secondary header, such as
	// time packets. Most missions give them none.
	Bare Checksum

	// Even says that every packet is a whole number of 16-bit words.
	Even bool

	// StepLen and CodeLen are the sizes of the step number and the failure code
	// in a service 1 report, 0 to 4 bytes. See [Config.ParseReport].
	StepLen, CodeLen uint8
}

// Herschel returns the profile of Herschel and Planck: PUS-A with version number
// 0, a spare byte after the subtype, a CUC time of 4 + 2 bytes and a CRC.
func Herschel() Config {
	return Config{
		Version:      Version0,
		TC:           Layout{Checksum: CRC, SpareLen: 1, MaxLen: 248},
		TM:           Layout{Checksum: CRC, MaxLen: 1024},
		TimeSpareLen: 1,
		Time:         timecode.CUC{Coarse: 4, Fine: 2},
		Even:         true,
		StepLen:      2,
		CodeLen:      2,
	}
}

// Check reports a setting that is out of range.
func (c Config) Check() error {
	switch {
	case c.Version > Version0:
		return errConfigVersion
	case max(c.TC.Checksum, c.TM.Checksum, c.Bare) > Unchecked:
		return errConfigControl
	case max(c.TC.IDLen, c.TM.IDLen) > maxIDLen:
		return errConfigID
	case max(c.TC.SpareLen, c.TM.SpareLen, c.TimeSpareLen) > maxSpareLen:
		return errConfigSpare
	case max(c.StepLen, c.CodeLen) > 4:
		return errConfigReport
	case c.Time == nil:
		return nil
	case uint(c.Time.Len()) > maxTimeLen:
		return errConfigTime
	}
	return c.Time.Check()
}
