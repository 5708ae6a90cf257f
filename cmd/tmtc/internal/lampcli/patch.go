package lampcli

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/lampcmd"
)

func patchCommands(e *cli.Env, a *args.Args) ([]lampcmd.Command, error) {
	file, base := a.String("file"), a.StringOr("base", "")
	p := lampcmd.Patch{
		Memory:        args.Get(a, "memory_type", parseMemoryType),
		Fill:          a.Has("fill"),
		FillByte:      uint8(a.UintOr("fill", 8, 0)),
		NoChecksum:    !a.BoolOr("checksum", true),
		ChecksumStart: uint16(a.UintOr("checksum_start", 16, 0)),
	}
	if err := a.Err(); err != nil {
		return nil, err
	}
	b, name, err := readFile(e, file)
	if err != nil {
		return nil, err
	}
	if p.Image, err = lampcmd.ReadSRecords(bytes.NewReader(b)); err != nil {
		return nil, cli.Refuse(fmt.Errorf("%s: %w", name, err))
	}
	if base != "" {
		if p.Base, err = readBase(e, base); err != nil {
			return nil, err
		}
	}
	commands, err := p.AppendCommands(nil)
	if errors.Is(err, tmtc.ErrConfig) {
		return nil, fmt.Errorf("%w (base=FILE, fill=N, checksum=false)", err)
	} else if err != nil {
		return nil, cli.Refuse(fmt.Errorf("%s: %w", name, err))
	}
	if sum, ok := p.Checksum(); ok {
		e.Note("the page checksum is 0x%04x; verify it with LAMEMCHK start_address=0 length=%d memory_type=%v",
			sum, lampcmd.PageCodeLen, p.Memory)
	}
	return commands, nil
}

func parseMemoryType(s string) (lampcmd.MemoryType, error) {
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

// readBase reads what a page holds, as S-records or as all its bytes.
func readBase(e *cli.Env, path string) ([]lampcmd.Segment, error) {
	b, name, err := readFile(e, path)
	if err != nil {
		return nil, err
	}
	segments, notRecords := lampcmd.ReadSRecords(bytes.NewReader(b))
	if notRecords == nil {
		return segments, nil
	}
	page, err := decodeBytes(b, lampcmd.MemoryEEPROM1.Len())
	if err != nil {
		return nil, cli.Refuse(fmt.Errorf("%s: as S-records, %w\n%[1]s: as a whole page, %[3]w", name, notRecords, err))
	}
	return []lampcmd.Segment{{Data: page}}, nil
}
