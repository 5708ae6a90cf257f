package input

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"github.com/tmtc/tmtc/internal/testkit"
)

func wantBinary(t *testing.T, b []byte) {
	t.Helper()
	if _, form, err := Open(bytes.NewReader(b), Auto, nil); form != Binary || err != nil {
		t.Fatalf("% .40x is taken for %v, %v", b, form, err)
	}
}

// A recording may start anywhere in a record.
func TestRecordingsAreBinary(t *testing.T) {
	for _, name := range []string{
		"packets/cygnss_f7.tlm", "packets/jpss1_apid11.dat", "packets/suda_prefix4.spl", "packets/padre_sharp_version5.dat",
		"pus/hera_pusC_crc.bin", "frames/snpp_65.cadu", "frames/stereo_a_tm1115.raw",
	} {
		b := testkit.Capture(t, name)
		wantBinary(t, b)
		for at := 1; at < min(len(b)-100, 1200) && !testing.Short(); at++ {
			wantBinary(t, b[at:])
		}
	}
	// Its first record is a long text, so only its header shows it to be binary.
	wantBinary(t, testkit.Capture(t, "mil1553/sample.c10"))
}

func TestPacketsAreBinaryWhateverTheyStartWith(t *testing.T) {
	rnd := rand.New(rand.NewPCG(1, 2))
	step := 13
	if testing.Short() {
		step = 101
	}
	for id := 0; id < 1<<16; id += step {
		data := []byte("01 02 03 04 05 06 07 08\n")[:1+rnd.IntN(24)]
		wantBinary(t, append([]byte{byte(id >> 8), byte(id), 0xc0 | byte(rnd.Uint32()), byte(rnd.Uint32()), 0, byte(len(data) - 1)}, data...))
	}
}
