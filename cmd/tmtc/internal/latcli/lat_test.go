package latcli

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/clitest"
	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/mil1553/lat"
)

func TestLATDecode(t *testing.T) {
	v := testkit.Vectors(t, "lat-commands.hex")
	all := slices.Concat(v...)
	call(t, all, "decode", "lat", "-json").
		Want(cli.StatusFaults, `"x":0.3,`, `"gnc_mode":"inertial-point"`, `"qw":0.6`, `"time":"2001-01-01T00:00:02Z"`, `"data":"003c003d`).
		Says("offset 124 (34 bytes): lat: unknown APID: 0x666:1", "unknown function code for the APID: 0x701:4", "wrong size for the command: got 48, want 36")
	call(t, v[0], "decode", "lat", "-fields").Want(cli.StatusClean, "offset=42 bits=13-13 name=gps_outage raw=0x1 meaning=true")
	call(t, v[1], "decode", "lat", "-fields", "-json").Want(cli.StatusClean, `{"offset":16,"length":8,"bit":0,"width":64,"name":"qx","raw":"0x3fd3333333333333","meaning":"0.3"}`)

	all[8]++
	all = append(all, testkit.Hex(t, "0b0f c000 0000 00  0001 c000 0000 00  1f01")...)
	call(t, all, "stats", "lat", "-json").Says("got 0xa8b, want 0xa8c").Want(cli.StatusFaults, `"commands":{"attitude":1,"time-tone":1}`,
		`"other_telemetry":1,"bad_checksum":1,"unknown_apid":1,"unknown_function":1,"wrong_size":2`, `"trailing_bytes":2`)
	if r := call(t, all, "extract", "lat", "-apid", "0x701").Want(cli.StatusFaults); r.Out != string(slices.Concat(v[1], v[2], v[4], v[5])) {
		t.Errorf("extracted %x", r.Out)
	}
}

func TestLATLeapSeconds(t *testing.T) {
	none := clitest.TempFile(t, "leap-seconds.list", []byte("3124137600 32\n"))
	call(t, nil, "decode", "lat", "-sample").Want(cli.StatusClean, "time=2011-05-17T20:24:18.2Z")
	call(t, nil, "decode", "lat", "-sample", "-leap-seconds", none).Want(cli.StatusClean, "time=2011-05-17T20:24:20.2Z")
	call(t, nil, "encode", "lat", "time-tone", "time=2011-05-17T20:24:20", "-leap-seconds", none).Want(cli.StatusClean, "13 83 10 f4")
	call(t, nil, "decode", "lat", "-leap-seconds", clitest.TempFile(t, "bad", []byte("\nx"))).Want(cli.StatusUsage).Says("bad: line 2")
}

func TestLATEncode(t *testing.T) {
	v := testkit.Vectors(t, "lat-commands.hex")
	for i, line := range []string{
		"ancillary seconds=1 micros=2 x=.3 y=.4 z=.5 vx=.6 vy=.7 vz=.8 gnc_mode=inertial-point fill=4 gps_outage=1 lat-in-saa=yes",
		"attitude time=2001-001T00:00:01.000002 qx=.3 qy=.4 qz=.5 qw=.6 rate_x=.7 rate_y=.8 rate_z=.9",
		"time-tone seconds=2 gps_source=true",
		fmt.Sprintf("raw apid=0x666 function=1 data=%x", v[3][8:32]),
	} {
		call(t, nil, strings.Fields("encode lat "+line)...).Want(cli.StatusClean, fmt.Sprintf("% x\n", v[i]))
	}
	for line, message := range map[string]string{
		"too-strat":                            "did you mean too-start?",
		"too-start":                            "seconds",
		"no-op seconds=1":                      "seconds",
		"time-tone time=2001-001T00:00:01.5":   "not a whole second",
		"time-tone time=2000-001":              "before the epoch",
		"time-tone time=2001-001 seconds=1":    "cannot go with",
		"attitude seconds=1 micros=1000000":    "a second or more",
		"ancillary x=1e39":                     "32-bit float",
		"ancillary gnc_mode=zenith":            "zenith-point",
		"power-on data=00":                     "not 12 bytes",
		"main-feed-on siu=1 other=0x00100000":  "overlap",
		"raw apid=1 function=0x8000 count=0x1": "function",
	} {
		call(t, nil, strings.Fields("encode lat "+line)...).Want(cli.StatusUsage).Says(message)
	}
}

// Each key that encode takes is the key under which decode shows its value.
func TestLATKeysAgree(t *testing.T) {
	for line := range strings.Lines(encodeHelp()) {
		words := strings.Fields(line)
		if len(words) == 0 {
			continue
		}
		if _, ok := lat.LookupOpcode(words[0]); !ok {
			continue
		}
		args, shown := []string{"encode", "lat", "-binary", words[0], "count=9"}, []string{`"count":9`, `"name":"` + words[0]}
		for i, key := range words[1:] {
			value := fmt.Sprint(i + 1)
			switch {
			case key == "time" || key == "other" || key == "gnc_mode":
				if key == "gnc_mode" {
					args = append(args, "gnc_mode=5")
				}
				continue
			case key == "data":
				value = `"` + strings.Repeat("ab", 12) + `"`
			case key == "pdu0" || key == "gps_source" || words[0] == "ancillary" && i > slices.Index(words[1:], "fill"):
				value = "true"
			}
			args, shown = append(args, key+"="+strings.Trim(value, `"`)), append(shown, `"`+key+`":`+value)
		}
		packet := call(t, nil, args...).Want(cli.StatusClean).Out
		call(t, []byte(packet), "decode", "lat", "-json", "-input", "binary").Want(cli.StatusClean, shown...)
	}
}

func TestLATValuesWithNoMeaning(t *testing.T) {
	call(t, nil, "encode", "lat", "main-feed-on", "siu=3").Want(cli.StatusUsage).Says("siu", "0 to 2")
	call(t, nil, strings.Fields("encode lat ancillary seconds=1 x=0 y=0 z=0 vx=0 vy=0 vz=0 gnc_mode=1 fill=101")...).
		Want(cli.StatusUsage).Says("fill", "0 to 100")
}
