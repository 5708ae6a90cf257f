package xtce_test

import (
	"strings"
	"testing"
)

// commands returns a file that also has the argument type a8.
func commands(types string, list ...string) string {
	return system(telemetry("", "", container("Head", "[[A]]")), tag("CommandMetaData",
		tag("ArgumentTypeSet", tag(`IntegerArgumentType name="a8"`, byte8), types), tag("MetaCommandSet", list...)))
}

// command returns a command whose container is named nameBits. Each argument is "name:type".
func command(name, head, arguments, entries, tail string) string {
	var list string
	for _, a := range strings.Fields(arguments) {
		name, typ, _ := strings.Cut(a, ":")
		list += `<Argument name="` + name + `" argumentTypeRef="` + typ + `"/>`
	}
	return tag(`MetaCommand name="`+name+`"`, head, tag("ArgumentList", list), tag(`CommandContainer name="`+name+`Bits"`, tag("EntryList", entries), tail))
}

func from(name, argument, value string) string {
	return tag(`BaseMetaCommand metaCommandRef="`+name+`"`,
		tag("ArgumentAssignmentList", `<ArgumentAssignment argumentName="`+argument+`" argumentValue="`+value+`"/>`))
}

func TestArguments(t *testing.T) {
	arg := func(start string, content ...string) string {
		family, attrs, _ := strings.Cut(start, " ")
		return tag(family+`ArgumentType name="v" `+attrs, content...)
	}
	only := func(typ string) string { return commands(typ, command("C", "", "x:v", "[[@x]]", "")) }
	counted := func(typ string) string { return commands(typ, command("C", "", "x:v n:a8", "[[@n]][[@x]]", "")) }
	bytes := func(size string, more ...string) string {
		return arg("Binary", strings.Join(more, ""), tag("BinaryDataEncoding", tag("SizeInBits", size)))
	}
	scaled := tag("IntegerDataEncoding", tag("DefaultCalibrator", double))
	check(t, encode, []example{
		{"default", only(arg(`Integer initialValue="0x10"`, byte8)), `{} -> 10; {"x":1} -> 01; {"x":256} -> refused`, ""},
		{"ranges", only(arg("Integer", byte8, `<ValidRangeSet><ValidRange maxInclusive="1"/><ValidRange minExclusive="8"/></ValidRangeSet>`)), `{"x":1} -> 01; {"x":8} -> refused; {"x":9} -> 09`, ""},
		{"not signed", only(arg(`Integer signed="false"`, `<IntegerDataEncoding encoding="twosComplement"/>`)), `{"x":-1} -> refused; {"x":1} -> 01`, ""},
		{"calibrated", only(arg("Float", scaled)), `{"x":1.5} -> 03`, ""},
		{"raw range", only(arg("Float", scaled, `<ValidRangeSet validRangeAppliesToCalibrated="false"><ValidRange maxInclusive="4"/></ValidRangeSet>`)), `{"x":2} -> 04; {"x":3} -> refused`, ""},
		{"unknown calibrator", only(arg("Float", tag("IntegerDataEncoding", "<DefaultCalibrator><Table/></DefaultCalibrator>"))), `{"x":2} -> refused`, "Table"},
		{"unknown range", only(arg("Integer", byte8, `<ValidRange max="1"/>`)), `{"x":2} -> unusable`, "attribute max"},
		{"label", only(arg(`Enumerated initialValue="ON"`, byte8, labels("5", "ON"))), `{} -> 05; {"x":"OFF"} -> refused`, ""},
		{"boolean", only(arg(`Boolean oneStringValue="GO"`, byte8)), `{"x":"GO"} -> 01; {"x":false} -> 00`, ""},
		{"time", only(arg("AbsoluteTime", tag("Encoding", byte8), "<ReferenceTime><Epoch>GPS</Epoch></ReferenceTime>")), `{"x":"1980-01-06T00:00:09Z"} -> 09`, ""},
		{"text", only(arg("String", `<StringDataEncoding><Variable>{_yamcs_ignore}<LeadingSize sizeInBitsOfSizeTag="0"/></Variable></StringDataEncoding><SizeRangeInCharacters maxInclusive="2"/>`)), `{"x":"hi"} -> 6869; {"x":"his"} -> refused`, ""},
		{"pattern", only(arg(`String restrictionPattern="a*"`, "<StringDataEncoding><SizeInBits>{8}</SizeInBits></StringDataEncoding>")), `{"x":"b"} -> unusable`, "restrictionPattern"},
		{"checksum", only(arg("Integer", "<IntegerDataEncoding><ErrorDetectCorrect/></IntegerDataEncoding>")), `{"x":1} -> unusable`, "ErrorDetectCorrect"},
		{"counted bytes", counted(bytes(`{@n slope="8"}`)), `{"n":2,"x":"abcd"} -> 02abcd; {"n":1,"x":"abcd"} -> refused`, ""},
		{"counted as a parameter", counted(bytes(`{n slope="8"}`, `<AncillaryDataSet><AncillaryData name="Yamcs">maxLength=1</AncillaryData></AncillaryDataSet>`)), `{"n":1,"x":"ab"} -> 01ab; {"n":2,"x":"abcd"} -> refused`, ""},
		{"any bytes", only(bytes("{_yamcs_ignore}")), `{"x":"abcd"} -> abcd`, ""},
		{"bytes of size -1", only(bytes("{-1}")), `{"x":"abcd"} -> abcd`, ""},
		{"text and its terminator", only(arg("String", `<StringDataEncoding><Variable maxSizeInBits="24"><TerminationChar>00</TerminationChar></Variable></StringDataEncoding>`)), `{"x":"hi"} -> 686900; {"x":"his"} -> refused`, ""},
		{"text and its length", only(arg("String", `<StringDataEncoding><Variable maxSizeInBits="32"><LeadingSize/></Variable></StringDataEncoding>`)), `{"x":"hi"} -> 00026869; {"x":"his"} -> refused`, ""},
		{"a boolean as text", only(arg("Boolean", "<StringDataEncoding><SizeInBits>{32}</SizeInBits></StringDataEncoding>")), `{"x":true} -> refused`, "note: raw value"},
		{"one byte, low bit first", only(arg("Integer", "<IntegerDataEncoding "+lsbFirst+"/>")), `{"x":1} -> 01`, "note: change nothing"},
		{"count left out", counted(arg(`Array arrayTypeRef="a8"`, dimension(`{@n intercept="-1"}`))), `{"x":[7,8]} -> 020708; {"x":[]} -> 00; {"n":1,"x":[7,8]} -> refused; {"n":1} -> refused`, ""},
		{"count of pairs left out", counted(arg(`Array arrayTypeRef="a8"`, dimension(`{@n slope="2" intercept="-1"}`))), `{"x":[7,8]} -> 010708; {"x":[7]} -> refused`, ""},
		{"led bytes", only(arg("Binary", tag("BinaryDataEncoding", tag("ToBinaryTransformAlgorithm", tag("AlgorithmText", "org.yamcs.algo.LeadingSizeBinaryEncoder(16)"))))), `{"x":"ab"} -> 0001ab`, ""},
		{"no count", only(bytes("{@n}")), `{"x":"ab"} -> unusable`, `no argument "n"`},
		{"one type in two commands", commands(bytes(`{@n slope="8"}`), command("B", "", "n:a8 x:v", "[[@x]]", ""), command("C", "", "n:a8 x:v", "[[@n]][[@x]]", "")), `{"n":1,"x":"ab"} -> 01ab`, ""},
		{"counted by a member", only(arg(`Array arrayTypeRef="row"`, dimension("{1}")) + tag(`AggregateArgumentType name="row"`, members("n", "a8", "w", "list")) +
			tag(`ArrayArgumentType name="list" arrayTypeRef="a8"`, dimension(`{@n intercept="-1"}`))), `{"x":[{"n":1,"w":[7]},{"n":2,"w":[8,9]}]} -> 0107020809`, ""},
		{"array entry", commands(arg(`Array arrayTypeRef="a8"`), command("C", "", "x:v", tag(`ArrayArgumentRefEntry argumentRef="x"`, dimension("{1}")), "")), `{"x":[1,2]} -> 0102; {"x":[1]} -> refused`, ""},
		{"a parameter's type", commands("", command("C", "", "x:u8", "[[@x]]", "")), `{"x":1} -> 01`, ""},
	})
}

func TestCommands(t *testing.T) {
	head := command("B", "", "op:a8", "[[@op]]", "")
	after, op := base("BBits", ""), from("B", "op", "7")
	fixed := func(attrs string) string {
		return commands("", command("C", "", "", "<FixedValueEntry "+attrs+"/>", ""))
	}
	shared := func(set, entries, tail string) string {
		return strings.Replace(commands("", command("C", "", "x:a8", entries, tail)), "<MetaCommandSet>", expand(tag("CommandContainerSet", set))+"<MetaCommandSet>", 1)
	}
	check(t, encode, []example{
		{"fixed", fixed(`binaryValue="ABC" sizeInBits="24"`), "{} -> 000abc", ""},
		{"fixed, with no size", fixed(`binaryValue="001e"`), "{} -> 001e", ""},
		{"fixed, too wide", fixed(`binaryValue="C0" sizeInBits="2"`), "{} -> unusable", "does not fit"},
		{"fixed, no hex", fixed(`binaryValue="GO"`), "{} -> unusable", "not hex"},
		{"base", commands("", command("C", op, "x:a8", "[[@x]]", after), head), `{"x":1} -> 0701; {"x":1,"op":8} -> refused`, ""},
		{"no container of its own", commands("", head, tag(`MetaCommand name="C"`, op)), "{} -> 07", ""},
		{"no container at all", commands("", `<MetaCommand name="C"/>`), "{} -> unusable", "no CommandContainer"},
		{"no base container", commands("", head, command("C", op, "x:a8", "[[@x]]", "")), `{"x":1} -> 0701`, "note: no BaseContainer"},
		{"lays out the base itself", commands("", head, command("C", op, "x:a8", "[[@x]][[@op]]", "")), `{"x":1} -> 0107`, ""},
		{"includes the base", commands("", head, command("C", op, "x:a8", `[[@x]]<ContainerRefEntry containerRef="BBits"/>`, "")), `{"x":1} -> 0107`, ""},
		{"passes over a base", commands("", head, command("M", op, "", `<FixedValueEntry binaryValue="ff"/>`, after), command("C", `<BaseMetaCommand metaCommandRef="M"/>`, "", "", after)), "{} -> 07", "note: left out"},
		{"containers of one name", strings.ReplaceAll(commands("", head, command("C", op, "x:a8", "[[@x]]", after)), "CBits", "BBits"), `{"x":1} -> 0701`, ""},
		{"telemetry's header", commands("", command("C", "", "x:a8", "[[@x]]", base("Head", is("A", "9")))), `{"x":1} -> 0901`, ""},
		{"a restriction that fixes nothing", commands("", command("C", "", "", "", base("Head", `<Comparison parameterRef="A" value="1" comparisonOperator="!="/>`))), `{"A":1} -> unusable`, "restriction"},
		{"shared container", shared(tag(`CommandContainer name="H"`, `<EntryList><FixedValueEntry binaryValue="aa"/></EntryList>`), "[[@x]]", base("H", "")), `{"x":1} -> aa01`, ""},
		{"spoiled shared container", shared(tag(`CommandContainer name="H"`, `<EntryList><Mystery/></EntryList>`), "[[@x]]", base("H", "")), `{"x":1} -> unusable`, "Mystery"},
		{"containers in a cycle", shared(tag(`CommandContainer name="H"`, base("H", "")), "[[@x]]", base("H", "")), `{"x":1} -> unusable`, "each other"},
		{"condition", commands("", command("C", "", "x:a8", `[[@x]]<FixedValueEntry binaryValue="ff"><IncludeCondition><Comparison value="1"><ArgumentInstanceRef argumentRef="x"/></Comparison></IncludeCondition></FixedValueEntry>`, "")), `{"x":1} -> 01ff; {"x":2} -> 02`, ""},
		{"assigns nothing", commands("", head, command("C", from("B", "po", "7"), "", "", after)), `{"op":1} -> unusable`, `"po"`},
		{"assigns with no base", commands("", command("C", from("Z", "op", "7"), "", "", "")), `{} -> unusable`, `no command "Z"`},
		{"hides an argument", commands("", head, command("C", `<BaseMetaCommand metaCommandRef="B"/>`, "op:a8", "[[@op]]", after)), `{"op":1} -> unusable`, "each have"},
		{"hides a fixed one", commands("", head, command("C", op, "op:a8", "[[@op]]", after)), `{"op":1} -> 0701`, ""},
		{"its own base", commands("", command("C", `<BaseMetaCommand metaCommandRef="C"/>`, "", "", "")), "{} -> unusable", "own base"},
		{"block", commands("", `<BlockMetaCommand name="C"/>`), "{} -> unusable", "BlockMetaCommand"},
		{"verifiers", commands("", command("C", "<VerifierSet><CompleteVerifier/></VerifierSet>", "x:a8", "[[@x]]", "")), `{"x":1} -> 01`, "note: CompleteVerifier"},
	})
}
