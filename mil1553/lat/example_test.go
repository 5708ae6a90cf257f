package lat_test

import (
	"fmt"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/mil1553/lat"
)

func ExampleDispatcher() {
	var d lat.Dispatcher
	d.Handle(lat.OpTimeTone, func(c lat.Command) error {
		var tone lat.TimeTone
		if err := tone.UnmarshalBinary(c.Data()); err != nil {
			return err
		}
		date, err := lat.Time{Seconds: tone.Seconds}.Date(nil)
		fmt.Println("next pulse at", date, tone.Flags)
		return err
	})

	link, _ := lat.AppendMessage(nil, 0, lat.TimeTone{Seconds: 327356660, Flags: lat.GPSSource})
	link, _ = lat.Append(link, lat.Header{Op: lat.OpSAAEnter}, nil)
	s := ccsds.NewScanner(nil, ccsds.Config{})
	s.ResetBytes(link)
	for p := range s.All {
		if err := d.Dispatch(p); err != nil {
			fmt.Println(err)
		}
	}
	// Output:
	// next pulse at 2011-05-17T20:24:18Z gps-source
	// lat: unknown APID
}

func ExampleFields() {
	b, _ := lat.AppendMessage(nil, 0, lat.ToOStart{Seconds: 600})
	p, _, _ := ccsds.Parse(b)
	for f := range lat.Fields(p) {
		if f.Offset >= lat.HeaderLen {
			fmt.Printf("%d %s %#x %s\n", f.Offset, f.Name, f.Raw, f.Meaning)
		}
	}
	// Output:
	// 8 seconds 0x258 600
	// 12 checksum 0x1a2 correct
}
