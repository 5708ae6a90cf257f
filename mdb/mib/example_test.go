package mib_test

import (
	"fmt"
	"log"
	"testing/fstest"

	"github.com/tmtc/tmtc/mdb"
	"github.com/tmtc/tmtc/mdb/mib"
)

func ExampleRead() {
	// For a folder on disk, use os.DirFS.
	folder := fstest.MapFS{
		"pid.dat":  {Data: []byte("3\t25\t100\t0\t0\t5001\n")},
		"tpcf.dat": {Data: []byte("5001\tPOWER\n")},
		"pcf.dat":  {Data: []byte("BATT_V\tBattery\t\tV\t3\t12\t\t\t\tN\tR\tVOLTS\n")},
		"plf.dat":  {Data: []byte("BATT_V\t5001\t9\t0\n")},
		"mcf.dat":  {Data: []byte("VOLTS\t\t0\t0.01\n")},
	}
	db, err := mib.Read(folder, mib.Config{})
	if err != nil {
		log.Fatal(err)
	}
	d, err := mdb.NewDecoder(mdb.Source{Database: db})
	if err != nil {
		log.Fatal(err)
	}
	r, err := d.Decode([]byte{0x08, 0x64, 0xc0, 0, 0, 4, 0x10, 3, 25, 0x03, 0x16})
	if err != nil {
		log.Fatal(err)
	}
	for f := range r.All {
		fmt.Println(r.Container().Name, f.Name(), f.Value(), f.Unit())
	}
	// Output: POWER BATT_V 7.9 V
}
