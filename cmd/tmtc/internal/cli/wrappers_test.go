package cli_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/clitest"
	"github.com/tmtc/tmtc/internal/testkit"
)

func noise(rng *rand.Rand, n int) []byte {
	b := make([]byte, n)
	for i := range b {
		b[i] = byte(rng.Uint32())
	}
	return b
}

// numbered returns n packets of 20 bytes.
func numbered(n int) (packets [][]byte) {
	for i := range n {
		p, _ := ccsds.Append(nil, ccsds.Header{APID: 300, Count: ccsds.Count(i)}, []byte("\xc0\xdbtwelve bytes"))
		packets = append(packets, p)
	}
	return packets
}

var layouts = []string{
	"2006-01-02 15:04:05|", "2006-01-02T15:04:05.000Z,", `"2006-01-02 15:04:05.000000-07:00";`, "[2006/01/02 15:04:05] ",
	"2006-002T15:04:05\t", "02.01.2006 15:04 ", "15:04:05.000 ", "20060102T150405Z, ",
}

// wrap puts records in a random wrapper.
func wrap(rng *rand.Rand, records [][]byte) (file []byte, flags []string) {
	coin := func() bool { return rng.IntN(2) == 0 }
	switch rng.IntN(4) {
	case 0:
		file = clitest.KISS(byte(rng.IntN(16)), records...)
	case 1:
		file = testkit.SaveText(string(clitest.Lines(layouts[rng.IntN(len(layouts))], records...)), byte(rng.Uint32()))
	default:
		n := clitest.Network{
			Link: rng.IntN(len(clitest.Links)), VLANs: rng.IntN(3), IPv6: coin(), NG: coin(), BigEndian: coin(),
			Fragment: 64 * rng.IntN(3), Shuffle: rng,
		}
		var groups [][][]byte
		for i, r := range records {
			groups = append(groups, append(n.Packets(2*i, 53, noise(rng, rng.IntN(200))), n.Packets(2*i+1, 1665, r)...))
		}
		file, flags = n.File(groups...), []string{"-port", "1665"}
	}
	if coin() {
		file = clitest.Gzip(file)
	}
	return file, flags
}

// TestRandomWrappers finds every packet that was sent whole, and no other.
func TestRandomWrappers(t *testing.T) {
	for seed := range uint64(150) {
		rng := rand.New(rand.NewPCG(seed, 14))
		prefix, trailer, short := rng.IntN(2)*5, rng.IntN(2)*3, rng.IntN(16)
		var records [][]byte
		var want []byte
		count := ccsds.Count(0)
		for i := range 8 {
			var record []byte
			for left := 1 + rng.IntN(3); left > 0; left-- {
				p, _ := ccsds.Append(nil, ccsds.Header{APID: 300, Count: count}, noise(rng, 2+rng.IntN(1<<rng.IntN(11))))
				record, count = slices.Concat(record, noise(rng, prefix), p, noise(rng, trailer)), count+1
				if i == short && left == 1 {
					record = record[:len(record)-trailer-1]
				} else {
					want = append(want, p...)
				}
			}
			records = append(records, record)
		}
		file, flags := wrap(rng, records)
		r := call(t, file, append([]string{"extract", "packets", "-prefix", strconv.Itoa(prefix), "-trailer", strconv.Itoa(trailer)}, flags...)...)
		if damaged := short < len(records); r.Out != string(want) || damaged != (r.Status == cli.StatusFaults) || !damaged && r.Err != "" {
			t.Fatalf("seed %d: %d bytes of %d, status %d: %s", seed, len(r.Out), len(want), r.Status, r.Err)
		}
	}
}

func TestReceiveTimes(t *testing.T) {
	packets := numbered(3)
	for _, file := range [][]byte{
		clitest.KISS(0, packets...), clitest.Lines("2006-01-02T15:04:05.99Z|", packets...),
		clitest.Network{}.Capture(1, packets...), clitest.Network{NG: true, BigEndian: true}.Capture(1, packets...),
	} {
		for _, flag := range []string{"-concat", "-resync"} {
			call(t, file, "decode", "packets", flag).Want(cli.StatusClean, "20 packet received=2024-03-01T10:00:01.25Z apid=300 count=1")
		}
	}
}

func TestFlowsAreReported(t *testing.T) {
	var n clitest.Network
	p := numbered(3)
	tcp := n.Packets(9, 80, p[0])
	tcp[0][23] = 6
	file := n.File(n.Packets(0, 5, p[0]), n.Packets(1, 5, p[1]), n.Packets(2, 6, p[2]), tcp)
	call(t, file, "stats", "packets").Want(cli.StatusClean).Says("mixed", "2 from 10.0.0.1 to 10.0.0.2 port 5, 1 from", "not UDP were left out: 1")
	call(t, file, "stats", "packets", "-port", "6", "-json").Want(cli.StatusClean, `"input_records":1,"input_left_out":3`)
	call(t, file, "stats", "packets", "-port", "7").Want(cli.StatusFaults).Says("no UDP datagrams for port 7", "port 5")
	call(t, n.File(tcp), "stats", "packets").Want(cli.StatusFaults).Says("no UDP datagram")

	file = slices.Concat(clitest.KISS(0, p[:2]...), clitest.KISS(12, p[2]))
	call(t, file, "stats", "packets").Want(cli.StatusClean).Says("2 on port 0, 1 on port 12")
	call(t, file, "stats", "packets", "-port", "0", "-json").Want(cli.StatusClean, `"packets":2`)
	call(t, p[0], "stats", "packets", "-port", "0", "-concat").Says("-port does not apply", "-concat does not apply")
}

func TestDamagedWrappersLoseOneRecord(t *testing.T) {
	p := numbered(5)
	n := clitest.Network{Fragment: 16}
	capture := func(damage func(packets [][]byte) [][]byte) []byte {
		return n.File(n.Packets(0, 1, p[0]), damage(n.Packets(1, 1, p[1])), n.Packets(2, 1, p[2]), n.Packets(3, 1, p[3]), n.Packets(4, 1, p[4]))
	}
	whole, kiss := clitest.Network{NG: true}.Capture(1, p...), clitest.KISS(0, p...)
	for says, file := range map[string][]byte{
		"fragments of this datagram": capture(func(f [][]byte) [][]byte { return f[1:] }),
		"only the start":             capture(func([][]byte) [][]byte { return [][]byte{clitest.Network{}.Packets(1, 1, p[1])[0][:50]} }),
		"capture is cut short":       whole[:len(whole)-5],
		"a length in the capture":    append(slices.Clone(whole[:len(whole)-4]), 1, 1, 1, 1),
		"bad escape":                 bytes.Replace(kiss, []byte("\xdb\xdd"), []byte("\xdb\x00"), 1),
		"not closed":                 kiss[:len(kiss)-1],
		"line 2: hex":                bytes.Replace(append([]byte("time,frame\n"), clitest.Lines(layouts[1], p...)...), []byte("012c"), []byte("01?c"), 1),
	} {
		call(t, file, "stats", "packets", "-json").Want(cli.StatusFaults, `"packets":4`, `"faults":1`).Says(says)
	}
}

func TestAStreamCutIntoDatagrams(t *testing.T) {
	file := clitest.Network{}.Capture(1, slices.Collect(slices.Chunk(slices.Concat(numbered(30)...), 37))...)
	call(t, file, "stats", "packets").Want(cli.StatusFaults).Says("-concat")
	call(t, file, "stats", "packets", "-concat", "-json").Want(cli.StatusClean, `"packets":30`)
}

func TestSkip(t *testing.T) {
	packets := slices.Concat(numbered(3)...)
	for _, header := range []string{"\x00\x01\x02\x03", "MISSION=X\nSTART=2024-03-01 10:00:00\n", "0123456789abcdef0123\n", strings.Repeat("text ", 60_000)} {
		plain := append([]byte(header), packets...)
		for i, file := range [][]byte{
			plain, clitest.Gzip(plain), fmt.Appendf(nil, "% x\n", plain), testkit.SaveText(fmt.Sprintf("% x\n", plain), 255),
			append([]byte(header), clitest.KISS(0, numbered(3)...)...), append([]byte(header), clitest.Gzip(packets)...),
		} {
			r := call(t, file, "decode", "packets", "-skip", strconv.Itoa(len(header)))
			if want := fmt.Sprint("\n", len(header)+40, " packet"); r.Err != "" || !strings.Contains(r.Out, want) {
				t.Errorf("header %.20q, form %d: %.200s%.200s", header, i, r.Out, r.Err)
			}
		}
	}
	call(t, packets, "stats", "packets", "-skip", "61").Want(cli.StatusFaults).Says("got 60, want 61")
	call(t, packets[:59], "stats", "packets", "-skip", "20", "-json").Want(cli.StatusFaults, `"bytes":59`, `"trailing_bytes":19`).Says("offset 40")
	call(t, packets, "stats", "packets", "-skip", "-1").Want(cli.StatusUsage)
}

func TestTimesThatAreAlsoHex(t *testing.T) {
	file := fmt.Appendf(nil, "1709287200,%x\n", numbered(1)[0])
	call(t, file, "decode", "packets").Want(cli.StatusClean, "received=1709287200 apid=300")
	call(t, file, "stats", "packets", "-json", "-input", "hex").Want(cli.StatusFaults, `"bytes":25`)

	file = fmt.Appendf(nil, "1709287200 % x\n", numbered(1)[0])
	call(t, file, "stats", "packets", "-json").Want(cli.StatusFaults, `"bytes":25`).Says("-input lines")
	call(t, file, "decode", "packets", "-input", "lines").Want(cli.StatusClean, "received=1709287200 apid=300")
}

func TestAFloodOfFaultsIsCheap(t *testing.T) {
	r := call(t, slices.Concat(numbered(1000)...), "stats", "packets", "-crc", "-json").Want(cli.StatusFaults, `"faults":1000,`)
	if r.Says("offset 0 (20 bytes)", "offset 20 to 20000: 999 more faults: ccsds: packet CRC", "probably wrong: -crc"); strings.Count(r.Err, "\n") != 3 {
		t.Errorf("it says %.500s", r.Err)
	}
}
