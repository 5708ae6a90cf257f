package simcli

import (
	"fmt"
	"io"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/input"
)

// A chunk is what one read of the input gave.
type chunk struct {
	data   []byte
	script bool          // the form is not that of a live link
	more   bool          // the read filled its buffer, so the sender is probably ahead
	at     time.Duration // when it is due, if timed
	timed  bool
	note   string
	fault  error // of the input's form
	err    error
}

// readChunks reads on its own goroutine, since time passes while a read waits.
func readChunks(r io.Reader, form input.Form, done <-chan struct{}) <-chan chunk {
	chunks := make(chan chunk)
	send := func(c chunk) bool {
		select {
		case chunks <- c:
			return c.err == nil
		case <-done:
			return false
		}
	}
	go func() {
		var clock input.Clock
		var at time.Duration
		var timed, told bool
		stamped := func(s input.Stamp) {
			if at, timed = clock.Since(s); !timed && !told && s != (input.Stamp{}) {
				told = true
				send(chunk{fault: fmt.Errorf("times such as %q cannot be followed: write them all alike, with the year first", s)})
			}
		}
		in, err := input.Options{
			Form:  form,
			Fault: func(f tmtc.Fault) { send(chunk{fault: f}) },
			Note:  func(text string) { send(chunk{note: text}) },
			Idle:  func(s input.Stamp) { stamped(s); send(chunk{at: at, timed: timed}) },
		}.Open(r)
		if err != nil {
			send(chunk{err: err})
			return
		}
		in.Each = func(r input.Record) { stamped(r.Received) }
		script := in.Gzip || in.Form != input.Binary && in.Form != input.KISS
		for open := true; open; {
			buf := make([]byte, 4096)
			n, err := in.Read(buf)
			open = send(chunk{data: buf[:n], script: script, more: n == len(buf), at: at, timed: timed, err: err})
		}
	}()
	return chunks
}
