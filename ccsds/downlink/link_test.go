package downlink_test

import (
	"testing"

	"github.com/tmtc/tmtc/ccsds/downlink"
	"github.com/tmtc/tmtc/internal/linktest"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

type dice struct{ linktest.Dice }

func newDice(seed uint64) dice { return dice{linktest.New(seed)} }

// receive gives each piece to r with feed, and returns the packets by channel.
func receive(t *testing.T, r *downlink.Receiver, feed func([]byte), pieces [][]byte) (got [linktest.Channels][]string, faults int) {
	t.Helper()
	drain := func() {
		for again := true; again; { // leaving the loop loses nothing
			again = false
			for p, err := range r.Packets {
				switch {
				case err != nil:
					faults++
				case p.SCID%0x100 != 42 || p.VCID >= linktest.Channels:
					t.Fatalf("a packet of spacecraft %d, channel %d", p.SCID, p.VCID)
				default:
					got[p.VCID] = append(got[p.VCID], string(p.Bytes()))
				}
				if again = len(p.Bytes())%3 == 0; again {
					break
				}
			}
		}
	}
	for _, b := range pieces {
		feed(b)
		drain()
	}
	r.End()
	drain()
	r.Finish()
	return got, faults
}
