package packetcli

import (
	"strings"
	"testing"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/clitest"
)

func TestPUSDecode(t *testing.T) {
	const tc, tm = "1864 C001 0006 29 11 01 0010 071D\n", "0864 C042 000E 20 11 02 0001 0010 1E2C9A00 8000 B04B\n"
	decode := func(hex, flags string) clitest.Result {
		return call(t, []byte(hex), append([]string{"decode", "pus"}, strings.Fields(flags)...)...)
	}
	decode(tc, "").Want(cli.StatusClean, "pus_version=2 service=17 subtype=1 ack=acceptance,completion source=16 data=071d")
	decode(tm, "-crc -time cuc4.2 -epoch unix").Want(cli.StatusClean, "counter=1 destination=16 time=1e2c9a008000 seconds=506239488.5 date=1986-01-16T06:04:48.5Z")
	decode(strings.Replace(tc, "071D", "630D", 1), "-tc-checksum iso").Want(cli.StatusClean)
	decode(tc+tm, "-tc-checksum iso").Want(cli.StatusFaults, "subtype=1", "subtype=2").Says("offset 0", "ISO checksum")
	decode(tc+tm, "-crc -version a").Want(cli.StatusFaults).Says("PUS version")
	decode("0801 C000 000A 10 01 02 07 0A 1801C009 0005", "-time none -sub-counter -destination-len 1 -code-len 2").
		Want(cli.StatusClean, "counter=7 destination=10 stage=acceptance failed=true request=0x1801c009 code=5")
	decode("0801 C000 0004 10 01 01 1801", "-time none").Want(cli.StatusFaults, "data=1801").Says("too short")
	decode("1C00 C005 0011 09 08 04 00 01 00 0000 00000001 12345678 0000", "-tc-checksum unchecked -profile herschel").
		Want(cli.StatusClean, "pus_version=0", "data=010000000000000112345678")
	for _, flags := range []string{"-profile planck", "-time cuc9", "-epoch gps", "-source-len 5", "-tm-checksum parity"} {
		decode(tc, flags).Want(cli.StatusUsage)
	}
}

func TestPUSStats(t *testing.T) {
	call(t, nil, "stats", "pus", "-sample", "-profile", "herschel", "-json").
		Want(cli.StatusClean, `"services":{"1,1":1,"17,1":1,"17,2":1}`, `"reports_matched":1`, `"commands_unanswered":0`, `"crc_bad":0`)
	damaged := []byte("1864 C001 0006 29 11 01 0010 071C  0000 C000 0000 2E  1864 C002")
	for _, flag := range []string{"-crc", "-tc-checksum=crc"} {
		call(t, damaged, "stats", "pus", flag, "-json").Want(cli.StatusFaults, `"packets":2`, `"crc_bad":1`, `"faults":2`, `"trailing_bytes":4`)
	}
	if r := call(t, damaged, "extract", "pus", "-crc").Want(cli.StatusFaults); r.Out != "\x00\x00\xc0\x00\x00\x00\x2e" {
		t.Errorf("extract gives %x", r.Out)
	}
}

func TestRoutingFailureAnswersItsCommand(t *testing.T) {
	in := []byte("1864 C001 0004 29 11 01 0010\n0864 C002 000B 20 01 0A 0000 0010 1864C001 07\n")
	call(t, in, "decode", "pus", "-time", "none", "-code-len", "1").Want(cli.StatusClean, "stage=routing failed=true request=0x1864c001 answers=17,1 code=7")
	call(t, in, "stats", "pus", "-time", "none", "-json").Want(cli.StatusClean, `"reports_matched":1`, `"commands_unanswered":0`)
	call(t, in, "stats", "pus", "-code-len", "1", "-source-len", "1").Says("-code-len does not apply", "-source-len does not apply")
}

func TestCRCOnTimePackets(t *testing.T) {
	// The CRC is from Python's binascii.crc_hqx.
	const packet = "0000 C001 0005 2E010203 857B"
	for _, flags := range [][]string{{"-time-crc"}, {"-time-crc", "-crc"}} {
		call(t, []byte(packet), append([]string{"decode", "pus"}, flags...)...).Want(cli.StatusClean, "data=2e010203\n")
		call(t, []byte(strings.Replace(packet, "2E", "2F", 1)), append([]string{"stats", "pus", "-json"}, flags...)...).Want(cli.StatusFaults, `"crc_bad":1`)
	}
}

func TestLeapTable(t *testing.T) {
	decode := func(time, flags string) clitest.Result {
		return call(t, []byte("0864 C042 000C 20 11 02 0001 0010 "+time), append([]string{"decode", "pus"}, strings.Fields(flags)...)...)
	}
	const in2030 = "66B8 0000EA60" // day 26296, and a minute
	decode(in2030, "-time cds2.0 -epoch 1958-01-01T00:00:00/tai").Want(cli.StatusClean, "T00:00:23Z").Says("expires on 2027-06-28")
	if r := decode(in2030, "-time cds2.0 -epoch ccsds").Want(cli.StatusClean, "T00:01:00Z"); r.Err != "" {
		t.Errorf("a date that needs no table gets %q", r.Err)
	}
	list := clitest.TempFile(t, "leaps", []byte("#@ 4200000000\n3692217600 37\n4039286400 38\n"))
	if r := decode(in2030, "-time cds2.0 -epoch 1958-01-01T00:00:00/tai -leap-seconds "+list).Want(cli.StatusClean, "T00:00:22Z"); r.Err != "" {
		t.Errorf("a newer table gets %q", r.Err)
	}
}

func TestTimeFlagsThatHaveNoEffect(t *testing.T) {
	call(t, nil, "stats", "pus", "-sample", "-time", "cuc4.2", "-epoch", "gps", "-time-crc").
		Want(cli.StatusClean).Says("-epoch does not apply", "-time-crc does not apply")
}
