package pus

import (
	"strings"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/internal/enum"
)

// A Version is the version number in a secondary header. Zero means none: no
// such header, or no choice made. The number 0 on the wire is Version0.
type Version uint8

// The versions in use. Other numbers are read with the layout of PUS-A.
const (
	VersionA Version = 1  // ECSS-E-70-41A
	VersionC Version = 2  // ECSS-E-ST-70-41C
	Version0 Version = 16 // Herschel and Planck
)

var versionNames = [...]string{0: "none", VersionA: "pus-a", VersionC: "pus-c", Version0: "pus-0"}

// String returns "pus-a", "pus-c", "pus-0" or "none".
func (v Version) String() string { return enum.Name(versionNames[:], "version", v) }

// Number returns the version as it is sent.
func (v Version) Number() uint8 { return uint8(v) & 15 }

// versionOf reads the version from the first byte of a secondary header.
func versionOf(first byte) Version { return Version((first>>4-1)&15 + 1) }

// Ack is a set of the success reports that a telecommand asks for. Failures are
// reported whatever it holds.
type Ack uint8

// The stages of a telecommand, in their order.
const (
	AckAcceptance Ack = 1 << iota
	AckStart
	AckProgress
	AckCompletion

	ackAll = AckAcceptance | AckStart | AckProgress | AckCompletion
)

var ackNames = [...]string{"acceptance", "start", "progress", "completion"}

// String returns the stages' names with commas between them, or "none".
func (a Ack) String() string {
	return enum.Flags(ackNames[:], a)
}

// LookupAck reads what [Ack.String] writes, in any case and order.
func LookupAck(names string) (a Ack, ok bool) {
	if strings.EqualFold(names, "none") {
		return 0, true
	}
next:
	for name := range strings.SplitSeq(names, ",") {
		for i, known := range ackNames {
			if strings.EqualFold(name, known) {
				a |= 1 << i
				continue next
			}
		}
		return 0, false
	}
	return a, true
}

// Header holds the primary and the secondary header of a packet. A field that
// the packet's type and the profile do not have is zero.
type Header struct {
	// Primary.Type chooses between telecommand and telemetry. Append sets
	// Primary.Secondary itself.
	Primary ccsds.Header

	Version          Version
	Service, Subtype uint8

	// ID is the source of a telecommand or the destination of telemetry.
	ID uint32

	Ack Ack // telecommands only

	// The rest is for telemetry only.
	TimeStatus uint8  // 4 bits, which in PUS-A are spare
	Counter    uint16 // PUS-C's message type counter, or PUS-A's sub-counter
	Time       []byte // the time code, which Config.Time reads and writes
}
