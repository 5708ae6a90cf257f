package bench

import (
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/tmtc/tmtc/ccsds"
)

// buildCommand builds tmtc, and returns its path.
func buildCommand(b *testing.B) string {
	command := filepath.Join(b.TempDir(), "tmtc")
	if out, err := exec.Command("go", "build", "-C", "..", "-o", command, "./cmd/tmtc").CombinedOutput(); err != nil {
		b.Fatal(err, string(out))
	}
	return command
}

// BenchmarkStatsPackets times the whole command, from its start, on 1 GiB of
// 122-byte packets in the page cache.
func BenchmarkStatsPackets(b *testing.B) {
	command, file := buildCommand(b), filepath.Join(b.TempDir(), "packets")
	var cycle []byte
	for count := range ccsds.MaxCount + 1 {
		cycle, _ = ccsds.Append(cycle, ccsds.Header{APID: 129, Count: count}, make([]byte, packetLen-ccsds.HeaderLen))
	}
	f, err := os.Create(file)
	if err != nil {
		b.Fatal(err)
	}
	defer f.Close()
	size, goal := int64(0), int64(1<<30)
	if testing.Short() {
		goal = 1 << 20
	}
	for ; size < goal; size += int64(len(cycle)) {
		if _, err := f.Write(cycle); err != nil {
			b.Fatal(err)
		}
	}
	if err := f.Sync(); err != nil { // or the write-back would run during the timing
		b.Fatal(err)
	}

	b.Run("tmtc", func(b *testing.B) {
		b.SetBytes(size)
		for b.Loop() {
			if err := exec.Command(command, "stats", "packets", file).Run(); err != nil {
				b.Fatal(err)
			}
		}
	})
	b.Run("read", func(b *testing.B) {
		b.SetBytes(size)
		buf := make([]byte, 256<<10)
		for b.Loop() {
			_, err := f.Seek(0, io.SeekStart)
			for err == nil {
				_, err = f.Read(buf)
			}
			if err != io.EOF {
				b.Fatal(err)
			}
		}
	})
}
