package ch10cli

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/mil1553"
	"github.com/tmtc/tmtc/mil1553/ch10"
)

func busPacket(channel uint16, messages ...[]uint16) []byte {
	var b []byte
	for _, words := range messages {
		b, _ = ch10.AppendMessage(b, ch10.MessageHeader{}, words)
	}
	b, _ = ch10.Append1553(nil, ch10.Header{Channel: channel, Checksum: ch10.Sum16}, ch10.TagStart, b)
	return b
}

func TestCh10Decode(t *testing.T) {
	call(t, nil, "decode", "ch10", "-sample").Want(cli.StatusClean,
		"44 message channel=1 bus=A time=10010000 format=bc-to-rt command=5-R-1-2 status=5:service-request data=0xcafe,0x0001",
		`errors=timeout,message-error missing="status, 1 data word"`)
	call(t, nil, "stats", "ch10", "-sample", "-json").Want(cli.StatusClean, `"terminals":{"5":3,"6":1,"31":1}`,
		`{"channel":1,"bus":"B","messages":1,"words":1,"errors":1,"timeouts":1,"irregular":0}`,
		`{"channel":1,"terminal":5,"subaddress":11,"transmit":true,"messages":1,"words":34,`)

	pair := busPacket(2, []uint16{0x0841, 0x1c81, 0x1800, 7, 0x0800})
	call(t, pair, "decode", "ch10", "-json", "-terminal", "3").Want(cli.StatusClean, `"format":"rt-to-rt"`,
		`"source":{"terminal":3,"transmit":true,"subaddress":4,"count":1},"source_status":{"terminal":3,"flags":"none"}`)
	for _, flag := range []string{"-terminal=2", "-channel=1"} {
		if r := call(t, pair, "decode", "ch10", flag).Want(cli.StatusClean); r.Out != "" {
			t.Errorf("%s selects %s", flag, r.Out)
		}
	}
}

func TestCh10Faults(t *testing.T) {
	long := busPacket(1, []uint16{0xfc01, 9})
	bad := slices.Clone(long)
	bad[28]++
	file := slices.Concat([]byte{0xff}, long, bad, long[:30])
	call(t, file, "decode", "ch10").Want(cli.StatusFaults, "extra=0x0009", `fault="ch10: data checksum`).
		Says("offset 0 (1 byte): ch10: no sync", "offset 29 (18 bytes): mil1553: message has more words", "data checksum does not match")
	call(t, file, "stats", "ch10", "-json").Want(cli.StatusFaults, `"packets":2,"packets_bad":1`, `"irregular":2`, `"faults":4,"trailing_bytes":30`)
	call(t, long, "stats", "ch10", "-max-length", "32").Want(cli.StatusFaults).Says("longer than the limit: got 48, want 32")
	for line, message := range map[string]string{
		"stats ch10 -max-length 5": "limit must be", "decode ch10 -terminal 32": "terminal", "extract ch10": "give -terminal",
		"extract ch10 -terminal 1 -first 0": "route needs", "extract ch10 -sample -last 11": "no sample fits",
	} {
		call(t, nil, strings.Fields(line)...).Want(cli.StatusUsage).Says(message)
	}
}

func TestCh10Extract(t *testing.T) {
	call(t, nil, "extract", "ch10", "-sample").Want(cli.StatusClean, "\x00\x64\xc0\x00\x00\x43A space packet", "to send.")
	call(t, nil, "extract", "ch10", "-sample", "-receive", "-terminal", "9", "-first", "3", "-last", "3", "-wrap").Want(cli.StatusClean, "to send.")

	whole, stray := []uint16{0x2d64, 0x2800, 0x0001, 0xc000, 0x0000, 0xab00}, []uint16{0x2d81, 0x2800, 1}
	r := call(t, slices.Concat(busPacket(1, stray, whole), busPacket(2, whole)), "extract", "ch10", "-terminal", "5").
		Want(cli.StatusFaults).Says("earlier messages are missing", "channels 1 and 2")
	if r.Out != "\x00\x01\xc0\x00\x00\x00\xab" {
		t.Errorf("extracted %x", r.Out)
	}
}

// The start of one space packet and the end of the next fit together, if the
// Chapter 10 packet that held the rest of both is lost.
func TestCh10ExtractAcrossLoss(t *testing.T) {
	var words [][]uint16
	for i := range byte(2) {
		p, _ := ccsds.Append(nil, ccsds.Header{APID: 1}, bytes.Repeat([]byte{i}, 70))
		blocks, _ := mil1553.HerschelTM(5).Append(nil, p)
		for _, b := range blocks {
			w, _ := mil1553.Append(nil, mil1553.Header{Command: b.Command}, b.Data())
			words = append(words, w)
		}
	}
	with := func(h ch10.Header, messages ...[]uint16) []byte {
		p, _, _ := ch10.Parse(busPacket(1, messages...))
		h.Channel, h.Type = 1, ch10.Type1553
		b, _ := ch10.Append(nil, h, p.Data())
		return b
	}
	spoil := func(b []byte, at int) []byte { b[at]++; return b }
	first := with(ch10.Header{}, words[0])
	for name, rest := range map[string][]byte{
		"bad checksum": slices.Concat(spoil(busPacket(1, words[1:3]...), 50), with(ch10.Header{}, words[3])),
		"bad header":   slices.Concat(spoil(busPacket(1, words[1:3]...), 5), with(ch10.Header{}, words[3])),
		"left out":     with(ch10.Header{Sequence: 2}, words[3]),
		"overflow":     with(ch10.Header{Sequence: 1, Flags: ch10.Overflow}, words[3]),
	} {
		if r := call(t, slices.Concat(first, rest), "extract", "ch10", "-terminal", "5").Want(cli.StatusFaults); r.Out != "" {
			t.Errorf("%s: extracted %x", name, r.Out)
		}
	}
	elsewhere := slices.Concat(first, spoil(busPacket(2, words[1]), 5), with(ch10.Header{Sequence: 1}, words[1]))
	if r := call(t, elsewhere, "extract", "ch10", "-terminal", "5").Want(cli.StatusFaults); len(r.Out) != 76 {
		t.Errorf("with damage on another channel, extracted %x", r.Out)
	}
	call(t, first, "extract", "ch10", "-terminal", "5", "-receive").Want(cli.StatusClean).Says("terminal 5 receives no data on subaddresses 11 to 26")
}
