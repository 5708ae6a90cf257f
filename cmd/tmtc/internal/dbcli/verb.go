// Package dbcli is the command's part for mission databases: -db on the formats
// that are packets, encode db, and the verb db.
package dbcli

import "github.com/tmtc/tmtc/cmd/tmtc/internal/cli"

// An action is one of the words that may follow db.
type action struct {
	name  string
	usage string // what follows the name
	about string // one line

	// run is like [cli.Verb.Run], and gets the arguments after the name.
	run func(e *cli.Env, words []string) error
}

func (a action) Label() (name, about string) { return a.name, a.about }

func actions() []action {
	return []action{
		{"check", "[flags] PATH...", "report what is wrong or unsupported in databases", check},
		{"list", "[flags] PATH...", "show the containers, parameters and commands of databases", list},
		{"gen", "[flags] PATH...", "write Go code that decodes and encodes what databases describe", generate},
		{"export", "[flags] lamp", "write an instrument's housekeeping and commands as XTCE 1.2", export},
	}
}

// Verb returns the verb that works on databases themselves.
func Verb() cli.Verb {
	return cli.Verb{
		Name:  "db",
		Usage: "TASK [flags] PATH...",
		About: "work with a mission database: XTCE, a SCOS-2000 MIB or a CSV table",
		Run: func(e *cli.Env, words []string) error {
			a, words, err := cli.ChooseSubject(e, "task", actions(), words)
			if err != nil {
				return err
			}
			e.Verb.Usage, e.Verb.About = "TASK "+a.usage, a.about // for the help
			return a.run(e, words)
		},
	}
}
