package limplan

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/timecode"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/mil1553/lat"
)

// payloadKeys reads a payload from its keys.
type payloadKeys struct {
	*args.Args
	leaps *timecode.Leaps
}

// A telecommand is one whose keys have been read.
type telecommand struct {
	lat.Header
	counted bool        // the count was given
	message lat.Message // nil if the payload is data
	data    []byte
}

func (c telecommand) packet() ([]byte, error) {
	if c.message != nil {
		return lat.AppendMessage(nil, c.Count, c.message)
	}
	return lat.Append(nil, c.Header, c.data)
}

// readCommand reads the keys of op. Dates count with leaps, or if that is nil with the built-in table.
func readCommand(op lat.Opcode, a *args.Args, leaps *timecode.Leaps) telecommand {
	c := telecommand{Header: lat.Header{Op: op}, message: payloadKeys{a, leaps}.message(op)}
	if _, fixed := op.DataLen(); !fixed {
		c.data = a.BytesOr("data", nil)
	}
	c.Count, c.counted = ccsds.Count(a.UintOr("count", 14, 0)), a.Has("count")
	return c
}

// readRaw reads a command that is given by its numbers.
func readRaw(a *args.Args) telecommand {
	op := lat.MakeOpcode(ccsds.APID(a.Uint("apid", 11)), lat.Function(a.Uint("function", 15)))
	c := readCommand(0, a, nil) // no command has this code, so the payload is data
	c.Op = op
	return c
}

// message returns op's payload, or nil if it has none.
func (k payloadKeys) message(op lat.Opcode) lat.Message {
	u := k.uint32
	switch op {
	case lat.OpAttitude:
		return lat.Attitude{
			Time:       k.time(true),
			Quaternion: [4]float64{k.Float("qx"), k.Float("qy"), k.Float("qz"), k.Float("qw")},
			Rate:       k.vector("rate_"),
		}
	case lat.OpAncillary:
		m := lat.Ancillary{Time: k.time(true), Position: k.vector(""), Velocity: k.vector("v")}
		m.Mode, m.Fill = args.Get(k.Args, "gnc_mode", parseMode), k.upTo("fill", 100)
		for f := lat.LATInSAA; f <= lat.ARREnabled; f <<= 1 {
			if k.BoolOr(strings.ReplaceAll(f.String(), "-", "_"), false) {
				m.Flags |= f
			}
		}
		return m
	case lat.OpTimeTone:
		m := lat.TimeTone{Seconds: k.time(false).Seconds}
		if k.BoolOr("gps_source", false) {
			m.Flags = lat.GPSSource
		}
		return m
	case lat.OpARRResponse:
		return lat.ARRResponse{Transaction: u("transaction"), Accept: u("accept")}
	case lat.OpToOStart:
		return lat.ToOStart{Seconds: u("seconds")}
	case lat.OpMainFeedOn:
		return lat.MainFeedOn{SIU: k.upTo("siu", 2), PDU0: k.BoolOr("pdu0", false), Other: uint32(k.UintOr("other", 32, 0))}
	case lat.OpPowerOn:
		return lat.PowerOn{Units: args.Get(k.Args, "data", parseUnits)}
	case lat.OpPowerOff:
		return lat.PowerOff{Units: args.Get(k.Args, "data", parseUnits)}
	case lat.OpPhysicsStart:
		return lat.PhysicsStart{
			LATCFile: u("latc_file"), IgnoreFile: u("ignore_file"), RunID: u("run_id"), DatabaseID: u("database_id"),
			ModeID: u("mode_id"), Consign: u("consign"), CPUMask: u("cpu_mask"),
		}
	case lat.OpCalibrationStart:
		return lat.CalibrationStart{LATCFile: u("latc_file"), LCIFile: u("lci_file"), IgnoreFile: u("ignore_file"), RunID: u("run_id")}
	}
	return nil
}

func (k payloadKeys) uint32(key string) uint32 { return uint32(k.Uint(key, 32)) }

// upTo reads a key whose bits hold more values than have a meaning.
func (k payloadKeys) upTo(key string, most uint8) uint8 {
	return args.Get(k.Args, key, func(s string) (uint8, error) {
		v, err := args.ParseUint(s, 64)
		if err != nil || v > uint64(most) {
			return 0, fmt.Errorf("is not a whole number from 0 to %d", most)
		}
		return uint8(v), nil
	})
}

func (k payloadKeys) time(micros bool) (t lat.Time) {
	if k.Has("time") && !k.Has("seconds") && !k.Has("micros") {
		if t = args.Get(k.Args, "time", k.parseTime); t.Micros != 0 && !micros {
			k.Fail("time", "is not a whole second")
		}
		return t
	}
	if k.Has("time") {
		k.String("time")
		k.Fail("time", "cannot go with seconds or micros")
	}
	if t.Seconds = k.uint32("seconds"); micros {
		if t.Micros = uint32(k.UintOr("micros", 32, 0)); t.Micros > 999999 {
			k.Fail("micros", "is a second or more")
		}
	}
	return t
}

func (k payloadKeys) parseTime(s string) (t lat.Time, err error) {
	d, err := timecode.ParseDate(s)
	if err == nil {
		t, err = lat.TimeOf(d, k.leaps)
	}
	if err != nil {
		return t, fmt.Errorf("is not a LAT time: %w", err)
	}
	return t, nil
}

func (k payloadKeys) vector(prefix string) (v [3]float32) {
	for i, axis := range [...]string{"x", "y", "z"} {
		if v[i] = float32(k.Float(prefix + axis)); math.IsInf(float64(v[i]), 0) {
			k.Fail(prefix+axis, "does not fit a 32-bit float")
		}
	}
	return v
}

func parseMode(s string) (lat.GNCMode, error) {
	if v, err := args.ParseUint(s, 3); err == nil {
		return lat.GNCMode(v), nil
	}
	var names []string
	for m := range lat.GNCReentryDeltaV + 1 {
		names = append(names, m.String())
	}
	i, err := args.ParseChoice(s, names)
	return lat.GNCMode(i), err
}

func parseUnits(s string) (units [12]byte, err error) {
	b, err := args.ParseBytes(s)
	if err == nil && len(b) != len(units) {
		err = errors.New("is not 12 bytes")
	}
	copy(units[:], b)
	return units, err
}
