package hificli

import (
	"cmp"
	"errors"
	"flag"
	"fmt"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/hifitc"
	"github.com/tmtc/tmtc/hifitc/eeprom"
	"github.com/tmtc/tmtc/internal/args"
)

// procedure encodes an upload, a load or a patch.
func (enc *encoder) procedure(e *cli.Env, name string, a *args.Args) (packets [][]byte, err error) {
	var steps []eeprom.Step
	if name == "upload" {
		steps, err = enc.upload(e, a)
	} else {
		steps, err = enc.update(e, name == "patch", a)
	}
	if err != nil {
		return nil, err
	}
	h := enc.header
	for _, s := range steps {
		packet, err := s.Append(nil, enc.commands, h)
		if errors.Is(err, tmtc.ErrConfig) {
			return nil, fmt.Errorf("%w, given with -table", err)
		} else if err != nil {
			return nil, err
		}
		packets, h = append(packets, packet), h.Next()
	}
	// The CRC to expect is in no packet, so the operator has to be told.
	for i, s := range steps {
		switch s.Op {
		case hifitc.OpCopyMemToHigh:
			e.Note("command %d copies the running software up, which takes seconds: go on only when it completes with TM(1,7)", i+1)
		case hifitc.OpCheckMemory:
			e.Note("command %d checks %d words at %#x: go on only if its report has the CRC %#04x", i+1, s.Range.Count, s.Range.Address, s.CRC)
		case hifitc.OpCheckPMMemory:
			e.Note("command %d checks %d words at %#x: go on only if it completes with TM(1,7)", i+1, s.Range.Count, s.Range.Address)
		}
	}
	return packets, nil
}

func (enc *encoder) upload(e *cli.Env, a *args.Args) ([]eeprom.Step, error) {
	path, part := a.String("image"), partitionKey(a, "partition", eeprom.Primary)
	if err := a.Err(); err != nil {
		return nil, err
	}
	based := false
	enc.fs.Visit(func(f *flag.Flag) { based = based || f.Name == "base" })
	if !based {
		return nil, errors.New("the address of the upload area in data memory is not available to us; give it with -base, and build the image with the same")
	}
	image, err := enc.soundImage(e, path, part)
	if err != nil {
		return nil, err
	}
	return enc.pages.AppendUpload(nil, image, part)
}

func (enc *encoder) update(e *cli.Env, patch bool, a *args.Args) ([]eeprom.Step, error) {
	u := eeprom.Update{Delivery: enc.commands.Delivery, SplitChecks: a.BoolOr("split_checks", false)}
	u.High, u.CopyLen = args.GetOr(a, "high", parseWords, 0), args.GetOr(a, "copy_len", parseWords, 0)
	part := partitionKey(a, "partition", eeprom.Primary)
	path, oldPath, oldPart := "", "", part
	if patch {
		oldPath, path, oldPart = a.String("old"), a.String("new"), partitionKey(a, "old_partition", part)
		u.Bridge = int(a.UintOr("bridge", 8, 0))
	} else {
		path = a.String("image")
	}
	if err := cmp.Or(a.Err(), u.Check()); err != nil {
		return nil, err
	}
	next, err := enc.program(e, path, part)
	if err != nil {
		return nil, err
	}
	if !patch {
		return u.AppendLoad(nil, next)
	}
	running, err := enc.program(e, oldPath, oldPart)
	if err != nil {
		return nil, err
	}
	return u.AppendPatch(nil, running, next)
}

func (enc *encoder) program(e *cli.Env, path string, part eeprom.Partition) (eeprom.Program, error) {
	image, err := enc.soundImage(e, path, part)
	if err != nil {
		return eeprom.Program{}, err
	}
	p, err := enc.pages.Read(image, part, nil, nil)
	sortSegments(p) // an image from elsewhere may hold them in any order
	return p, err
}

// parseWords refuses zero, which the library would take for its default.
func parseWords(s string) (uint32, error) {
	v, err := args.ParseUint(s, 24)
	if err == nil && v == 0 {
		err = errors.New("is not above 0")
	}
	return uint32(v), err
}
