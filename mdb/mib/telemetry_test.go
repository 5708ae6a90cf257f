package mib_test

import (
	"encoding/binary"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/ccsds/timecode"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/mdb"
	"github.com/tmtc/tmtc/mdb/mib"
)

var (
	// fixed places A, and variable whatever vpd.dat says, at byte 9.
	fixed    = tables{"pid": "3|25|1|||7", "plf": "A|7|9|0", "pcf": "A||||3|4;B||||3|4;N||||3|4;M||||3|4"}
	variable = fixed.with(tables{"pid": "3|25|1|||7|||70|9", "plf": ""})
)

type telemetryTest struct {
	name    string
	tables  tables
	packets map[string]string // data, and what show gives
	problem string
}

func runTelemetry(t *testing.T, base tables, cfg mib.Config, tests []telemetryTest) {
	for _, tt := range tests {
		t.Run(tt.name, func(t *testing.T) {
			db := base.with(tt.tables).read(t, cfg)
			wantProblem(t, db, tt.problem)
			d := newDecoder(t, db)
			for data, want := range tt.packets {
				if got := show(d, packet(t, data)); !matches(got, want) {
					t.Errorf("%s gives %q, want %q", data, got, want)
				}
			}
		})
	}
}

type want = map[string]string

func TestTypes(t *testing.T) {
	for _, tt := range [][3]string{
		{"1|0", "80", "true"},
		{"2|3", "a0", "5"},
		{"3|0", "f0", "15"},
		{"3|13", "010203", "66051"},
		{"3|15", "010000000001", "1099511627777"},
		{"3|16", "ffffffffffffffff", "18446744073709551615"},
		{"4|12", "fffe", "-2"},
		{"4|14", "80000000", "-2147483648"},
		{"5|1", "3fc00000", "1.5"},
		{"5|2", "c004000000000000", "-2.5"},
		{"5|3", "50000004", "10"}, // from the table in MIL-STD-1750A
		{"5|4", "400000010000", "1"},
		{"6|12", "abc0", "2748"},
		{"7|2", "0a0b", "0a0b"},
		{"7|0", "020a0b0c", "0a0b"},
		{"8|4", "68690000", "hi"},
		{"8|0", "02686921", "hi"},
		{"9|0", "2d 00000002 80", "2.5s"},
		{"9|0", "1c 0000000a", "1958-01-01T00:00:00.000Z"},
		{"9|0", "40 0001 000003e8", "1958-01-02T00:00:01.000Z"},
		{"9|0", "9c 00000000", "error mdb: A has no type"},
		{"9|1", "0001 000001f4", "86400.5s"},
		{"9|2", "0000 00000000 00fa", "0.00025s"},
		{"9|3", "07", "7s"},
		{"9|17", "00000001 4000", "1.25s"},
		{"9|30", "00000003 0007a120", "3.5s"},
		{"10|4", "ff80", "-0.5s"},
		{"12|0", "0801c0000000aa bb", "0801c0000000aa"},
		{"12|1", "1801c0000005aa", "error mdb: A reaches past"},
		{"3|12" + strings.Repeat("|", 17) + "L", "0102", "513"},
	} {
		if !strings.HasPrefix(tt[2], "error") {
			tt[2] = "A=" + tt[2]
		}
		runTelemetry(t, fixed, mib.Config{}, []telemetryTest{{tt[0], tables{"pcf": "A||||" + tt[0]}, want{tt[1]: tt[2]}, ""}})
	}
	for format, problem := range map[string]string{
		"3|17":                                "pcf.dat:1: PTC 3 with PFC 17 is not supported",
		"6|0":                                 "pcf.dat:1: PTC 6 with PFC 0",
		"x|1":                                 `pcf.dat:1: PTC is "x"`,
		"13|0":                                "plf.dat:1: A is a result saved on the ground",
		"11|0":                                "pcf.dat:1: RELATED",
		"3|8" + strings.Repeat("|", 17) + "L": "pcf.dat:1: ENDIAN L",
	} {
		runTelemetry(t, fixed, mib.Config{}, []telemetryTest{{format, tables{"pcf": "A||||" + format}, want{"0000": "error " + problem}, problem}})
	}
}

func TestConfig(t *testing.T) {
	runTelemetry(t, fixed, mib.Config{Epoch: new(timecode.UnixEpoch()), LengthTag: 2}, []telemetryTest{
		{"epoch", tables{"pcf": "A||||9|16"}, want{"0000003c80": "A=1970-01-01T00:01:00.500Z"}, ""},
		{"length tag", tables{"pcf": "A||||8|0"}, want{"00016869": "A=h"}, ""},
	})
	runTelemetry(t, fixed, mib.Config{TypeOffset: 9, SubtypeOffset: 10}, []telemetryTest{
		{"offsets", nil, want{"0319": "A=3", "0318": "error mdb: no container"}, ""},
	})
	wantProblem(t, fixed.with(tables{"pcf": "A||||8|0"}).read(t, mib.Config{}), "note pcf.dat:1: A has a variable length")
	for _, cfg := range []mib.Config{{TypeOffset: 5}, {TypeOffset: 8}, {LengthTag: 5}} {
		if _, err := mib.Read(fixed.fs(), cfg); err == nil {
			t.Errorf("%+v is taken", cfg)
		}
	}
}

func TestIdentification(t *testing.T) {
	db := tables{
		"pid": "3|25|1|5|6|10;3|25|1|5|7|11;3|25|2|5||12;3|26|1|||13;0|0|1|||14;3|27|1|||15|||||||N;3|26|1|||13;" +
			"3|28|1|||16;3|28|1|||17;3|29|1|4||18;3|30|1|||19;3|31|1|||10;x|1|1|||20",
		"pic":  "3|25|9|8|-1|0|99999;3|25|10|4|11|8|1;3|26|-1|0|-1|0;3|30|9|99|-1|0",
		"tpcf": "10|TEN;11|ELEVEN",
	}.read(t, mib.Config{})
	d := newDecoder(t, db)
	for hex, want := range map[string]string{
		"0801 c000 0000 10 03 19 00 5f 06": "TEN", // by the row of pic.dat that names the APID
		"0801 c000 0000 10 03 19 00 50 07": "ELEVEN",
		"0801 c000 0000 10 03 19 00 50 08": "error mdb: no container",
		"0801 c000 0000 10 03 19 00 50":    "error mdb: PI2 reaches past",
		"0802 c000 0000 10 03 19 05":       "12",
		"0801 c000 0000 10 03 1a":          "13",
		"1801 c000 0000 10 03 1a":          "error mdb: no container", // a telecommand
		"0001 c000 0000 10 03 1a":          "14",                      // no secondary header
		"0001 c000 0000 10":                "14",
		"0801 c000 0000 10 00 00":          "14",
		"0801 c000 0000 10 03 1b":          "error mdb: no container",
		"0801 c000 0000 10 03 1c":          "error pid.dat:9: the same packets are described differently on line 8",
		"0801 c000 0000 10 03 1d 04":       "error mdb: no container",
		"0801 c000 0000 10 03 1e 00":       "error pic.dat:4: PI1_WID",
		"0801 c000 0000 10 03 1f":          "TEN",
	} {
		got := ""
		if r, err := d.Decode(whole(t, hex)); err != nil {
			got = "error " + err.Error()
		} else {
			got = r.Container().Name
		}
		if !matches(got, want) {
			t.Errorf("%s is %s, want %s", hex, got, want)
		}
	}
	if len(db.Problems) != 4 {
		t.Errorf("problems are %q, want those of pid.dat:9, 10 and 13, and pic.dat:4", db.Problems)
	}
}

func TestFixed(t *testing.T) {
	runTelemetry(t, fixed, mib.Config{}, []telemetryTest{
		{"overlap, in any order", tables{"plf": "B|7|9|4;A|7|9"}, want{"1234": "A=18 B=35", "12": "error mdb: B reaches past"}, ""},
		{"WIDTH does not count", tables{"pcf": "A||||3|4|16"}, want{"0102": "A=1"}, ""},
		{"samples", tables{"plf": "A|7|9|0|3|16"}, want{"01ff02ff03": "A=1 A=2 A=3"}, ""},
		{"samples with no step", tables{"plf": "A|7|9|0|3"}, want{"010203": "error plf.dat:1"}, "LGOCC"},
		{"unknown parameter", tables{"plf": "A|7|9;Z|7|10"}, want{"0102": "error plf.dat:2"}, `no parameter "Z"`},
		{"others are not spoiled", tables{"pid": "3|25|1|||7;3|26|1|||8", "plf": "A|7|9;A|8|x"}, want{"01": "A=1"}, "plf.dat:2: OFFBY"},
		{"rows of no packet", tables{"plf": "A|7|9;B|77|9"}, want{"01": "A=1"}, "note plf.dat:2: pid.dat has no SPID 77"},
		{"defined twice", tables{"pcf": "A||||3|4;A|again|||3|4"}, want{"01": "A=1"}, ""},
		{"defined twice, differently", tables{"pcf": "A||||3|4;A||||3|12"}, want{"0101": "error pcf.dat:2"}, "on line 1"},
		{"formula", tables{"pcf": "A||||3|4;S||||3|4||||N|D"}, want{"01": "A=1"}, "note pcf.dat:2: S is worked out on the ground"},
		{"validity", tables{"plf": "A|7|9;B|7|10", "pcf": "A||||3|4||B||||||||||2;B||||3|4", "ocf": "A|||U", "ocp": "A|1|H|5|9"},
			want{"0102": "A=1!critical B=2", "0101": "A=1? B=1"}, ""},
		{"unknown validity", tables{"pcf": "A||||3|4||Z"}, want{"01": "A=1?"}, `VALID names "Z"`},
	})
}

func TestVariable(t *testing.T) {
	const deduced = "N||||3|4;D||||11|0|||N;W||||11|0|24||N;X||5|V|3|12||||N|R|P;Y||6||4|4;Z||7||3|4;Z2||7||3|12"
	runTelemetry(t, variable, mib.Config{}, []telemetryTest{
		{"order by number", tables{"vpd": "70|10|B;70|9|A"}, want{"0102": "A=1 B=2"}, ""},
		{"with fixed rows", tables{"vpd": "70|0|B", "plf": "A|7|10"}, want{"0102": "A=2 B=1"}, ""},
		{"offsets", tables{"vpd": "70|1|A|||||||||||8;70|2|B|||||||||||-12"}, want{"1234": "A=52 B=35"}, ""},
		{"padding", tables{"vpd": "70|1|A;70|2|B", "pcf": "A||||3|4|16;B||||3|4|4"}, want{"ff0102": "A=1 B=2"}, ""},
		{"nested groups", tables{"vpd": "70|1|N|2;70|2|M|1;70|3|A;70|4|B"},
			want{"02 02 0a0b 00 09": "N=2 M=2 A=10 A=11 M=0 B=9", "00 09": "N=0 B=9", "ff 01": "error mdb: A reaches past"}, ""},
		{"fixed repeat", tables{"vpd": "70|1|none|1|2;70|2|A;70|3|B"}, want{"010203": "A=1 A=2 B=3"}, ""},
		{"until the end", tables{"vpd": "70|1|N|2|-1;70|2|A;70|3|B"}, want{"01020304": "A=1 B=2 A=3 B=4", "": ""}, ""},
		{"rows after the end", tables{"vpd": "70|1|N|1|-1;70|2|A;70|3|B"}, want{"01": "error vpd.dat:1"}, "FIXREP"},
		{"choice", tables{"vpd": "70|1|N|||Y;1|1|A;2|1|B;2|2|M|||Y;3|1|Z"},
			want{"0105": "N=1 A=5", "02060107": "N=2 B=6 M=1 A=7", "09": "error mdb: no container", "0300": "error vpd.dat:5"}, `no parameter "Z"`},
		{"choice in a group", tables{"vpd": "70|1|N|1;70|2|M|||Y"}, want{"00": "error vpd.dat:2"}, "CHOICE"},
		{"deduced", tables{"vpd": "70|1|N||||Y;70|2|D;70|3|W", "pcf": deduced, "mcf": "P||0|2"},
			want{"05 0102 ff0003": "N=5 D=516V W=6V", "06 ff 0000fe": "N=6 D=-1 W=-2", "0800": "error mdb: D has no type", "0700": "error pcf.dat:7"}, "has the PID of Z"},
		{"a number that nothing is deduced from", tables{"vpd": "70|1|N||||Y;70|2|A"}, want{"0901": "N=9 A=1"}, ""},
		{"group too long", tables{"vpd": "70|1|N|2;70|2|A"}, want{"00": "error vpd.dat:1"}, "GRPSIZE is 2"},
		{"same position", tables{"vpd": "70|1|A;70|1|B"}, want{"0000": "error vpd.dat:2"}, "the order is unknown"},
		{"no structure", nil, want{"00": ""}, "note pid.dat:1: vpd.dat has no rows for TPSD 70"},
	})
}

func TestCRC(t *testing.T) {
	ts := variable.with(tables{"vpd": "70|1|N|1|-1;70|2|A"})
	for _, db := range []*mdb.Database{
		ts.read(t, mib.Config{CRC: true}),
		ts.with(tables{"pid": "3|25|1|||7|||70|9||||1"}).read(t, mib.Config{}),
	} {
		d, b := newDecoder(t, db), packet(t, "0102 0000")
		if got := show(d, b); !strings.Contains(got, "CRC is wrong") {
			t.Errorf("a wrong CRC gives %s", got)
		}
		binary.BigEndian.PutUint16(b[11:], crc.CCITT(b[:11]))
		if got := show(d, b); got != "A=1 A=2" {
			t.Errorf("a right CRC gives %s", got)
		}
	}
}

var (
	calibrated = fixed.with(tables{"pcf": "A||||3|4||||N|R|C;B||||3|4;K||||3|4||||N|C|||||3"})
	labelled   = tables{"pcf": "A||||3|4||||S|R|C;B||||3|4", "txf": "C", "txp": "C|0|0|OFF;C|1|3|ON;C|4|4|HOT"}
)

func TestCalibration(t *testing.T) {
	runTelemetry(t, calibrated, mib.Config{}, []telemetryTest{
		{"curve", tables{"caf": "C||R|U|D|V", "cap": "C|100|0;C|20|8;C|10|4"}, want{"0f": "A=6V", "3c": "A=4V", "09": "A=noneV"}, ""},
		{"extended, in hex", tables{"caf": "C||R|U|H|||P", "cap": "C|10|1;C|20|2;C|20|2"}, want{"30": "A=3", "00": "A=0"}, ""},
		{"octal", tables{"caf": "C||R|U|O", "cap": "C|10|1;C|20|2"}, want{"0c": "A=1.5"}, ""},
		{"signed points have no radix", tables{"caf": "C||R|I|H", "cap": "C|-10|0;C|10|2"}, want{"00": "A=1"}, ""},
		{"wrong point", tables{"caf": "C", "cap": "C|0|1,5;C|9|2"}, want{"01": "A=none"}, "cap.dat:1: YVALS"},
		{"polynomial", tables{"mcf": "C||1|5.0E-1|||1"}, want{"02": "A=18"}, ""},
		{"logarithmic", tables{"lgf": "C||0.25|1"}, want{"01": "A=4", "00": "A=none"}, ""},
		{"missing", nil, want{"01": "A=none"}, `pcf.dat:1: none of caf.dat, mcf.dat and lgf.dat has "C"`},
		{"ambiguous", tables{"mcf": "C||1", "lgf": "C||1"}, want{"01": "A=none"}, "two of"},
		{"texts", labelled, want{"00": "A=OFF", "03": "A=ON", "05": "A=none"}, ""},
		{"wrong text", labelled.with(tables{"txp": "C|0|0|OFF;C|1.5|2|ON"}), want{"00": "A=OFF", "02": "A=none"}, "txp.dat:2: FROM"},
		{"choice", tables{"plf": "A|7|9;B|7|10", "mcf": "C||0|2;D||0|3", "cur": "A|10|B|1|C;A|9|B|1|D;A|11|B|2|C"},
			want{"0501": "A=15 B=1", "0502": "A=10 B=2", "0503": "A=none B=3"}, ""},
		{"choice by a constant", tables{"mcf": "C||0|2", "cur": "A|1|K|3|C"}, want{"05": "A=10"}, ""},
		{"wrong choice", tables{"mcf": "C||0|2", "cur": "A|1|Z|3|C;A|2|K|3|C"}, want{"05": "A=none"}, "cur.dat:1: RLCHK"},
	})

	d := newDecoder(t, calibrated.with(tables{"mcf": "C||0|2", "cur": "A|1|B|4|C"}).read(t, mib.Config{}))
	before := show(d, packet(t, "05"))
	if err := d.Set("B", mdb.Uint(4)); err != nil || before != "A=none" || show(d, packet(t, "05")) != "A=10" {
		t.Errorf("%s, and with B set: %v, %s", before, err, show(d, packet(t, "05")))
	}
}

func TestLimits(t *testing.T) {
	both := "A|7|9;B|7|10"
	runTelemetry(t, calibrated.with(tables{"mcf": "C||0|10"}), mib.Config{}, []telemetryTest{
		{"raw", tables{"ocf": "A|1|2|U|I", "ocp": "A|1|S|2|4;A|2|H|1|5"}, want{"04": "A=40!normal", "05": "A=50!warning", "06": "A=60!critical", "00": "A=0!critical"}, ""},
		{"calibrated", tables{"ocf": "A|1|1|C|R", "ocp": "A|1|S|1.5e1|20"}, want{"02": "A=20!normal", "01": "A=10!warning"}, ""},
		{"one end", tables{"ocf": "A|||U", "ocp": "A|1|S|2;A|2|H||9"}, want{"01": "A=10!warning", "09": "A=90!normal", "0a": "A=100!critical"}, ""},
		{"conditional", tables{"plf": both, "ocf": "A|||U", "ocp": "A|1|H|0|1|B;A|2|H|0|9|B|2"},
			want{"0501": "A=50!critical B=1", "0502": "A=50!normal B=2", "0503": "A=50 B=3"}, ""},
		{"statuses", labelled.with(tables{"plf": both, "ocf": "A|1|3|C|A", "ocp": "A|1|H|OFF;A|2|H|ON;A|3|H|HOT||B|1"}),
			want{"0000": "A=OFF!normal B=0", "0200": "A=ON!normal B=0", "0400": "A=HOT!critical B=0", "0401": "A=HOT!normal B=1", "0001": "A=OFF!normal B=1"}, ""},
		{"raw statuses", labelled.with(tables{"ocf": "A|1|2|U|I", "ocp": "A|1|S|0;A|2|S|4"}), want{"04": "A=HOT!normal", "01": "A=ON!warning"}, ""},
		{"change", tables{"ocf": "A|||U", "ocp": "A|1|D|0|1;A|2|S|0|9"}, want{"05": "A=50!normal"}, "ocp.dat:1: a check of A against its earlier values"},
		{"event", tables{"ocf": "A|||U", "ocp": "A|1|E|0|1"}, want{"05": "A=50"}, "note ocp.dat:1"},
		{"several violations", tables{"ocf": "A|3||U", "ocp": "A|1|S|0|1"}, want{"05": "A=50!warning"}, "note ocf.dat:1"},
		{"wrong", tables{"ocf": "A|||U", "ocp": "A|1|S|0|9;A|2|H|x|1"}, want{"05": "A=50"}, "ocp.dat:2: LVALU"},
	})
}
