package xtce_test

import "testing"

const double = `<PolynomialCalibrator><Term coefficient="2" exponent="1"/></PolynomialCalibrator>`

func TestCalibrators(t *testing.T) {
	calibrated := func(c string) string { return integer("", tag(`DefaultCalibrator name="c"`, c)) }
	terms := func(s string) string { return calibrated(tag("PolynomialCalibrator", s)) }
	spline := func(attrs string) string {
		return calibrated(tag("SplineCalibrator "+attrs, `<SplinePoint raw="4" calibrated="20"/><SplinePoint raw="2" calibrated="10"/>`))
	}
	formula := func(s string) string { return calibrated(tag("MathOperationCalibrator", "<ThisParameterOperand/>", s)) }
	context := func(match string) string {
		return holding("[[A]][[X]]", typed("Float", tag("IntegerDataEncoding",
			tag("ContextCalibratorList", tag("ContextCalibrator", tag("ContextMatch", match), tag("Calibrator", double))))))
	}
	check(t, decode, []example{
		{"an integer keeps its fraction", terms(`<Term coefficient="0.5" exponent="2.0"/><Term coefficient="1" exponent="0"/>`), "03 -> X=5.5", ""},
		{"one power twice", terms(`<Term coefficient="1" exponent="1"/><Term coefficient="2" exponent="1"/>`), "03 -> X=9", ""},
		{"other powers", terms(`<Term coefficient="8" exponent="-1"/><Term coefficient="1" exponent="0.5"/>`), "04 -> X=4", ""},
		{"no terms", terms(""), "03 -> X=none", "lacks Term"},
		{"no coefficient", terms(`<Term exponent="1"/>`), "03 -> X=none", "coefficient"},
		{"spline", spline(""), "03 -> X=15; 05 -> X=none", ""},
		{"extrapolated", spline(`extrapolate="true"`), "05 -> X=25", ""},
		{"steps", spline(`order="0"`), "03 -> X=10", ""},
		{"order 2", spline(`order="2"`), "03 -> X=none", "order 2"},
		{"formula", formula("<ValueOperand>1</ValueOperand><Operator>-</Operator>"), "03 -> X=2", ""},
		{"formula of another", formula(`<ParameterInstanceRefOperand parameterRef="A"/>`), "03 -> X=none", "ParameterInstanceRefOperand"},
		{"no operator", formula("<Operator>x</Operator><Operator>+</Operator>"), "03 -> X=none", "not an operator"},
		{"unknown", calibrated("<TableCalibrator/>"), "03 -> X=none", "TableCalibrator"},
		{"of an enumeration", one("Enumerated", tag("IntegerDataEncoding", tag("DefaultCalibrator", double)), labels("3", "raw", "6", "doubled")), "03 -> X=raw", "note: not used"},
		{"of a boolean", one("Boolean", tag("IntegerDataEncoding", tag("DefaultCalibrator", double))), "03 -> X=none", "calibrator is not supported"},
		{"context", context(is("A", "1")), "0103 -> A=1 X=6; 0003 -> A=0 X=3", ""},
		{"earlier instance", context(`<Comparison parameterRef="A" value="1" instance="-1"/>`), "0103 -> A=1 X=none", "instance"},
	})
}

func TestAlarms(t *testing.T) {
	number := func(attrs, s string) string { return one("Integer", byte8, tag("DefaultAlarm "+attrs, s)) }
	state := func(attrs, s string) string {
		return one("Enumerated", byte8, labels("0", "OK", "1", "BAD"), tag("DefaultAlarm "+attrs, tag("EnumerationAlarmList", s)))
	}
	const warning = `<StaticAlarmRanges><WarningRange maxInclusive="1"/></StaticAlarmRanges>`
	check(t, decode, []example{
		{"levels", number("", tag("StaticAlarmRanges", `<WatchRange maxExclusive="1"/><WarningRange maxInclusive="1"/>`,
			`<DistressRange maxInclusive="2"/><CriticalRange maxInclusive="3"/><SevereRange minInclusive="-INF" maxInclusive="4"/>`)),
			"00 -> X=0 normal; 01 -> X=1 watch; 02 -> X=2 warning; 03 -> X=3 distress; 04 -> X=4 critical; 05 -> X=5 severe", ""},
		{"inside", number("", `<StaticAlarmRanges rangeForm="inside"><CriticalRange minInclusive="2" maxInclusive="3"/></StaticAlarmRanges>`), "02 -> X=2 critical; 04 -> X=4 normal", ""},
		{"violations", number(`minViolations="3"`, warning), "02 -> X=2 warning", "note: minViolations"},
		{"change", number("", warning+"<ChangeAlarmRanges/>"), "00 -> X=0", "no alarm is checked"},
		{"context", holding("[[A]][[X]]", typed("Integer", byte8, tag("DefaultAlarm", warning), tag("ContextAlarmList", tag("ContextAlarm", tag("ContextMatch", is("A", "1")))))),
			"0002 -> A=0 X=2 warning; 0102 -> A=1 X=2 normal", ""},
		{"label", state("", `<EnumerationAlarm enumerationLabel="BAD" alarmLevel="critical"/>`), "00 -> X=OK normal; 01 -> X=BAD critical", ""},
		{"label's value", state("", `<EnumerationAlarm enumerationValue="1" alarmLevel="warning"/>`), "01 -> X=BAD warning", ""},
		{"default level", state(`defaultAlarmLevel="watch"`, `<EnumerationAlarm enumerationLabel="OK" alarmLevel="normal"/>`), "00 -> X=OK normal; 01 -> X=BAD watch", ""},
		{"no such label", state("", `<EnumerationAlarm enumerationLabel="BDA" alarmLevel="critical"/>`), "01 -> X=BAD", `"BDA"`},
	})
}
