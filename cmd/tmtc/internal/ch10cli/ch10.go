// Package ch10cli is the command's part for IRIG 106 Chapter 10 recordings of
// a MIL-STD-1553 bus.
package ch10cli

import (
	"flag"
	"io"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/mil1553"
	"github.com/tmtc/tmtc/mil1553/ch10"
)

// Format returns the format of Chapter 10 recordings.
func Format() cli.Format {
	return cli.Format{
		Name:         "ch10",
		About:        "MIL-STD-1553 messages in an IRIG 106 Chapter 10 recording",
		Help:         "Errors that the recorder saw on the bus are shown and counted, but are not faults.\n",
		HoldsPackets: true,
		Open:         open,
	}
}

func open(t cli.Task, fs *flag.FlagSet) cli.Reader {
	r := &reader{channel: -1, terminal: -1, words: make([]uint16, 0, 64)}
	fs.IntVar(&r.config.MaxLen, "max-length", ch10.MaxLen, "take a packet of more than this many `bytes` for a fault")
	fs.Func("channel", "take only the messages on this `channel`", setNumber(&r.channel, 16))
	fs.Func("terminal", "take only the messages with a command to this `address`", setNumber(&r.terminal, 5))
	if t == cli.TaskExtract {
		r.route.flags(fs)
	}
	return r
}

func setNumber(v *int, bits int) func(string) error {
	return func(s string) error {
		n, err := args.ParseUint(s, bits)
		*v = int(n)
		return err
	}
}

type reader struct {
	config            ch10.Config
	channel, terminal int // -1 for any
	route             extractor

	scanner *ch10.Scanner
	words   []uint16
	stats   ch10.Stats
	full    bool // stats has run out of paths
	types   [256]int64
	bad     int64
}

func (r *reader) Start(j *cli.Job) error {
	r.scanner = ch10.NewScanner(nil, r.config)
	if j.Task == cli.TaskExtract {
		if err := r.route.start(r.terminal, len(j.Files) == 0); err != nil {
			return err
		}
	}
	return r.config.Check()
}

func (r *reader) Read(j *cli.Job, in io.Reader) error {
	r.scanner.Reset(in)
	for p, err := range r.scanner.All {
		if err != nil {
			j.Fault(r.scanner.Fault())
			r.route.damaged = true
			if p.Bytes() == nil {
				continue
			}
			r.bad++
		}
		r.types[p.Type()]++
		if p.Type() == ch10.Type1553 && (r.channel < 0 || r.channel == int(p.Header().Channel)) {
			r.readMessages(j, p, err)
		}
	}
	return nil
}

// readMessages takes the messages of a packet that came with packetErr.
func (r *reader) readMessages(j *cli.Job, p ch10.Packet, packetErr error) {
	h := p.Header()
	r.route.packet(j, h, packetErr)
	for m := range p.Messages() {
		msg, err := m.Decode(r.words)
		if !r.selects(msg) {
			continue
		}
		at := r.scanner.Offset() + int64(m.Offset())
		failed := m.Header().Status&ch10.AnyError != 0
		switch j.Task {
		case cli.TaskDecode:
			w := j.Record("message", at)
			describeMessage(w, h, m.Header(), msg, err, packetErr)
			w.End()
		case cli.TaskStats:
			if err := r.stats.Add(h.Channel, m); err != nil && !r.full {
				r.full = true
				j.Note("%v", err)
			}
		case cli.TaskExtract:
			if err == nil && packetErr == nil && !failed {
				r.route.add(j, at, h.Channel, msg)
			}
		}
		if err != nil && packetErr == nil && !failed {
			j.Fault(tmtc.Fault{Err: irregular{err}, Offset: at, Len: int64(len(m.Bytes()))})
		}
	}
}

// irregular hides an error's class, so that a short message at the end of
// a file does not count as a cut tail.
type irregular struct{ error }

func (r *reader) selects(m mil1553.Message) bool {
	source, two := m.Source()
	return r.terminal < 0 || len(m.Words()) > 0 && int(m.Command().Address) == r.terminal ||
		two && int(source.Address) == r.terminal
}

func (r *reader) Finish(j *cli.Job) error {
	r.route.flush(j)
	if j.Task == cli.TaskExtract && !r.route.onRoute {
		j.Note("%s", r.route.nothing())
	}
	return nil
}
