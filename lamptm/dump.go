package lamptm

import (
	"encoding/binary"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/itf"
	"github.com/tmtc/tmtc/lampcmd"
)

const (
	// DumpLen is the size of a memory dump packet.
	DumpLen = 148
	// DumpBlockLen is the most memory that one packet carries.
	DumpBlockLen = 128

	offAddress = packetHeaderLen
	offLen     = 16
	offMemory  = 18
	offSpare   = 19
	offBlock   = 20
)

var (
	errDumpShort  = errs.New(tmtc.ErrShort, "lamptm: dump packet is shorter than 148 bytes")
	errDumpLong   = errs.New(tmtc.ErrLength, "lamptm: dump packet is longer than 148 bytes")
	errDumpHeader = errs.New(tmtc.ErrUnknown, "lamptm: packet header is not that of a memory dump")
	errDumpLen    = errs.New(tmtc.ErrLength, "lamptm: dump's byte count is above 128")
)

// A Dump is one packet of the answer to a memory dump command (table 26). It has
// no checksum of its own.
type Dump struct {
	Count   ccsds.Count // dump packets since start-up
	Time    itf.Time
	Address uint32 // of Block[0]
	Len     uint16 // how much of Block is memory
	Memory  lampcmd.MemoryType
	Spare   uint8
	Block   [DumpBlockLen]byte
}

// Data returns the part of Block that is memory.
func (d *Dump) Data() []byte { return d.Block[:min(d.Len, DumpBlockLen)] }

// UnmarshalBinary reads a whole dump packet. On error d is unchanged.
func (d *Dump) UnmarshalBinary(b []byte) error {
	switch {
	case len(b) < DumpLen:
		return errDumpShort
	case len(b) > DumpLen:
		return errDumpLong
	}
	count, time, ok := readHeader((*[packetHeaderLen]byte)(b), DumpAPID, DumpLen)
	n := binary.BigEndian.Uint16(b[offLen:])
	switch {
	case !ok:
		return errDumpHeader
	case n > DumpBlockLen:
		return errDumpLen
	}
	d.Count, d.Time, d.Address, d.Len = count, time, binary.BigEndian.Uint32(b[offAddress:]), n
	d.Memory, d.Spare = lampcmd.MemoryType(b[offMemory]), b[offSpare]
	copy(d.Block[:], b[offBlock:])
	return nil
}

// AppendBinary appends the whole packet. On error it returns dst as it was.
func (d *Dump) AppendBinary(dst []byte) ([]byte, error) {
	switch {
	case d.Count > ccsds.MaxCount:
		return dst, errCount
	case d.Len > DumpBlockLen:
		return dst, errDumpLen
	}
	var b [DumpLen]byte
	putHeader(b[:], DumpAPID, d.Count, d.Time)
	binary.BigEndian.PutUint32(b[offAddress:], d.Address)
	binary.BigEndian.PutUint16(b[offLen:], d.Len)
	b[offMemory], b[offSpare] = uint8(d.Memory), d.Spare
	copy(b[offBlock:], d.Block[:])
	return append(dst, b[:]...), nil
}
