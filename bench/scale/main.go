//go:build linux

// Command scale pipes clean and hostile input through "tmtc stats" at two
// sizes, and prints how processor time and memory grow. Run it from bench/.
// It fails if memory reaches 32 MiB.
package main

import (
	"bytes"
	"encoding/binary"
	"flag"
	"fmt"
	"io"
	"log"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"github.com/tmtc/tmtc/ccsds"
)

const memoryLimit = 32 << 20

type load struct {
	name, call string
	unit       []byte // the input is this, again and again
}

func loads() []load {
	noise := make([]byte, 1<<18)
	rand.NewChaCha8([32]byte{}).Read(noise)
	var packets, endless []byte
	for i := range ccsds.MaxCount + 1 {
		packets, _ = ccsds.Config{CRC: true}.Append(packets, ccsds.Header{APID: 129, Count: i}, noise[i:i+26])
		endless, _ = ccsds.Append(endless, ccsds.Header{APID: 129, Count: i, Segment: ccsds.Continuation}, noise[:26])
	}
	const cadus = "stats frames -length 1115 -asm -randomized -rs 5"
	return []load{
		{"good packets", "stats packets -crc", packets},
		{"packets as hex text", "stats packets -crc", fmt.Appendf(nil, "% x\n", packets[:34*128])},
		{"a group that never ends", "decode packets -join", endless},
		{"noise", "stats packets -resync", noise},
		{"noise", "stats packets -resync -crc", noise},
		{"noise", "stats pus -crc", noise},
		{"noise", "stats hifi", noise},
		{"noise", "stats lat", noise},
		{"noise", "stats lamp-science", noise},
		{"noise", "stats lyra", noise},
		{"zeros", "stats lyra", []byte{0}},
		{"noise", "stats lyra-hk", noise},
		{"noise", cadus, noise},
		{"noise", cadus + " -conv ccsds", noise},
		{"noise", "stats frames -length 1115", noise},
		{"noise", "stats tc", noise},
		{"noise", "stats cltu", noise},
		{"noise", "stats cfdp", noise},
		{"noise", "stats packets -db sample", noise},
		{"false sync words", cadus, []byte{0x1A, 0xCF, 0xFC, 0x1D}},
		{"false sync words", "stats lamp", []byte{0xFE, 0xFA, 0x30, 0x04, 0x00, 0x01, 0x11}},
		{"false sync words", "stats ch10", binary.LittleEndian.AppendUint16(nil, 0xEB25)},
	}
}

// repeat reads unit again and again.
type repeat struct{ unit, rest []byte }

func (r *repeat) Read(b []byte) (int, error) {
	if len(r.rest) == 0 {
		r.rest = r.unit
	}
	n := copy(b, r.rest)
	r.rest = r.rest[n:]
	return n, nil
}

// measure returns the processor time and the peak memory in bytes. Linux counts
// this program's own memory into the peak, so that is an upper bound.
func measure(command string, l load, size int64) (time.Duration, int64) {
	cmd := exec.Command(command, strings.Fields(l.call)...)
	cmd.Stdin = io.LimitReader(&repeat{unit: bytes.Repeat(l.unit, 1+1<<16/len(l.unit))}, size)
	if err := cmd.Run(); err != nil && cmd.ProcessState.ExitCode() != 1 {
		log.Fatalf("tmtc %s: %v", l.call, err)
	}
	s := cmd.ProcessState
	return s.UserTime() + s.SystemTime(), int64(s.SysUsage().(*syscall.Rusage).Maxrss) << 10
}

// best repeats a short measurement, which noise could otherwise double.
func best(command string, l load, size int64) (time.Duration, int64) {
	least, memory := measure(command, l, size)
	for i := 0; i < 4 && least < time.Second; i++ {
		t, m := measure(command, l, size)
		least, memory = min(least, t), max(memory, m)
	}
	return least, memory
}

func main() {
	mib := flag.Int64("mib", 20, "the smaller input's size in MiB; the larger is ten times that")
	flag.Parse()
	dir, err := os.MkdirTemp("", "scale")
	if err != nil {
		log.Fatal(err)
	}
	command := filepath.Join(dir, "tmtc")
	if out, err := exec.Command("go", "build", "-C", "..", "-o", command, "./cmd/tmtc").CombinedOutput(); err != nil {
		log.Fatal(err, string(out))
	}

	var peak int64
	fmt.Printf("| Input | Command | %d MiB, s | %d MiB, s | Growth | Peak MiB |\n|---|---|---|---|---|---|\n", *mib, 10**mib)
	for _, l := range loads() {
		small, _ := best(command, l, *mib<<20)
		large, memory := best(command, l, 10**mib<<20)
		peak = max(peak, memory)
		fmt.Printf("| %s | `%s` | %.3f | %.2f | %.1f | %d |\n", l.name, l.call, small.Seconds(), large.Seconds(), float64(large)/float64(small), (memory-1)>>20+1)
	}
	os.RemoveAll(dir)
	if peak >= memoryLimit {
		log.Fatal("memory is past the limit")
	}
}
