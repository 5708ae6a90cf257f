package lampcli

import (
	"errors"
	"math/rand/v2"

	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/itf"
	"github.com/tmtc/tmtc/lamptm"
	"github.com/tmtc/tmtc/lamptm/science"
)

// sampleExchange is the exchange of the manual's appendix K: housekeeping, then
// CHECKOUT, a time message, a memory dump, high voltage off, and a test
// acquisition with its confirmation.
const sampleExchange = "fefa30046b007d000000" +
	"0881c00c0073000f424c30392dc03001000000000000fffffe000000540000000001" +
	"86ca1040303900007fffffff000000020000020000009faa1a9d161d000000000000" +
	"000000000000000000000000000000000057575959746c103c0000810100b8020a46" +
	"001b0056708aa4bed8f20c2640a8f2200d253cb2" +
	"fefa30020800086603000266030002" +
	"fefa30013e0007000cf2ff013900" +
	"fefa30021400146619000500000000000002005600000030190205" +
	"fefa3002080008660e0002660e0002" +
	"fefa30020c000c660500030001000066040003" +
	"fefa30020c000c660400036605000000010003"

func (r *linkReader) Sample() ([]byte, error) {
	b, err := args.ParseBytes(sampleExchange)
	if err != nil || !r.bare {
		return b, err
	}
	f, _, _ := itf.Parse(b)
	b, _, err = lamptm.Packets(f.Data())
	return b, err
}

// Sample is a made-up sky, with three lines on a faint background: an acquisition
// of two pixel lists, then one of a histogram.
func (r *scienceReader) Sample() (b []byte, err error) {
	const start, rate = 1_000_000, 6 // seconds; photons to a tick
	rng := rand.New(rand.NewPCG(1, 2))
	photon := func() (row, column int) {
		column = 150 + rng.IntN(750)
		if line := rng.IntN(12); line < 6 {
			column = [...]int{466, 466, 466, 466, 360, 516}[line] + rng.IntN(9) - rng.IntN(9)
		}
		return 6 + rng.IntN(11) + rng.IntN(11), column
	}
	var list []science.Entry
	hist := new(science.Histogram)
	for tick := int64(0); len(list) < 50_000; tick++ {
		list = append(list, science.HackEntry(tick))
		for range rng.IntN(2*rate + 1) {
			e, bad := science.PhotonEntry(photon())
			row, column := photon()
			list, err = append(list, e), errors.Join(err, bad, hist.Add(row, column, rng.IntN(16)+rng.IntN(16)+rng.IntN(16)))
		}
	}
	first, err1 := science.AppendPixelList(nil, science.Header{Block: 1}, list[:science.MaxEntries])
	second, err2 := science.AppendPixelList(nil, science.Header{Block: 2, Side: science.SideB, Last: true}, list[science.MaxEntries:])
	third, err3 := science.AppendHistogram(nil, science.Header{Block: 3, Kind: science.KindHistogram, Last: true}, hist)
	name, err4 := science.NewFileName("SSR/LAMP/sample")
	if err = errors.Join(err, err1, err2, err3, err4); err != nil || r.config.Layout == science.LayoutBare {
		return append(append(first, second...), third...), err
	}
	b, err = science.FileHeader{
		Type: science.FileScience, Name: name,
		Start: science.FileTime{Seconds: start}, Stop: science.FileTime{Seconds: start + 60},
	}.AppendBinary(nil)
	for i, frame := range [][]byte{first, second, third} {
		f, _, _ := science.Parse(frame)
		b, err = science.Record{Time: itf.Time{Seconds: start + [...]uint32{19, 28, 58}[i]}, Frame: f}.AppendBinary(b)
	}
	return b, err
}
