package cli

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/input"
	"github.com/tmtc/tmtc/identify"
)

// A proposal is what package identify makes of an input, with the wrappers around it.
type proposal struct {
	identify.Result
	options input.Options // those that must be given
	form    input.Form
	gzip    bool
	size    int // of the sample, without its wrappers
	cut     bool
	ports   []input.Port
}

// readHead reads as much of an input as is worth judging.
func readHead(in io.Reader) (head []byte, cut bool, err error) {
	head, err = io.ReadAll(io.LimitReader(in, identify.MaxSample+1))
	return head[:min(len(head), identify.MaxSample)], len(head) > identify.MaxSample, err
}

// propose judges the start of an input. It takes gzip off itself, so that little is unpacked.
func propose(head []byte, cut bool) proposal {
	if in, err := (input.Options{}).Open(bytes.NewReader(head)); err != nil || !in.Gzip {
		return chooseForm(head, cut)
	}
	var p proposal
	if z, err := gzip.NewReader(bytes.NewReader(head)); err == nil {
		inside, more, err := readHead(z)
		p = chooseForm(inside, cut || more || err != nil)
	}
	// No flags say that gzip holds bytes which look like text or KISS, unless they are symbols.
	if p.gzip || p.options.Form == input.Binary && !p.Downlink.TakesSymbols() || p.Reasons == nil {
		p.Result = identify.Result{Reasons: []string{"it must be taken out of gzip first"}}
	}
	p.gzip = true
	return p
}

// chooseForm judges head in each form that it may have.
func chooseForm(head []byte, cut bool) proposal {
	best := judge(head, cut, input.Options{})
	consider := func(o input.Options) {
		if p := judge(head, cut, o); p.Format != identify.Unknown && p.Bits > best.Bits || best.Format == identify.Unknown && p.Downlink.TakesSymbols() {
			best = p
		}
	}
	switch {
	case len(best.ports) > 1:
		best = choosePort(head, cut, best)
	case best.form == input.Hex && (best.Format == identify.Unknown || best.Faults > 0 || best.Skip > 0 || best.Packets.Resync):
		if lines := judge(head, cut, input.Options{Form: input.Lines}); lines.Format != identify.Unknown && !lines.Concat && lines.Bits >= best.Bits {
			best = lines
		}
	case best.form == input.Binary && best.Format == identify.Unknown && mayBeKISS(head):
		// The flags of a whole packet are KISS's frame end, so this needs a clean or a sure reading.
		if p := judge(head, cut, input.Options{Form: input.KISS}); p.Format != identify.Unknown && (p.Faults == 0 || p.Confidence() == identify.Sure) {
			best = p
		}
	}
	if best.Format == identify.Unknown && !best.gzip && best.form != input.Binary && best.form != input.Pcap {
		// Soft symbols, and a file header, can look like text or KISS.
		consider(input.Options{Form: input.Binary})
	}
	return best
}

// mayBeKISS reports whether head has frame ends, and next to no escape that KISS forbids.
func mayBeKISS(head []byte) bool {
	escapes := bytes.Count(head, []byte{0xDB})
	good := bytes.Count(head, []byte{0xDB, 0xDC}) + bytes.Count(head, []byte{0xDB, 0xDD})
	return bytes.Count(head, []byte{0xC0}) >= 4 && 10*good >= 9*escapes
}

// choosePort judges the busiest ports of a mixed input one by one.
func choosePort(head []byte, cut bool, mixed proposal) proposal {
	const maxPorts = 6
	var best proposal
	var known []string
	for _, port := range mixed.ports[:min(len(mixed.ports), maxPorts)] {
		p := judge(head, cut, input.Options{Port: port})
		if p.Format != identify.Unknown {
			known = append(known, fmt.Sprintf("%v on port %v", p.Format, port))
			if p.Bits > best.Bits {
				best = p
			}
		}
	}
	switch {
	case known == nil:
		mixed.Result = identify.Result{Reasons: []string{"no format explains any one of its busiest ports better than chance"}}
		return mixed
	case len(known) > 1:
		best.Guesses = append(best.Guesses, "the port with the most evidence is taken; there are "+strings.Join(known, ", "))
	}
	return best
}

// judge takes the wrappers off head as o says, and identifies what is inside.
func judge(head []byte, cut bool, o input.Options) proposal {
	p, faults := proposal{options: o}, 0
	o.Fault = func(tmtc.Fault) { faults++ }
	in, err := o.Open(bytes.NewReader(head))
	if p.gzip = err == nil && in.Gzip; err != nil || p.gzip {
		return p
	}
	var s identify.Sample
	if in.Form.HasRecords() {
		for r, err := in.Next(); err == nil && !s.Cut; r, err = in.Next() {
			s.Records, p.size = append(s.Records, bytes.Clone(r.Data)), p.size+len(r.Data)
			s.Cut = p.size >= identify.MaxSample || len(s.Records) >= identify.MaxSample/32
		}
	} else {
		s.Data, s.Cut, _ = readHead(in) // which reads from memory
		p.size = len(s.Data)
	}
	s.Cut = s.Cut || cut
	p.form, p.cut, p.ports = in.Form, s.Cut, in.Ports()
	if len(p.ports) <= 1 {
		p.Result = identify.Find(s)
		p.Faults += faults
	}
	// What is left of a cut file may look like another form than the whole.
	if o.Skip = int64(p.Skip); p.Skip > 0 && o.Form == input.Auto {
		if rest, err := o.Open(bytes.NewReader(head)); err != nil || rest.Form != in.Form || rest.Gzip {
			p.options.Form = in.Form
		}
	}
	return p
}

// isPackets reports whether the input is space packets, whatever they hold.
func (p proposal) isPackets() bool {
	switch p.Format {
	case identify.Packets, identify.PUS, identify.LAT:
		return true
	}
	return p.Format == identify.HIFI && !p.EEPROM || p.Unframed || p.PDUOffset > 0
}

// flags returns the flags that read the input, each with its value.
func (p proposal) flags(formats []Format) (flags []string) {
	i := slices.IndexFunc(formats, func(f Format) bool { return f.Name == p.Format.String() })
	if i >= 0 && formats[i].Spell != nil {
		flags = formats[i].Spell(p.Result)
	}
	if p.options.Form != input.Auto && !(p.options.Form == input.Binary && p.Downlink.TakesSymbols()) {
		flags = append(flags, "-input "+p.options.Form.String())
	}
	if p.Skip > 0 {
		flags = append(flags, fmt.Sprint("-skip ", p.Skip))
	}
	if port := p.options.Port.String(); port != "" {
		flags = append(flags, "-port "+port)
	}
	if p.Concat {
		flags = append(flags, "-concat")
	}
	return flags
}

// args returns the format and the words of its flags.
func (p proposal) args(formats []Format) []string {
	return strings.Fields(p.Format.String() + " " + strings.Join(p.flags(formats), " "))
}

// code returns the flags of the code, for symbols in which no frames were found.
func (p proposal) code(formats []Format) string {
	if p.Format != identify.Unknown || !p.Downlink.TakesSymbols() {
		return ""
	}
	p.Format = identify.Frames
	return strings.Join(p.flags(formats), " ")
}
