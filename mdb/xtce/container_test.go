package xtce_test

import (
	"strings"
	"testing"
)

func containers(list ...string) string { return system(telemetry("", "", strings.Join(list, ""))) }

func entry(name string, content ...string) string {
	return tag(`ParameterRefEntry parameterRef="`+name+`"`, content...)
}

func at(from, offset string) string {
	return tag(`LocationInContainerInBits referenceLocation="`+from+`"`, offset)
}

func TestEntries(t *testing.T) {
	const inner = `<ContainerRefEntry containerRef="I"/>`
	last, nibble := entry("B", at("containerEnd", "{0}")), typed("Integer", `<IntegerDataEncoding sizeInBits="4"/>`)
	size := func(bits string) string { return tag("BinaryEncoding", tag("SizeInBits", bits)) }
	check(t, decode, []example{
		{"twice", holding("[[A]][[A]]"), "0102 -> A=1 A=2", ""},
		{"gap", holding(entry("A", tag("LocationInContainerInBits", "{8}")) + "[[B]]"), "010203 -> A=2 B=3", ""},
		{"from the start", holding("[[A]]" + entry("B", at("containerStart", "{4}"))), "1234 -> A=18 B=35", ""},
		{"dynamic place", holding("[[N]]" + entry("B", at("previousEntry", `{N slope="8"}`))), "010203 -> N=1 B=3", ""},
		{"from the end", holding(entry("A", at("containerEnd", "{8}")) + entry("B", at("containerEnd", "{0}"))), "010203 -> A=2 B=3", ""},
		{"doubtful end", holding("[[A]]" + entry("B", at("containerEnd", "{8}"))), "010203 -> A=1", "B is left out"},
		{"two doubtful ends", holding("[[N]]" + entry("A", at("containerEnd", "{16}")) + entry("B", at("containerEnd", "{8}"))), "01020304 -> N=1", "A is left out"},
		{"end within a byte", holding("[[X]]"+last, nibble), "1230 -> X=1 B=35", "note: not whole bytes"},
		{"ends that differ", system(telemetry(nibble, "", container("C", "[[A]]"+last)+container("D", "[[X]]", base("C", is("A", "1"))))), "0002 -> A=0 B=2; 011230 -> unusable", "in doubt"},
		{"next entry", holding(entry("A", at("nextEntry", "{8}"))), "0102 -> unusable", "nextEntry"},
		{"repeat", holding("[[N]]" + entry("A", tag("RepeatEntry", "<Count>{N}</Count><Offset>{8}</Offset>"))), "02050607 -> N=2 A=5 A=7", ""},
		{"condition", holding("[[N]]" + entry("A", tag("IncludeCondition", is("N", "1"))) + "[[B]]"), "010203 -> N=1 A=2 B=3; 000203 -> N=0 B=2", ""},
		{"constant", holding(entry("A", tag("IncludeCondition", is("X", "ON")))+"[[B]]", typed(`Enumerated initialValue="ON"`, labels("1", "ON"))), "0102 -> A=1 B=2", ""},
		{"segment", holding(`<ParameterSegmentRefEntry parameterRef="A"/>[[B]]`), "0102 -> unusable", "ParameterSegmentRefEntry"},
		{"indirect", holding(`<IndirectParameterRefEntry/>`), "0102 -> unusable", "IndirectParameterRefEntry"},
		{"argument", holding("[[@A]]"), "01 -> unusable", "no argument"},
		{"included", containers(container("C", "[[A]]"+inner), container("I", entry("B", at("containerStart", "{8}")))), "010203 -> A=1 B=3", ""},
		{"includes itself", containers(container("C", inner), container("I", inner)), "00 -> unusable", "itself"},
		{"included with a base", containers(container("C", inner), container("I", "[[A]]", base("J", "")), container("J", "[[B]]")), "0102 -> unusable", "inherits"},
		{"included from its end", containers(container("C", inner), container("I", entry("B", at("containerEnd", "{0}")))), "0102 -> unusable", "from its end"},
		{"included in place of its children", containers(container("C", ""), container("D", inner, base("C", "")),
			`<SequenceContainer name="I" abstract="true"/>`, container("J", "[[B]]", base("I", is("A", "1")))), "01 -> unusable", "derived from it"},
		{"filled", containers(container("C", inner+"[[B]]"), container("I", "[[A]]", size("{16}"))), "010203 -> A=1 B=3", ""},
		{"overfilled", containers(container("C", "[[A]][[B]]", size("{8}"))), "0102 -> unusable", "stated size"},
		{"validity", system(telemetry("", tag(`Parameter name="V" parameterTypeRef="u8"`, tag(`ParameterProperties dataSource="telemetered" readOnly="true"`,
			"<SystemName>EPS</SystemName>", tag("ValidityCondition", is("A", "1")))), container("C", "[[A]][[V]]"))), "0102 -> A=1 V=2; 0002 -> A=0 V=2 invalid", ""},
	})
}

func TestRestrictions(t *testing.T) {
	const root = `<SequenceContainer name="C" abstract="1"><EntryList>[[A]][[B]]</EntryList></SequenceContainer>`
	when := func(criteria string) string { return containers(root, container("D", "", base("C", criteria))) }
	test := func(op, with string) string {
		return tag("Condition", `<ParameterInstanceRef parameterRef="A"/>`, tag("ComparisonOperator", op), with)
	}
	scaled := func(attrs string) string {
		return system(telemetry(typed("Float", tag("IntegerDataEncoding", tag("DefaultCalibrator", double))), "",
			container("C", "[[X]]")+container("D", "", base("C", `<Comparison parameterRef="X" value="4" `+attrs+`/>`))))
	}
	check(t, decode, []example{
		{"list", when(tag("ComparisonList", is("A", "0x10"), `<Comparison parameterRef="B" comparisonOperator="&gt;=" value="2"/>`)), "1002 -> D: A=16 B=2; 1001 -> unrecognized", ""},
		{"empty", when("<ComparisonList/>"), "0102 -> D: A=1 B=2", ""},
		{"or", when(tag("BooleanExpression", tag("ORedConditions", test("&lt;", "<Value>1</Value>"), test("gt", "<Value>5</Value>")))), "0000 -> D: A=0 B=0; 0600 -> D: A=6 B=0; 0500 -> unrecognized", ""},
		{"two parameters", when(tag("BooleanExpression", test("!=", `<ParameterInstanceRef parameterRef="B"/>`))), "0102 -> D: A=1 B=2; 0202 -> unrecognized", ""},
		{"numbered references", when(tag("BooleanExpression", tag("Condition", `<ParameterInstanceRef1 parameterRef="A"/><ComparisonOperator>==</ComparisonOperator><ParameterInstanceRef2 parameterRef="B"/>`))), "0202 -> D: A=2 B=2; 0102 -> unrecognized", ""},
		{"calibrated", scaled(""), "02 -> D: X=4; 04 -> X=8", ""},
		{"raw", scaled(`useCalibratedValue="false"`), "02 -> X=4; 04 -> D: X=8", ""},
		{"the readable part still counts", when(tag("ComparisonList", is("A", "1"), is("Z", "1"))), "0100 -> unusable; 0200 -> unrecognized", `"Z"`},
		{"but not within an or", when(tag("ORedConditions", is("A", "1"), "<CustomAlgorithm/>")), "0200 -> unusable", "CustomAlgorithm"},
		{"next container", when(is("A", "1") + `<NextContainer containerRef="C"/>`), "0100 -> unusable", "NextContainer"},
		{"unknown operator", when(test("~", "<Value>1</Value>")), "0100 -> unusable", `"~"`},
		{"one is spoiled", containers(root, container("D", "[[Z]]", base("C", is("A", "1"))), container("E", "", base("C", is("A", "2")))), "0100 -> unusable; 0200 -> E: A=2 B=0", `"Z"`},
		{"cycle", containers(container("C", "", base("D", "")), container("D", "", base("C", ""))), "00 -> unusable", "own base"},
	})
}

func TestNames(t *testing.T) {
	below := func(name, entries string) string {
		return tag(`SpaceSystem name="`+name+`"`, tag("TelemetryMetaData",
			tag("ParameterSet", `<Parameter name="`+name+`1" parameterTypeRef="u8"/>`), tag("ContainerSet", entries)))
	}
	nested := func(entries string) string {
		return system(telemetry("", "", ""), below("P", container("C", entries)), below("Q", ""))
	}
	member := func(ref string) string {
		return holding("[[X]]"+entry("A", tag("IncludeCondition", is(ref, "1"))), typed("Aggregate", members("m", "v")), tag(`AggregateParameterType name="v"`, members("n", "u8")))
	}
	more := func(parameters, entries string) string {
		return system(telemetry(tag(`FloatParameterType name="f"`, "<FloatDataEncoding/>"), parameters, container("C", entries)))
	}
	check(t, decode, []example{
		{"paths", nested("[[P1]][[./P1]][[A]][[../A]][[Q/Q1]][[../Q/Q1]][[/S/Q/Q1]]"), "01020304050607 -> P1=1 P1=2 A=3 A=4 Q1=5 Q1=6 Q1=7", ""},
		{"not in a sibling", nested("[[Q1]]"), "01 -> unusable", `"Q1"`},
		{"not above the top", nested("[[../../../A]]"), "01 -> unusable", "no parameter"},
		{"member by slashes", member("/S/X/m/n"), "0102 -> X.m.n=1 A=2", ""},
		{"member by dots", member("X.m.n"), "0002 -> X.m.n=0", ""},
		{"no such member", member("X.z"), "0002 -> unusable", "no member"},
		{"dots and brackets", more(`<Parameter name="A.b" parameterTypeRef="u8"/><Parameter name="v[0]_x" parameterTypeRef="u8"/>`, "[[A.b]][[v[0]_x]]"), "0102 -> A.b=1 v[0]_x=2", ""},
		{"repeated", more(`<Parameter shortDescription="again" parameterTypeRef="u8" name="A"/>`, "[[A]]"), "01 -> A=1", "note: repeats"},
		{"redefined", more(`<Parameter name="A" parameterTypeRef="f"/>`, "[[A]]"), "01020304 -> unusable", "more than one"},
		{"imported", system(telemetry("", `<ParameterRef parameterRef="Q/Q1"/>`, container("C", "[[Q1]]")), below("Q", "")), "01 -> Q1=1", ""},
		{"unknown set", system(telemetry("", "", container("C", "[[A]]")), "<Extras/>"), "01 -> A=1", "Extras"},
		{"algorithms", system(telemetry("", "", container("C", "[[A]]")), "<TelemetryMetaData><AlgorithmSet><MathAlgorithm/></AlgorithmSet></TelemetryMetaData>"), "01 -> A=1", "note: AlgorithmSet"},
	})
}
