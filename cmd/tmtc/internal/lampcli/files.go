package lampcli

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/input"
	"github.com/tmtc/tmtc/internal/text"
	"github.com/tmtc/tmtc/lampcmd"
)

// maxFileLen is far more than the S-records of 64 KiB take, even in UTF-16.
const maxFileLen = 8 << 20

// files reads what encode and plans name, for package lampplan.
type files struct{ e *cli.Env }

func (f files) Params(path string) (p lampcmd.Params, err error) {
	b, name, err := readFile(f.e, path)
	if errors.Is(err, fs.ErrNotExist) {
		return p, fmt.Errorf("%w%s", err, text.Suggest(path, []string{"default", "hardcoded"}))
	} else if err != nil {
		return p, err
	}
	if b, err = decodeBytes(b, lampcmd.ParamsLen); err != nil {
		return p, cli.Refuse(fmt.Errorf("%s: %w", name, err))
	}
	return lampcmd.Params(b), nil
}

func (f files) Image(path string) ([]lampcmd.Segment, error) {
	b, name, err := readFile(f.e, path)
	if err != nil {
		return nil, err
	}
	segments, err := lampcmd.ReadSRecords(bytes.NewReader(b))
	if err != nil {
		return nil, cli.Refuse(fmt.Errorf("%s: %w", name, err))
	}
	return segments, nil
}

// Base reads what a page holds, as S-records or as all its bytes.
func (f files) Base(path string) ([]lampcmd.Segment, error) {
	b, name, err := readFile(f.e, path)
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

func readFile(e *cli.Env, path string) (b []byte, name string, err error) {
	in, name, err := e.Open(path)
	if err != nil {
		return nil, name, err
	}
	defer in.Close()
	if b, err = io.ReadAll(io.LimitReader(in, maxFileLen+1)); len(b) > maxFileLen {
		return nil, name, cli.Refuse(fmt.Errorf("%s: larger than %d MiB", name, maxFileLen>>20))
	}
	return b, name, err
}

// decodeBytes returns the size bytes that a file stands for, in any input form.
func decodeBytes(file []byte, size int) ([]byte, error) {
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
