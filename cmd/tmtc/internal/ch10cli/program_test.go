package ch10cli

import (
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/clitest"
)

var program = clitest.Program([]cli.Format{Format()})

var call = clitest.Caller(program)
