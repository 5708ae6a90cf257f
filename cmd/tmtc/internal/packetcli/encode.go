package packetcli

import (
	"errors"
	"flag"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/enum"
)

const packetsHelp = `Packets:
  tc, tm   apid= data= [count=0] [secondary=false] [segment=whole|first|continuation|last] [version=0]
  cfs      apid= function= [data=] [count=0]
           a command of the core Flight System, with its function code and checksum
  idle     length= [fill=0x55]

data is hex.`

// PacketEncoder returns the encoder of space packets.
func PacketEncoder() cli.Encoder {
	return cli.Encoder{
		Name:  "packets",
		About: "a CCSDS space packet, or a cFS command",
		Help:  func() string { return packetsHelp },
		Open: func(fs *flag.FlagSet) cli.EncodeFunc {
			var c ccsds.Config
			fs.BoolVar(&c.CRC, "crc", false, "end the packet in a CRC")
			fs.BoolVar(&c.CRCData, "crc-data", false, "end the packet in a CRC of its data field alone")
			return func(_ *cli.Env, name string, a *args.Args) ([][]byte, error) {
				kind, err := cli.Choose("packet", map[string]packetKind{"tc": plainKind(ccsds.Telecommand), "tm": plainKind(ccsds.Telemetry), "cfs": encodeCFS, "idle": encodeIdle}, name)
				if err != nil {
					return nil, err
				}
				if c.CRC && c.CRCData {
					return nil, errors.New("give -crc or -crc-data, not both")
				}
				b, err := kind(c, a)
				return [][]byte{b}, err
			}
		},
	}
}

// A packetKind makes a packet from its keys.
type packetKind func(c ccsds.Config, a *args.Args) ([]byte, error)

// address reads the keys that every packet has.
func address(a *args.Args, t ccsds.Type) ccsds.Header {
	h := ccsds.Header{Type: t, APID: ccsds.APID(a.Uint("apid", 11)), Count: ccsds.Count(a.UintOr("count", 14, 0))}
	if h.APID == ccsds.IdleAPID {
		a.Fail("apid", "marks an idle packet, which receivers drop")
	}
	return h
}

func segment(a *args.Args) ccsds.Segment {
	return ccsds.Segment(a.ChoiceOr("segment", enum.Names(ccsds.Continuation), int(ccsds.Whole)))
}

func plainKind(t ccsds.Type) packetKind {
	return func(c ccsds.Config, a *args.Args) ([]byte, error) {
		h := address(a, t)
		h.Secondary, h.Segment, h.Version = a.BoolOr("secondary", false), segment(a), uint8(a.UintOr("version", 3, 0))
		data := a.Bytes("data")
		if err := a.Err(); err != nil {
			return nil, err
		}
		return c.Append(nil, h, data)
	}
}

func encodeCFS(c ccsds.Config, a *args.Args) ([]byte, error) {
	h, function, data := address(a, ccsds.Telecommand), uint8(a.Uint("function", 7)), a.BytesOr("data", nil)
	if c.CRC || c.CRCData {
		a.Refuse(errors.New("a cFS command has a checksum of its own, and no CRC"))
	}
	if err := a.Err(); err != nil {
		return nil, err
	}
	return ccsds.AppendCFS(nil, h, function, data)
}

func encodeIdle(c ccsds.Config, a *args.Args) ([]byte, error) {
	length, fill := int(a.Uint("length", 17)), byte(a.UintOr("fill", 8, 0x55))
	if c.CRC || c.CRCData {
		a.Refuse(errors.New("an idle packet has no CRC"))
	}
	if err := a.Err(); err != nil {
		return nil, err
	}
	return ccsds.AppendIdle(nil, length, fill)
}
