package packetcli

import (
	"fmt"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/identify"
)

// SpellStream returns the flags of a [Stream] for what has been identified.
func SpellStream(r identify.Result) []string { return spellStream(r.Packets) }

func spellStream(c ccsds.Config) (flags []string) {
	if c.Prefix > 0 {
		flags = append(flags, fmt.Sprint("-prefix ", c.Prefix))
	}
	if c.Trailer > 0 {
		flags = append(flags, fmt.Sprint("-trailer ", c.Trailer))
	}
	if c.Resync {
		flags = append(flags, "-resync")
	}
	return flags
}

// spell is SpellStream for the formats that leave the CRC open.
func spell(r identify.Result) []string { return spellChecked(r.Packets) }

func spellChecked(c ccsds.Config) []string {
	switch flags := spellStream(c); {
	case c.CRCData:
		return append(flags, "-crc-data")
	case c.CRC:
		return append(flags, "-crc")
	default:
		return flags
	}
}

// Spelled implements [cli.Speller].
func (s *Stream) Spelled() []string { return spellStream(s.Config) }

func (r *packetsReader) Spelled() []string { return spellChecked(r.Config) }

func (r *pusReader) Spelled() []string { return spellChecked(r.Config) }
