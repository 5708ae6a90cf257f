package cli

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/tmtc/tmtc/internal/text"
)

const (
	progressAfter = time.Second // short work shows nothing
	progressEvery = 200 * time.Millisecond
)

// Progress returns a function that long work calls as often as it likes. Now
// and then it shows its line, if standard error is a terminal.
func (e *Env) Progress() func(format string, a ...any) {
	due := time.Now().Add(progressAfter)
	return func(format string, a ...any) {
		if !e.terminal || time.Now().Before(due) {
			return
		}
		due = time.Now().Add(progressEvery)
		e.hideProgress()
		e.errs.WriteString(text.Escape(fmt.Sprintf(format, a...)))
		e.errs.Flush()
		e.showing = true
	}
}

func (e *Env) hideProgress() {
	if e.showing {
		e.errs.WriteString("\r\x1b[K")
		e.showing = false
	}
}

// isTerminal takes any character device but the null device for a terminal.
func isTerminal(w io.Writer) bool {
	f, ok := w.(*os.File)
	if !ok {
		return false
	}
	info, err := f.Stat()
	if err != nil || info.Mode()&os.ModeCharDevice == 0 {
		return false
	}
	null, err := os.Stat(os.DevNull)
	return err != nil || !os.SameFile(info, null)
}
