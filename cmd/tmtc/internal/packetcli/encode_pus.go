package packetcli

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"strings"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/pus"
	"github.com/tmtc/tmtc/ccsds/timecode"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/internal/args"
)

const pusHelp = `Packets:
  tc   version=a|c|0 apid= service= subtype= [count=0] [ack=none] [source=0] [data=] [segment=whole]
  tm   version=a|c|0 apid= service= subtype= [count=0] [counter=0] [destination=0] [time_status=0] [time=] [data=] [segment=whole]

ack is none, all, a number, or any of acceptance, start, progress and completion with commas.
data is hex. time is the code in hex or, with -time and -epoch, a date such as 2025-09-16T12:00:00.5.
PUS-A has a source, destination or counter only with -source-len, -destination-len or -sub-counter.
-version or -profile can stand for version=.`

// PUSEncoder returns the encoder of PUS packets.
func PUSEncoder() cli.Encoder {
	return cli.Encoder{
		Name:  "pus",
		About: "a PUS-A or PUS-C telecommand or report",
		Help:  func() string { return pusHelp },
		Open: func(fs *flag.FlagSet) cli.EncodeFunc {
			r := &pusReader{flags: fs}
			r.leaps.Flag(fs)
			r.profileFlags(fs)
			fs.Lookup("crc").Usage = "end the packet in a CRC"
			fs.Lookup("version").Usage = "the PUS `version`: a, c or 0"
			fs.Lookup("epoch").Usage = strings.Replace(fs.Lookup("epoch").Usage, "print dates", "count time", 1)
			return r.encode
		},
	}
}

// encode makes the packet that r, with the same flags, would read.
func (r *pusReader) encode(e *cli.Env, name string, a *args.Args) ([][]byte, error) {
	t, err := cli.Choose("packet", map[string]ccsds.Type{"tc": ccsds.Telecommand, "tm": ccsds.Telemetry}, name)
	if err != nil {
		return nil, err
	}
	if err := r.settleProfile(e); err != nil {
		return nil, err
	}
	c := &r.profile
	h := pus.Header{Primary: address(a, t), Version: c.Version, Service: uint8(a.Uint("service", 8)), Subtype: uint8(a.Uint("subtype", 8))}
	if h.Primary.Segment = segment(a); c.Version == 0 || a.Has("version") {
		h.Version = [...]pus.Version{pus.VersionA, pus.VersionC, pus.Version0}[a.Choice("version", []string{"a", "c", "0"})]
	}
	if t == ccsds.Telecommand {
		h.Ack, h.ID = args.GetOr(a, "ack", parseAck, 0), optionalField(a, "source", h.Version, c.TC.IDLen > 0, "-source-len")
	} else {
		h.ID = optionalField(a, "destination", h.Version, c.TM.IDLen > 0, "-destination-len")
		counter := optionalField(a, "counter", h.Version, c.SubCounter, "-sub-counter")
		if h.Counter = uint16(counter); counter > 0xFFFF {
			a.Fail("counter", "does not fit 16 bits")
		}
		h.TimeStatus, h.Time = uint8(a.UintOr("time_status", 4, 0)), r.timeKey(e, a)
	}
	data := a.BytesOr("data", nil)
	if err := a.Err(); err != nil {
		return nil, err
	}
	if c.Time == nil {
		// With no format, the code is whatever bytes were given.
		data, h.Time = append(h.Time, data...), nil
		if a.Has("time") && c.TM.SpareLen > 0 {
			return nil, errors.New("time= beside -tm-spare-len needs -time")
		}
	}
	b, err := c.Append(nil, h, data)
	if err == nil {
		r.noteUnused(e, h)
	}
	return [][]byte{b}, err
}

// optionalField reads a field that PUS-A has only if the mission says so. Even a
// zero is refused then, since leaving it out would move all that follows.
func optionalField(a *args.Args, key string, v pus.Version, present bool, flag string) uint32 {
	if a.Has(key) && v != pus.VersionC && !present {
		a.Fail(key, "has no field in this version without "+flag)
	}
	return uint32(a.UintOr(key, 32, 0))
}

func parseAck(s string) (pus.Ack, error) {
	if n, err := args.ParseUint(s, 4); err == nil {
		return pus.Ack(n), nil
	}
	if strings.EqualFold(s, "all") {
		return pus.AckAcceptance | pus.AckStart | pus.AckProgress | pus.AckCompletion, nil
	}
	if a, ok := pus.LookupAck(s); ok {
		return a, nil
	}
	return 0, errors.New("is not none, all, 0 to 15, or a list of acceptance, start, progress and completion")
}

// timeKey reads the time code, which is needed if the profile has one.
func (r *pusReader) timeKey(e *cli.Env, a *args.Args) []byte {
	format := r.profile.Time
	if format == nil && !a.Has("time") {
		return a.BytesOr("time", nil)
	}
	return args.Get(a, "time", func(s string) ([]byte, error) {
		if !strings.Contains(s, "-") {
			return args.ParseBytes(s)
		}
		if format == nil || r.epoch == nil {
			return nil, errors.New("is a date, which needs -time and -epoch")
		}
		var b []byte
		d, err := timecode.ParseDate(s)
		if err == nil {
			b, err = format.AppendDate(nil, d, *r.epoch)
		}
		if err != nil {
			return nil, fmt.Errorf("cannot be encoded: %w", err)
		}
		if r.usesLeaps() {
			r.leaps.Check(e, d)
		}
		return b, nil
	})
}

// noteUnused warns of the flags that have not shaped a packet with the header h.
func (r *pusReader) noteUnused(e *cli.Env, h pus.Header) {
	const forTC, forTM, forA = "telecommands", "telemetry", "PUS-A"
	only := map[string]string{
		"time-crc": "packets with no secondary header", "step-len": "reading", "code-len": "reading",
	}
	mark := func(use string, names ...string) {
		for _, name := range names {
			only[name] = cmp.Or(only[name], use)
		}
	}
	if h.Primary.Type == ccsds.Telemetry {
		mark(forTC, "tc-checksum", "source-len", "tc-spare-len")
	} else {
		mark(forTM, "tm-checksum", "destination-len", "sub-counter", "time-spare-len", "tm-spare-len", "time", "epoch", "leap-seconds")
	}
	if h.Version == pus.VersionC {
		mark(forA, "source-len", "destination-len", "sub-counter")
	}
	r.flags.Visit(func(f *flag.Flag) {
		if use := only[f.Name]; use != "" {
			e.Note("-%s has no effect: it is for %s", f.Name, use)
		}
	})
}
