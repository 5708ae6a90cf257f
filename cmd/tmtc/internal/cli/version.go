package cli

import (
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"
	"strings"
)

// Version returns the verb that reports the build.
func Version() Verb { return Verb{Name: "version", About: "report the build", Run: runVersion} }

func runVersion(e *Env, args []string) error {
	rest, err := e.Parse(e.FlagSet(""), args, "")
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
	fmt.Fprintf(e.Out, "tmtc %s %s %s/%s%s\n", version, runtime.Version(), runtime.GOOS, runtime.GOARCH, details)
	return nil
}
