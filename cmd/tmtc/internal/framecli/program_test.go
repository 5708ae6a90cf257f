package framecli

import (
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/clitest"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/packetcli"
)

var program = clitest.Program([]cli.Format{Format(), packetcli.Packets()})

var call = clitest.Caller(program)
