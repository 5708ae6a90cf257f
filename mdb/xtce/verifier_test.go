package xtce_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/mdb"
	"github.com/tmtc/tmtc/mdb/xtce"
)

func verifiers(c *mdb.Command) string {
	var all []string
	for _, v := range c.Verifiers {
		what := "unusable"
		switch {
		case v.Unusable != nil:
		case v.Container != nil:
			what = fmt.Sprint(v.Container.Name, " ", v.Start, " ", v.Stop, " ", v.FromRelease)
		case v.When.Other != nil:
			what = v.When.Ref.Target().Path + "=@" + v.When.Other.Target().Path + v.When.Other.Target().Name
		default:
			what = fmt.Sprint(v.When.Ref.Target().Path, "=", v.When.Value)
		}
		all = append(all, fmt.Sprint(v.Stage, " ", what))
	}
	return strings.Join(all, "; ")
}

func TestVerifiers(t *testing.T) {
	const head, second = `<ContainerRef containerRef="Head"/>`, `<CheckWindow timeToStopChecking="PT1S"/>`
	complete := func(content ...string) string { return tag("CompleteVerifier", content...) }
	until := func(s string) string { return complete(head, `<CheckWindow timeToStopChecking="`+s+`"/>`) }
	against := func(ref string) string {
		return complete(tag("BooleanExpression", tag("Condition", `<ParameterInstanceRef parameterRef="A"/><ComparisonOperator>==</ComparisonOperator>`, ref)), second)
	}
	for _, e := range []struct{ set, want, problem string }{
		{until("P0Y0M1DT2H3M4.500S"), "complete Head 0s 26h3m4.5s false", ""},
		{complete(head, `<CheckWindow timeToStartChecking="PT.5S" timeToStopChecking="PT2M" timeWindowIsRelativeTo="commandRelease"/>`), "complete Head 500ms 2m0s true", ""},
		{tag("FailedVerifier", is("B", "2"), second) + tag("ReceivedVerifier", is("A", "1"), second), "received /S/A=1; failed /S/B=2", ""},
		{against(`<ArgumentInstanceRef argumentRef="A"/>`), "complete /S/A=@A", ""},
		{against(`<ParameterInstanceRef parameterRef="/yamcs/cmd/arg/A"/>`), "complete /S/A=@A", ""},
		{complete(head, second, `<ReturnParmRef parameterRef="A"/>`), "complete Head 0s 1s false", "note: ReturnParmRef"},
		{complete("<CustomAlgorithm/>", second), "complete unusable", "note: CustomAlgorithm"},
		{complete(tag("ComparisonList", is("A", "1"), is("Z", "1")), second), "complete unusable", `note: no parameter "Z"`},
		{complete(head, is("A", "1"), second), "complete unusable", "note: Comparison is not supported"},
		{complete(head), "complete unusable", "note: CheckWindow"},
		{complete(is("A", "high"), second), "complete unusable", "it compares A with high"},
		{complete(head, `<CheckWindow timeToStartChecking="PT2S" timeToStopChecking="PT1S"/>`), "complete unusable", "its window"},
		{until("P1M"), "complete unusable", "note: P1M"},
		{until("PT"), "complete unusable", "note: is not a time"},
		{until("-PT1S"), "complete unusable", "note: is not a time"},
		{until("P99999DT2000000H"), "complete unusable", "note: is not a time"},
		{"<OddVerifier/>", "", "note: OddVerifier"},
	} {
		db := read(t, commands("", command("C", tag("VerifierSet", e.set), "A:a8", "[[@A]]", "")), xtce.Config{})
		wantProblem(t, db, e.problem)
		if got, b := verifiers(db.Commands[0]), encode(t, db, `{"A":1}`); got != e.want || b != "01" {
			t.Errorf("%s gives %q and the command %s, want %q", e.set, got, b, e.want)
		}
	}

	set := func(value string) string {
		return tag("VerifierSet", tag("AcceptedVerifier", is("A", value), second), complete(is("B", value), second))
	}
	db := read(t, commands("", command("P", set("1"), "x:a8", "[[@x]]", ""), command("C", from("P", "x", "1")+set("2"), "", "", "")), xtce.Config{})
	for i, want := range []string{"accepted /S/A=1; complete /S/B=1", "accepted /S/A=2; complete /S/B=1; complete /S/B=2"} {
		if got := verifiers(db.Commands[i]); got != want {
			t.Errorf("%s has %q, want %q", db.Commands[i].Name, got, want)
		}
	}
}

func TestAliases(t *testing.T) {
	aliases := func(names ...string) (s string) {
		for i, name := range names {
			s += fmt.Sprintf(`<Alias nameSpace="n%d" alias="%s"/>`, i, name)
		}
		return tag("AliasSet", s)
	}
	db := read(t, system(telemetry("",
		tag(`Parameter name="P" parameterTypeRef="u8"`, aliases("p", "p", "both", "A"))+tag(`Parameter name="Q" parameterTypeRef="u8"`, aliases("both")),
		container("C", "[[P]]", aliases("c")))), xtce.Config{})
	wantProblem(t, db, "")
	d, err := mdb.NewDecoder(mdb.Source{Database: db, Root: "c"})
	if err != nil {
		t.Fatal(err)
	}
	r, _ := d.Decode([]byte{7})
	for name, want := range map[string]string{"p": "P", "A": "A", "both": `mdb: more than one parameter has the alias "both": give a full name, such as /S/P or /S/Q`} {
		p, err := db.Parameter(name)
		if err == nil && p.Name != want || err != nil && err.Error() != want {
			t.Errorf("Parameter(%q) = %v, %v; want %s", name, p, err, want)
		}
		if _, ok := r.Lookup(name); ok != (want == "P") {
			t.Errorf("Lookup(%q) gives %v", name, ok)
		}
		if err := d.Set(name, mdb.Uint(1)); (err != nil) != (name == "both") {
			t.Errorf("Set(%q): %v", name, err)
		}
	}
}
