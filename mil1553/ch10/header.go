// Package ch10 reads and writes the MIL-STD-1553 packets of IRIG 106 Chapter 10
// recordings.
//
// A recording is a run of packets of many data types. A [Scanner] checks each
// and recovers after damage. [Packet.Messages] yields the bus messages of a
// 1553 packet, and nothing for the other types. [AppendMessage] and
// [Append1553] write one. A [Clock] gives messages their dates, and a [Transfer]
// unwraps a recording that is sent over UDP.
package ch10

import (
	"encoding/binary"
	"strconv"
	"time"

	"github.com/tmtc/tmtc/internal/enum"
)

// Sizes in bytes.
const (
	HeaderLen = 24
	MaxLen    = 512 << 10 // the longest packet but for a setup record, unless Config says otherwise

	secondaryLen = 12
	maxMaxLen    = 128 << 20
)

// The packet header. All is little-endian.
const (
	offChannel   = 2
	offPacketLen = 4 // sync to data checksum, a multiple of 4
	offDataLen   = 8 // without headers, filler or checksum
	offVersion   = 12
	offSequence  = 13
	offFlags     = 14
	offType      = 15
	offTime      = 16 // 48 bits
	offHeaderSum = 22

	syncWord     = 0xeb25
	checksumBits = 0x03
	maxTime      = 1<<48 - 1
)

var le = binary.LittleEndian

// Header is a packet's header, without its lengths and checksums.
type Header struct {
	Channel  uint16
	Version  uint8 // of the data type
	Sequence uint8 // counts the channel's packets
	Flags    Flags
	Checksum Checksum
	Type     DataType
	Time     Time

	// SecondaryTime is the time in the secondary header, as recorded. It is
	// zero unless Flags has Secondary.
	SecondaryTime uint64
}

// Time is a reading of the recorder's 48-bit relative time counter, in ticks of 100 ns.
type Time uint64

// Sub returns the time from u to t, the shorter way round the counter.
func (t Time) Sub(u Time) time.Duration { return time.Duration(int64(t-u)<<16>>16) * 100 }

// DataType is the kind of data in a packet.
type DataType uint8

// The types whose data this package reads.
const (
	TypeSetup       DataType = 0x01 // a setup record; see [Packet.SetupText]
	TypeTime        DataType = 0x11 // Time Format 1; see [Clock]
	TypeNetworkTime DataType = 0x12 // Time Format 2, from NTP or PTP
	Type1553        DataType = 0x19 // MIL-STD-1553 Format 1
)

// String gives the type's number in hex.
func (t DataType) String() string { return "0x" + strconv.FormatUint(0x100|uint64(t), 16)[1:] }

// Checksum is the width of a packet's data checksum.
type Checksum uint8

// The data checksums, each a wrapping sum of words of its width.
const (
	NoSum Checksum = iota
	Sum8
	Sum16
	Sum32
)

var checksumNames = [...]string{"none", "sum8", "sum16", "sum32"}

// String gives the checksum's name.
func (c Checksum) String() string { return enum.Name(checksumNames[:], "checksum", c) }

func (c Checksum) size() int { return 1 << c >> 1 }

// Flags are the packet flags other than the checksum's width. Bits 3 and 2
// are the [TimeFormat].
type Flags uint8

// The packet flags.
const (
	Overflow      Flags = 1 << 4 // the recorder lost data
	TimeSyncError Flags = 1 << 5 // the relative time counter lost its source
	SecondaryTags Flags = 1 << 6 // messages are stamped in the secondary time's format
	Secondary     Flags = 1 << 7 // a secondary header follows the header
)

var flagNames = [...]string{4: "overflow", "time-sync-error", "secondary-tags", "secondary"}

// String lists the flags that are set.
func (f Flags) String() string { return enum.Flags(flagNames[:], f) }

// headersLen is where the data starts.
func (f Flags) headersLen() int {
	if f&Secondary != 0 {
		return HeaderLen + secondaryLen
	}
	return HeaderLen
}
