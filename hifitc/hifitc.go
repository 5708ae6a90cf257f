// Package hifitc builds and reads the telecommands and reports of HIFI, the
// heterodyne instrument of the Herschel space observatory.
//
// The HIFI User Manual, volume 2 (SRON-U/HIFI/UM/2004-001), names the commands,
// but most of their function ids, activity ids and parameter widths are in the
// telecommand ICD, which is public but not available to us. The caller supplies
// those in a [Table]. Without them encoding fails with an error that names the
// command and what is missing.
//
// Everything goes through a [Config], whose zero value has the numbers that we know.
// Package eeprom builds software images and patches on top of this one.
package hifitc

import (
	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/pus"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/internal/errs"
)

// HIFI's APIDs. Each one of telemetry is the prime unit's; the redundant unit
// uses the next.
const (
	CommandAPID      ccsds.APID = 1024
	ReportAPID       ccsds.APID = 1024 // reports, events and essential housekeeping
	HousekeepingAPID ccsds.APID = 1026 // routine housekeeping and diagnostics
	ScienceAPID      ccsds.APID = 1028 // the first of four
	MaxAPID          ccsds.APID = 1031
)

// Sizes and limits.
const (
	MaxCommandLen = 248       // bytes of a telecommand packet; see [Delivery]
	MaxReportLen  = 1024      // bytes of a telemetry packet
	MaxSource     = 7         // the highest [Header].Source
	MaxCount      = 1<<11 - 1 // the highest [Header].Count

	commandOverhead = 12 // both headers and the CRC
)

// Delivery is the way by which a telecommand reaches HIFI, which limits its size.
type Delivery uint8

// The ways of delivery.
const (
	Direct      Delivery = iota // at most 248 bytes
	Timeline                    // by the mission timeline, at most 228
	EventAction                 // as an event's action, at most 232
)

var deliveryNames = [...]string{"direct", "timeline", "event-action"}

// String returns the way's name in lower case.
func (d Delivery) String() string { return enum.Name(deliveryNames[:], "delivery", d) }

// MaxLen returns the size of the longest packet, or 0 if d is unknown.
func (d Delivery) MaxLen() int {
	if d > EventAction {
		return 0
	}
	return [...]int{MaxCommandLen, 228, 232}[d]
}

// Config holds the numbers that are not available to us, and the size limit in force.
type Config struct {
	// Table defines the function commands. If nil, only the built-in numbers are known.
	Table *Table

	Delivery Delivery

	// WideCount makes the word count of a memory dump or check 32 bits wide.
	// Its width is not available to us, and is otherwise assumed to be 16.
	WideCount bool

	// WordLen is the size in bytes of a word of the LCU's memory, or of one that
	// has no name here: 1, 2, 4 or 6. It is not available to us, so loads
	// and dumps of such a memory fail until it is set.
	WordLen uint8
}

var (
	errDelivery = errs.New(tmtc.ErrConfig, "hifitc: unknown way of delivery")
	errWordLen  = errs.New(tmtc.ErrConfig, "hifitc: a memory word has 1, 2, 4 or 6 bytes")
	errSource   = errs.New(tmtc.ErrValue, "hifitc: source is above 7")
	errCount    = errs.New(tmtc.ErrValue, "hifitc: sequence count is above 2047")
	errTooLong  = errs.New(tmtc.ErrLimit, "hifitc: telecommand is too long for its way of delivery")
)

// Check reports a setting that is out of range.
func (c Config) Check() error {
	switch {
	case c.Delivery > EventAction:
		return errDelivery
	case c.WordLen > 6 || c.WordLen == 3 || c.WordLen == 5:
		return errWordLen
	}
	return nil
}

// Header holds what the sender of a telecommand chooses.
type Header struct {
	// Source is the sender. Documents disagree on the names of 1 to 7; 0 is the ground.
	Source uint8
	Count  uint16 // runs for each source
	Ack    pus.Ack
}

// Next returns the header of the following command.
func (h Header) Next() Header {
	h.Count = (h.Count + 1) & MaxCount
	return h
}

// appendPacket wraps the parts of the application data in a telecommand.
func (c Config) appendPacket(dst []byte, h Header, service, subtype uint8, data ...[]byte) ([]byte, error) {
	n := commandOverhead
	for _, part := range data {
		n += min(len(part), MaxCommandLen)
	}
	switch err := c.Check(); {
	case err != nil:
		return dst, err
	case h.Source > MaxSource:
		return dst, errSource
	case h.Count > MaxCount:
		return dst, errCount
	case n > c.Delivery.MaxLen():
		return dst, errTooLong
	}
	count := ccsds.Count(h.Source)<<11 | ccsds.Count(h.Count)
	primary := ccsds.Header{Type: ccsds.Telecommand, APID: CommandAPID, Count: count}
	return pus.Herschel().Append(dst, pus.Header{Primary: primary, Service: service, Subtype: subtype, Ack: h.Ack}, data...)
}
