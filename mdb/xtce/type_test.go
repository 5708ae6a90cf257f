package xtce_test

import (
	"strings"
	"testing"

	"github.com/tmtc/tmtc/ccsds/timecode"
	"github.com/tmtc/tmtc/mdb/xtce"
)

// typed returns the type t. start is its family and attributes.
func typed(start string, content ...string) string {
	family, attrs, _ := strings.Cut(start, " ")
	return tag(family+`ParameterType name="t" `+attrs, content...)
}

// holding returns a file whose container C has the entries.
func holding(entries string, types ...string) string {
	return system(telemetry(strings.Join(types, ""), "", container("C", entries)))
}

func one(start string, content ...string) string { return holding("[[X]]", typed(start, content...)) }

func integer(attrs string, content ...string) string {
	return one("Integer", tag("IntegerDataEncoding "+attrs, content...))
}

func order(bytes ...string) string {
	return tag("ByteOrderList", `<Byte byteSignificance="`+strings.Join(bytes, `"/><Byte byteSignificance="`)+`"/>`)
}

const (
	little   = `byteOrder="leastSignificantByteFirst" `
	lsbFirst = `bitOrder="leastSignificantBitFirst" `
)

func TestNumbers(t *testing.T) {
	float := func(attrs string) string { return one("Float", tag("FloatDataEncoding "+attrs)) }
	check(t, decode, []example{
		{"defaults", integer(`changeThreshold="1"`), "fe -> X=254", ""},
		{"unsigned in a signed type", integer(`sizeInBits="32" encoding="unsigned"`), "ffffffff -> X=4294967295", ""},
		{"twosComplement", integer(`encoding="twosComplement"`), "fe -> X=-2", ""},
		{"twosCompliment", integer(`encoding="twosCompliment"`), "fe -> X=-2", ""},
		{"signed", integer(`encoding="signed"`), "fe -> X=-2", ""},
		{"onesComplement", integer(`encoding="onesComplement"`), "fe -> X=-1", ""},
		{"signMagnitude", integer(`encoding="signMagnitude"`), "82 -> X=-2", ""},
		{"BCD", integer(`encoding="BCD" sizeInBits="16"`), "0402 -> X=42", ""},
		{"packedBCD", integer(`encoding="packedBCD"`), "42 -> X=42", ""},
		{"unknown encoding", integer(`encoding="gray"`), "42 -> unusable", `encoding="gray"`},
		{"sizeInbits", integer(`sizeInbits=" 16"`), "0100 -> X=256", ""},
		{"size is no number", integer(`sizeInBits="wide"`), "00 -> unusable", `"wide"`},
		{"wide", holding("[[X]][[A]]", typed("Integer", `<IntegerDataEncoding sizeInBits="72"/>`)), "01020304050607080907 -> X=010203040506070809 A=7", "note: taken as bytes"},
		{"too wide", integer(little + `sizeInBits="72"`), "00 -> unusable", "72"},
		{"little-endian", integer(little + `sizeInBits="16"`), "0102 -> X=513", ""},
		{"little-endian bits", integer(little + `sizeInBits="12"`), "21f3 -> X=801", ""},
		{"byte list", integer(`sizeInBits="16"`, order("0", "1")), "0102 -> X=513", ""},
		{"big-endian list", integer(`sizeInBits="16"`, order("1", "0")), "0102 -> X=258", ""},
		{"list in the type", one("Integer", order("0", "1"), `<IntegerDataEncoding sizeInBits="16"/>`), "0102 -> X=513", ""},
		{"list in an attribute", integer(`sizeInBits="24" byteOrder="0,1,2"`), "010000 -> X=1", ""},
		{"mixed list", integer(`sizeInBits="32"`, order("2", "3", "0", "1")), "01020304 -> unusable", "neither"},
		{"short list", integer(`sizeInBits="32"`, order("0", "1")), "01020304 -> unusable", "2 bytes for 32 bits"},
		{"two orders", integer(little+`sizeInBits="16"`, order("1", "0")), "0102 -> unusable", "disagree"},
		{"bit order", integer(lsbFirst + `sizeInBits="16"`), "0100 -> X=128", "note: reverses"},
		{"bit order, one byte", integer(lsbFirst), "01 -> X=1", "note: change nothing"},
		{"bit order, bytes", one("Binary", tag("BinaryDataEncoding "+lsbFirst, "<SizeInBits>{16}</SizeInBits>")), "0102 -> X=0102", "note: change nothing"},
		{"bit order, little-endian", integer(lsbFirst + little + `sizeInBits="16"`), "0100 -> X=1", "note: change nothing"},
		{"float", float(""), "3fc00000 -> X=1.5", ""},
		{"IEEE-754", float(`encoding="IEEE-754" sizeInBits="16"`), "3e00 -> X=1.5", ""},
		{"IEEE754_1985", float(little + `encoding="IEEE754_1985" sizeInBits="64"`), "000000000000f83f -> X=1.5", ""},
		{"1750A", float(`encoding="MILSTD_1750A"`), "40000001 -> X=1", ""},
		{"IBM", float(`encoding="IBM"`), "40000001 -> unusable", "IBM"},
		{"unknown attribute", integer(`shift="2"`), "01 -> unusable", "attribute shift"},
		{"unknown element", integer("", "\n<Mask/>"), "01 -> unusable", "t.xml:2: type t: Mask"},
		{"two encodings", one("Integer", byte8, byte8), "01 -> unusable", "IntegerDataEncoding"},
		{"stray text", integer("", "16"), "01 -> unusable", "stray"},
		{"stray text in a list", holding("[[A]]>[[B]]"), "0102 -> A=1 B=2", "note: stray"},
		{"algorithm", integer("", "<FromBinaryTransformAlgorithm/>"), "01 -> unusable", "FromBinary"},
		{"checksum", integer("", "<ErrorDetectCorrect><CRC/></ErrorDetectCorrect>"), "01 -> X=1", "not checked"},
		{"no encoding", one(`Integer sizeInBits="8"`), "01 -> unusable", "no encoding"},
		{"unknown type", one("Complex", byte8), "01 -> unusable", "ComplexParameterType"},
		{"unused type", holding("[[A]]", tag(`IntegerParameterType name="v"`, "<Mask/>")), "01 -> A=1", "Mask"},
		{"descriptions", one(`Integer shortDescription="d"`, "<LongDescription>d</LongDescription><ShortDescription>d</ShortDescription>",
			`<AliasSet><Alias alias="a"/></AliasSet><AncillaryDataSet/><ToString><NumberFormat/></ToString>`, byte8), "01 -> X=1", ""},
		{"units", one("Float", `<UnitSet><Unit form="raw">DN</Unit><Unit>m</Unit><Unit power="-2">s</Unit></UnitSet>`, byte8), "01 -> X=1m s^-2", ""},
		{"valid range", one("Integer", byte8, `<ValidRange minExclusive="1" maxInclusive="0x10"/>`), "01 -> X=1 invalid; 10 -> X=16; 11 -> X=17 invalid", ""},
	})
	db := read(t, integer(lsbFirst+little+`sizeInBits="16"`), xtce.Config{StrictBitOrder: true})
	if got := decode(t, db, "0100"); got != "X=32768" {
		t.Errorf("with StrictBitOrder: %s", got)
	}
}

func TestBaseTypes(t *testing.T) {
	const wide = `<IntegerParameterType name="w"><UnitSet><Unit>V</Unit></UnitSet><IntegerDataEncoding sizeInBits="16"/></IntegerParameterType>`
	check(t, decode, []example{
		{"inherits", holding("[[X]]", typed(`Integer baseType="v"`, "<UnitSet/>"), `<IntegerParameterType name="v" baseType="w"/>`, wide), "0100 -> X=256V", ""},
		{"replaces", holding("[[X]]", typed(`Float baseType="w"`, "<FloatDataEncoding/>"), wide), "3fc00000 -> X=1.5V", ""},
		{"missing", one(`Integer baseType="w"`), "00 -> unusable", `no type "w"`},
		{"cycle", one(`Integer baseType="t"`), "00 -> unusable", "own base"},
		{"spoiled", holding("[[X]]", typed(`Integer baseType="v"`), tag(`IntegerParameterType name="v" mask="1"`, byte8)), "00 -> unusable", "mask"},
	})
}

func labels(pairs ...string) string {
	var list string
	for i := 0; i < len(pairs); i += 2 {
		list += `<Enumeration value="` + pairs[i] + `" label="` + pairs[i+1] + `"/>`
	}
	return tag("EnumerationList", list)
}

func TestLabels(t *testing.T) {
	check(t, decode, []example{
		{"forms of number", one(`Enumerated signed="false"`, byte8, labels("010", "ten", "0x10", "hex", "2.0", "two")), "0a -> X=ten; 10 -> X=hex; 02 -> X=two; 08 -> X=none", ""},
		{"range", one("Enumerated", byte8, labels(`1" maxValue="3`, "low")), "03 -> X=low; 04 -> X=none", ""},
		{"64 bits", one("Enumerated", `<IntegerDataEncoding sizeInBits="64"/>`, labels("18446744073709551615", "all")), "ffffffffffffffff -> X=all", ""},
		{"no number", one("Enumerated", byte8, labels("x", "a")), "00 -> X=none", "no engineering values"},
		{"boolean", one(`Boolean oneStringValue="ON"`, byte8), "00 -> X=false; 02 -> X=true", ""},
	})
}

func TestTextAndBytes(t *testing.T) {
	text := func(attrs, size string) string {
		return holding("[[N]][[X]][[A]]", typed(`String characterWidth="8"`, tag("StringDataEncoding "+attrs, size)))
	}
	bytes := func(size string) string {
		return holding("[[N]][[X]][[A]]", typed("Binary", tag("BinaryDataEncoding", tag("SizeInBits", size))))
	}
	const ignored = "<SizeInBits>{_yamcs_ignore}</SizeInBits>"
	decoded := func(call string) string {
		return one("Binary", tag("BinaryDataEncoding", ignored, tag("FromBinaryTransformAlgorithm", tag(`AlgorithmText language="java"`, "org.yamcs.algo."+call))))
	}
	const end, lead = "<TerminationChar>00</TerminationChar>", `<LeadingSize sizeInBitsOfSizeTag="8"/>`
	check(t, decode, []example{
		{"fixed", text("", "<SizeInBits><Fixed>{16}</Fixed></SizeInBits>"), "00686907 -> N=0 X=hi A=7", ""},
		{"bare fixed value", text(`encoding="US-ASCII"`, "<SizeInBits>{16}</SizeInBits>"), "00686907 -> N=0 X=hi A=7", ""},
		{"terminated in a field", text("", "<SizeInBits><Fixed>{24}</Fixed>"+end+"</SizeInBits>"), "0068006907 -> N=0 X=h A=7", ""},
		{"terminated", text("", "<SizeInBits>"+end+"</SizeInBits>"), "00680007 -> N=0 X=h A=7", ""},
		{"led by 16 bits", text("", "<SizeInBits><LeadingSize/></SizeInBits>"), "0000016807 -> N=0 X=h A=7", ""},
		{"dynamic in 1.1", text("", `<SizeInBits><Fixed>{N slope="8"}</Fixed></SizeInBits>`), "016807 -> N=1 X=h A=7", ""},
		{"variable", text("", `<Variable maxSizeInBits="16">{N slope="8"}</Variable>`), "016807 -> N=1 X=h A=7; 0368686807 -> malformed", ""},
		{"placeholder", text("", `<Variable maxSizeInBits="16">{_yamcs_ignore}`+lead+`</Variable>`), "00016807 -> N=0 X=h A=7; 0002686807 -> malformed", ""},
		{"variable in 1.3", text("", `<Variable maxSizeInBits="16">`+end+`</Variable>`), "00680007 -> N=0 X=h A=7; 0068680007 -> malformed", ""},
		{"fills a variable field", text("", `<Variable maxSizeInBits="16">{N slope="8"}`+end+`</Variable>`), "02686907 -> N=2 X=hi A=7", ""},
		{"no room", text("", `<Variable maxSizeInBits="8">`+lead+`</Variable>`), "00 -> unusable", "no room"},
		{"no size", text("", `<Variable>{_yamcs_ignore}</Variable>`), "00 -> unusable", "no size"},
		{"two ends", text("", "<SizeInBits>"+lead+end+"</SizeInBits>"), "00 -> unusable", "TerminationChar"},
		{"lookup", text("", "<Variable><DiscreteLookupList/>"+end+"</Variable>"), "00 -> unusable", "DiscreteLookupList"},
		{"UTF-16", text(`encoding="UTF-16"`, "<SizeInBits>"+end+"</SizeInBits>"), "0000e9000007 -> N=0 X=é A=7", ""},
		{"UTF-16LE", text(`encoding="UTF-16LE"`, "<SizeInBits>{16}</SizeInBits>"), "00e90007 -> N=0 X=é A=7", ""},
		{"Latin-1", text(`encoding="ISO-8859-1"`, "<SizeInBits>{8}</SizeInBits>"), "00e907 -> N=0 X=é A=7", ""},
		{"UTF-32", text(`encoding="UTF-32"`, "<SizeInBits>{32}</SizeInBits>"), "00 -> unusable", "UTF-32"},
		{"bytes", bytes("{16}"), "00abcd07 -> N=0 X=abcd A=7", ""},
		{"adjusted", bytes(`{N slope="8.0" intercept="-8.0"}`), "02ab07 -> N=2 X=ab A=7", ""},
		{"no slope", bytes(`{N intercept="7"}`), "01ab07 -> N=1 X=ab A=7", ""},
		{"bytes with no size", holding("[[X]]", typed("Binary", tag("BinaryDataEncoding", ignored))), "abcd -> X=abcd", "note: fill the packet"},
		{"remaining bytes", decoded("RemainingBinaryDecoder"), "abcd -> X=abcd", ""},
		{"led bytes", decoded("LeadingSizeBinaryDecoder(8)"), "01abcd -> X=ab", ""},
		{"another decoder", decoded("ReverseDecoder"), "01abcd -> unusable", "FromBinaryTransformAlgorithm"},
		{"size from nothing", bytes("{Z}"), "00 -> unusable", `no parameter "Z"`},
	})
}

func members(pairs ...string) string {
	var list string
	for i := 0; i < len(pairs); i += 2 {
		list += `<Member name="` + pairs[i] + `" typeRef="` + pairs[i+1] + `"/>`
	}
	return tag("MemberList", list)
}

func TestComposites(t *testing.T) {
	list := func(count string, more ...string) string {
		return tag(`ArrayParameterType name="list" arrayTypeRef="u8"`, dimension("{"+count+` intercept="-1"}`), strings.Join(more, ""))
	}
	const hint = `<AncillaryDataSet><AncillaryData name="Yamcs:AggregateMember">N</AncillaryData></AncillaryDataSet>`
	open := typed(`Array arrayTypeRef="u8" numberOfDimensions="1"`)
	check(t, decode, []example{
		{"array", one(`Array arrayTypeRef="u8"`, dimension("{1}")), "0102 -> X=1 X=2", ""},
		{"from 1", one(`Array arrayTypeRef="u8"`, "<DimensionList><Dimension><StartingIndex>{1}</StartingIndex><EndingIndex>{2}</EndingIndex></Dimension></DimensionList>"), "010203 -> X=1 X=2", ""},
		{"sized by its entry", holding(`[[N]]<ArrayParameterRefEntry parameterRef="X">`+dimension("{N}")+"</ArrayParameterRefEntry>", open), "010506 -> N=1 X=5 X=6", ""},
		{"Size", holding(`<ArrayParameterRefEntry parameterRef="X"><DimensionList><Size>{2}</Size></DimensionList></ArrayParameterRefEntry>`, open), "050607 -> X=5 X=6", ""},
		{"no size", holding("[[X]]", open), "00 -> unusable", "no size"},
		{"member with no size", holding("[[X]]", typed("Aggregate", members("a", "v")), `<ArrayParameterType name="v" arrayTypeRef="u8"/>`), "00 -> unusable", "no size"},
		{"too large", one(`Array arrayTypeRef="u8"`, dimension("{99999999}")), "00 -> unusable", "more than"},
		{"brackets", one("Aggregate", members("a[0]", "u8", "b.c", "u8")), "0102 -> X.a[0]=1 X.b.c=2", ""},
		{"contains itself", one("Aggregate", members("a", "t")), "00 -> unusable", "contains itself"},
		{"sized by a member", holding("[[X]]", typed("Aggregate", members("a", "row", "b", "row")), tag(`AggregateParameterType name="row"`, members("n", "u8", "v", "list")), list("n")),
			"0107020809 -> X.a.n=1 X.a.v=7 X.b.n=2 X.b.v=8 X.b.v=9", ""},
		{"a parameter comes before a member", holding("[[N]][[X]]", typed("Aggregate", members("N", "u8", "v", "list")), list("N")), "01020708 -> N=1 X.N=2 X.v=7", ""},
		{"unless the file says so", holding("[[N]][[X]]", typed("Aggregate", members("N", "u8", "v", "list")), list("N", hint)), "01020708 -> N=1 X.N=2 X.v=7 X.v=8", ""},
	})
}

func TestTimes(t *testing.T) {
	clock := func(attrs, reference string) string {
		return one("AbsoluteTime", tag("Encoding "+attrs, byte8), tag("ReferenceTime", reference))
	}
	epoch := func(s string) string { return clock("", tag("Epoch", s)) }
	check(t, decode, []example{
		{"UNIX", clock(`scale="0.5" offset="60"`, "<Epoch>UNIX</Epoch>"), "03 -> X=1970-01-01T00:01:01.500Z", ""},
		{"GPS", epoch("GPS"), "01 -> X=1980-01-06T00:00:01.000Z", ""},
		{"J2000", epoch("J2000"), "00 -> X=2000-01-01T11:58:55.816Z", ""},
		{"TAI", clock(`units="days" offset="21550"`, "<Epoch>TAI</Epoch>"), "01 -> X=2017-01-01T23:59:23.000Z", ""},
		{"over a leap second", epoch("2016-12-31T23:59:59Z"), "02 -> X=2017-01-01T00:00:00.000Z", ""},
		{"zone", epoch("2020-01-01T02:00:00+02:00"), "01 -> X=2020-01-01T00:00:01.000Z", ""},
		{"1970", clock(`offset="1000000000"`, "<Epoch>1970-01-01T00:00:00</Epoch>"), "00 -> X=2001-09-09T01:46:40.000Z", ""},
		{"only a day", epoch("2020-01-01"), "01 -> X=none", "no time scale"},
		{"no date", epoch("launch"), "01 -> X=none", `"launch"`},
		{"months", clock(`units="months"`, "<Epoch>GPS</Epoch>"), "01 -> X=none", "months"},
		{"scale of 0", clock(`scale="0"`, "<Epoch>GPS</Epoch>"), "01 -> X=none", "scale"},
		{"offset from another", clock("", `<OffsetFrom parameterRef="A"/>`), "01 -> X=none", "OffsetFrom"},
		{"relative", one("RelativeTime", tag(`Encoding scale="0.25"`, byte8)), "02 -> X=0.5", ""},
	})
	db := read(t, clock(`units="days"`, "<Epoch>2016-12-31</Epoch>"), xtce.Config{EpochScale: new(timecode.POSIX)})
	if got := decode(t, db, "02"); got != "X=2017-01-02T00:00:00.000Z" {
		t.Errorf("with EpochScale: %s", got)
	}
}
