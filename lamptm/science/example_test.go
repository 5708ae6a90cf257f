package science_test

import (
	"bytes"
	"fmt"
	"log"

	"github.com/tmtc/tmtc/lamptm/science"
)

func Example() {
	photon, _ := science.PhotonEntry(16, 466)
	link, err := science.AppendPixelList(nil, science.Header{Last: true}, []science.Entry{
		science.HackEntry(32767), photon, science.HackEntry(0), photon, // the counter wraps
	})
	if err != nil {
		log.Fatal(err)
	}

	var times science.Timeline
	image := new(science.Image)
	s := science.NewScanner(bytes.NewReader(link), science.Config{})
	for record, err := range s.All {
		if err != nil {
			log.Fatal(s.Fault())
		}
		image.Add(record.Frame)
		times.Add(record)
		for p := range times.Photons {
			fmt.Printf("%.1f nm at %v\n", science.Wavelength(p.Column), p.Time)
		}
	}
	fmt.Println(image.At(16, 466), "photons")
	// Output:
	// 121.5 nm at 2m11.068s
	// 121.5 nm at 2m11.072s
	// 2 photons
}
