package packetcli

import (
	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
)

// An Inspector knows what is inside packets, as a mission database does.
type Inspector interface {
	// Inspect reads p, and returns its fault. known is one already found in it.
	Inspect(p ccsds.Packet, known error) error

	// Describe writes the last fields of the latest packet's record, among
	// them the data that the format itself has not explained.
	Describe(w *report.Writer, data []byte)
}

// PacketStream returns s, for one who has only the reader that embeds it.
func (s *Stream) PacketStream() *Stream { return s }

// inspect shows the packet being visited to the Inspector, if there is one.
func (s *Stream) inspect(j *cli.Job, p ccsds.Packet) {
	if s.Inspector != nil {
		s.inspectWith(j, p) // apart, so that the test is inlined
	}
}

func (s *Stream) inspectWith(j *cli.Job, p ccsds.Packet) {
	if err := s.Inspector.Inspect(p, s.Err); err != nil {
		s.Refuse(j, p, tmtc.Fault{Err: err})
	}
}

// describeData writes the last fields of a packet's record.
func (s *Stream) describeData(w *report.Writer, data []byte) {
	if s.Inspector == nil {
		w.Bytes("data", data)
	} else {
		s.Inspector.Describe(w, data)
	}
}
