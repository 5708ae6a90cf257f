package identify

import (
	"slices"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/pus"
	"github.com/tmtc/tmtc/hifitc"
	"github.com/tmtc/tmtc/internal/evidence"
	"github.com/tmtc/tmtc/lamptm"
	"github.com/tmtc/tmtc/mil1553/lat"
)

// This file tells formats that are made of space packets by what the packets hold.

// usualSubtypes are the messages of ECSS-E-ST-70-41 that most missions use, by service.
var usualSubtypes = map[uint8][]uint8{
	1: {1, 2, 3, 4, 5, 6, 7, 8, 10}, 2: {1, 2, 4}, 3: {1, 2, 3, 5, 6, 10, 25, 26}, 5: {1, 2, 3, 4, 5, 6},
	6: {2, 5, 6, 9, 10}, 8: {1, 4}, 9: {1, 2}, 11: {1, 2, 3, 4}, 12: {1, 2, 12}, 13: {1, 2, 3},
	15: {1, 2, 9}, 17: {1, 2}, 20: {1, 2, 3}, 21: {3, 6},
}

// findPUS makes r PUS if the secondary headers have one version, and name enough
// usual messages. A time code in that place can pass for one service by chance.
func (r *Result) findPUS(packets [][]byte) bool {
	var versions [8]int
	all, usual, services, subtypes := 0, 0, map[uint8]bool{}, map[[2]uint8]bool{}
	for _, b := range packets {
		if p, _, _ := ccsds.Parse(b); !p.Secondary() {
			continue
		}
		all++
		p, _, err := pus.Config{}.Parse(b)
		if service, subtype := p.Service(); err == nil && service != 0 {
			versions[p.Version().Number()&7]++
			subtypes[[2]uint8{service, subtype}] = true
			if slices.Contains(usualSubtypes[service], subtype) {
				usual++
				services[service] = true
			}
		}
	}
	version := slices.Index(versions[:], slices.Max(versions[:]))
	varied := len(services) >= 3 || len(services) == 2 && 8*usual >= all
	plain := 2*usual > all && version > 0 // small numbers pass for version 0
	if 2*all < len(packets) || 20*versions[version] < 19*all || len(subtypes) > 16+all/2 || !varied && !plain {
		return false
	}
	r.Format = PUS
	r.because(8*len(services), "the secondary headers are of PUS version %d, and %d of %d name a usual service", version, usual, all)
	return true
}

// findInstrument makes r an instrument's format if nearly all of the packets are its own.
func (r *Result) findInstrument(packets [][]byte) {
	plain := r.Packets.Prefix+r.Packets.Trailer == 0
	for _, instrument := range [...]struct {
		format   Format
		name     string
		owns     func(ccsds.Packet) bool
		possible bool
	}{
		{LAMP, "LAMP", isLAMP, plain},
		{LAT, "the LAT", isLAT, true},
		{HIFI, "HIFI", isHIFI, r.Packets.CRC},
	} {
		own, others := 0, 0
		for _, b := range packets {
			switch p, _, _ := ccsds.Parse(b); {
			case instrument.owns(p):
				own++
			case instrument.format != LAT || p.Type() == ccsds.Telecommand: // its telemetry has no check
				others++
			}
		}
		if !instrument.possible || own < 2 || own < 9*others {
			continue
		}
		r.Format, r.Unframed = instrument.format, instrument.format == LAMP
		r.because(evidence.CRC*own, "%s pass the checks of %s", evidence.Count(own, "packet"), instrument.name)
		return
	}
}

func isLAMP(p ccsds.Packet) bool {
	switch p.APID() {
	case lamptm.HousekeepingAPID:
		return new(lamptm.Housekeeping).UnmarshalBinary(p.Bytes()) == nil
	case lamptm.DumpAPID:
		return new(lamptm.Dump).UnmarshalBinary(p.Bytes()) == nil
	}
	return false
}

func isLAT(p ccsds.Packet) bool {
	if p.Type() == ccsds.Telemetry {
		return p.APID() == lat.StateAPID && new(lat.State).UnmarshalBinary(p.Bytes()) == nil
	}
	c, _, err := lat.Parse(p.Bytes())
	return err == nil && c.Check() == nil
}

func isHIFI(p ccsds.Packet) bool {
	var err error
	switch {
	case p.APID() < hifitc.ReportAPID || p.APID() > hifitc.MaxAPID:
		return false
	case p.Type() == ccsds.Telecommand:
		_, _, err = hifitc.Config{}.ParseCommand(p.Bytes())
	default:
		_, _, err = hifitc.Config{}.ParseReport(p.Bytes())
	}
	return err == nil
}
