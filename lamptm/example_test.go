package lamptm_test

import (
	"fmt"
	"log"

	"github.com/tmtc/tmtc/itf"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
)

func Example() {
	sent := lamptm.Telemetry{Housekeeping: lamptm.Housekeeping{State: lampcmd.Checkout, HVSet: 175}}
	link, err := sent.AppendFrame(nil)
	if err != nil {
		log.Fatal(err)
	}

	f, _, err := itf.Parse(link)
	if err != nil {
		log.Fatal(err)
	}
	var tm lamptm.Telemetry
	if err := tm.UnmarshalBinary(f.Data()); err != nil {
		log.Fatal(err)
	}
	h := &tm.Housekeeping
	fmt.Printf("%v, %.2f kV\n", h.State, lamptm.HVSetPoint.Value(h.HVSet))
	// Output: checkout, -4.95 kV
}

func ExampleConversion_Counts() {
	fmt.Println(lamptm.Temperature.Counts(20))
	// Output: 168 <nil>
}

func ExampleMemoryImage() {
	m := new(lamptm.MemoryImage)
	for _, address := range []uint32{0x180, 0x000, 0x080} { // the packet at 0x100 is lost
		if err := m.Add(&lamptm.Dump{Memory: lampcmd.MemoryCode, Address: address, Len: 128}); err != nil {
			log.Fatal(err)
		}
	}
	for address, data := range m.All {
		fmt.Printf("0x%03x: %d bytes\n", address, len(data))
	}
	// Output:
	// 0x000: 256 bytes
	// 0x180: 128 bytes
}
