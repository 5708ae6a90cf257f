// Package lamptm reads and writes the low-speed telemetry of LAMP, the
// ultraviolet spectrograph of the Lunar Reconnaissance Orbiter.
//
// Each second the instrument sends one frame of package itf, whose data is a
// [Telemetry]: a [Housekeeping] packet and, on request, a memory [Dump] packet.
// A [Conversion] turns counts into engineering units and back. A [MemoryImage]
// puts dumps together, and a [LogLayout] and a [DoorTable] read the error log and
// the door's timings out of one. Package science has the high-speed frames, and
// package archive reads both kinds of data from the mission's FITS files.
//
// The formats are those of appendices D and I of the Software Users Manual for
// the LRO-LAMP Instrument (11239-LAMP_SUM-01).
package lamptm

import (
	"encoding/binary"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/itf"
)

// The APIDs of LAMP's two packets.
const (
	HousekeepingAPID ccsds.APID = 0x81
	DumpAPID         ccsds.APID = 0x82
)

// Both packets start with the same 12 bytes: a primary header in which only the
// count varies, and the time.
const (
	packetHeaderLen = 12

	secondaryFlag = 1 << 11
	unsegmented   = 3 << 14
	countMask     = 1<<14 - 1
)

var errCount = errs.New(tmtc.ErrValue, "lamptm: sequence count is above 16383")

// primaryHeader returns the six bytes of the primary header, with a count of 0.
func primaryHeader(apid ccsds.APID, size int) uint64 {
	return (secondaryFlag|uint64(apid))<<32 | unsegmented<<16 | uint64(size-ccsds.HeaderLen-1)
}

// readHeader reads the start of a packet, and reports whether the fixed fields
// are those of the given APID and size.
func readHeader(b *[packetHeaderLen]byte, apid ccsds.APID, size int) (ccsds.Count, itf.Time, bool) {
	primary := binary.BigEndian.Uint64(b[:]) >> 16
	return ccsds.Count(primary >> 16 & countMask),
		itf.Time{Seconds: binary.BigEndian.Uint32(b[6:]), Fraction: binary.BigEndian.Uint16(b[10:])},
		primary&^(countMask<<16) == primaryHeader(apid, size)
}

func putHeader(b []byte, apid ccsds.APID, count ccsds.Count, t itf.Time) {
	binary.BigEndian.PutUint64(b, (primaryHeader(apid, len(b))|uint64(count)<<16)<<16)
	binary.BigEndian.PutUint32(b[6:], t.Seconds)
	binary.BigEndian.PutUint16(b[10:], t.Fraction)
}

// Checksum returns the checksum that ends a housekeeping packet, given the bytes
// between the time and the checksum: 12 to 119. So it does not guard the count or
// the time; only the frame's checksum does.
//
// The manual does not define it. It is [crc.XORRotate] from 0xf900, which fits
// the packets that the manual prints and those from flight. A packet that fails is
// still decoded.
func Checksum(data []byte) uint16 { return crc.XORRotate(0xf900, data) }
