package framecli

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/ccsds/downlink"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/clitest"
	"github.com/tmtc/tmtc/internal/linktest"
)

// wrap puts the CADUs in a random wrapper. With spoil, it makes some of its records unreadable.
func wrap(d linktest.Dice, c downlink.Config, cadus [][]byte, spoil bool) (file []byte, flags string) {
	if c.Marked() && d.OneIn(2) { // a stream in pieces, often of a CADU's own size
		size := c.Coding().Len() + d.Sometimes(300)
		cadus = slices.Collect(slices.Chunk(slices.Concat(cadus...), size))
	}
	spoilt := func(i int) bool { return spoil && i > 3 && d.OneIn(8) }
	switch d.IntN(3) {
	case 0:
		for i, b := range cadus {
			record := clitest.KISS(0, b)
			if spoilt(i) {
				record = slices.Insert(record, len(record)-1, 0xDB, 0) // an escape of nothing
			}
			file = append(file, record...)
		}
	case 1:
		for i, b := range cadus {
			line := clitest.Lines("2006-01-02 15:04:05|", b)
			if spoilt(i) {
				line[len(line)-4] = '?'
			}
			file = append(file, line...)
		}
	default:
		n := clitest.Network{
			Link: d.IntN(len(clitest.Links)), VLANs: d.IntN(3), IPv6: d.OneIn(2), NG: d.OneIn(2), BigEndian: d.OneIn(2),
			Fragment: 64 * d.IntN(3), Shuffle: d.Rand,
		}
		var groups [][][]byte
		for i, b := range cadus {
			packets := n.Packets(2*i, 1665, b)
			if spoilt(i) && n.Fragment == 0 {
				packets[0] = packets[0][:len(packets[0])-len(b)/2]
			}
			groups = append(groups, append(packets, n.Packets(2*i+1, 53, d.Bytes(d.IntN(200)))...))
		}
		file, flags = n.File(groups...), " -port 1665"
	}
	if d.OneIn(8) {
		file = clitest.Gzip(file)
	}
	return file, flags
}

// A clean link gives every packet, and a damaged one none that was not sent.
func TestRandomLinksInWrappers(t *testing.T) {
	rounds := uint64(100)
	if testing.Short() {
		rounds = 12
	}
	var all, through int
	for seed := range rounds {
		d, damaged := linktest.New(seed), seed%4 != 0
		c, version := d.Config()
		cadus, sent := d.Send(c, version, 30)
		if damaged && d.OneIn(2) {
			cadus = d.Damage(c, cadus, true)
		}
		file, flags := wrap(d, c, cadus, damaged)
		line := "extract frames -encapsulation " + settings{c}.String() + flags
		r := call(t, file, strings.Fields(line)...)

		left := slices.Concat(sent[:]...)
		all += len(left)
		for out := []byte(r.Out); len(out) > 0; through++ {
			i := slices.IndexFunc(left, func(p string) bool { return bytes.HasPrefix(out, []byte(p)) })
			if i < 0 {
				t.Fatalf("seed %d: %s: %.20X was not sent, or not so often\n%s", seed, line, out, r.Err)
			}
			out, left = out[len(left[i]):], slices.Delete(left, i, i+1)
		}
		if !damaged && (len(left) > 0 || r.Status != cli.StatusClean || r.Err != "") {
			t.Fatalf("seed %d: %s: %d packets are lost, status %d\n%s", seed, line, len(left), r.Status, r.Err)
		}
	}
	if through < all*2/3 {
		t.Errorf("only %d of %d packets came through", through, all)
	}
}
