package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/bits"
	"strings"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/input"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/text"
	"github.com/tmtc/tmtc/lampcmd"
)

// lampMaxFile is far more than the S-records of 64 KiB take, even in UTF-16.
const lampMaxFile = 8 << 20

func lampPatch(e *env, a *args.Args) ([]lampcmd.Command, error) {
	file, base := a.String("file"), a.StringOr("base", "")
	p := lampcmd.Patch{
		Memory:        args.Get(a, "memory_type", lampMemoryType),
		Fill:          a.Has("fill"),
		FillByte:      uint8(a.UintOr("fill", 8, 0)),
		NoChecksum:    !a.BoolOr("checksum", true),
		ChecksumStart: uint16(a.UintOr("checksum_start", 16, 0)),
	}
	if err := a.Err(); err != nil {
		return nil, err
	}
	b, name, err := lampFile(e, file)
	if err != nil {
		return nil, err
	}
	if p.Image, err = lampcmd.ReadSRecords(bytes.NewReader(b)); err != nil {
		return nil, refusal{fmt.Errorf("%s: %w", name, err)}
	}
	if base != "" {
		if p.Base, err = lampBase(e, base); err != nil {
			return nil, err
		}
	}
	commands, err := p.AppendCommands(nil)
	if errors.Is(err, tmtc.ErrConfig) {
		return nil, fmt.Errorf("%w (base=FILE, fill=N, checksum=false)", err)
	} else if err != nil {
		return nil, refusal{fmt.Errorf("%s: %w", name, err)}
	}
	if sum, ok := p.Checksum(); ok {
		e.note("the page checksum is 0x%04x; verify it with LAMEMCHK start_address=0 length=%d memory_type=%v",
			sum, lampcmd.PageCodeLen, p.Memory)
	}
	return commands, nil
}

func lampMemoryType(s string) (lampcmd.MemoryType, error) {
	if s != "" && s[0] <= '9' {
		v, err := args.ParseUint(s, 8)
		return lampcmd.MemoryType(v), err
	}
	var names []string
	for m := lampcmd.MemoryData; m <= lampcmd.MemoryCode; m++ {
		names = append(names, m.String())
	}
	i, err := args.ParseChoice(s, names)
	return lampcmd.MemoryData + lampcmd.MemoryType(i), err
}

// lampBase reads what a page holds, as S-records or as all its bytes.
func lampBase(e *env, path string) ([]lampcmd.Segment, error) {
	b, name, err := lampFile(e, path)
	if err != nil {
		return nil, err
	}
	segments, notRecords := lampcmd.ReadSRecords(bytes.NewReader(b))
	if notRecords == nil {
		return segments, nil
	}
	page, err := lampBytes(b, lampcmd.MemoryEEPROM1.Len())
	if err != nil {
		return nil, refusal{fmt.Errorf("%s: as S-records, %w\n%[1]s: as a whole page, %[3]w", name, notRecords, err)}
	}
	return []lampcmd.Segment{{Data: page}}, nil
}

func lampParamChanges(e *env, a *args.Args) ([]lampcmd.Command, error) {
	fromName := a.String("from")
	toName := a.StringOr("to", fromName)
	values := make(map[lampcmd.Param]uint16)
	for _, key := range a.Keys() {
		if f, ok := lampcmd.LookupParam(key); ok {
			if _, twice := values[f]; twice {
				a.Fail(key, "sets "+f.String()+" a second time")
			}
			values[f] = uint16(a.Uint(key, bits.Len16(f.Max())))
		} else if !text.SameName(key, "from") && !text.SameName(key, "to") {
			a.Fail(key, "is given to an unknown parameter"+text.Suggest(key, lampParamNames()))
		}
	}
	if err := a.Err(); err != nil {
		return nil, err
	}
	from, err := lampParams(e, fromName)
	to := from
	if err == nil && toName != fromName {
		to, err = lampParams(e, toName)
	}
	for f, v := range values {
		err = errors.Join(err, to.Set(f, v))
	}
	if err != nil {
		return nil, err
	}
	commands, err := lampcmd.AppendParamChanges(nil, &from, &to)
	if err != nil {
		return nil, refusal{fmt.Errorf("the sets differ in the spare bytes, which no LAPARAMSET reaches: %w", err)}
	}
	if len(commands) == 0 {
		e.note("the two parameter sets are the same")
	}
	return commands, nil
}

// lampParams returns the parameter set that has a name or is in a file.
func lampParams(e *env, set string) (p lampcmd.Params, err error) {
	switch strings.ToLower(set) {
	case "default":
		return lampcmd.DefaultParams(), nil
	case "hardcoded":
		return lampcmd.HardcodedParams(), nil
	}
	b, name, err := lampFile(e, set)
	if errors.Is(err, fs.ErrNotExist) {
		return p, fmt.Errorf("%w%s", err, text.Suggest(set, []string{"default", "hardcoded"}))
	} else if err != nil {
		return p, err
	}
	if b, err = lampBytes(b, lampcmd.ParamsLen); err != nil {
		return p, refusal{fmt.Errorf("%s: %w", name, err)}
	}
	return lampcmd.Params(b), nil
}

func lampFile(e *env, path string) (b []byte, name string, err error) {
	in, name, err := e.open(path)
	if err != nil {
		return nil, name, err
	}
	defer in.Close()
	if b, err = io.ReadAll(io.LimitReader(in, lampMaxFile+1)); len(b) > lampMaxFile {
		return nil, name, refusal{fmt.Errorf("%s: larger than %d MiB", name, lampMaxFile>>20)}
	}
	return b, name, err
}

// lampBytes returns the size bytes that a file stands for, in any input form.
func lampBytes(file []byte, size int) ([]byte, error) {
	var fault error
	in, _, err := input.Open(bytes.NewReader(file), input.Auto, func(f tmtc.Fault) {
		if fault == nil {
			fault = f
		}
	})
	if err != nil {
		return nil, err
	}
	b, err := io.ReadAll(io.LimitReader(in, int64(size)+1))
	switch err = errors.Join(fault, err); {
	case err != nil:
		return nil, err
	case len(b) > size:
		return nil, fmt.Errorf("it holds more than %d bytes", size)
	case len(b) < size:
		return nil, fmt.Errorf("it holds %d bytes, not %d", len(b), size)
	}
	return b, nil
}
