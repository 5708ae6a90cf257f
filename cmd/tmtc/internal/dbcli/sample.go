package dbcli

import (
	_ "embed"
	"encoding/binary"

	"github.com/tmtc/tmtc/ccsds"
)

// sampleName is the path that stands for the built-in database, if no file has it.
const sampleName = "sample"

//go:embed sample.xml
var sampleXML string

// samplePackets returns housekeeping of the built-in database: PUS-C reports
// from a battery that is running down.
func samplePackets(c ccsds.Config) (packets [][]byte, err error) {
	for i, s := range []struct {
		volts  uint16
		heater byte
		cells  [2]byte
	}{{790, 0, [2]byte{21, 22}}, {685, 1, [2]byte{4, 0xfd}}} {
		data := []byte{0x20, 3, 25, 0, byte(i), 0, 0}
		data = append(binary.BigEndian.AppendUint16(data, s.volts), s.heater, s.cells[0], s.cells[1])
		p, err := c.Append(nil, ccsds.Header{APID: 100, Secondary: true, Count: ccsds.Count(i)}, data)
		if err != nil {
			return nil, err
		}
		packets = append(packets, p)
	}
	return packets, nil
}
