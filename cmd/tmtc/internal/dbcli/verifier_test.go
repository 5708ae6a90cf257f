package dbcli_test

import (
	"testing"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
)

func TestAliasesAndVerifiers(t *testing.T) {
	file := func(system, name, opcode, more string) string {
		return `<SpaceSystem name="` + system + `"><TelemetryMetaData><ParameterTypeSet><EnumeratedParameterType name="E"><IntegerDataEncoding/>
		<EnumerationList><Enumeration value="1" label="ON"/></EnumerationList></EnumeratedParameterType></ParameterTypeSet>
		<ParameterSet><Parameter name="MODE" parameterTypeRef="E"/></ParameterSet><ContainerSet><SequenceContainer name="Ack"><EntryList/></SequenceContainer></ContainerSet>
		</TelemetryMetaData><CommandMetaData><MetaCommandSet><MetaCommand name="` + name + `">` + more + `<CommandContainer name="Bits">
		<EntryList><FixedValueEntry binaryValue="` + opcode + `" sizeInBits="8"/></EntryList></CommandContainer></MetaCommand></MetaCommandSet></CommandMetaData></SpaceSystem>`
	}
	inFolder(t, map[string]string{
		"a.xml": file("A", "On", "01", `<AliasSet><Alias nameSpace="ops" alias="Z1"/><Alias alias="Off"/></AliasSet><VerifierSet>
			<AcceptedVerifier><ContainerRef containerRef="Ack"/><CheckWindow timeToStopChecking="PT1.5S" timeWindowIsRelativeTo="commandRelease"/></AcceptedVerifier>
			<CompleteVerifier><Comparison parameterRef="MODE" value="ON"/><CheckWindow timeToStopChecking="PT1M"/></CompleteVerifier>
			<FailedVerifier><CustomAlgorithm/></FailedVerifier></VerifierSet>`),
		"b.xml": file("B", "Off", "02", ""),
	})
	run(t, "", "db list a.xml").Want(cli.StatusClean, "alias Z1 (ops); alias Off", "verify accepted", "container Ack; 0s to 1.5s after release",
		"raw(MODE) == 1 (ON); 0s to 1m0s after the verifier before", "CustomAlgorithm is not supported")
	run(t, "", "db list a.xml -json").Want(cli.StatusClean, `"aliases":[{"name":"Z1","namespace":"ops"},{"name":"Off"}]`,
		`"arguments":[],"verifiers":[{"stage":"accepted","container":"Ack","start_seconds":0,"stop_seconds":1.5,"from_release":true}`, `{"stage":"failed","unusable":`).Objects()
	run(t, "", "encode db -db a.xml -db b.xml Z1").Want(cli.StatusClean, "01\n")
	run(t, "", "encode db -db a.xml -db b.xml Off").Want(cli.StatusClean, "02\n")
}
