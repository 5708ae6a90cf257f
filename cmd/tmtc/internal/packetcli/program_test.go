package packetcli

import (
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/clitest"
)

var program = clitest.Program([]cli.Format{Packets(), PUS()})

var call = clitest.Caller(program)
