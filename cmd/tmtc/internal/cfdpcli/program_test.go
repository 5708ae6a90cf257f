package cfdpcli

import (
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/clitest"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/framecli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/plancli"
)

var program = clitest.Program([]cli.Format{Format(), framecli.Format()}, plancli.Run(Machine()))

var call = clitest.Caller(program)
