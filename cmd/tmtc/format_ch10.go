package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"strconv"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/mil1553"
	"github.com/tmtc/tmtc/mil1553/ch10"
)

func init() {
	registerFormat(format{
		name:         "ch10",
		about:        "MIL-STD-1553 messages in an IRIG 106 Chapter 10 recording",
		help:         "Errors that the recorder saw on the bus are shown and counted, but are not faults.\n",
		holdsPackets: true,
		open: func(t task, fs *flag.FlagSet) reader {
			r := &ch10Reader{channel: -1, terminal: -1, words: make([]uint16, 0, 64)}
			fs.IntVar(&r.config.MaxLen, "max-length", ch10.MaxLen, "take a packet of more than this many `bytes` for a fault")
			fs.Func("channel", "take only the messages on this `channel`", ch10Number(&r.channel, 16))
			fs.Func("terminal", "take only the messages with a command to this `address`", ch10Number(&r.terminal, 5))
			if t == taskExtract {
				r.route.flags(fs)
			}
			return r
		},
	})
}

func ch10Number(v *int, bits int) func(string) error {
	return func(s string) error {
		n, err := args.ParseUint(s, bits)
		*v = int(n)
		return err
	}
}

type ch10Reader struct {
	config            ch10.Config
	channel, terminal int // -1 for any
	route             ch10Route

	scanner *ch10.Scanner
	words   []uint16
	stats   ch10.Stats
	full    bool // stats has run out of paths
	types   [256]int64
	bad     int64
}

func (r *ch10Reader) start(j *job) error {
	r.scanner = ch10.NewScanner(nil, r.config)
	if j.task == taskExtract {
		if err := r.route.start(r.terminal, len(j.files) == 0); err != nil {
			return err
		}
	}
	return r.config.Check()
}

func (r *ch10Reader) read(j *job, in io.Reader) error {
	r.scanner.Reset(in)
	for p, err := range r.scanner.All {
		if err != nil {
			j.fault(r.scanner.Fault())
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
func (r *ch10Reader) readMessages(j *job, p ch10.Packet, packetErr error) {
	h := p.Header()
	r.route.packet(j, h, packetErr)
	for m := range p.Messages() {
		msg, err := m.Decode(r.words)
		if !r.selects(msg) {
			continue
		}
		at := r.scanner.Offset() + int64(m.Offset())
		failed := m.Header().Status&ch10.AnyError != 0
		switch j.task {
		case taskDecode:
			w := j.record("message", at)
			ch10Describe(w, h, m.Header(), msg, err, packetErr)
			w.End()
		case taskStats:
			if err := r.stats.Add(h.Channel, m); err != nil && !r.full {
				r.full = true
				j.note("%v", err)
			}
		case taskExtract:
			if err == nil && packetErr == nil && !failed {
				r.route.add(j, at, h.Channel, msg)
			}
		}
		if err != nil && packetErr == nil && !failed {
			j.fault(tmtc.Fault{Err: ch10Irregular{err}, Offset: at, Len: int64(len(m.Bytes()))})
		}
	}
}

// ch10Irregular hides an error's class, so that a short message at the end of
// a file does not count as a cut tail.
type ch10Irregular struct{ error }

func (r *ch10Reader) selects(m mil1553.Message) bool {
	source, two := m.Source()
	return r.terminal < 0 || len(m.Words()) > 0 && int(m.Command().Address) == r.terminal ||
		two && int(source.Address) == r.terminal
}

func (r *ch10Reader) finish(j *job) error {
	r.route.flush(j)
	if j.task == taskExtract && !r.route.onRoute {
		j.note("%s", r.route.nothing())
	}
	return nil
}

func ch10Bus(b bool) string {
	if b {
		return "B"
	}
	return "A"
}

func ch10Describe(w *report.Writer, p ch10.Header, h ch10.MessageHeader, m mil1553.Message, problem, fault error) {
	w.Uint("channel", uint64(p.Channel))
	w.String("bus", ch10Bus(h.Status&ch10.BusB != 0))
	w.Uint("time", uint64(h.Time))
	w.String("format", m.Format().String())
	if len(m.Words()) > 0 {
		ch10Command(w, "command", m.Command())
	}
	if c, ok := m.Source(); ok {
		ch10Command(w, "source", c)
	}
	if s, ok := m.SourceStatus(); ok {
		ch10Status(w, "source_status", s)
	}
	if s, ok := m.Status(); ok {
		ch10Status(w, "status", s)
	}
	if bits := h.Status &^ (ch10.BusB | ch10.RTToRT); bits != 0 {
		w.String("errors", bits.String())
	}
	if missing := m.Missing(); missing != (mil1553.Missing{}) {
		w.String("missing", missing.String())
	}
	if problem != nil && !errors.Is(problem, mil1553.ErrNoResponse) {
		w.String("problem", problem.Error())
	}
	if fault != nil {
		w.String("fault", fault.Error())
	}
	if w.JSON() {
		report.Numbers(w, "gaps", h.Gaps[:], 0)
	}
	if w.JSON() || len(m.Data()) > 0 {
		report.Numbers(w, "data", m.Data(), 4)
	}
	if len(m.Extra()) > 0 {
		report.Numbers(w, "extra", m.Extra(), 4)
	}
}

func ch10Command(w *report.Writer, key string, c mil1553.Command) {
	if !w.JSON() {
		w.String(key, c.String())
		return
	}
	w.Line(key)
	w.Uint("terminal", uint64(c.Address))
	w.Bool("transmit", c.Transmit)
	w.Uint("subaddress", uint64(c.Subaddress))
	if c.IsMode() {
		w.String("mode", c.Mode.String())
	} else {
		w.Uint("count", uint64(c.Count))
	}
	w.Close()
}

func ch10Status(w *report.Writer, key string, s mil1553.Status) {
	if !w.JSON() {
		w.String(key, s.String())
		return
	}
	w.Line(key)
	w.Uint("terminal", uint64(s.Address))
	w.String("flags", s.Flags.String())
	w.Close()
}

func (r *ch10Reader) summary(w *report.Writer) {
	var packets int64
	for _, n := range r.types {
		packets += n
	}
	w.Int("packets", packets)
	w.Int("packets_bad", r.bad)
	w.Group("types")
	for t, n := range r.types {
		if n > 0 {
			w.Int(ch10.DataType(t).String(), n)
		}
	}
	w.Close()
	ch10Counts(w, r.stats.Total)

	var terminals [mil1553.Broadcast + 1]int64
	for p, c := range r.stats.All {
		terminals[p.Address] += c.Messages
	}
	w.Group("terminals")
	for address, n := range terminals {
		if n > 0 {
			w.Int(strconv.Itoa(address), n)
		}
	}
	w.Close()

	r.traffic(w, "by_bus", func(p ch10.Path) ch10.Path { return ch10.Path{Channel: p.Channel, BusB: p.BusB} }, func(p ch10.Path) {
		w.String("bus", ch10Bus(p.BusB))
	})
	r.traffic(w, "by_terminal", func(p ch10.Path) ch10.Path { return ch10.Path{Channel: p.Channel, Address: p.Address} }, func(p ch10.Path) {
		w.Uint("terminal", uint64(p.Address))
	})
	r.traffic(w, "by_subaddress", func(p ch10.Path) ch10.Path { p.BusB = false; return p }, func(p ch10.Path) {
		w.Uint("terminal", uint64(p.Address))
		w.Uint("subaddress", uint64(p.Subaddress))
		w.Bool("transmit", p.Transmit)
	})
}

// traffic lists the counts of the paths as group merges them.
func (r *ch10Reader) traffic(w *report.Writer, key string, group func(ch10.Path) ch10.Path, describe func(ch10.Path)) {
	w.List(key)
	for p, c := range r.stats.By(group) {
		w.Item()
		w.Uint("channel", uint64(p.Channel))
		describe(p)
		ch10Counts(w, c)
		w.Close()
	}
	w.Close()
}

func ch10Counts(w *report.Writer, c ch10.Counts) {
	w.Int("messages", c.Messages)
	w.Int("words", c.Words)
	w.Int("errors", c.Errors)
	w.Int("timeouts", c.Timeouts)
	w.Int("irregular", c.Irregular)
}

// sample is a short exchange with terminal 5, ending in a time-out of terminal 6.
func (r *ch10Reader) sample() (b []byte, err error) {
	var messages []byte
	now := ch10.Time(10_000_000)
	add := func(status ch10.BlockStatus, h mil1553.Header, data ...uint16) {
		words, e1 := mil1553.Append(nil, h, data)
		more, e2 := ch10.AppendMessage(messages, ch10.MessageHeader{Time: now, Status: status}, words)
		messages, err, now = more, errors.Join(err, e1, e2), now+10_000
	}
	add(0, mil1553.Header{Command: mil1553.Synchronize.Command(mil1553.Broadcast)})
	add(0, mil1553.Header{Command: mil1553.Command{Address: 5, Subaddress: 1, Count: 2}, Status: mil1553.ServiceRequest}, 0xcafe, 1)
	blocks, e := r.route.sample()
	if e != nil {
		return nil, fmt.Errorf("the route cannot carry it: %w", e)
	}
	for _, block := range blocks {
		add(0, mil1553.Header{Command: block.Command}, block.Data()...)
	}
	add(ch10.BusB|ch10.MessageError|ch10.Timeout, mil1553.Header{Command: mil1553.TransmitBIT.Command(6), Unanswered: true})
	b, e = ch10.Append1553(nil, ch10.Header{Channel: 1, Version: 3, Checksum: ch10.Sum32, Time: 10_000_000}, ch10.TagStart, messages)
	if err = errors.Join(err, e); err == nil {
		_, _, err = r.config.Parse(b)
	}
	return b, err
}
