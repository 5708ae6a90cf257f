package cli

import (
	"bufio"
	"errors"
	"flag"
	"fmt"
	"io"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/encap"
	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
)

// Pack returns the verb that puts packets into one of packers' formats.
func Pack(packers ...Packer) Verb {
	return Verb{
		Name:  "pack",
		Usage: "FORMAT [flags] [FILE...]",
		About: "put packets into frames or CLTUs, as spaced hex, one a line",
		Run:   func(e *Env, words []string) error { return runPack(e, packers, words) },
	}
}

// A Packer is one format that pack can write.
type Packer struct {
	Name  string
	About string // one line
	Help  string // more, printed below the flags

	// Open declares the format's flags on fs, and returns the function that checks
	// them, once they are parsed, and makes the link.
	Open func(fs *flag.FlagSet) func(e *Env) (Link, error)
}

// Label implements [Choice].
func (p Packer) Label() (name, about string) { return p.Name, p.About }

// A Link takes packets, and gives what is sent for them.
type Link interface {
	Add(packet []byte) error
	End() error                  // no more packets will come
	All(yield func([]byte) bool) // what is complete, a frame at a time
}

var (
	errZeros  = errors.New("seven zeros are fill, and not a packet")
	errEncap  = errors.New("this starts an encapsulation packet; give -encapsulation if it is one")
	errCutOff = fmt.Errorf("%w: the packet is cut short of its length", tmtc.ErrShort)
	errLong   = fmt.Errorf("encapsulation packet is over %d bytes", frame.DefaultMaxEncapLen)
)

// packing is the Reader of pack.
type packing struct {
	link                          Link
	out                           io.Writer
	binary, stream, encapsulation bool
	packets, odd, written         int64
}

func runPack(e *Env, packers []Packer, words []string) error {
	format, words, err := ChooseSubject(e, "format", packers, words)
	if err != nil {
		return err
	}
	j, p, fs := &Job{Env: e}, new(packing), e.FlagSet(format.Name)
	sample := j.inputFlags(fs)
	fs.BoolVar(&p.binary, "binary", false, "write bytes, not hex")
	fs.BoolVar(&p.stream, "stream", false, "write each frame at once, and stop at the first fault; otherwise a fault anywhere means no output")
	fs.BoolVar(&p.encapsulation, "encapsulation", false, "the input has encapsulation packets too")
	open := format.Open(fs)
	if j.Files, err = e.Parse(fs, words, format.Help); err != nil {
		return err
	}
	if err := j.checkInputFlags(*sample); err != nil {
		return err
	}
	if p.binary && isTerminal(e.stdout) {
		return errors.New("-binary writes bytes, which a terminal would act on; send them to a file or a pipe")
	}
	if p.link, err = open(e); err != nil {
		return err
	}

	held := new(spool)
	defer held.Close()
	if p.out = held; p.stream {
		p.out = e.Out
	}
	if err := j.readInputs(p, *sample); err != nil {
		return err
	}
	if err := p.link.End(); err != nil {
		return err
	}
	if e.status == StatusClean || p.packets > 0 {
		p.write()
	}
	switch {
	case e.status != StatusClean && p.stream:
		e.Note("stopped after %d packets", p.packets)
		return nil
	case e.status != StatusClean:
		e.Note("nothing is written, as the input is not all good")
		return nil
	case p.written == 0:
		e.Note("the input has no packet")
	case p.odd > 0:
		e.Note("packets whose version is not 0: %d; is the input really packets?", p.odd)
	}
	return held.CopyTo(e.Out)
}

func (p *packing) Start(*Job) error       { return nil }
func (p *packing) Summary(*report.Writer) {}

// Sample is a PUS-C connection test, TC(17,1).
func (p *packing) Sample() ([]byte, error) {
	h := ccsds.Header{Type: ccsds.Telecommand, Secondary: true, APID: 100, Count: 1}
	return ccsds.Config{CRC: true}.Append(nil, h, []byte{0x20, 17, 1, 0, 0})
}

func (p *packing) Read(j *Job, in io.Reader) error {
	if j.HasRecords() {
		for r := range j.Records {
			if n, fault := p.take(j, r.Data, r.Offset); !fault && n < len(r.Data) {
				j.Fault(tmtc.Fault{Err: errCutOff, Offset: r.Offset + int64(n), Len: int64(len(r.Data) - n)})
			}
			if p.stream && j.status != StatusClean {
				break
			}
		}
		return nil
	}
	r := bufio.NewReaderSize(in, 2*frame.DefaultMaxEncapLen)
	for offset, left := int64(0), 0; !p.stream || j.status == StatusClean; {
		if _, err := r.Peek(left + 1); err != nil {
			if left > 0 {
				j.Fault(tmtc.Fault{Err: errCutOff, Offset: offset, Len: int64(left)})
			}
			break // the job reports read errors
		}
		b, _ := r.Peek(r.Buffered())
		n, lost := p.take(j, b, offset)
		if lost {
			break
		}
		r.Discard(n)
		offset, left = offset+int64(n), len(b)-n
	}
	return nil
}

// take packs the whole packets at the start of b, and returns their size. lost says
// that nothing shows where the next starts.
func (p *packing) take(j *Job, b []byte, offset int64) (used int, lost bool) {
	for used < len(b) {
		n, err := p.measure(b[used:])
		if err != nil {
			j.Fault(tmtc.Fault{Err: err, Offset: offset + int64(used)})
		}
		switch {
		case err != nil, p.stream && j.status != StatusClean:
			return used, true
		case n > len(b)-used:
			return used, false
		}
		if err := p.add(b[used : used+n]); err != nil {
			j.Fault(tmtc.Fault{Err: err, Offset: offset + int64(used), Len: int64(n)})
		}
		used += n
	}
	return used, false
}

func (p *packing) add(packet []byte) error {
	if err := p.link.Add(packet); err != nil {
		return err
	}
	if p.packets++; packet[0]>>5 != 0 && !encap.Starts(packet[0]) {
		p.odd++
	}
	p.write()
	return nil
}

// measure returns the size of the packet that starts b, or the least that it can be.
func (p *packing) measure(b []byte) (n int, err error) {
	if !encap.Starts(b[0]) {
		if _, n, _ = ccsds.Parse(b); len(b) >= ccsds.MinLen && [ccsds.MinLen]byte(b) == [ccsds.MinLen]byte{} {
			return 0, errZeros
		}
		return n, nil
	}
	switch _, n, err = encap.Parse(b); {
	case !p.encapsulation:
		return 0, errEncap
	case n > frame.DefaultMaxEncapLen:
		return 0, errLong
	case n > 0:
		return n, nil
	}
	return 0, err
}

func (p *packing) write() {
	for b := range p.link.All {
		p.written++
		writeMessage(p.out, b, p.binary)
	}
}
