package dbcli

import (
	"fmt"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/internal/text"
	"github.com/tmtc/tmtc/lamptm/lampxtce"
)

func export(e *cli.Env, words []string) error {
	fs := e.FlagSet("export")
	path := fs.String("o", "", "write the XTCE to this `file`, and not to standard output")
	names, err := e.Parse(fs, words, "The only instrument is lamp.\n")
	switch {
	case err != nil:
		return err
	case len(names) != 1:
		return fmt.Errorf("name one instrument, as in: tmtc %s lamp", fs.Name())
	case names[0] != "lamp":
		return fmt.Errorf("%s cannot be exported; the only instrument that can is lamp", text.Quote(names[0]))
	}
	return writeOut(e, *path, nil, lampxtce.Append(nil))
}
