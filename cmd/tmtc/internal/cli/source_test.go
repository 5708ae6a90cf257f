package cli

import (
	"bufio"
	"fmt"
	"io"
	"strings"
	"testing"
)

func TestProgressFitsALine(t *testing.T) {
	var line string
	e := &Env{terminal: true, Out: bufio.NewWriter(io.Discard), errs: bufio.NewWriter(io.Discard)}
	s := newSource(e, strings.Repeat("pass/", 40)+"é.bin", strings.NewReader(""))
	s.size, s.r.n = 1<<40, 1<<40
	s.show = func(format string, a ...any) { line = fmt.Sprintf(format, a...) }
	s.Read(nil)
	if len(line) >= 80 || !strings.HasSuffix(line, "pass/é.bin: 1048576 MiB, 100%") {
		t.Errorf("progress is %q", line)
	}
}
