package lampcli

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/input"
)

// maxFileLen is far more than the S-records of 64 KiB take, even in UTF-16.
const maxFileLen = 8 << 20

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
