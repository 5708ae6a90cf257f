package latcli

import (
	"flag"
	"fmt"

	"github.com/tmtc/tmtc/ccsds/timecode"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
)

// leapTable is the leap-second table that -leap-seconds names.
type leapTable struct {
	path  string
	table *timecode.Leaps
}

func (l *leapTable) flag(fs *flag.FlagSet) {
	fs.StringVar(&l.path, "leap-seconds", "", "take leap seconds from this leap-seconds.list `file`")
}

func (l *leapTable) load(e *cli.Env) error {
	if l.path == "" {
		return nil
	}
	in, name, err := e.Open(l.path)
	if err != nil {
		return err
	}
	defer in.Close()
	if l.table, err = timecode.ReadLeaps(in); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}
