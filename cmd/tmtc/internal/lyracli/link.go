package lyracli

import (
	"errors"
	"flag"
	"fmt"
	"time"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/lyrawire"
)

// The help of flags that several verbs have.
const (
	layoutUsage     = "the `file` that gives each command its bits"
	hkFromZeroUsage = "assume that address 0, not 1, is channel HK1"
	hkPeriodUsage   = "the `time` between housekeeping readings (default 10s)"
	scienceUsage    = "write the science blocks to this `file`; their signals are made up"
)

func checksumFlag(fs *flag.FlagSet, k *lyrawire.Checksum) {
	fs.Func("checksum", "the `kind`: xor, sum or neg-sum (assumed xor)", func(s string) error {
		i, err := args.ParseChoice(s, enum.Names(lyrawire.NegSum))
		*k = lyrawire.Checksum(i)
		return err
	})
}

// durationFlag refuses zero, which would select the default in a Config.
func durationFlag(fs *flag.FlagSet, d *time.Duration, name, usage string) {
	fs.Func(name, usage, func(s string) (err error) {
		if *d, err = args.ParseDuration(s); err == nil && *d == 0 {
			err = errors.New("must be more than 0")
		}
		return err
	})
}

// readLayout also returns the file's name for messages.
func readLayout(e *cli.Env, path string) (*lyrawire.Layout, string, error) {
	in, file, err := e.Open(path)
	if err != nil {
		return nil, file, err
	}
	defer in.Close()
	layout, err := lyrawire.ReadLayout(in)
	if err != nil {
		return nil, file, cli.Refuse(fmt.Errorf("%s: %w", file, err))
	}
	return &layout, file, nil
}

// optionalLayout returns nil if there is no path.
func optionalLayout(e *cli.Env, path string) (*lyrawire.Layout, error) {
	if path == "" {
		return nil, nil
	}
	layout, _, err := readLayout(e, path)
	return layout, err
}

func layoutOrNone(l *lyrawire.Layout) lyrawire.Layout {
	if l == nil {
		return lyrawire.Layout{}
	}
	return *l
}
