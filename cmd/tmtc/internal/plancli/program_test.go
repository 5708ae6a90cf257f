package plancli_test

import (
	"github.com/tmtc/tmtc/cmd/tmtc/internal/clitest"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/latcli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/plancli"
)

var program = clitest.Program(
	nil,
	plancli.Run(latcli.Machine()),
	plancli.Verify(latcli.Machine()),
	plancli.Diagram(latcli.Machine()),
)

var call = clitest.Caller(program)
