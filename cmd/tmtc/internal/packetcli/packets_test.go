package packetcli

import (
	"testing"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/internal/testkit"
)

// Packets of APID 1, idle, and APID 2, and one more of APID 1 after a gap.
const fourPackets = "0001 C000 0000 AA  07FF C000 0000 55  0002 C000 0000 BB  0001 C005 0000 CC"

func TestPackets(t *testing.T) {
	raw := testkit.Hex(t, fourPackets)
	call(t, raw[:25], "stats", "packets", "-json").
		Want(cli.StatusFaults, `"packets":3,"apids":{"1":1,"2":1,"2047":1},"gaps":0`, `"faults":1,"trailing_bytes":4}`).
		Says("standard input: offset 21 (4 bytes): ccsds: packet header is cut short")
	if r := call(t, raw, "extract", "packets").Want(cli.StatusClean).Says("gaps"); r.Out != string(raw[:7])+string(raw[14:]) {
		t.Errorf("extracted % x", r.Out)
	}
	if r := call(t, raw, "extract", "packets", "-apid", "0x2,2047"); r.Out != string(raw[14:21]) {
		t.Errorf("extracted % x", r.Out)
	}
	if n := len(call(t, raw, "decode", "packets", "-apid", "1", "-json").Objects()); n != 2 {
		t.Errorf("%d packets of APID 1", n)
	}

	call(t, append(make([]byte, 10), raw[:7]...), "decode", "packets", "-prefix", "010").Want(cli.StatusClean, "data=aa")

	badCRC := testkit.Hex(t, "EE 1864 C001 0006 29 11 01 0010 071E")
	call(t, badCRC, "decode", "packets", "-crc", "-prefix=1").Want(cli.StatusFaults, "fault=", "prefix=ee data=2911010010\n").Says("got 0x71e, want 0x71d")
	call(t, badCRC, "stats", "packets", "-crc", "-prefix=1", "-json").Want(cli.StatusFaults, `"packets":1`, `"crc_bad":1`)
	if r := call(t, badCRC, "extract", "packets", "-crc", "-prefix=1").Want(cli.StatusFaults); r.Out != "" {
		t.Errorf("extracted % x", r.Out)
	}

	call(t, nil, "decode", "packets", "-sample", "-join").Want(cli.StatusClean, "apid=200 count=7 segments=2 data=cafe0001cafe0003")
	call(t, testkit.Hex(t, "0001 4000 0000 AA"), "decode", "packets", "-join").Want(cli.StatusFaults, "data=aa").Says("APID 1", "lacks its last")
}

func TestNothingIsInvented(t *testing.T) {
	raw := testkit.Hex(t, fourPackets)
	if r := call(t, append(raw, make([]byte, 100)...), "stats", "packets", "-json").Want(cli.StatusClean, `"packets":4`, `"fill_bytes":100`); r.Err != "" {
		t.Errorf("padding gets %q", r.Err)
	}
	call(t, make([]byte, 70), "decode", "packets").Says("only zero fill")
	call(t, raw, "decode", "packets", "-apid", "9").Says("no packet has")
	call(t, raw, "extract", "packets", "-apid", "9").Says("no packet has")
	call(t, []byte("0001C0050000AA 0001C0070000AA 0001C0060000AA 0001C0060000AA"), "decode", "packets").
		Want(cli.StatusClean, "missing=1 ", "reordered=true", "repeat=true")
}

func TestFramesAreNotPackets(t *testing.T) {
	for _, name := range []string{"euclid_tm1113.u8", "europa_clipper_aos1113.u8", "mars2020_aos1115.u8", "emm_aos223_iz13.u8", "stereo_a_tm1115.raw", "snpp_65.cadu"} {
		call(t, testkit.Capture(t, "frames/"+name), "stats", "packets").Says("do not look like real packets")
	}
}
