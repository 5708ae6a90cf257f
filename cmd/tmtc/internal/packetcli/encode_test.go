package packetcli

import (
	"strings"
	"testing"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/clitest"
)

var encode = clitest.Caller(clitest.Program(nil, cli.Encode(PacketEncoder(), PUSEncoder())))

func TestEncode(t *testing.T) {
	const tc, tm = "pus tc apid=100 count=1 service=17 subtype=1 ", "pus tm apid=100 count=66 service=17 subtype=2 "
	for line, want := range map[string]string{
		tc + "version=c ack=acceptance,completion source=16 -crc":                     "1864c00100062911010010071d",
		tc + "-version c ack=9 source=0x10 -tc-checksum iso":                          "1864c00100062911010010630d",
		tm + "version=c counter=1 destination=16 time=1e2c9a008000 -crc":              "0864c042000e201102000100101e2c9a008000b04b",
		tm + "version=c counter=1 destination=16 time=1e2c9a008000 -crc -time cuc4.2": "0864c042000e201102000100101e2c9a008000b04b",
		tm + "version=a time=1970-01-01T00:00:02.5 -time cuc4.1 -epoch unix data=ff":  "0864c04200081011020000000280ff",
		tc + "version=a ack=all source=7 -source-len 1":                               "1864c00100031f110107",
		tm + "version=a counter=3 destination=4 -sub-counter -destination-len 1":      "0864c04200041011020304",
		"packets tm apid=5 count=3 data=aabb segment=first secondary=true":            "080540030001aabb",
		"packets tc apid=100 count=1 secondary=yes data=2911010010 -crc":              "1864c00100062911010010071d",
		"packets cfs apid=6 function=0":                                               "1806c00000010020",
		"packets idle length=8":                                                       "07ffc00000015555",
	} {
		r := encode(t, nil, strings.Fields("encode "+line)...).Want(cli.StatusClean)
		if got := strings.ReplaceAll(r.Out, " ", ""); got != want+"\n" || r.Err != "" {
			t.Errorf("%s: got %s%s, want %s", line, got, r.Err, want)
		}
	}
	for line, message := range map[string]string{
		tc:                                    "version",
		tc + "version=a source=0":             "-source-len",
		tc + "version=c source=65536":         "does not fit",
		tc + "version=c -version a":           "version",
		tc + "version=c counter=1":            "counter",
		tm + "version=c ack=none":             "ack",
		tm + "version=c counter=65536":        "counter",
		tm + "version=c -time cuc4.2":         "time",
		tm + "version=c -time cuc4.2 time=00": "size",
		tm + "version=c time=2020-01-01":      "-epoch",
		"packets tc apid=2047 data=00":        "idle",
		"packets tc apid=1":                   "data",
		"packets cfs apid=1 function=128":     "function",
		"packets cfs apid=1 function=1 -crc":  "no CRC",
		"packets command apid=1":              "unknown packet",
	} {
		if r := encode(t, nil, strings.Fields("encode "+line)...).Want(cli.StatusUsage).Says(message); r.Out != "" {
			t.Errorf("%s prints %s", line, r.Out)
		}
	}
	encode(t, nil, strings.Fields("encode "+tc+"version=c -tm-checksum crc")...).Want(cli.StatusClean).Says("-tm-checksum has no effect")
}
