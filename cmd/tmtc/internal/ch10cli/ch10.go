// Package ch10cli is the command's part for IRIG 106 Chapter 10 recordings of
// a MIL-STD-1553 bus.
package ch10cli

import (
	"cmp"
	"errors"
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
	fs.IntVar(&r.config.MaxLen, "max-length", 0, "take a packet of more than this many `bytes` for a fault (default 512 KiB, and 128 MiB for a setup record)")
	fs.Func("channel", "take only the messages on this `channel`", setNumber(&r.channel, 16))
	fs.Func("terminal", "take only the messages with a command to this `address`", setNumber(&r.terminal, 5))
	if t == cli.TaskDecode {
		fs.BoolVar(&r.setup.show, "setup", false, "print the recorder's setup text in place of messages")
	}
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

	selected bool // a message has passed -channel and -terminal

	setup       setupText
	clock       ch10.Clock
	first, last ch10.Date // of the time packets
	badTime     bool      // one could not be read
	transfer    ch10.Transfer
	lost        bool // datagrams are missing before the latest
}

func (r *reader) Start(j *cli.Job) error {
	r.scanner = ch10.NewScanner(nil, r.config)
	r.scanner.Setup = func(offset int64, text []byte) { r.setup.add(j, offset, text) }
	if j.Task == cli.TaskExtract {
		if err := r.route.start(r.terminal, len(j.Files) == 0); err != nil {
			return err
		}
	}
	return r.config.Check()
}

func (r *reader) Read(j *cli.Job, in io.Reader) error {
	defer func() { r.clock, r.transfer = ch10.Clock{}, ch10.Transfer{} }()
	if !j.HasRecords() {
		r.scanner.Reset(in)
		r.scan(j)
		return nil
	}
	// Packets run on from one datagram to the next, but not across a loss.
	r.scanner.Reset(nil)
	for record := range j.Records {
		if r.lost {
			r.scanner.End()
			r.scan(j)
			r.lost, r.route.damaged = false, true
		}
		r.scanner.Feed(record.Data)
		r.scan(j)
	}
	r.scanner.End()
	r.scan(j)
	return nil
}

// Datagram implements [cli.DatagramReader].
func (r *reader) Datagram(payload []byte) ([]byte, error) {
	data, err := r.transfer.Unwrap(payload)
	r.lost = r.lost || errors.Is(err, tmtc.ErrSequence)
	return data, err
}

func (r *reader) scan(j *cli.Job) {
	for p, err := range r.scanner.All {
		r.setup.flush(j)
		if err != nil {
			j.Fault(r.scanner.Fault())
			r.route.damaged = true
			if p.Bytes() == nil {
				continue
			}
			r.bad++
		}
		r.types[p.Type()]++
		switch {
		case r.setup.show:
		case p.Type() == ch10.Type1553 && (r.channel < 0 || r.channel == int(p.Header().Channel)):
			r.readMessages(j, p, err)
		case err == nil:
			r.readTime(j, p)
		}
	}
}

// readTime sets the clock, if p is a time packet. One that cannot be read costs
// no message, so it is no fault.
func (r *reader) readTime(j *cli.Job, p ch10.Packet) {
	set, err := r.clock.Add(p)
	if err != nil && !r.badTime {
		r.badTime = true
		j.Note("%s: %v; dates go by the last good time packet", j.InputName(), tmtc.Fault{Err: err, Offset: r.scanner.Offset()})
	}
	if set {
		r.last, _ = r.clock.At(p.Header().Time)
		r.first = cmp.Or(r.first, r.last)
	}
}

// readMessages takes the messages of a packet that came with packetErr.
func (r *reader) readMessages(j *cli.Job, p ch10.Packet, packetErr error) {
	h := p.Header()
	r.route.packet(j, h, packetErr)
	countAll := j.Task == cli.TaskStats && r.terminal < 0
	for m := range p.Messages() {
		if countAll && !r.count(j, h.Channel, m) {
			continue
		}
		msg, err := m.Decode(r.words)
		if !r.selects(msg) {
			continue
		}
		r.selected = true
		at := r.scanner.Offset() + int64(m.Offset())
		failed := m.Header().Status&ch10.AnyError != 0
		switch j.Task {
		case cli.TaskDecode:
			w := j.Record("message", at)
			describeMessage(w, &r.clock, h, m.Header(), msg, err, packetErr)
			w.End()
		case cli.TaskStats:
			if !countAll {
				r.count(j, h.Channel, m)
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

// count counts m, and reports whether it is irregular.
func (r *reader) count(j *cli.Job, channel uint16, m ch10.Message) bool {
	before := r.stats.Total.Irregular
	if err := r.stats.Add(channel, m); err != nil && !r.full {
		r.full = true
		j.Note("%v", err)
	}
	r.selected = true
	return r.stats.Total.Irregular > before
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
	if r.setup.show && r.setup.bytes == 0 {
		j.Note("there is no setup text")
	}
	switch filtered := r.channel >= 0 || r.terminal >= 0; {
	case j.Task == cli.TaskExtract && !r.route.onRoute:
		j.Note("%s", r.route.nothing())
	case filtered && r.setup.show:
		j.Note("-channel and -terminal do not apply to -setup")
	case filtered && !r.selected:
		j.Note("no message is one that -channel or -terminal asks for")
	}
	return nil
}
