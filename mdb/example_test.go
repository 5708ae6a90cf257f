package mdb_test

import (
	"fmt"
	"log"

	"github.com/tmtc/tmtc/mdb"
)

// power builds a database in Go. Most programs have a reader load one from files.
func power() *mdb.Database {
	bits := func(n int) mdb.Encoding { return mdb.Encoding{Size: mdb.Size{N: n}} }
	heater := &mdb.Parameter{Name: "HEATER", Type: &mdb.Type{
		Class: mdb.Enumerated, Encoding: bits(8), Labels: []mdb.Label{{Text: "OFF"}, {Min: 1, Max: 1, Text: "ON"}},
	}}
	volts := &mdb.Parameter{Name: "BATT_V", Type: &mdb.Type{
		Encoding: bits(8), Unit: "V", Calibrator: mdb.Polynomial{0, 0.125},
		Valid:  []mdb.Range{{Min: mdb.Int(0), Max: mdb.Int(12)}},
		Alarms: []mdb.Alarm{{Limits: []mdb.Limit{{Level: mdb.Warning, Ranges: []mdb.Range{{Min: mdb.Int(8)}}}}}},
	}}
	fields := []mdb.Entry{{Parameter: heater}, {Parameter: volts}}
	db := &mdb.Database{
		Parameters: []*mdb.Parameter{heater, volts},
		Containers: []*mdb.Container{{Name: "Power", Entries: fields}},
		Commands:   []*mdb.Command{{Name: "SetPower", Entries: fields}},
	}
	if err := db.Prepare(); err != nil {
		log.Fatal(err)
	}
	return db
}

func ExampleDecoder() {
	d, err := mdb.NewDecoder(mdb.Source{Database: power()})
	if err != nil {
		log.Fatal(err)
	}
	r, err := d.Decode([]byte{0x01, 0x3f})
	if err != nil {
		log.Fatal(err)
	}
	for f := range r.All {
		fmt.Printf("%s = %v%s (raw %v, %v)\n", f.Name(), f.Value(), f.Unit(), f.Raw(), f.Alarm())
	}
	// Output:
	// HEATER = ON (raw 1, unchecked)
	// BATT_V = 7.875V (raw 63, warning)
}

func ExampleEncoder() {
	c, err := power().Command("SetPower")
	if err != nil {
		log.Fatal(err)
	}
	var e mdb.Encoder
	b, err := e.Append(nil, c, mdb.Arg{Name: "HEATER", Value: mdb.Text("ON")}, mdb.Arg{Name: "BATT_V", Value: mdb.Float(8.5)})
	fmt.Printf("% x %v\n", b, err)

	args, err := c.ParseArgs("HEATER=OFF", "BATT_V=13")
	if err != nil {
		log.Fatal(err)
	}
	_, err = e.Append(nil, c, args...)
	fmt.Println(err)
	// Output:
	// 01 44 <nil>
	// mdb: BATT_V must be a number from 0 to 12 whose raw value is from 0 to 255
}
