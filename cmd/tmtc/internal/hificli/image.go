package hificli

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/hifitc/eeprom"
)

// imageReader reads EEPROM images, one a file.
type imageReader struct {
	pages, bad, blank, programs int64
}

func (m *imageReader) read(j *cli.Job, c eeprom.Config, in io.Reader) {
	image, err := io.ReadAll(io.LimitReader(in, eeprom.ImageLen+1))
	if err != nil {
		j.Fault(tmtc.Fault{Err: err, Offset: int64(len(image))})
	}
	if len(image) > eeprom.ImageLen {
		chain, _ := c.Verify(image, eeprom.Primary)
		j.Fault(tmtc.Fault{Err: chain.Fault.Err, Offset: eeprom.ImageLen})
		image = image[:eeprom.ImageLen]
	}
	reported := map[int64]bool{}
	for at := 0; at < len(image); at += eeprom.PageLen {
		p, _, err := c.ParsePage(image[at:])
		if err == eeprom.ErrBlank {
			m.blank++
			continue
		}
		if m.pages++; err != nil {
			m.bad++
			reported[int64(at)] = true
			j.Fault(pageFault(tmtc.Fault{Err: err, Offset: int64(at), Len: int64(min(eeprom.PageLen, len(image)-at))}))
		}
		if j.Task == cli.TaskDecode && p.Bytes() != nil {
			describePage(j.Record("page", int64(at)), at/eeprom.PageLen, p, err)
		}
	}
	used := false
	for _, part := range [...]eeprom.Partition{eeprom.Primary, eeprom.Secondary} {
		chain, err := c.Verify(image, part)
		if err == eeprom.ErrBlank {
			continue
		}
		if used = true; err == nil {
			m.programs++
		} else if !reported[chain.Fault.Offset] {
			chain.Fault.Err = fmt.Errorf("%v partition: %w", part, err)
			j.Fault(pageFault(chain.Fault))
		}
		if j.Task == cli.TaskDecode {
			describeProgram(j.Record("partition", 0), c, image, part, chain)
		}
	}
	if !used {
		j.Fault(tmtc.Fault{Err: errors.New("neither partition holds a program")})
	}
}

// pageFault names the page in which a fault lies.
func pageFault(f tmtc.Fault) tmtc.Fault {
	f.Err = fmt.Errorf("page %d: %w", f.Offset/eeprom.PageLen, f.Err)
	return f
}

func describePage(w *report.Writer, number int, p eeprom.Page, err error) {
	h := p.Header()
	w.Int("page", int64(number))
	w.Uint("index", uint64(h.Index))
	w.Uint("pages", uint64(h.Count))
	w.Hex("next", uint64(h.Next), 5)
	w.Hex("start", uint64(h.Address), 5)
	w.Int("instructions", int64(len(p.Data())/eeprom.InstructionLen))
	if err != nil {
		w.String("fault", err.Error())
	}
	if w.JSON() {
		w.Bytes("data", p.Data())
	}
	w.End()
}

func describeProgram(w *report.Writer, c eeprom.Config, image []byte, part eeprom.Partition, chain eeprom.Chain) {
	defer w.End()
	w.String("partition", part.String())
	w.Int("pages", int64(chain.Pages))
	w.Int("instructions", int64(chain.Instructions))
	p, err := c.Read(image, part, nil, nil)
	if err != nil {
		w.String("fault", err.Error())
		return
	}
	w.Hex("entry", uint64(p.Entry), 5)
	w.Uint("boot_option", uint64(p.BootOption))
	w.Hex("crc", uint64(chain.Header.ProgramCRC), 4)
	w.List("segments")
	for _, s := range p.Segments {
		w.Item()
		w.Hex("start", uint64(s.Address), 5)
		w.Int("instructions", int64(s.Len()))
		w.Hex("crc", uint64(crc.CCITT(s.Data)), 4)
		w.Close()
	}
}

func (m *imageReader) summary(w *report.Writer) {
	w.Int("pages", m.pages)
	w.Int("pages_bad", m.bad)
	w.Int("pages_blank", m.blank)
	w.Int("programs", m.programs)
}

func sampleImage(c eeprom.Config) ([]byte, error) {
	code := bytes.Repeat([]byte{0xca, 0xfe, 0, 0, 0, 1}, 1000)
	p := eeprom.Program{Segments: []eeprom.Segment{{Data: code[:0x100*eeprom.InstructionLen]}, {Address: 0x4000, Data: code}}}
	image := make([]byte, eeprom.ImageLen)
	end, err := c.Build(image, eeprom.Primary, p)
	return image[:end], err
}
