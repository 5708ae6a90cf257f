package lyracli

import (
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/clitest"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/plancli"
)

var program = clitest.Program(
	[]cli.Format{Science(), Housekeeping(), Commands()},
	cli.Encode(Encoder()),
	plancli.Run(Machine()),
	plancli.Compile(Machine()),
	cli.Simulate(Simulator()),
	plancli.Verify(Machine()),
)

var call = clitest.Caller(program)
