package mib_test

import (
	"encoding/hex"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/mdb"
	"github.com/tmtc/tmtc/mdb/mib"
)

const (
	primary = "H||F|5|0||3|D;H||A|11|5;H||F|2|16||3;H||P|14|18;H||P|16|32;"
	pusA    = primary + "H||F|4|48||1;H||K|4|52||9;H||T|8|56;H||S|8|64"
)

// commanded has a command with no header, so that a test sees only its elements.
var commanded = tables{
	"tcp": "H",
	"ccf": "C|||||H|17|1|100",
	"cpc": "A||3|4;B||3|12||H;N||3|4;M||3|4",
	"cdf": "C|E||8|0|0|A",
}

type commandTest struct {
	name    string
	tables  tables
	calls   map[string]string // arguments, and the bytes or the error
	problem string
}

func runCommands(t *testing.T, tests []commandTest) {
	for _, tt := range tests {
		t.Run(tt.name, func(t *testing.T) {
			db := commanded.with(tt.tables).read(t, mib.Config{})
			wantProblem(t, db, tt.problem)
			for words, want := range tt.calls {
				if got := encode(db.Commands[0], words); !matches(got, want) {
					t.Errorf("%q gives %q, want %q", words, got, want)
				}
			}
		})
	}
}

func encode(c *mdb.Command, words string) string {
	args, err := c.ParseArgs(strings.Fields(words)...)
	var b []byte
	if err == nil {
		b, err = (&mdb.Encoder{Count: 1}).Append(nil, c, args...)
	}
	if err != nil {
		return "error " + strings.TrimPrefix(err.Error(), "mdb: ")
	}
	return hex.EncodeToString(b)
}

func TestHeaders(t *testing.T) {
	const noCRC = "C|||S||H|17|1|100|||||||||||"
	runCommands(t, []commandTest{
		// A known PUS-C connection test, CRC and all.
		{"packet", tables{"pcdf": primary + "H||F|4|48||2;H||K|4|52||9;H||T|8|56;H||S|8|64;H||F|16|72||10|D", "cdf": ""}, want{"": "1864c00100062911010010071d"}, ""},
		{"no CRC, and its own ACK", tables{"pcdf": pusA, "ccf": noCRC + "12"}, want{"A=7": "1864c00100031c110107"}, ""},
		{"fixed count and length, and ACK in parts", tables{"ccf": noCRC + "12",
			"pcdf": "H||F|5|0||3;H||A|7|5;H||A|4|12;H||F|2|16||3;H||F|14|18||0;H||F|16|32||0;H||K|1|55;H||K|1|54;H||K|1|53;H||K|1|52"},
			want{"A=7": "1864c00100010c07"}, ""},
		{"source", tables{"pcdf": primary + "H||O|8|48|SRC|10|D;H||P|8|56|X|10", "pcpc": "X||I", "ccf": noCRC},
			want{"A=7": "1864c00100020a1007", "A=7 SRC=1 X=-1": "1864c001000201ff07", "A=7 SRC=256": "error SRC must be"}, ""},
		{"no header", nil, want{"A=7": "07"}, "note ccf.dat:1: C has no header"},
		{"no packet", tables{"pcdf": pusA, "ccf": "C|||R||H|17|1|100"}, want{"A=7": "error ccf.dat:1"}, "CTYPE R"},
		{"large APID", tables{"pcdf": pusA, "ccf": "C|||||H|17|1|2048"}, want{"A=7": "error ccf.dat:1"}, "APID"},
		{"large ACK", tables{"pcdf": pusA, "ccf": noCRC + "16"}, want{"A=7": "error ccf.dat:1"}, "ACK"},
		{"large value", tables{"pcdf": primary + "H||F|4|48||10"}, want{"A=7": "error pcdf.dat:6"}, "does not fit"},
		{"overlap", tables{"pcdf": primary + "H||F|4|47||1"}, want{"A=7": "error pcdf.dat:6"}, "overlaps"},
		{"unknown header", tables{"tcp": "G"}, want{"A=7": "error ccf.dat:1"}, "no header"},
	})
}

func TestElements(t *testing.T) {
	runCommands(t, []commandTest{
		{"areas, in order", tables{"cdf": "C|E||8|100|0|A;C|A||4|9|0|||F;C|A||76|20|0|||1000000000000000aB"}, want{"A=1": "f01000000000000000ab01"}, ""},
		{"after a variable size", tables{"cpc": "A||3|4;S||7|0", "cdf": "C|E||8|0|0|A;C|E||0|0|0|S"}, want{"A=9 S=aa": "01aa09"}, ""},
		{"same place", tables{"cdf": "C|E||8|0|0|A;C|E||8|0|0|N"}, want{"A=1 N=2": "error cdf.dat:2"}, "the order is unknown"},
		{"lost table", tables{"ccf": "C|||||H||||1", "cdf": ""}, want{"": "error ccf.dat:1"}, "cdf.dat is absent"},
		{"as a spreadsheet writes", tables{"cdf": `"C"|"E"|""|8.0|"0"|0.0|"A"`}, want{"A=1": "01"}, ""},
		{"area too small", tables{"cdf": "C|A||4|0|0|||10"}, want{"": "error cdf.dat:1"}, "fits in ELLEN"},
		{"ELLEN does not decide", tables{"cdf": "C|E||16|0|0|A", "pcdf": primary, "ccf": "C|||S||H|||100"}, want{"A=1": "1864c001000001"}, "note cdf.dat:1: ELLEN is 16"},
		{"needed", tables{"cpc": "A||3|4|||||||||5"}, want{"": "error A is needed", "A=256": "error A must be"}, ""},
		{"default in hex", tables{"cdf": "C|E||16|0|0|B|R|0181"}, want{"": "0181", "B=10": "000a"}, ""},
		{"engineering default", tables{"cdf": "C|E||16|0|0|B|E|0181"}, want{"": "00b5"}, ""},
		{"the parameter's default", tables{"cdf": "C|F||8|0|0|A|D", "cpc": "A||3|4||O||||||R|17"}, want{"": "0f"}, ""},
		{"wrong default", tables{"cdf": "C|E||8|0|0|A|R|FF"}, want{"": "error A is needed", "A=1": "01"}, `cdf.dat:1: "FF" is not supported`},
		{"fixed", tables{"cdf": "C|F||8|0|0|A|R|9"}, want{"": "09", "A=9": "09", "A=8": "error A is fixed"}, ""},
		{"fixed at nothing", tables{"cdf": "C|F||8|0|0|A"}, want{"": "error cdf.dat:1"}, "has no value"},
		{"from telemetry", tables{"cdf": "C|F||8|0|0|A|T||X"}, want{"": "error A is needed", "A=2": "02"}, ""},
		{"twice", tables{"cdf": "C|E||8|0|0|A|R|1;C|E||8|8|0|A|R|2"}, want{"": "0102", "A=[3,4]": "0304", "A=5": "0505", "A=[3]": "error A must have"}, ""},
		{"fixed twice, and free", tables{"cdf": "C|F||8|0|0|A|R|1;C|E||8|8|0|A;C|F||8|16|0|A|R|3"}, want{"A=2": "010203"}, ""},
		{"nested groups", tables{"cdf": "C|E||8|0|2|N;C|E||8|8|1|M;C|E||8|16|0|A;C|A||8|24|0|||ee"},
			want{"N=2 M=2,1 A=7,8,9": "020207080109ee", "N=0": "00ee", "N=1 M=2 A=7": "error A must have"}, ""},
		{"fixed counters", tables{"cdf": "C|F||8|0|1|N|R|2;C|E||8|8|0|A;C|A||8|16|1|||2;C|F||8|24|0|M|R|5"}, want{"A=7,8": "020708020505"}, ""},
		{"unknown parameter", tables{"cdf": "C|E||8|0|0|Z"}, want{"": "error cdf.dat:1"}, `no parameter "Z"`},
		{"others are not spoiled", tables{"cpc": "A||3|4;Z||9|0"}, want{"A=1": "01"}, "cpc.dat:2: PTC 9 with PFC 0"},
	})
}

func TestArguments(t *testing.T) {
	texts := tables{"cpc": "A||3|4||||T|||T", "paf": "T", "pas": "T|OFF|0;T|LOW|5;T|HIGH|9"}
	curve := tables{"cpc": "A||3|4||||C||K", "cca": "K||R|U|H", "ccs": "K|0|0;K|10|64"}
	names := tables{"pcf": "X||5||3|12;Y||6||4|4", "cpc": "A||3|4||||P;D||11|0"}
	runCommands(t, []commandTest{
		{"boolean", tables{"cpc": "A||1|0"}, want{"A=true": "80", "A=0": "00", "A=2": "error A must be"}, ""},
		{"real", tables{"cpc": "A||5|1", "cdf": "C|E||32|0|0|A|R|1.5"}, want{"": "3fc00000"}, ""},
		{"little-endian", tables{"cpc": "A||4|12||||||||||||L"}, want{"A=-2": "feff"}, ""},
		{"octets", tables{"cpc": "A||7|2", "cdf": "C|E||16|0|0|A|R|0A0B"}, want{"": "0a0b", "A=01": "error A must be"}, ""},
		{"strings", tables{"cpc": "A||8|3;B||8|0", "cdf": "C|E||24|0|0|A;C|E||0|24|0|B"}, want{"A=hi B=yo": "68690002796f", "A=long B=": "error A must be"}, ""},
		{"time", tables{"cpc": "A||9|17", "cdf": "C|E||48|0|0|A|R|0"}, want{"": "000000000000", "A=1.5": "000000018000"}, ""},
		{"default time", tables{"cpc": "A||9|17", "cdf": "C|E||48|0|0|A|R|5"}, want{"": "error A is needed"}, "not supported as a value"},
		{"texts", texts.with(tables{"cdf": "C|E||8|0|0|A|E|LOW"}), want{"": "05", "A=HIGH": "09", "A=MAX": "error A must be one of OFF, LOW, HIGH"}, ""},
		{"no texts", texts.with(tables{"pas": ""}), want{"A=1": "error paf.dat:1"}, "has no texts"},
		{"curve", curve, want{"A=2.5": "19", "A=0.26": "03", "A=11": "error A must be", "A=raw:7": "07"}, ""},
		{"no curve", tables{"cpc": curve["cpc"]}, want{"A=1": "error cpc.dat:1"}, "no curve"},
		{"raw ranges", tables{"cpc": "A||3|4|||||R", "prf": "R||R|U|H", "prv": "R|10|1F;R|02"},
			want{"A=16": "10", "A=31": "1f", "A=2": "02", "A=3": "error A must be", "A=32": "error A must be"}, ""},
		{"engineering range", curve.with(tables{"cpc": "A||3|4||||C|R|K", "prf": "R||E|R", "prv": "R|1|2.5"}), want{"A=2.5": "19", "A=2.6": "error A must be"}, ""},
		{"allowed texts", texts.with(tables{"cpc": "A||3|4||||T|R||T", "prf": "R||E|A", "prv": "R|LOW|HIGH"}), want{"A=LOW": "05", "A=OFF": "error A must be"}, ""},
		{"all texts allowed", texts.with(tables{"cpc": "A||3|4||||T|R||T", "prf": "R||E|A", "prv": "R|OFF;R|LOW;R|HIGH"}), want{"A=OFF": "00", "A=raw:1": "error A must be one of OFF, LOW, HIGH"}, ""},
		{"unknown allowed text", texts.with(tables{"cpc": "A||3|4||||T|R||T", "prf": "R||E|A", "prv": "R|MAX"}), want{"A=LOW": "error cpc.dat:1"}, "prv.dat:1 allows"},
		{"missing ranges", tables{"cpc": "A||3|4|||||R"}, want{"A=1": "error cpc.dat:1"}, "no ranges"},
		{"parameter names", names.with(tables{"cdf": "C|E||8|0|2|N;C|E||8|8|0|A;C|E||0|16|0|D", "cpc": names["cpc"] + ";N||3|4"}),
			want{"N=2 A=X,Y D=258,-1": "0205010206ff", "N=1 A=Y D=200": "error D must be", "N=1 A=Z D=1": "error A must be"}, ""},
		{"two deduced", names.with(tables{"cdf": "C|E||8|0|0|A;C|E||0|8|0|D;C|E||8|9|0|A;C|E||0|17|0|D"}), want{`A=["X","Y"] D=[1,2]`: "0500010602"}, ""},
		{"nothing to deduce from", names.with(tables{"cdf": "C|E||0|0|0|D"}), want{"D=1": "error cdf.dat:1"}, "deduced"},
		{"whole command", tables{"cpc": "A||7|0||||A"}, want{"A=1801c000000007": "1801c000000007", "A=ABCD": "error A must be"}, ""},
	})
}
