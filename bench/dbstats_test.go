package bench

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/tmtc/tmtc/internal/testkit"
)

// jpssPacket is the JPSS packet for binary.Read, which cannot split bit fields.
type jpssPacket struct {
	ID, Sequence, Length uint16
	Time                 jpssTime
	Spacecraft           uint8
	OrbitTime            jpssTime
	Position, Velocity   [3]float32
	AttitudeTime         jpssTime
	Quaternion           [4]float32
}

type jpssTime struct {
	Day   uint16
	Milli uint32
	Micro uint16
}

// BenchmarkStatsDatabase times the whole command, from its start, on the JPSS
// recording repeated to 64 MiB. The loop beside it only reads the fields.
func BenchmarkStatsDatabase(b *testing.B) {
	recording := testkit.Shared(b, "captures/packets/jpss1_apid11.dat")
	db := testkit.SharedPath(b, "databases/xtce-jpss/contrived_inheritance_structure.xml")
	goal := 64 << 20
	if testing.Short() {
		goal = 1 << 20
	}
	data := bytes.Repeat(recording, 1+goal/len(recording))
	command, file := buildCommand(b), filepath.Join(b.TempDir(), "packets")
	if err := os.WriteFile(file, data, 0o644); err != nil {
		b.Fatal(err)
	}

	b.Run("tmtc", func(b *testing.B) {
		b.SetBytes(int64(len(data)))
		for b.Loop() {
			out, err := exec.Command(command, "stats", "packets", "-json", "-db", db, file).Output()
			if err != nil || !bytes.Contains(out, []byte(`"unrecognized":0,`)) {
				b.Fatal(err, string(out))
			}
		}
	})
	b.Run("binary.Read", func(b *testing.B) {
		b.SetBytes(int64(len(data)))
		for b.Loop() {
			f, err := os.Open(file)
			in, p := bufio.NewReaderSize(f, 256<<10), new(jpssPacket)
			for err == nil {
				err = binary.Read(in, binary.BigEndian, p)
			}
			if f.Close(); err != io.EOF || p.ID&0x7ff != 11 {
				b.Fatal(err, p.ID)
			}
		}
	})
}
