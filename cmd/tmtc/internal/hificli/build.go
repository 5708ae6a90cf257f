package hificli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/input"
	"github.com/tmtc/tmtc/hifitc/eeprom"
	"github.com/tmtc/tmtc/internal/args"
)

func partitionKey(a *args.Args, key string, def eeprom.Partition) eeprom.Partition {
	return eeprom.Partition(a.ChoiceOr(key, []string{"primary", "secondary"}, int(def)))
}

// readFile reads an image or a segment, neither of which can be longer than the EEPROM.
func readFile(e *cli.Env, path string, form input.Form) (b []byte, err error) {
	raw, name, err := e.Open(path)
	if err != nil {
		return nil, err
	}
	defer raw.Close()
	var first error
	in, _, err := input.Open(raw, form, func(f tmtc.Fault) { first = cmp.Or(first, error(f)) })
	if err == nil {
		b, err = io.ReadAll(io.LimitReader(in, eeprom.ImageLen+1))
	}
	if len(b) > eeprom.ImageLen {
		err = errors.New("is longer than the EEPROM's 1 MiB")
	}
	if err = cmp.Or(first, err); err != nil {
		return nil, cli.Refuse(fmt.Errorf("%s: %w", name, err))
	}
	return b, nil
}

// soundImage reads an image whose partition must pass every check.
func (enc *encoder) soundImage(e *cli.Env, path string, part eeprom.Partition) ([]byte, error) {
	image, err := readFile(e, path, enc.form)
	if err != nil {
		return nil, err
	}
	if chain, err := enc.pages.Verify(image, part); err != nil {
		return nil, cli.Refuse(fmt.Errorf("%s: %v partition: %w", path, part, pageFault(chain.Fault)))
	}
	return image, nil
}

func sortSegments(p eeprom.Program) {
	slices.SortFunc(p.Segments, func(a, b eeprom.Segment) int { return cmp.Compare(a.Address, b.Address) })
}

// image builds an EEPROM image, one message a page.
func (enc *encoder) image(e *cli.Env, a *args.Args) (pages [][]byte, err error) {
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
	part, onto := partitionKey(a, "partition", eeprom.Primary), a.StringOr("onto", "")
	if err := a.Err(); err != nil {
		return nil, err
	}
	for i, path := range paths {
		s := &p.Segments[i]
		if s.Data, err = readFile(e, path, enc.form); err != nil {
			return nil, err
		}
		if err := (eeprom.Program{Segments: p.Segments[i : i+1]}).Check(); err != nil {
			return nil, cli.Refuse(fmt.Errorf("%s: %w", path, err))
		}
	}
	sortSegments(p)
	var old []byte
	if onto != "" {
		if old, err = readFile(e, onto, enc.form); err != nil {
			return nil, err
		}
		if len(old) == 0 || len(old)%eeprom.PageLen != 0 {
			return nil, cli.Refuse(fmt.Errorf("%s is not one or more pages of %d bytes", onto, eeprom.PageLen))
		}
	}
	image := make([]byte, eeprom.ImageLen)
	copy(image, old)
	end, err := enc.pages.Build(image, part, p, avoid...)
	if err != nil {
		return nil, cli.Refuse(err)
	}
	return slices.Collect(slices.Chunk(image[:max(end, len(old))], eeprom.PageLen)), nil
}
