package simcli

import "github.com/tmtc/tmtc/cmd/tmtc/internal/cli"

// maxRepeats is how often one reason is told. A wrong table or layout can have
// thousands of commands refused.
const maxRepeats = 3

// Refusals returns the function for a simulator's Config.Refused. It tells each
// reason on standard error, with the hint after it.
func Refusals(e *cli.Env, hint string) func(why error) {
	told := map[string]int{}
	return func(why error) {
		reason := why.Error()
		switch told[reason] = min(told[reason], maxRepeats) + 1; {
		case told[reason] < maxRepeats:
			e.Note("the instrument refuses a command: %s%s", reason, hint)
		case told[reason] == maxRepeats:
			e.Note("the instrument refuses a command: %s (and no more of these are shown)", reason)
		}
	}
}
