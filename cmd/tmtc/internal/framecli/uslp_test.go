package framecli

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/clitest"
	"github.com/tmtc/tmtc/internal/testkit"
)

func TestUSLPStreams(t *testing.T) {
	var vectors struct {
		Streams []struct {
			FrameLen int `json:"frame_len"`
			Frames   []string
			SHA256   string
		}
	}
	b, _ := os.ReadFile(testkit.Path(t, "testdata/vectors/uslp.json"))
	if err := json.Unmarshal(b, &vectors); err != nil || len(vectors.Streams) == 0 {
		t.Fatal("no vectors:", err)
	}
	for _, v := range vectors.Streams {
		var frames [][]byte
		for _, s := range v.Frames {
			f, _ := hex.DecodeString(s)
			frames = append(frames, f)
		}
		plain := slices.Concat(frames...)
		for i, in := range [][]byte{plain, []byte(strings.Join(v.Frames, "\n")), clitest.Gzip(plain), clitest.KISS(0, frames...), clitest.Network{}.Capture(9, frames...)} {
			for _, length := range []int{0, v.FrameLen} {
				out := call(t, in, "extract", "frames", "-fecf", "-encapsulation", "-length", fmt.Sprint(length)).Want(cli.StatusClean).Out
				if got := fmt.Sprintf("%x", sha256.Sum256([]byte(out))); got != v.SHA256 {
					t.Errorf("wrapper %d, length %d: SHA-256 %s", i, length, got)
				}
			}
		}
		call(t, plain, "stats", "frames").Want(cli.StatusFaults).Says("end in a CRC")
		call(t, plain, "stats", "frames", "-fecf", "-scid", "1").Says("no frame is of the spacecraft")
		call(t, plain, "stats", "frames", "-fecf", "-fhec").Want(cli.StatusClean).Says("-fhec has no effect")
	}
}

func TestUSLPUnitsAndTruncatedFrames(t *testing.T) {
	in := testkit.Hex(t, "c0000ac9 e5 5d61cf5e22a563  c00ab820 0009 00 e5 aabb")
	call(t, in, "decode", "frames", "-truncated", "12").Want(cli.StatusClean, "truncated=true", "map=4", "unit=aabb")
	call(t, in, "extract", "frames", "-truncated", "12").Want(cli.StatusClean).Says("private units left out: 2")
	if out := call(t, in, "extract", "frames", "-truncated", "12", "-units").Out; !bytes.Equal([]byte(out), testkit.Hex(t, "5d61cf5e22a563 aabb")) {
		t.Errorf("the units are %x", out)
	}
	call(t, in, "stats", "frames", "-variable").Want(cli.StatusFaults)
}

func TestUSLPSamples(t *testing.T) {
	for _, flags := range []string{"-variable", "-variable -asm -randomized -fecf", "-fecf32 -rs 2 -asm", "-length 3000", "-variable -asm -conv ccsds"} {
		call(t, nil, strings.Fields("decode frames -sample "+flags)...).Want(cli.StatusClean, "version=USLP", "apid=100")
	}
	call(t, make([]byte, 9000), "stats", "frames", "-length", "3000").Want(cli.StatusUsage).Says("over 2048")
	call(t, nil, "stats", "frames", "-variable", "-rs", "1").Want(cli.StatusUsage).Says("fixed length")
}

func TestUSLPOfTwoSpacecraftNeedsNoLength(t *testing.T) {
	const a, b = "c0001000 000f 01 00 e0 0005c0000000aa\n", "c0002000 000f 01 00 e0 0005c0000000bb\n"
	for _, in := range []string{a + b, a + b + a + b} {
		call(t, []byte(in), "stats", "frames").Want(cli.StatusClean)
	}
}
