package xtce_test

import (
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/tmtc/tmtc/mdb"
	"github.com/tmtc/tmtc/mdb/xtce"
)

func ExampleRead() {
	const file = `<SpaceSystem name="Sat"><TelemetryMetaData>
	  <ParameterTypeSet>
	    <FloatParameterType name="Volts">
	      <UnitSet><Unit>V</Unit></UnitSet>
	      <IntegerDataEncoding sizeInBits="8"><DefaultCalibrator>
	        <PolynomialCalibrator><Term coefficient="0.1" exponent="1"/></PolynomialCalibrator>
	      </DefaultCalibrator></IntegerDataEncoding>
	    </FloatParameterType>
	  </ParameterTypeSet>
	  <ParameterSet>
	    <Parameter name="BATT_V" parameterTypeRef="Volts"/>
	    <Parameter name="BATT_I" parameterTypeRef="Amps"/>
	  </ParameterSet>
	  <ContainerSet>
	    <SequenceContainer name="Power">
	      <EntryList><ParameterRefEntry parameterRef="BATT_V"/></EntryList>
	    </SequenceContainer>
	  </ContainerSet>
	</TelemetryMetaData></SpaceSystem>`

	db, err := xtce.Read(strings.NewReader(file), "sat.xml", xtce.Config{})
	if err != nil {
		log.Fatal(err)
	}
	for _, p := range db.Problems {
		fmt.Println(p)
	}
	d, err := mdb.NewDecoder(mdb.Source{Database: db})
	if err != nil {
		log.Fatal(err)
	}
	record, err := d.Decode([]byte{79})
	if err != nil {
		log.Fatal(err)
	}
	for f := range record.All {
		fmt.Println(f.Name(), "=", f.Value(), f.Unit())
	}
	// Output:
	// sat.xml:12: parameter BATT_I: there is no type "Amps"
	// BATT_V = 7.9 V
}

func ExampleLoad() {
	db, err := xtce.Load(os.DirFS("testdata"), xtce.Config{}, "features.xml")
	if err != nil {
		log.Fatal(err)
	}
	set, err := db.Command("Set")
	if err != nil {
		log.Fatal(err)
	}
	var e mdb.Encoder
	b, err := e.Append(nil, set, mdb.Arg{Name: "on", Value: mdb.Bool(true)}, mdb.Arg{Name: "mode", Value: mdb.Text("HIGH")})
	fmt.Printf("% x %v\n", b, err)
	// Output: 11 23 c0 00 00 00 02 82 32 <nil>
}
