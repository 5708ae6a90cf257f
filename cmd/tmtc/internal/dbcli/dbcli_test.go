package dbcli_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/clitest"
	"github.com/tmtc/tmtc/internal/testkit"
)

const columns = "name,data_type,bit_length\n"

// inFolder makes files, with bars for tabs, and makes their folder the current one.
func inFolder(t *testing.T, files map[string]string) {
	t.Chdir(t.TempDir())
	for name, s := range files {
		if err := os.MkdirAll(filepath.Dir(name), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(name, []byte(strings.ReplaceAll(s, "|", "\t")), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

// run runs a command line on packets in hex.
func run(t *testing.T, hex, line string) clitest.Result {
	t.Helper()
	return call(t, testkit.Hex(t, hex), strings.Fields(line)...)
}

func TestTables(t *testing.T) {
	inFolder(t, map[string]string{
		"a.csv":    columns + "BIG,uint,64\nF,float,32\nL,int(1),8",
		"b":        columns + "F,uint,8",
		"data.csv": "name,data_type,bit_length,bit_offset\nX,uint,8,0",
	})
	const one, two, idle = "0001c000000c ffffffffffffffff 3dcccccd fe", "0002c0000001 0700", "07ffc0000000 55"
	run(t, one+two+idle, "decode packets -json -db 1=a.csv").Want(cli.StatusClean,
		`"BIG":18446744073709551615,"F":0.10000000149011612,"L":[-2]},"values":{}}`,
		`"container":null,"raw":{},"values":{},"error":"unrecognized"}`).Says("no container fits: 1, with APID 2\n")
	run(t, one+two+idle, "decode packets -json -db b -db 1=a.csv").Want(cli.StatusClean, `"container":"a"`, `"container":"b","unread_bits":8`, `"data":"55","container":null`)
	run(t, one+two, "decode packets -db b").Want(cli.StatusClean).Says("one table has read the packets of APID 1, 2")
	run(t, one+two, "stats packets -json -db 1=a.csv -db 2,3=b").Want(cli.StatusClean,
		`"decoded":2,"unrecognized":0`, `"containers":{"a":1,"b":1}`, `"b/F":{"count":1,"least":7,"greatest":7,"alarms":{}}`, `"L":{"count":1,"least":-2`)

	run(t, two, "decode packets -json -db a.csv").Want(cli.StatusFaults,
		`"container":null,"raw":{},"values":{},"error":"malformed","partial":{"container":"a","raw":{"CCSDS_`).Says("offset 0", "BIG reaches past the end")
	run(t, two, "stats packets -json -db a.csv").Want(cli.StatusFaults, `"malformed":1`, `"parameters":{}`)
	run(t, two, "decode packets -json -crc -db b").Want(cli.StatusFaults, `"error":"malformed"`)

	run(t, two, "decode packets -json -db data.csv -offsets-from data").Want(cli.StatusClean, `"X":7`)
	run(t, two, "decode packets -db data.csv").Says("data.csv:2")
	run(t, two, "decode packets -db b -length-tag 2").Says("-length-tag does not apply")
}

func TestWrongCalls(t *testing.T) {
	inFolder(t, map[string]string{"a.csv": columns + "A,uint,8", "b.csv": columns + "B,uint,8", "bad.xml": "<a>", "m/pcf.dat": "A||||3|4", "empty/x": ""})
	for line, message := range map[string]string{
		"decode packets -db nothing":                  "nothing",
		"decode packets -db 2048=a.csv":               "APID",
		"decode packets -db a.csv -db b.csv":          "pair each with its APID",
		"decode packets -db 1=a.csv -db 1=b.csv":      "APID 1 is paired with both",
		"decode packets -db bad.xml":                  "bad.xml",
		"decode packets -db m/pcf.dat":                "name its folder",
		"decode packets -db empty":                    "holds no MIB",
		"decode packets -db m -type-offset 3":         "service type",
		"decode packets -db sample -root Powr":        "did you mean Power?",
		"decode packets -db sample -set HEATER=WARM":  "one of OFF, ON",
		"decode packets -db sample -join":             "not both",
		"decode packets -db a.csv -offsets-from side": "packet",
		"decode packets -root Power":                  "name one with -db",
		"extract packets -db sample":                  "unknown flag -db",
		"decode record":                               "name a database",
		"encode db SetHeater":                         "name a database",
		"encode db -sample SetHeatr":                  "did you mean SetHeater?",
		"encode db -sample SetHeater ON":              "not name=value",
		"encode db -sample SetHeater -args {":         "JSON",
		"encode db -sample SetHeater -count 16384":    "-count",
		"encode db -db sample -db 1=sample SetHeater": "both",
		"db check":         "name a database",
		"db check nothing": "nothing",
		"db list bad.xml":  "bad.xml",
		"db chek":          "did you mean check?",
	} {
		if r := run(t, "", line).Want(cli.StatusUsage).Says(message); r.Out != "" {
			t.Errorf("tmtc %s prints %q", line, r.Out)
		}
	}
}

func TestSample(t *testing.T) {
	for _, format := range []string{"packets", "pus"} {
		run(t, "", "decode "+format+" -sample -db sample -crc -prefix 2").Want(cli.StatusClean, "container=Power", "7.9 V (raw 790)\n", "6.85 V (raw 685) WARNING", "[4, -3] degC")
		run(t, "", "stats "+format+" -sample -db sample -json").Want(cli.StatusClean, `"greatest":7.9,"unit":"V","alarms":{"normal":1,"warning":1}}`)
	}
	run(t, "", "db check -sample -json").Want(cli.StatusClean, `{"parameters":4,"containers":2,"commands":2,`, `"problems":[]`)
	if n := len(run(t, "", "db list -sample -json").Want(cli.StatusClean, `"allowed":"one of OFF, ON"`).Objects()); n != 8 {
		t.Errorf("db list has %d lines, want 8", n)
	}
}

func TestEncode(t *testing.T) {
	inFolder(t, map[string]string{"args.json": `{"levels": [10, 90]}`})
	for _, words := range []string{"levels=10,90", `-args {"levels":[10,90]}`, "-args @args.json"} {
		run(t, "", "encode db -sample SetCharge "+words).Want(cli.StatusClean, "10 64 c0 00 00 02 02 0a 5a\n")
	}
	run(t, "", "encode db -sample SetHeater state=ON -count 3").Want(cli.StatusClean, "c0 00").Says("-count does not apply")
	for words, message := range map[string]string{
		"state=ON level=91":             "level must be a whole number from 10 to 90",
		"":                              "state is needed",
		"state=ON levle=20":             "did you mean level?",
		`state=ON -args {"state":"ON"}`: "given twice",
	} {
		if r := run(t, "", "encode db -sample SetHeater "+words).Want(cli.StatusFaults).Says(message); r.Out != "" {
			t.Errorf("%s prints %q", words, r.Out)
		}
	}
}

func TestMIB(t *testing.T) {
	inFolder(t, map[string]string{
		"m/PID.DAT": "3|25|1|||7\n3|26|1|||8",
		"m/pcf.dat": "T||||9|3\nV||||3|4\nMODE||||3|4",
		"m/plf.dat": "T|7|9\nV|7|10\nGONE|8|9",
		"m/cur.dat": "V|1|MODE|2|C", "m/mcf.dat": "C||0|3",
		"m/tcp.dat": "H", "m/pcdf.dat": "H||A|11|5\nH||P|14|18\nH||P|16|32",
		"m/ccf.dat": "SAY|||S||H|||1\nBAD|||||G", "m/cpc.dat": "S||8|0", "m/cdf.dat": "SAY|E||0|0|0|S",
	})
	const good, spoiled = "0801c0000004 100319 3c 05", "0801c0010002 10031a"
	run(t, good, "decode pus -json -db m").Want(cli.StatusClean, `"spid":7,"raw":{"T":60,"V":5},"values":{"V":null}`)
	run(t, good, "decode packets -json -db m -set MODE=2 -mib-epoch unix").Want(cli.StatusClean, `"values":{"T":"1970-01-01T00:01:00.000Z","V":15}`)
	run(t, good, "stats packets -db m").Want(cli.StatusClean, "V count=1 no_value=1")
	run(t, spoiled, "decode packets -json -db m").Want(cli.StatusFaults, `"error":"unusable"`).Says("offset 0 (9 bytes): plf.dat:3")
	run(t, "", "db check m -json").Want(cli.StatusFaults, `"parameters":3,"containers":2,"commands":2,"unusable_containers":["8"],"unusable_commands":["BAD"]`, `plf.dat","line":3`).
		Says(filepath.Join("m", "plf.dat") + ":3: pcf.dat has no parameter")
	run(t, "", "db list m").Want(cli.StatusClean, "SPID 8", "unusable: ccf.dat:2")
	call(t, nil, "encode", "db", "-db", "m", "SAY", "S= a", "-count", "5").Want(cli.StatusClean, "00 01 00 05 00 02 02 20 61\n").Says("assumed to be one byte")
	run(t, "", "encode db -db m BAD").Want(cli.StatusFaults).Says("ccf.dat:2")
}

func system(name, telemetry string) string {
	return `<SpaceSystem name="` + name + `"><TelemetryMetaData>` + telemetry + `</TelemetryMetaData></SpaceSystem>`
}

const byteType = `<ParameterTypeSet><IntegerParameterType name="U8"><IntegerDataEncoding sizeInBits="8"/></IntegerParameterType></ParameterTypeSet>`

// unit describes records whose first byte is id.
func unit(name, typeRef, id string) string {
	return `<ParameterSet><Parameter name="ID" parameterTypeRef="` + typeRef + `"/></ParameterSet><ContainerSet>
		<SequenceContainer name="Head` + name + `" abstract="true"><EntryList><ParameterRefEntry parameterRef="ID"/></EntryList></SequenceContainer>
		<SequenceContainer name="` + name + `"><EntryList/><BaseContainer containerRef="Head` + name + `">
		<RestrictionCriteria><Comparison parameterRef="ID" value="` + id + `"/></RestrictionCriteria></BaseContainer></SequenceContainer></ContainerSet>`
}

func TestSeveralXTCEFiles(t *testing.T) {
	inFolder(t, map[string]string{
		"set/common/types.xml": system("Common", byteType),
		"set/unit/a.xml":       system("A", unit("One", "/Common/U8", "0")),
		"b.xml":                system("S", byteType+unit("Two", "U8", "8")),
		"c":                    "\ufeff\n" + system("S", byteType+unit("Three", "U8", "0")),
		"twins/a.xml":          system("A", byteType+unit("U", "U8", "0")),
		"twins/b.xml":          system("B", byteType+unit("U", "U8", "8")),
		"broken.xml":           "<SpaceSystem",
	})
	const packets = "0001c000000000 0801c001000000"
	for _, flags := range []string{"-db set", "-db set/unit/a.xml -db set/common/types.xml"} {
		run(t, packets, "decode packets "+flags).Want(cli.StatusClean, "container=One")
		run(t, "", "db check "+flags).Want(cli.StatusClean)
	}
	for _, flags := range []string{"", "-root HeadTwo", "-root HeadTwo -root HeadThree"} {
		run(t, packets, "decode packets -db b.xml -db c "+flags).Want(cli.StatusClean, "container=Two", "container=Three")
	}
	const trees = "decode packets -db b.xml -db set/unit/a.xml -db set/common/types.xml"
	run(t, packets, trees).Want(cli.StatusUsage).Says("name the root")
	run(t, packets, trees+" -root HeadOne -root HeadTwo").Want(cli.StatusClean, "container=One", "container=Two")
	run(t, packets, "decode packets -db twins -root HeadU").Want(cli.StatusClean, "length=7 container=U unread_bits=48\n  values\n    ID                        8")
	run(t, "", "db check set/unit/a.xml").Want(cli.StatusFaults).Says("a.xml:1")
	run(t, "", "db check -json broken.xml b.xml").Want(cli.StatusFaults, `"containers":2`).Says("broken.xml")
	call(t, []byte("2026-01-01T00:00:00Z 08\n2026-01-01T00:00:01Z 09\n"), "stats", "record", "-json", "-input", "lines", "-db", "b.xml").
		Want(cli.StatusClean, `"decoded":1,"unrecognized":1`)
}

func TestXTCESettings(t *testing.T) {
	inFolder(t, map[string]string{"a.xml": system("A", `<ParameterTypeSet>
		<AbsoluteTimeParameterType name="T"><Encoding><IntegerDataEncoding sizeInBits="8"/></Encoding><ReferenceTime><Epoch>1970-01-01</Epoch></ReferenceTime></AbsoluteTimeParameterType>
		<IntegerParameterType name="L"><IntegerDataEncoding sizeInBits="16" byteOrder="leastSignificantByteFirst" bitOrder="leastSignificantBitFirst"/></IntegerParameterType>
		</ParameterTypeSet><ParameterSet><Parameter name="T" parameterTypeRef="T"/><Parameter name="L" parameterTypeRef="L"/></ParameterSet>
		<ContainerSet><SequenceContainer name="C"><EntryList><ParameterRefEntry parameterRef="T"/><ParameterRefEntry parameterRef="L"/></EntryList></SequenceContainer></ContainerSet>`)})
	const line = "decode record -json -input binary -db a.xml"
	run(t, "05 0100", line).Want(cli.StatusClean, `"L":1},"values":{"T":null}`)
	r := run(t, "05 0100", line+" -epoch-scale posix -strict-bit-order").Want(cli.StatusClean, `"T":"1970-01-01T00:00:05.000Z"`)
	if strings.Contains(r.Out, `"L":1}`) {
		t.Errorf("-strict-bit-order changes nothing: %s", r.Out)
	}
}

// TestTextStaysText puts what a terminal acts on wherever a database or packet has text.
func TestTextStaysText(t *testing.T) {
	const odd = "\a\x1bc\u009b\"\\"
	inFolder(t, map[string]string{
		"pid.dat": "3|25|1|||7|" + odd, "tpcf.dat": "7|" + odd,
		"pcf.dat": "A" + odd + "|" + odd + "||" + odd + "|3|4\nB||||3|4||||S|R|T\nS||||8|4\nX" + odd + "||||" + odd,
		"plf.dat": "A" + odd + "|7|9\nB|7|9\nS|7|9", "txf.dat": "T", "txp.dat": "T|0|255|" + odd,
		"tcp.dat": "H", "ccf.dat": "C|" + odd + "||||H", "cdf.dat": "C|E||8|0|0|" + odd, "cpc.dat": odd + "|" + odd + "|3|4|||" + odd + "|T|||T",
		"paf.dat": "T", "pas.dat": "T|" + odd + "|1",
	})
	for _, line := range []string{"decode packets -db .", "stats packets -db .", "db list .", "db check .", "encode db -db . C"} {
		r := run(t, "0801c0000006 100319 1b630aff", line)
		if !strings.Contains(r.Out+r.Err, `\a`) {
			t.Errorf("%s does not show the text:\n%s%s", line, r.Out, r.Err)
		}
		if !strings.HasPrefix(line, "encode") {
			json := run(t, "0801c0000006 100319 1b630aff", line+" -json")
			json.Objects()
			r.Out += json.Out
		}
		for s := range strings.Lines(r.Out + r.Err) {
			testkit.Printable(t, strings.TrimSuffix(s, "\n"))
		}
	}
}
