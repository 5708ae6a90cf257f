// Package pus reads and writes the telecommands and telemetry of the ECSS Packet
// Utilisation Standard, versions A (ECSS-E-70-41A) and C (ECSS-E-ST-70-41C).
//
// The standard leaves many fields to the mission, so everything goes through a
// [Config]. The zero Config reads the version, service and subtype of any packet,
// and [Herschel] is a ready profile. To read a stream, pass the bytes of each
// packet from a [ccsds.Scanner] to [Config.Parse].
//
// [Config.ParseReport] decodes the verification reports of service 1, and a
// [Matcher] pairs them with the commands that they answer.
package pus

import (
	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/timecode"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errNoRoom  = errs.New(tmtc.ErrLength, "pus: packet is too short for its secondary header and error control")
	errCRC     = errs.New(tmtc.ErrChecksum, "pus: packet CRC does not match")
	errISO     = errs.New(tmtc.ErrChecksum, "pus: packet's ISO checksum does not match")
	errVersion = errs.New(tmtc.ErrValue, "pus: PUS version is not the profile's")
	errTooLong = errs.New(tmtc.ErrLimit, "pus: packet is longer than the profile allows")
	errOdd     = errs.New(tmtc.ErrLength, "pus: packet is not a whole number of 16-bit words")
)

// The secondary header. Brackets mark what the profile may leave out.
//
//	TC  version 4, ack 4, service 8, subtype 8, [source] [spare]
//	TM  version 4, time status 4, service 8, subtype 8, [counter] [destination] [spare] [time] [spare]
const (
	offVersion = ccsds.HeaderLen
	offService = offVersion + 1
	offSubtype = offVersion + 2
	offCounter = offVersion + 3
	controlLen = 2
)

// A shape holds where the parts of one packet lie, a byte for each figure. It
// is one word so that a Packet travels in registers. Zero is a packet with no
// secondary header.
type shape uint64

const (
	atID = 8 * iota
	atIDEnd
	atTime
	atTimeEnd
	atData
	trailerLen
)

func (s shape) get(figure uint) int { return int(uint8(s >> figure)) }

// shape lays out a packet. It returns zero if the settings that it uses are out of range.
func (c *Config) shape(l *Layout, telemetry bool, v Version) shape {
	id, idLen, spare, timeLen := uint(offCounter), uint(l.IDLen), uint(0), uint(0)
	if telemetry {
		if v == VersionC {
			id += 2
		} else if c.SubCounter {
			id++
		}
		spare = uint(c.TimeSpareLen)
		if t, ok := c.Time.(timecode.CUC); ok {
			timeLen = uint(t.Len()) // spares the commonest format a dynamic call
		} else if c.Time != nil {
			timeLen = uint(c.Time.Len())
		}
	}
	if l.Checksum > Unchecked || idLen > maxIDLen || l.SpareLen > maxSpareLen || spare > maxSpareLen || timeLen > maxTimeLen {
		return 0
	}
	if v == VersionC {
		idLen = 2
	}
	time := id + idLen + spare
	s := shape(id)<<atID | shape(id+idLen)<<atIDEnd | shape(time)<<atTime | shape(time+timeLen)<<atTimeEnd |
		shape(time+timeLen+uint(l.SpareLen))<<atData
	if l.Checksum != NoChecksum {
		s |= controlLen << trailerLen
	}
	return s
}

// admits applies the profile's rules to a packet of n bytes.
func (c *Config) admits(l *Layout, v Version, n int) error {
	switch {
	case c.Version != v && c.Version != 0:
		return errVersion
	case n > int(l.MaxLen) && l.MaxLen != 0:
		return errTooLong
	case c.Even && n&1 != 0:
		return errOdd
	}
	return nil
}

// A Packet is a view of one PUS packet, valid as long as the bytes it was parsed
// from are unchanged. The zero Packet has no bytes and a zero Header.
type Packet struct {
	space ccsds.Packet
	shape shape
}

// Parse returns the packet at the front of b and its size n. If b is too short,
// the error matches [tmtc.ErrShort] and n is the least size needed. A complete
// packet is returned with its size even beside an error.
//
// Idle packets and those without a secondary header, such as time packets, are
// no error, and their Version is zero. An idle packet has no error control, and
// the others have [Config].Bare.
func (c Config) Parse(b []byte) (p Packet, n int, err error) {
	p.space, n, err = ccsds.Parse(b)
	if err != nil || !p.space.Secondary() || p.space.Idle() {
		if c.Bare != NoChecksum && err == nil && !p.space.Idle() {
			p.space, err = parseBare(b[:n], c.Bare)
		}
		return p, n, err
	}
	b = b[:n]
	l, telemetry := &c.TC, p.space.Type() == ccsds.Telemetry
	if telemetry {
		l = &c.TM
	}
	v := versionOf(b[offVersion])
	s := c.shape(l, telemetry, v)
	if s == 0 {
		return p, n, c.Check()
	}
	if n < s.get(atData)+s.get(trailerLen) {
		err = errNoRoom
	} else {
		p.shape, err = s, c.admits(l, v, n)
	}
	// A failed check comes first, since it explains any other fault.
	if l.Checksum == CRC && crc.CCITT(b) != 0 {
		err = errCRC
	} else if l.Checksum == ISO && !crc.ValidISO(b) {
		err = errISO
	}
	return p, n, err
}

// parseBare checks a whole packet that has no secondary header, and hides its error control.
func parseBare(b []byte, kind Checksum) (ccsds.Packet, error) {
	p, _, crcErr := ccsds.Config{CRC: true}.Parse(b)
	switch {
	case kind > Unchecked:
		return p, errConfigControl
	case len(b) < ccsds.HeaderLen+controlLen:
		return p, errNoRoom
	case kind == CRC && crcErr != nil:
		return p, errCRC
	case kind == ISO && !crc.ValidISO(b):
		return p, errISO
	}
	return p, nil
}

// Bytes returns the whole packet.
func (p Packet) Bytes() []byte { return p.space.Bytes() }

// Space returns the space packet that p is, for its APID and count.
func (p Packet) Space() ccsds.Packet { return p.space }

// Data returns what lies between the secondary header and the error control.
// If there is no secondary header, it starts behind the primary one.
func (p Packet) Data() []byte {
	if p.shape == 0 {
		return p.space.Data()
	}
	b := p.Bytes()
	end := len(b) - p.shape.get(trailerLen)
	return b[p.shape.get(atData):end:end]
}

// Version returns the PUS version, or zero if p has no secondary header.
func (p Packet) Version() Version {
	if p.shape == 0 {
		return 0
	}
	return versionOf(p.Bytes()[offVersion])
}

// Service returns the service type and subtype, or zeros if p has no secondary header.
func (p Packet) Service() (service, subtype uint8) {
	if p.shape == 0 {
		return 0, 0
	}
	b := p.Bytes()
	return b[offService], b[offSubtype]
}

// Time returns the time code, which [Config].Time reads, or nil if p has none.
func (p Packet) Time() []byte {
	from, to := p.shape.get(atTime), p.shape.get(atTimeEnd)
	if from == to {
		return nil
	}
	return p.Bytes()[from:to:to]
}

// Header returns both headers.
func (p Packet) Header() Header {
	h := Header{Primary: p.space.Header()}
	if p.shape == 0 {
		return h
	}
	b, id := p.Bytes(), p.shape.get(atID)
	h.Version, h.Service, h.Subtype = versionOf(b[offVersion]), b[offService], b[offSubtype]
	h.ID = readUint(b[id:p.shape.get(atIDEnd)])
	if h.Primary.Type == ccsds.Telecommand {
		h.Ack = Ack(b[offVersion]) & ackAll
	} else {
		h.TimeStatus, h.Counter, h.Time = b[offVersion]&15, uint16(readUint(b[offCounter:id])), p.Time()
	}
	return h
}

func readUint(b []byte) (v uint32) {
	for _, c := range b {
		v = v<<8 | uint32(c)
	}
	return v
}
