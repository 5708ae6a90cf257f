// Command tmtc decodes, summarises and encodes spacecraft telemetry and
// telecommands, and checks command plans. Run "tmtc help" for its use.
//
// It exits with status 0 if all is clean, 1 if the input has faults, and 2 if
// the call is wrong or a file cannot be read or written.
package main

import (
	"os"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cfdpcli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/ch10cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cop1cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/dbcli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/framecli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/hificli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/lampcli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/latcli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/lyracli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/packetcli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/plancli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/uplinkcli"
)

func main() {
	os.Exit(int(newProgram().Run(os.Args[1:], os.Stdin, os.Stdout, os.Stderr)))
}

// newProgram lists the verbs, in the order of the help.
func newProgram() cli.Program {
	return cli.Program{
		Formats: formats(),
		Verbs: []cli.Verb{
			cli.Identify(),
			cli.Decode(formats()...),
			cli.Stats(formats()...),
			cli.Extract(formats()...),
			cli.Pack(framecli.Packer(), uplinkcli.PackTC(), uplinkcli.PackCLTU()),
			cli.Encode(encoders()...),
			plancli.Run(machines()...),
			plancli.Compile(machines()...),
			plancli.Verify(machines()...),
			plancli.Diagram(machines()...),
			cli.Simulate(simulators()...),
			dbcli.Verb(),
			cli.Help(),
			cli.Version(),
		},
	}
}

// formats lists what decode, stats and extract can read.
func formats() []cli.Format {
	return []cli.Format{
		cfdpcli.Format(),
		ch10cli.Format(),
		framecli.Format(),
		hificli.Format(),
		lampcli.Link(),
		lampcli.Science(),
		latcli.Format(),
		lyracli.Commands(),
		lyracli.Housekeeping(),
		lyracli.Science(),
		dbcli.With(packetcli.Packets()),
		dbcli.With(packetcli.PUS()),
		dbcli.Records(),
		uplinkcli.TC(),
		uplinkcli.CLTU(),
	}
}

// encoders lists what encode can write.
func encoders() []cli.Encoder {
	return []cli.Encoder{
		dbcli.Encoder(),
		hificli.Encoder(),
		lampcli.Encoder(),
		latcli.Encoder(),
		lyracli.Encoder(),
		packetcli.PacketEncoder(),
		packetcli.PUSEncoder(),
	}
}

// machines lists what run, compile, verify and diagram work on.
func machines() []plancli.Machine {
	return []plancli.Machine{
		cop1cli.Machine(),
		cfdpcli.Machine(),
		hificli.Machine(),
		lampcli.Machine(),
		latcli.Machine(),
		lyracli.Machine(),
	}
}

// simulators lists what simulate can stand in for.
func simulators() []cli.Simulator {
	return []cli.Simulator{
		lampcli.Simulator(),
		latcli.Simulator(),
		hificli.Simulator(),
		lyracli.Simulator(),
	}
}
