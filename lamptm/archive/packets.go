package archive

import (
	"encoding/binary"
	"io"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/internal/scan"
	"github.com/tmtc/tmtc/lamptm"
	"github.com/tmtc/tmtc/lamptm/internal/fits"
	"github.com/tmtc/tmtc/stream"
)

var (
	errPacketColumn = errs.New(tmtc.ErrValue, `archive: FITS table "Housekeeping Data" has no column PACKET_DATA of 122 plain bytes`)
	errPacketHeader = errs.New(tmtc.ErrValue, "archive: the header in PACKET_DATA is not that of housekeeping")
)

var packetTable = fits.Table{
	Instrument: instrument, ErrInstrument: ErrInstrument,
	Name: "Housekeeping Data", ErrMissing: missing("Housekeeping Data"),
	Columns: [...]string{"PACKET_DATA", ""},
	Check: func(found [2]fits.Column) error {
		if c := found[0]; c.Type != 'B' || c.Len != lamptm.HousekeepingLen || c.Zero != 0 || c.Scale != 1 {
			return errPacketColumn
		}
		return nil
	},
}

// A PacketScanner reads the housekeeping packets of an archive file.
type PacketScanner struct {
	stream.Input
	table  fits.Reader
	packet [lamptm.HousekeepingLen]byte
}

// NewPacketScanner returns a scanner that reads from r, or is fed if r is nil.
func NewPacketScanner(r io.Reader) *PacketScanner {
	s := new(PacketScanner)
	s.Reset(r)
	return s
}

// All yields each packet, or fault, in order. The
// archive rewrites a packet's header, and All puts it back as it was sent. The
// packet's checksum is for [lamptm.Housekeeping.UnmarshalBinary] to check.
func (s *PacketScanner) All(yield func(ccsds.Packet, error) bool) {
	in := (*scan.Buffer)(&s.Input)
	s.table.Table = &packetTable
	for {
		row, ok, err := s.table.Next(in)
		if !ok {
			return
		}
		var p ccsds.Packet
		if err == nil {
			if p, ok = s.restore(s.table.Columns[0].In(row)); !ok {
				err = s.table.Refuse(in, errPacketHeader)
			}
		}
		if !yield(p, err) {
			return
		}
	}
}

// restore undoes the archive's header, which is three little-endian words: the
// APID shifted left by 5, the count shifted left by 2, and the length field.
func (s *PacketScanner) restore(stored []byte) (ccsds.Packet, bool) {
	le, data := binary.LittleEndian, stored[ccsds.HeaderLen:]
	id, count, length := le.Uint16(stored), le.Uint16(stored[2:]), le.Uint16(stored[4:])
	if id != uint16(lamptm.HousekeepingAPID)<<5 || count&3 != 0 || int(length) != len(data)-1 {
		return ccsds.Packet{}, false
	}
	h := ccsds.Header{Secondary: true, APID: lamptm.HousekeepingAPID, Count: ccsds.Count(count >> 2)}
	b, _ := ccsds.Append(s.packet[:0], h, data) // every field fits
	p, _, err := ccsds.Parse(b)
	return p, err == nil
}

// Offset returns where the row or fault last yielded starts in the stream.
func (s *PacketScanner) Offset() int64 { return s.table.Offset() }

// Fault returns the error last yielded, with its place and numbers.
func (s *PacketScanner) Fault() tmtc.Fault { return s.table.Fault() }

// Instrument returns the instrument that the file names, if any. Its bytes are the
// file's and need not be printable.
func (s *PacketScanner) Instrument() string { return s.table.Instrument() }
