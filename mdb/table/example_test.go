package table_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/tmtc/tmtc/mdb"
	"github.com/tmtc/tmtc/mdb/table"
)

func ExampleRead() {
	const csv = `name, data_type, bit_length, unit
TEMP,   int,     8,  degC
COUNTS, uint(2), 12
`
	db, err := table.Read(strings.NewReader(csv), "science.csv", table.Config{})
	if err != nil {
		log.Fatal(err)
	}
	d, err := mdb.NewDecoder(mdb.Source{Database: db, APIDs: []uint16{100}})
	if err != nil {
		log.Fatal(err)
	}
	r, err := d.Decode([]byte{0x00, 0x64, 0xc0, 0x00, 0x00, 0x03, 0xf6, 0x00, 0x10, 0x02})
	if err != nil {
		log.Fatal(err)
	}
	temp, _ := r.Lookup("TEMP")
	fmt.Println(r.Container().Name, temp.Value(), temp.Unit())
	for f := range r.All {
		if f.Name() == "COUNTS" {
			fmt.Println(f.Raw())
		}
	}
	// Output:
	// science -10 degC
	// 1
	// 2
}
