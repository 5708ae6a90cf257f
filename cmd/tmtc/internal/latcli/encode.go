package latcli

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"strings"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/timecode"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/text"
	"github.com/tmtc/tmtc/mil1553/lat"
)

// Encoder returns the encoder of the LAT's telecommands.
func Encoder() cli.Encoder {
	return cli.Encoder{
		Name:  "lat",
		About: "Fermi LAT telecommands",
		Help:  encodeHelp,
		Open:  openEncoder,
	}
}

func openEncoder(fs *flag.FlagSet) cli.EncodeFunc {
	var leaps cli.Leaps
	leaps.Flag(fs)
	return func(e *cli.Env, name string, a *args.Args) ([][]byte, error) {
		if err := leaps.Load(e); err != nil {
			return nil, err
		}
		packet, err := keys{a, leaps.Table}.encode(name)
		return [][]byte{packet}, err
	}
}

func encodeHelp() string {
	var b strings.Builder
	b.WriteString("Commands and their keys:\n")
	for op := range lat.Opcodes {
		a := args.Parse(nil)
		keys{Args: a}.message(op)
		fmt.Fprintln(&b, strings.TrimRight(fmt.Sprintf("  %-18s %s", op, strings.Join(a.Known(), " ")), " "))
	}
	b.WriteString(`  raw                apid function data

Every command takes count. Keys are required, except count, micros, the flags,
other and raw's data, which are zero or empty if left out. time=DATE, in UTC, may
stand for seconds and micros. The code of hold-enter is assumed.
`)
	return b.String()
}

// keys reads a command from its keys.
type keys struct {
	*args.Args
	leaps *timecode.Leaps
}

func (k keys) encode(name string) ([]byte, error) {
	h := lat.Header{Count: ccsds.Count(k.UintOr("count", 14, 0))}
	var data []byte
	var m lat.Message
	switch op, known := lat.LookupOpcode(name); {
	case known:
		h.Op, m = op, k.message(op)
	case text.SameName(name, "raw"):
		h.Op = lat.MakeOpcode(ccsds.APID(k.Uint("apid", 11)), lat.Function(k.Uint("function", 15)))
		data = k.BytesOr("data", nil)
	default:
		names := []string{"raw"}
		for op := range lat.Opcodes {
			names = append(names, op.String())
		}
		return nil, fmt.Errorf("unknown command %s%s; see tmtc help encode lat", text.Quote(name), text.Suggest(name, names))
	}
	switch err := k.Err(); {
	case err != nil:
		return nil, err
	case m != nil:
		return lat.AppendMessage(nil, h.Count, m)
	}
	return lat.Append(nil, h, data)
}

// message returns op's payload, or nil if it has none.
func (k keys) message(op lat.Opcode) lat.Message {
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

func (k keys) uint32(key string) uint32 { return uint32(k.Uint(key, 32)) }

// upTo reads a key whose bits hold more values than have a meaning.
func (k keys) upTo(key string, most uint8) uint8 {
	return args.Get(k.Args, key, func(s string) (uint8, error) {
		v, err := args.ParseUint(s, 64)
		if err != nil || v > uint64(most) {
			return 0, fmt.Errorf("is not a whole number from 0 to %d", most)
		}
		return uint8(v), nil
	})
}

func (k keys) time(micros bool) (t lat.Time) {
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

func (k keys) parseTime(s string) (t lat.Time, err error) {
	d, err := timecode.ParseDate(s)
	if err == nil {
		t, err = lat.TimeOf(d, k.leaps)
	}
	if err != nil {
		return t, fmt.Errorf("is not a LAT time: %w", err)
	}
	return t, nil
}

func (k keys) vector(prefix string) (v [3]float32) {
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
