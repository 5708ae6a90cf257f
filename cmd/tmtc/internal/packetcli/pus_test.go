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
