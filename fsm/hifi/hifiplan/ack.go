package hifiplan

import (
	"errors"

	"github.com/tmtc/tmtc/ccsds/pus"
	"github.com/tmtc/tmtc/internal/args"
)

// DefaultAck is what a telecommand asks for unless it is told otherwise.
const DefaultAck = pus.AckAcceptance | pus.AckCompletion

// ParseAck reads ack flags as a plan writes them: as names or as a number.
func ParseAck(s string) (pus.Ack, error) {
	if a, ok := pus.LookupAck(s); ok {
		return a, nil
	}
	if v, err := args.ParseUint(s, 4); err == nil {
		return pus.Ack(v), nil
	}
	return 0, errors.New("is not 0 to 15, none, or a list of acceptance, start, progress and completion")
}
