package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/input"
	"github.com/tmtc/tmtc/hifitc"
	"github.com/tmtc/tmtc/hifitc/eeprom"
	"github.com/tmtc/tmtc/internal/args"
)

func hifiPartition(a *args.Args, key string, def eeprom.Partition) eeprom.Partition {
	return eeprom.Partition(a.ChoiceOr(key, []string{"primary", "secondary"}, int(def)))
}

// file reads an image or a segment, neither of which can be longer than the EEPROM.
func (enc *hifiEncoder) file(e *env, path string) (b []byte, err error) {
	raw, name, err := e.open(path)
	if err != nil {
		return nil, err
	}
	defer raw.Close()
	var first error
	in, _, err := input.Open(raw, enc.form, func(f tmtc.Fault) { first = cmp.Or(first, error(f)) })
	if err == nil {
		b, err = io.ReadAll(io.LimitReader(in, eeprom.ImageLen+1))
	}
	if len(b) > eeprom.ImageLen {
		err = errors.New("is longer than the EEPROM's 1 MiB")
	}
	if err = cmp.Or(first, err); err != nil {
		return nil, refusal{fmt.Errorf("%s: %w", name, err)}
	}
	return b, nil
}

// soundImage reads an image whose partition must pass every check.
func (enc *hifiEncoder) soundImage(e *env, path string, part eeprom.Partition) ([]byte, error) {
	image, err := enc.file(e, path)
	if err != nil {
		return nil, err
	}
	if chain, err := enc.pages.Verify(image, part); err != nil {
		return nil, refusal{fmt.Errorf("%s: %v partition: %w", path, part, hifiPageFault(chain.Fault))}
	}
	return image, nil
}

func (enc *hifiEncoder) program(e *env, path string, part eeprom.Partition) (eeprom.Program, error) {
	image, err := enc.soundImage(e, path, part)
	if err != nil {
		return eeprom.Program{}, err
	}
	p, err := enc.pages.Read(image, part, nil, nil)
	hifiSortSegments(p) // an image from elsewhere may hold them in any order
	return p, err
}

func hifiSortSegments(p eeprom.Program) {
	slices.SortFunc(p.Segments, func(a, b eeprom.Segment) int { return cmp.Compare(a.Address, b.Address) })
}

// image builds an EEPROM image, one message a page.
func (enc *hifiEncoder) image(e *env, a *args.Args) (pages [][]byte, err error) {
	var p eeprom.Program
	var paths []string
	args.Get(a, "segments", func(list string) (bool, error) {
		for item := range strings.SplitSeq(list, ",") {
			address, path, _ := strings.Cut(item, ":")
			start, err := args.ParseUint(address, 20)
			if err != nil || path == "" {
				return false, errors.New("is not a list of ADDRESS:FILE with addresses of 20 bits")
			}
			p.Segments, paths = append(p.Segments, eeprom.Segment{Address: uint32(start)}), append(paths, path)
		}
		return true, nil
	})
	avoid := args.GetOr(a, "avoid", func(list string) (pages []int, err error) {
		for item := range strings.SplitSeq(list, ",") {
			page, err := args.ParseUint(item, 8)
			if err != nil {
				return nil, errors.New("is not a list of pages from 0 to 255")
			}
			pages = append(pages, int(page))
		}
		return pages, nil
	}, nil)
	p.Entry, p.BootOption = uint32(a.UintOr("entry", 32, 0)), uint8(a.UintOr("boot_option", 8, 0))
	part, onto := hifiPartition(a, "partition", eeprom.Primary), a.StringOr("onto", "")
	if err := a.Err(); err != nil {
		return nil, err
	}
	for i, path := range paths {
		s := &p.Segments[i]
		if s.Data, err = enc.file(e, path); err != nil {
			return nil, err
		}
		if err := (eeprom.Program{Segments: p.Segments[i : i+1]}).Check(); err != nil {
			return nil, refusal{fmt.Errorf("%s: %w", path, err)}
		}
	}
	hifiSortSegments(p)
	var old []byte
	if onto != "" {
		if old, err = enc.file(e, onto); err != nil {
			return nil, err
		}
		if len(old) == 0 || len(old)%eeprom.PageLen != 0 {
			return nil, refusal{fmt.Errorf("%s is not one or more pages of %d bytes", onto, eeprom.PageLen)}
		}
	}
	image := make([]byte, eeprom.ImageLen)
	copy(image, old)
	end, err := enc.pages.Build(image, part, p, avoid...)
	if err != nil {
		return nil, refusal{err}
	}
	return slices.Collect(slices.Chunk(image[:max(end, len(old))], eeprom.PageLen)), nil
}

// procedure encodes an upload, a load or a patch.
func (enc *hifiEncoder) procedure(e *env, name string, a *args.Args) (packets [][]byte, err error) {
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
			e.note("command %d copies the running software up, which takes seconds: go on only when it completes with TM(1,7)", i+1)
		case hifitc.OpCheckMemory:
			e.note("command %d checks %d words at %#x: go on only if its report has the CRC %#04x", i+1, s.Range.Count, s.Range.Address, s.CRC)
		case hifitc.OpCheckPMMemory:
			e.note("command %d checks %d words at %#x: go on only if it completes with TM(1,7)", i+1, s.Range.Count, s.Range.Address)
		}
	}
	return packets, nil
}

func (enc *hifiEncoder) upload(e *env, a *args.Args) ([]eeprom.Step, error) {
	path, part := a.String("image"), hifiPartition(a, "partition", eeprom.Primary)
	if err := a.Err(); err != nil {
		return nil, err
	}
	based := false
	enc.fs.Visit(func(f *flag.Flag) { based = based || f.Name == "base" })
	if !based {
		return nil, errors.New("the address of the upload area in data memory is not public; give it with -base, and build the image with the same")
	}
	image, err := enc.soundImage(e, path, part)
	if err != nil {
		return nil, err
	}
	return enc.pages.AppendUpload(nil, image, part)
}

func (enc *hifiEncoder) update(e *env, patch bool, a *args.Args) ([]eeprom.Step, error) {
	u := eeprom.Update{Delivery: enc.commands.Delivery, SplitChecks: a.BoolOr("split_checks", false)}
	u.High, u.CopyLen = args.GetOr(a, "high", hifiParseWords, 0), args.GetOr(a, "copy_len", hifiParseWords, 0)
	part := hifiPartition(a, "partition", eeprom.Primary)
	path, oldPath, oldPart := "", "", part
	if patch {
		oldPath, path, oldPart = a.String("old"), a.String("new"), hifiPartition(a, "old_partition", part)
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

// hifiParseWords refuses zero, which the library would take for its default.
func hifiParseWords(s string) (uint32, error) {
	v, err := args.ParseUint(s, 24)
	if err == nil && v == 0 {
		err = errors.New("is not above 0")
	}
	return uint32(v), err
}
