package dbcli_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
)

func TestGen(t *testing.T) {
	t.Setenv("GOPACKAGE", "ground")
	call(t, nil, "db", "gen", "-sample").Want(cli.StatusClean, "DO NOT EDIT", "package ground\n", "func (d *Decoder) Decode(")
	call(t, nil, "db", "gen", "-sample", "-package", "a.b").Want(cli.StatusUsage).Says("cannot be the name of a package")
	call(t, nil, "db", "gen", "-sample", "-root", "nothing").Want(cli.StatusUsage).Says("-root")

	in, out := filepath.Join(t.TempDir(), "a.xml"), filepath.Join(t.TempDir(), "a.go")
	commands := `<SpaceSystem name="A"><CommandMetaData><MetaCommandSet>
		<MetaCommand name="GO"><CommandContainer name="c"><EntryList><FixedValueEntry binaryValue="01" sizeInBits="8"/></EntryList></CommandContainer></MetaCommand>
		<MetaCommand name="STOP"/></MetaCommandSet></CommandMetaData></SpaceSystem>`
	if err := os.WriteFile(in, []byte(commands), 0o666); err != nil {
		t.Fatal(err)
	}
	call(t, nil, "db", "gen", in, "-o", in).Want(cli.StatusUsage).Says("will not be overwritten")
	call(t, nil, "db", "gen", in).Want(cli.StatusFaults, "type Go struct").Says("a.xml:3: command /A/STOP")
	call(t, nil, "db", "gen", in, "-partial", "-o", out, "-package", "rig").Want(cli.StatusClean).Says("left out")
	if src, _ := os.ReadFile(out); !strings.Contains(string(src), "package rig\n") {
		t.Errorf("the file is %q", src)
	}
}

func TestExport(t *testing.T) {
	path := filepath.Join(t.TempDir(), "lamp.xml")
	call(t, nil, "db", "export", "lamp").Want(cli.StatusClean, "XTCE/20180204", `name="Housekeeping"`)
	call(t, nil, "db", "export", "lamp", "-o", path).Want(cli.StatusClean)
	call(t, nil, "db", "check", path).Want(cli.StatusClean)
	call(t, nil, "encode", "db", "-db", path, "LAHVPSACT", "hv_level=150").Want(cli.StatusClean, "66 10 00 03 96 00 00 00 f0 10 00 03")
	call(t, nil, "db", "export").Want(cli.StatusUsage).Says("tmtc db export lamp")
	call(t, nil, "db", "export", "hifi").Want(cli.StatusUsage).Says("cannot be exported")
}
