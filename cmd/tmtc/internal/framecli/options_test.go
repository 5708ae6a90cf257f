package framecli

import (
	"bytes"
	"flag"
	"reflect"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/coding"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/clitest"
	"github.com/tmtc/tmtc/internal/testkit"
)

func TestFlagsPrintAsTyped(t *testing.T) {
	const typed = "-length 9 -prefix 1 -trailer 2 -resync -asm -marker eb90 -randomized -randomizer long -rs 3 -rs-basis conventional " +
		"-rs-errors 8 -rs-unchecked -fecf -secondary 4 -aos-issue 5 -insert 5 -ocf -ocf-vcids 1,63 -fhec -security-header 6 " +
		"-security-trailer 7 -no-packets 2 -bpdu 3 -vcid 0,4 -ignore-counts -drop-repeats -crc -crc-data -max-encapsulation 8"
	var s settings
	fs := flag.NewFlagSet("", flag.ContinueOnError)
	s.flags(fs)
	if err := fs.Parse(strings.Fields(typed)); err != nil || s.String() != typed {
		t.Errorf("%s, %v", s, err)
	}
	for _, o := range s.options() {
		v := reflect.ValueOf(s.Config)
		for name := range strings.SplitSeq(o.field, ".") {
			v = v.FieldByName(name)
		}
		if !v.IsValid() || o.given != "" && v.IsZero() {
			t.Errorf("-%s does not set %s", o.name, o.field)
		}
	}
}

func TestSampleUnderOptions(t *testing.T) {
	for _, flags := range []string{
		"-marker 0x034776C7272895B0 -randomizer long -rs 2 -rs-basis conventional -rs-errors 8 -prefix 3 -trailer 2",
		"-aos-issue 5 -ocf-vcids 1 -security-header 2 -security-trailer 4 -crc-data -drop-repeats -vcid 1",
		"-secondary 3 -fecf -resync -rs 1 -rs-unchecked -crc -ignore-counts",
	} {
		if r := callFrames(t, nil, "stats -sample -json "+flags).Want(cli.StatusClean, `"packets":6,`); r.Err != "" {
			t.Errorf("%s: %s", flags, r.Err)
		}
	}
}

func TestWarningsNameFlags(t *testing.T) {
	callFrames(t, fourFrames(t, coding.Config{}), "stats -length 120 -fecf -insert 2 -rs-basis conventional -vcid 4").Want(cli.StatusClean).
		Says("-insert has no effect", "-rs-basis has no effect", "no frame is on a channel that was asked for")
	callFrames(t, nil, "extract -sample -raw -apid 1").Want(cli.StatusClean).Says("-apid has no effect")
}

func TestEncapsulationAndPacketCRC(t *testing.T) {
	const header, encapsulated, space = "02A2 0000 1800", "ED0361", "0064C0000001 AABB"
	b := testkit.Hex(t, header+encapsulated+space+"E0")
	for flags, want := range map[string]string{"": space, "-encapsulation": encapsulated + space, "-raw": header + encapsulated + space + "E0"} {
		if got := callFrames(t, b, "extract -length 18 "+flags).Want(cli.StatusClean).Out; got != string(testkit.Hex(t, want)) {
			t.Errorf("%s: %X", flags, got)
		}
	}
	callFrames(t, b, "decode -length 18 -crc-data").Want(cli.StatusFaults, "encapsulation=cfdp length=3", "fault=")
	callFrames(t, b, "stats -json -length 18 -crc").Want(cli.StatusFaults, `"encapsulation_packets":1,`, `"crc_bad":1,`).Says("virtual channel 1: ")
	if got := callFrames(t, b, "extract -length 18 -crc").Want(cli.StatusFaults).Says("encapsulation packets left out: 1").Out; got != "" {
		t.Errorf("a packet that fails is written: %X", got)
	}
}

// Packets that are mostly zeros lie close to a Reed-Solomon codeword.
func TestSparsePacketsAreNoFrames(t *testing.T) {
	var b []byte
	for i := range 20 {
		b, _ = ccsds.Append(b, ccsds.Header{APID: 100, Count: ccsds.Count(i)}, bytes.Repeat([]byte{0}, 266))
	}
	callFrames(t, b, "stats -json -length 208 -rs 2").Want(cli.StatusFaults, `"frames_bad":20,`, `"packets":0,`)
	if r := call(t, nil, "stats", "frames", clitest.TempFile(t, "packets", b)); strings.Contains(r.Err, "-rs") {
		t.Error(r.Err)
	}
}
