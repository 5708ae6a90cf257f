package lampcli

import (
	"bytes"
	"image/png"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/clitest"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm/science"
)

func TestLampScienceSample(t *testing.T) {
	picture := filepath.Join(t.TempDir(), "sky.png")
	call(t, nil, "decode", "lamp-science", "-sample", "-png", picture).Want(cli.StatusClean,
		"0 file name=SSR/LAMP/sample", "64 frame block=1 kind=pixel-list", "entries=32767", "pulse_heights=")
	b, _ := os.ReadFile(picture)
	img, err := png.Decode(bytes.NewReader(b))
	if err != nil {
		t.Fatal(err)
	}
	// The brightest line is in the detector's column 466; 168 pixels are margin.
	bright, _, _, _ := img.At(168+466, 210).RGBA()
	dark, _, _, _ := img.At(168+50, 210).RGBA()
	if bright < 0xf000 || dark != 0 {
		t.Errorf("the line has red %#x and the dark edge %#x", bright, dark)
	}
	call(t, nil, "stats", "lamp-science", "-sample", "-layout", "bare", "-json").Want(cli.StatusClean, `"frames":3,"pixel_lists":2,"histograms":1,`)
}

func TestLampScienceCSV(t *testing.T) {
	photon, _ := science.PhotonEntry(16, 466)
	in, _ := science.AppendPixelList(nil, science.Header{Block: 1}, []science.Entry{photon, science.HackEntry(250), photon})
	in, _ = science.AppendPattern(in, science.Header{Block: 5, Kind: science.KindHistogram}, lampcmd.ModeIncrementing, 0)
	list := filepath.Join(t.TempDir(), "photons.csv")
	call(t, append(in, 1, 2, 3), "decode", "lamp-science", "-csv", list, "-tick", "4ms").
		Want(cli.StatusFaults, "photons=2 hacks=1", "missing=3 pattern=incrementing").Says("offset 131072 (3 bytes)")
	const want = "block,row,column,wavelength_nm,ticks,seconds,timing\n1,16,466,121.514,,,none\n1,16,466,121.514,250,1.000000,exact\n"
	if got, _ := os.ReadFile(list); string(got) != want {
		t.Errorf("the list is\n%s", got)
	}
	call(t, nil, "stats", "lamp-science", "-csv", list, "no-such-file").Want(cli.StatusUsage)
	call(t, nil, "stats", "lamp-science", "-png", list, list).Want(cli.StatusUsage).Says("is an input")
	twice := clitest.TempFile(t, "twice", nil)
	call(t, nil, "stats", "lamp-science", "-sample", "-csv", twice, "-png", filepath.Dir(twice)+"/./twice").Want(cli.StatusUsage).Says("the same file")
	if got, _ := os.ReadFile(list); string(got) != want {
		t.Error("a wrong call destroys the list")
	}
}

func TestLampScienceRefuses(t *testing.T) {
	header, _ := science.FileHeader{Type: science.FileHousekeeping}.AppendBinary(nil)
	other := slices.Concat(header, make([]byte, science.RecordLen))
	call(t, other, "stats", "lamp-science", "-json").Want(cli.StatusFaults, `"frames":0`).Says("got 221, want 220", "-layout file")
	call(t, other, "stats", "lamp-science", "-json", "-layout", "file").Want(cli.StatusFaults, `"frames":1`)
	sample, _ := new(scienceReader).Sample()
	call(t, append(sample, other...), "stats", "lamp-science", "-json").Want(cli.StatusFaults, `"frames":3`).Says("got 221")
	for _, flags := range [][]string{{"-tick", "0"}, {"-tick", "1000h"}, {"-layout", "x"}, {"-csv", "-"}, {"-csv", "a", "-png", "a"}} {
		call(t, nil, append([]string{"stats", "lamp-science", "-sample"}, flags...)...).Want(cli.StatusUsage).Says(flags[0])
	}
}
