package lampxtce

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/lamptm"
)

// A kind declares the type of a parameter, and returns its name.
type kind func(typeSet) string

func number(bits int) kind { return func(s typeSet) string { return s.plain(bits) } }

func flag(s typeSet) string { return s.add("Boolean", "Flag", nil, encoding(1)) }

func unit(symbol string) *element { return nest(text("Unit", symbol), "UnitSet") }

func count(bits int, symbol string) kind {
	return func(s typeSet) string {
		return s.unsigned(fmt.Sprint("U", bits, "_", symbol), unit(symbol), encoding(bits))
	}
}

// named takes its labels from the String method of T, which puts the number of
// a value that has no name in brackets.
func named[T interface {
	~uint8
	fmt.Stringer
}](name string, bits int) kind {
	return func(s typeSet) string {
		var labels []*element
		for v := range uint32(1) << bits {
			if word := T(v).String(); !strings.HasSuffix(word, ")") {
				labels = append(labels, label(v, word))
			}
		}
		return s.enumerated(name, bits, labels)
	}
}

func analog(c lamptm.Conversion) kind {
	return func(s typeSet) string {
		polynomial := tag("PolynomialCalibrator")
		for exponent, factor := range c.Coefficients() {
			if factor != 0 {
				polynomial.with(tag("Term", "coefficient", strconv.FormatFloat(factor, 'g', -1, 64), "exponent", fmt.Sprint(exponent)))
			}
		}
		return s.add("Float", strings.ReplaceAll(c.String(), "-", "_"), []string{"sizeInBits", "64"},
			unit(c.Unit()), encoding(8).with(nest(polynomial, "DefaultCalibrator")))
	}
}

func octets(n int) kind {
	return func(s typeSet) string {
		dimension := tag("Dimension").with(nest(text("FixedValue", "0"), "StartingIndex"), nest(text("FixedValue", fmt.Sprint(n-1)), "EndingIndex"))
		return s.add("Array", fmt.Sprint("U8x", n), []string{"arrayTypeRef", s.plain(8)}, nest(dimension, "DimensionList"))
	}
}

func telemetry() *element {
	types, parameters := newTypeSet("Parameter"), tag("ParameterSet")
	entries := func(fields []field) *element {
		list := tag("EntryList")
		for _, f := range fields {
			parameters.with(tag("Parameter", "name", f.name, "parameterTypeRef", f.kind(types), "shortDescription", f.about))
			list.with(tag("ParameterRefEntry", "parameterRef", f.name))
		}
		return list
	}
	is := func(name string, value int) *element {
		return tag("Comparison", "parameterRef", name, "value", fmt.Sprint(value))
	}
	identity := tag("ComparisonList").with(is("CCSDS_Version", 0), is("CCSDS_Type", 0), is("CCSDS_SecondaryHeader", 1),
		is("CCSDS_APID", int(lamptm.HousekeepingAPID)), is("CCSDS_SequenceFlags", 3), is("CCSDS_Length", lamptm.HousekeepingLen-ccsds.HeaderLen-1))
	return tag("TelemetryMetaData").with(types.element, parameters, tag("ContainerSet").with(
		tag("SequenceContainer", "name", "CCSDSPacket", "abstract", "true").with(entries(primaryHeader)),
		tag("SequenceContainer", "name", "Housekeeping", "shortDescription", "the packet that the instrument sends each second").with(
			entries(housekeeping),
			tag("BaseContainer", "containerRef", "CCSDSPacket").with(nest(identity, "RestrictionCriteria"))),
	))
}
