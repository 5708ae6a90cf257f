//go:build libfec

// Command errorrate measures the bit error rate of package conv and of libfec
// on the same noise, prints a table and draws the curves:
//
//	go run -tags libfec ./errorrate -svg ../docs/error-rate.svg
package main

import (
	"flag"
	"fmt"
	"log"
	"math"
	"math/bits"
	"math/rand/v2"
	"os"

	"github.com/tmtc/tmtc/bench/internal/viterbi"
	"github.com/tmtc/tmtc/ccsds/conv"
)

// A curve holds the measurements at one rate.
type curve struct {
	rate   conv.Rate
	points []point
}

type point struct {
	ebn0         float64 // dB
	bits         int
	tmtc, libfec int // wrong bits
}

const (
	blockLen = 105 * 120 // bytes: whole periods at every rate
	edgeLen  = 16        // bytes not counted at each end, where libfec is told the encoder's state
	stepDB   = 0.5
)

func main() {
	svg := flag.String("svg", "", "draw the curves in this `file`")
	errors := flag.Int("errors", 3000, "measure each point until libfec has this many wrong bits")
	limit := flag.Int("bits", 20e6, "or until this many bits are decoded")
	flag.Parse()

	var curves []curve
	for rate, first := range []float64{1, 1.5, 2, 2.5, 3} {
		c := curve{rate: conv.Rate(rate)}
		for i := range 7 {
			c.points = append(c.points, measure(c.rate, first+stepDB*float64(i), *errors, *limit))
		}
		curves = append(curves, c)
	}
	fmt.Println("| Rate | Eb/N0, dB | Bits | Wrong, tmtc | Wrong, libfec | Loss, dB |\n|---|---|---|---|---|---|")
	for _, c := range curves {
		for i, p := range c.points {
			fmt.Printf("| %v | %.1f | %d | %d | %d | %+.3f |\n", c.rate, p.ebn0, p.bits, p.tmtc, p.libfec, c.loss(i))
		}
	}
	if *svg != "" {
		if err := os.WriteFile(*svg, draw(curves), 0o666); err != nil {
			log.Fatal(err)
		}
	}
}

func measure(rate conv.Rate, ebn0 float64, errors, limit int) point {
	d, err := conv.NewDecoder(conv.Config{Variant: conv.CCSDSUninverted, Rate: rate})
	if err != nil {
		log.Fatal(err)
	}
	l := viterbi.NewLibfec(blockLen)
	defer l.Close()
	r, p := rand.New(rand.NewPCG(uint64(rate), math.Float64bits(ebn0))), point{ebn0: ebn0}
	for p.libfec < errors && p.bits < limit {
		b := viterbi.NewBlock(r, rate, blockLen, ebn0)
		got, _ := d.Flush(d.Append(nil, b.Symbols))
		// A weak signal may be found only at the second try. The bits that this adds are at the front.
		got = tail(got, d.Stats().Bits, len(b.Data))
		d.Reset()
		sent := b.Data[edgeLen : blockLen-edgeLen]
		p.bits += 8 * len(sent)
		p.tmtc += distance(sent, got[edgeLen:])
		p.libfec += distance(sent, l.Decode(b)[edgeLen:])
	}
	return p
}

// tail returns the last n bytes' worth of the first length bits of b.
func tail(b []byte, length int64, n int) []byte {
	out := make([]byte, n)
	for i, at := 0, int(length)-8*n; i < 8*n; i, at = i+1, at+1 {
		out[i/8] |= b[at/8] >> (7 - at%8) & 1 << (7 - i%8)
	}
	return out
}

func distance(a, b []byte) (n int) {
	for i := range a {
		n += bits.OnesCount8(a[i] ^ b[i])
	}
	return n
}

// loss returns how much more signal tmtc needs at a point to equal libfec, by
// the slope of libfec's curve there.
func (c curve) loss(i int) float64 {
	a, b, p := c.points[max(i-1, 0)], c.points[min(i+1, len(c.points)-1)], c.points[i]
	slope := math.Log(a.share(a.libfec)/b.share(b.libfec)) / (b.ebn0 - a.ebn0)
	return math.Log(float64(p.tmtc)/float64(p.libfec)) / slope
}

func (p point) share(wrong int) float64 { return float64(wrong) / float64(p.bits) }
