package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"maps"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
)

func init() {
	registerVerb(verb{name: "help", usage: "[COMMAND [FORMAT|MACHINE]]", about: "show a command's formats and flags", order: 90, run: runHelp})
	registerVerb(verb{name: "version", about: "report the build", order: 91, run: runVersion})
}

func runHelp(e *env, args []string) error {
	if len(args) == 0 || args[0] == "help" || isHelp(args[0]) {
		overview(e.out)
		return nil
	}
	return e.dispatch(append(slices.Clip(args), "-h"))
}

func overview(w io.Writer) {
	fmt.Fprint(w, "tmtc reads and writes spacecraft telemetry and telecommands, and checks plans.\n\nUsage:\n")
	for _, v := range slices.SortedFunc(maps.Values(verbs), func(a, b verb) int { return a.order - b.order }) {
		fmt.Fprintf(w, "  %s\n        %s\n", strings.TrimSpace("tmtc "+v.name+" "+v.usage), v.about)
	}
	fmt.Fprint(w, "\nFormats:\n")
	for _, name := range slices.Sorted(maps.Keys(formats)) {
		fmt.Fprintf(w, "  %-13s %s\n", name, formats[name].about)
	}
	fmt.Fprint(w, `
Input is binary, gzip or hex text. No file, or -, is standard input.
Status 0 is clean, 1 is faults in the input, 2 is a wrong call or failed I/O.

Try: tmtc decode lamp -sample
`)
}

func (e *env) flagHelp(fs *flag.FlagSet, more string) {
	usage := e.verb.usage
	if fs.Name() != e.verb.name {
		_, usage, _ = strings.Cut(usage, " ") // the subject is named
	}
	fmt.Fprintf(e.out, "Usage: %s\n\n%s.\n", strings.TrimSpace("tmtc "+fs.Name()+" "+usage), capital(e.verb.about))
	var flags strings.Builder
	fs.SetOutput(&flags)
	fs.PrintDefaults()
	if flags.Len() > 0 {
		fmt.Fprintf(e.out, "\nFlags:\n%s", &flags)
	}
	if more != "" {
		fmt.Fprintf(e.out, "\n%s\n", strings.TrimRight(more, "\n"))
	}
}

func capital(s string) string { return strings.ToUpper(s[:1]) + s[1:] }

func runVersion(e *env, args []string) error {
	rest, err := e.parse(e.flagSet(""), args, "")
	if err != nil {
		return err
	}
	if len(rest) > 0 {
		return errors.New("version takes no arguments")
	}
	version, details := "(unknown)", ""
	if info, ok := debug.ReadBuildInfo(); ok {
		version = info.Main.Version
		for _, s := range info.Settings {
			switch s.Key {
			case "-tags", "vcs.revision", "vcs.time", "vcs.modified":
				details += fmt.Sprintf(" %s=%s", strings.TrimPrefix(s.Key, "-"), s.Value)
			}
		}
	}
	fmt.Fprintf(e.out, "tmtc %s %s %s/%s%s\n", version, runtime.Version(), runtime.GOOS, runtime.GOARCH, details)
	return nil
}
