package dbcli_test

import (
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/clitest"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/dbcli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/packetcli"
)

var (
	formats = []cli.Format{dbcli.With(packetcli.Packets()), dbcli.With(packetcli.PUS()), dbcli.Records()}
	program = clitest.Program(formats, cli.Encode(dbcli.Encoder()), dbcli.Verb())
	call    = clitest.Caller(program)
)
