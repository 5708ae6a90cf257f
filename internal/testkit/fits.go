package testkit

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"strings"
)

// FITSUnit returns a FITS header and its data, both padded. Each card is KEY=VALUE.
func FITSUnit(data []byte, cards ...string) (b []byte) {
	pad := func(with byte) { b = append(b, bytes.Repeat([]byte{with}, (2880-len(b)%2880)%2880)...) }
	for _, c := range cards {
		key, value, _ := strings.Cut(c, "=")
		b = fmt.Appendf(b, "%-8s= %-70s", key, value)
	}
	b = fmt.Appendf(b, "%-80s", "END")
	pad(' ')
	b = append(b, data...)
	pad(0)
	return b
}

// FITSPrimary returns the first unit of a FITS file, with no data.
func FITSPrimary(instrument string) []byte {
	return FITSUnit(nil, "SIMPLE=T", "BITPIX=8", "NAXIS=0", "INSTRUME='"+instrument+"'")
}

// FITSTable returns a binary table. The cards describe its columns.
func FITSTable(name string, rowLen int, rows []byte, cards ...string) []byte {
	return FITSUnit(rows, append([]string{
		"XTENSION='BINTABLE'", "BITPIX=8", "NAXIS=2", fmt.Sprint("NAXIS1=", rowLen), fmt.Sprint("NAXIS2=", len(rows)/rowLen),
		"PCOUNT=0", "GCOUNT=1", "EXTNAME='" + name + "'",
	}, cards...)...)
}

// LAMPPacketTable returns housekeeping packets as LAMP's archive stores them, each
// behind a column of four bytes.
func LAMPPacketTable(packets ...[]byte) []byte {
	var rows []byte
	for _, p := range packets {
		word := func(i int) uint16 { return binary.BigEndian.Uint16(p[2*i:]) }
		rows = append(rows, 1, 2, 3, 4)
		for _, w := range []uint16{word(0) << 5, word(1) << 2, word(2)} {
			rows = binary.LittleEndian.AppendUint16(rows, w)
		}
		rows = append(rows, p[6:]...)
	}
	return FITSTable("Housekeeping Data", 126, rows, "TFIELDS=2", "TTYPE1='HACK_TIME'", "TTYPE2='PACKET_DATA'", "TFORM1='J'", "TFORM2='122B'")
}

// LAMPFrameRows returns science frames as rows of LAMP's archive, 20 s apart.
func LAMPFrameRows(seconds float64, frames ...[]byte) (rows []byte) {
	for i, f := range frames {
		rows = binary.BigEndian.AppendUint64(rows, math.Float64bits(seconds+20*float64(i)))
		for ; len(f) > 0; f = f[2:] {
			rows = binary.BigEndian.AppendUint16(rows, uint16(int(binary.BigEndian.Uint16(f))-32768))
		}
	}
	return rows
}

// LAMPFrameTable returns [LAMPFrameRows] as a table.
func LAMPFrameTable(seconds float64, frames ...[]byte) []byte {
	return FITSTable("Raw Frame Data", 65544, LAMPFrameRows(seconds, frames...),
		"TFIELDS=2", "TTYPE1='GEN_TIME'", "TTYPE2='FRAME_DATA'", "TFORM1='D'", "TFORM2='32768I'", "TZERO2=32768")
}
