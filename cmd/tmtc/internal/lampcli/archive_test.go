package lampcli

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/clitest"
	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/lamptm/science"
)

func TestArchiveFile(t *testing.T) {
	packet, _ := (&linkReader{bare: true}).Sample()
	frames, _ := (&scienceReader{config: science.Config{Layout: science.LayoutBare}}).Sample()
	file := slices.Concat(testkit.FITSPrimary("LAMP"),
		testkit.LAMPFrameTable(1000.5, slices.Collect(slices.Chunk(frames, science.FrameLen))...), testkit.LAMPPacketTable(packet))
	var zipped bytes.Buffer
	z := gzip.NewWriter(&zipped)
	z.Write(file)
	z.Close()
	for _, in := range [][]byte{file, zipped.Bytes()} {
		call(t, in, "stats", "lamp", "-json").Want(cli.StatusClean, `"frames":0,`, `"housekeeping":1,`, fmt.Sprintf(`"bytes":%d,`, len(file)))
		call(t, in, "stats", "lamp-science", "-json").Want(cli.StatusClean, `"frames":3,"pixel_lists":2,"histograms":1,"test_patterns":0,"photons":85772,`)
		if r := call(t, in, "extract", "lamp").Want(cli.StatusClean); r.Out != string(packet) {
			t.Errorf("extract gives % x", r.Out)
		}
	}
	call(t, nil, "decode", "lamp-science", clitest.TempFile(t, "any-name", file)).Want(cli.StatusClean, "5760 frame block=1", "seconds=1020 fraction=0x8000")

	damaged := slices.Clone(file)
	damaged[len(file)-2880+50] ^= 1
	if r := call(t, damaged, "extract", "lamp").Want(cli.StatusFaults).Says("checksum"); r.Out != "" {
		t.Errorf("a damaged packet is extracted")
	}
	for _, format := range []string{"lamp", "lamp-science"} {
		call(t, file[:len(file)-1], "stats", format).Want(cli.StatusFaults).Says("cut short")
		call(t, testkit.FITSPrimary("WFC3\x1b"), "stats", format).Want(cli.StatusFaults).Says("FITS file is not LAMP's", `WFC3\x1b`)
		call(t, testkit.FITSPrimary("LAMP"), "stats", format).Want(cli.StatusFaults).Says("FITS file has no table")
	}
}

func TestFlightFile(t *testing.T) {
	path := testkit.SharedPath(t, "recordings/LAMP_ENG_0268577238_02.fit")
	r := call(t, nil, "decode", "lamp", "-json", path).Want(cli.StatusClean, `"debug":{"lts_times":[204,206,227,241,10,35,60,85,0,0]}`)
	if n := strings.Count(r.Out, `"failing":"none"`); n != 57 {
		t.Errorf("%d healthy packets", n)
	}
	packets := call(t, nil, "extract", "lamp", path).Want(cli.StatusClean).Out
	call(t, []byte(packets), "stats", "lamp", "-packets", "-json").Want(cli.StatusClean, `"housekeeping":57,`, `"gaps":2,`)
	call(t, nil, "stats", "lamp-science", "-json", path).Want(cli.StatusClean, `"frames":0,`)
}

func TestScienceBytesAfterAnEarlyStop(t *testing.T) {
	header, _ := science.FileHeader{Type: science.FileHousekeeping}.AppendBinary(nil)
	in := append(header, make([]byte, 1<<20)...)
	call(t, in, "stats", "lamp-science", "-json").Want(cli.StatusFaults, fmt.Sprintf(`"bytes":%d,`, len(in)))
}
