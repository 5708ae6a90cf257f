package cli

import (
	"flag"
	"fmt"
	"io"
	"slices"
	"strings"
)

// Help returns the verb that explains the others.
func Help() Verb {
	return Verb{Name: "help", Usage: "[COMMAND [FORMAT|MACHINE]]", About: "show a command's formats and flags", Run: runHelp}
}

func runHelp(e *Env, args []string) error {
	if len(args) == 0 || args[0] == "help" || isHelp(args[0]) {
		e.program.overview(e.Out)
		return nil
	}
	return e.dispatch(append(slices.Clip(args), "-h"))
}

func (p Program) overview(w io.Writer) {
	fmt.Fprint(w, "tmtc reads and writes spacecraft telemetry and telecommands, and checks plans.\n\nUsage:\n")
	for _, v := range p.Verbs {
		fmt.Fprintf(w, "  %s\n        %s\n", strings.TrimSpace("tmtc "+v.Name+" "+v.Usage), v.About)
	}
	fmt.Fprint(w, "\nFormats:\n")
	listChoices(w, p.Formats)
	fmt.Fprint(w, `
Input is binary, gzip, hex text, pcap, KISS or lines with times.
No file, or -, is standard input.
Status 0 is clean, 1 is faults in the input, 2 is a wrong call or failed I/O.

Try: tmtc decode lamp -sample
`)
}

func (e *Env) flagHelp(fs *flag.FlagSet, more string) {
	usage := e.Verb.Usage
	if fs.Name() != e.Verb.Name {
		_, usage, _ = strings.Cut(usage, " ") // the subject is named
	}
	fmt.Fprintf(e.Out, "Usage: %s\n\n%s.\n", strings.TrimSpace("tmtc "+fs.Name()+" "+usage), capital(e.Verb.About))
	var flags strings.Builder
	fs.SetOutput(&flags)
	fs.PrintDefaults()
	if flags.Len() > 0 {
		fmt.Fprintf(e.Out, "\nFlags:\n%s", &flags)
	}
	if more != "" {
		fmt.Fprintf(e.Out, "\n%s\n", strings.TrimRight(more, "\n"))
	}
}

func capital(s string) string { return strings.ToUpper(s[:1]) + s[1:] }
