package ccsds

import (
	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/internal/errs"
)

const (
	cfsHeaderLen = 2 // spare 1 | function code 7 | checksum 8
	maxFunction  = 1<<7 - 1
)

var errFunction = errs.New(tmtc.ErrValue, "ccsds: cFS function code does not fit 7 bits")

// AppendCFS appends a command of NASA's core Flight System (cFS): a telecommand whose
// secondary header is a function code and a checksum, which makes the exclusive or
// of all the packet's bytes FF. It sets h.Type and h.Secondary itself, and is
// otherwise like [Append].
func AppendCFS(dst []byte, h Header, function uint8, data []byte) ([]byte, error) {
	if function > maxFunction {
		return dst, errFunction
	}
	h.Type, h.Secondary = Telecommand, true
	b, err := AppendHeader(dst, h, cfsHeaderLen+len(data))
	if err != nil {
		return dst, err
	}
	b = append(append(b, function, 0), data...)
	b[len(dst)+HeaderLen+1] = ^crc.XOR(b[len(dst):])
	return b, nil
}
