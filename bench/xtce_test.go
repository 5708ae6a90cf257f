package bench

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"io"
	"testing"

	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/mdb/xtce"
)

// BenchmarkXTCE loads and prepares a database. The baseline only takes each
// token of the same file. The made-up files show how the time grows: the larger
// has as many packets and commands as Solar Orbiter's database.
func BenchmarkXTCE(b *testing.B) {
	b.Run("CTIM", func(b *testing.B) { loadXTCE(b, testkit.Shared(b, "databases/xtce-ctim/ctim_xtce_v1.xml")) })
	for _, part := range []int{16, 1} {
		b.Run(fmt.Sprint(9256/part, "packets"), func(b *testing.B) { loadXTCE(b, madeUpXTCE(9256/part, 5258/part)) })
	}
}

func loadXTCE(b *testing.B, file []byte) {
	b.Run("tmtc", func(b *testing.B) {
		b.SetBytes(int64(len(file)))
		for b.Loop() {
			db, err := xtce.Read(bytes.NewReader(file), "file", xtce.Config{})
			if err != nil {
				b.Fatal(err)
			}
			if db.Root == nil || len(db.Problems) > 0 {
				b.Fatal(db.Root, db.Problems)
			}
		}
	})
	b.Run("tokens", func(b *testing.B) {
		b.SetBytes(int64(len(file)))
		for b.Loop() {
			var err error
			for d := xml.NewDecoder(bytes.NewReader(file)); err == nil; {
				_, err = d.Token()
			}
			if err != io.EOF {
				b.Fatal(err)
			}
		}
	})
}

// madeUpXTCE gives each packet eight parameters of a calibrated type of its own.
func madeUpXTCE(packets, commands int) []byte {
	var types, parameters, containers, metaCommands bytes.Buffer
	for i := range packets {
		fmt.Fprintf(&types, `<FloatParameterType name="T%d"><IntegerDataEncoding sizeInBits="16"><DefaultCalibrator><PolynomialCalibrator>
<Term coefficient="0.5" exponent="1"/></PolynomialCalibrator></DefaultCalibrator></IntegerDataEncoding></FloatParameterType>`, i)
		fmt.Fprintf(&containers, `<SequenceContainer name="C%d"><BaseContainer containerRef="Head"><RestrictionCriteria>
<Comparison parameterRef="ID" value="%[1]d"/></RestrictionCriteria></BaseContainer><EntryList>`, i)
		for j := range 8 {
			fmt.Fprintf(&parameters, `<Parameter name="P%d_%d" parameterTypeRef="T%[1]d"/>`, i, j)
			fmt.Fprintf(&containers, `<ParameterRefEntry parameterRef="P%d_%d"/>`, i, j)
		}
		containers.WriteString("</EntryList></SequenceContainer>")
	}
	for i := range commands {
		fmt.Fprintf(&metaCommands, `<MetaCommand name="M%d"><ArgumentList><Argument name="x" argumentTypeRef="Word"/></ArgumentList>
<CommandContainer name="M%[1]d"><EntryList><FixedValueEntry binaryValue="%04[1]x"/><ArgumentRefEntry argumentRef="x"/></EntryList></CommandContainer></MetaCommand>`, i)
	}
	return fmt.Appendf(nil, `<SpaceSystem name="S"><TelemetryMetaData>
<ParameterTypeSet><IntegerParameterType name="Word"><IntegerDataEncoding sizeInBits="16"/></IntegerParameterType>%s</ParameterTypeSet>
<ParameterSet><Parameter name="ID" parameterTypeRef="Word"/>%s</ParameterSet>
<ContainerSet><SequenceContainer name="Head"><EntryList><ParameterRefEntry parameterRef="ID"/></EntryList></SequenceContainer>%s</ContainerSet>
</TelemetryMetaData><CommandMetaData><MetaCommandSet>%s</MetaCommandSet></CommandMetaData></SpaceSystem>`, &types, &parameters, &containers, &metaCommands)
}
