package archive_test

import (
	"bytes"
	"fmt"
	"log"
	"slices"

	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/lamptm"
	"github.com/tmtc/tmtc/lamptm/archive"
)

func Example() {
	// A made-up file stands in for one from the archive.
	file := bytes.NewReader(slices.Concat(primary, testkit.LAMPPacketTable(packet(118), packet(175))))

	s := archive.NewPacketScanner(file)
	for p, err := range s.All {
		if err != nil {
			log.Fatal(s.Fault())
		}
		var h lamptm.Housekeeping
		if err := h.UnmarshalBinary(p.Bytes()); err != nil {
			log.Fatal(err)
		}
		fmt.Println("high voltage", lamptm.HVSetPoint.Format(h.HVSet))
	}
	// Output:
	// high voltage -3.54kV
	// high voltage -4.95kV
}
