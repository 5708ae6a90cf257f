package hificli

import (
	"strings"
	"testing"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/clitest"
	"github.com/tmtc/tmtc/internal/testkit"
)

func TestPlanToReports(t *testing.T) {
	table := "-table=" + testkit.Path(t, "testdata/hifi/made-up.csv")
	plan := []byte("route mode=primary\nspectr-total-power\n")
	compiled := call(t, plan, "compile", "hifi", table).Want(cli.StatusClean, "+5.000 ").
		Says("line 1, at 1s: this step is the spacecraft's: power-on unit=lcu").Says("less than 250ms apart").Says("take defaults")
	compiled.Want(cli.StatusClean, "route mode=primary; by default channel=0\n")
	call(t, plan, "compile", "hifi", table, "-json").Want(cli.StatusClean, `"defaults":["channel=0"]`)
	reports := call(t, []byte(compiled.Out), "simulate", "hifi", table, "-start", "rescue", "-speed", "max").Want(cli.StatusClean)
	if r := call(t, []byte(reports.Out), "decode", "hifi").Want(cli.StatusClean, "name=science-1", "sid=0x0001 data=05"); strings.Contains(r.Out, "failed=true") {
		t.Error(r.Out)
	}
	// With no -start, the boot command shows where the plan began.
	unaided := call(t, []byte(compiled.Out), "simulate", "hifi", table, "-speed", "max").Want(cli.StatusClean)
	if r := call(t, []byte(unaided.Out), "decode", "hifi").Want(cli.StatusClean, "name=science-1"); strings.Contains(r.Out, "failed=true") || unaided.Err != "" {
		t.Error(r.Out, unaided.Err)
	}
	call(t, []byte(compiled.Out), "simulate", "hifi", table, "-speed", "max", "-start", "intermediate").Want(cli.StatusClean).Says("only rescue mode")
	call(t, []byte("+0.000 "+callEncode(t, "connection-test").Out+compiled.Out), "simulate", "hifi", table, "-speed", "max").Says("only rescue mode")
	call(t, nil, "simulate", "hifi", "-table", "-").Want(cli.StatusUsage).Says("standard input is for the commands")

	again := call(t, []byte(compiled.Out), "decode", "hifi", table, "-plan").Want(cli.StatusClean, "assume mode=rescue", "wait 1s\n", "laser unit=wbs-h on=true\n")
	call(t, []byte(again.Out+"expect mode=primary"), "run", "hifi").Want(cli.StatusClean)

	if r := call(t, plan, "compile", "hifi").Want(cli.StatusUsage).Says("HIFI_force_boot lacks numbers"); r.Out != "" {
		t.Error(r.Out)
	}
	if r := call(t, []byte("tune-hrs"), "compile", "hifi", table).Want(cli.StatusFaults); r.Out != "" {
		t.Error(r.Out)
	}
	call(t, []byte(compiled.Out), "decode", "hifi", "-plan", "-start", "standby1").
		Want(cli.StatusFaults, "assume mode=standby1", "function function=112 activity=9 sid=0 data=0000").Says("does not name")
	call(t, nil, "decode", "hifi", "-start", "primary").Want(cli.StatusUsage).Says("only with -plan")
	call(t, nil, "decode", "hifi", "-plan", "-eeprom").Want(cli.StatusUsage).Says("no commands")
}

func TestSimulatorBootsAnImage(t *testing.T) {
	code := clitest.TempFile(t, "code.bin", []byte{1, 2, 3, 4, 5, 0xff})
	image := clitest.TempFile(t, "old.img", []byte(callEncode(t, "-binary", "image", "segments=7:"+code).Want(cli.StatusClean).Out))
	dump := []byte(callEncode(t, "dump-memory", "memory=pram", "start=7", "words=1").Out)
	reports := call(t, dump, "simulate", "hifi", "-speed", "max", "-image", image).Want(cli.StatusClean)
	call(t, []byte(reports.Out), "decode", "hifi").Want(cli.StatusClean, "data=0102030405ff")
	call(t, dump, "simulate", "hifi", "-speed", "max", "-image", code).Want(cli.StatusUsage).Says("no sound program")
	call(t, dump, "simulate", "hifi", "-period", "0s").Want(cli.StatusUsage).Says("-period")
}
