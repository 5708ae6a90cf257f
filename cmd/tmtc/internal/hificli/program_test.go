package hificli

import (
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/clitest"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/plancli"
)

var program = clitest.Program(
	[]cli.Format{Format()},
	cli.Encode(Encoder()),
	cli.Simulate(Simulator()),
	plancli.Run(Machine()),
	plancli.Compile(Machine()),
)

var call = clitest.Caller(program)
