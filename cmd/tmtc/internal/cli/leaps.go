package cli

import (
	"flag"
	"fmt"

	"github.com/tmtc/tmtc/ccsds/timecode"
)

// Leaps is the leap-second table that -leap-seconds names.
type Leaps struct {
	Table  *timecode.Leaps // nil is the built-in one
	path   string
	warned bool
}

// Flag declares -leap-seconds.
func (l *Leaps) Flag(fs *flag.FlagSet) {
	fs.StringVar(&l.path, "leap-seconds", "", "take leap seconds from this leap-seconds.list `file`")
}

// Load reads the table, if the flag names one.
func (l *Leaps) Load(e *Env) error {
	if l.path == "" {
		return nil
	}
	in, name, err := e.Open(l.path)
	if err != nil {
		return err
	}
	defer in.Close()
	if l.Table, err = timecode.ReadLeaps(in); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

// Check warns, once, if a date that was worked out with the table is past its expiry.
func (l *Leaps) Check(e *Env, d timecode.Date) {
	if end := l.Table.Expires(); !l.warned && d.Day >= end.Day {
		l.warned = true
		e.Note("the leap-second table expires on %.10s, so later dates may be wrong by whole seconds; -leap-seconds takes a newer one", end)
	}
}
