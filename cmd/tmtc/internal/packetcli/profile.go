package packetcli

import (
	"errors"
	"flag"
	"strings"

	"github.com/tmtc/tmtc/ccsds/pus"
	"github.com/tmtc/tmtc/ccsds/timecode"
	"github.com/tmtc/tmtc/internal/args"
)

// profileFlags declares the flags that make up the mission profile.
func (r *pusReader) profileFlags(fs *flag.FlagSet) {
	c := &r.profile
	choice := func(name, usage string, names []string, set func(i int)) {
		fs.Func(name, usage, func(s string) error {
			i, err := args.ParseChoice(s, names)
			r.changes = append(r.changes, func() { set(i) })
			return err
		})
	}
	size := func(name, what string, field *uint8) {
		fs.Func(name, "the size in `bytes` of "+what, func(s string) error {
			v, err := args.ParseUint(s, 8)
			r.changes = append(r.changes, func() { *field = uint8(v) })
			return err
		})
	}
	toggle := func(name, usage string, set func(on bool)) {
		fs.BoolFunc(name, usage, func(s string) error {
			on, err := args.ParseBool(s)
			r.changes = append(r.changes, func() { set(on) })
			return err
		})
	}
	fs.Func("profile", "start from the profile of a `mission`: herschel", func(s string) error {
		_, err := args.ParseChoice(s, []string{"herschel"})
		r.base, r.complete = pus.Herschel(), true
		return err
	})
	toggle("crc", "check the CRC that ends each packet with a secondary header", func(on bool) {
		if c.TC.Checksum = pus.NoChecksum; on {
			c.TC.Checksum = pus.CRC
		}
		c.TM.Checksum = c.TC.Checksum
	})
	toggle("time-crc", "check a CRC on time packets, and on others with no secondary header", func(on bool) {
		if c.Bare = pus.NoChecksum; on {
			c.Bare = pus.CRC
		}
	})
	controls := []string{"none", "crc", "iso", "unchecked"}
	choice("tc-checksum", "the `kind` of error control on telecommands: none, crc, iso or unchecked", controls, func(i int) { c.TC.Checksum = pus.Checksum(i) })
	choice("tm-checksum", "the `kind` of error control on telemetry", controls, func(i int) { c.TM.Checksum = pus.Checksum(i) })
	choice("version", "take any PUS `version` but this for a fault: a, c or 0", []string{"a", "c", "0"}, func(i int) {
		c.Version = [...]pus.Version{pus.VersionA, pus.VersionC, pus.Version0}[i]
	})
	toggle("sub-counter", "PUS-A telemetry has a sub-counter", func(on bool) { c.SubCounter = on })
	size("source-len", "PUS-A's source id", &c.TC.IDLen)
	size("destination-len", "PUS-A's destination id", &c.TM.IDLen)
	size("time-spare-len", "the spare field before the time", &c.TimeSpareLen)
	size("tc-spare-len", "the spare field that ends a telecommand's header", &c.TC.SpareLen)
	size("tm-spare-len", "the spare field that ends telemetry's header", &c.TM.SpareLen)
	size("step-len", "a progress report's step number", &c.StepLen)
	size("code-len", "a failure report's code", &c.CodeLen)
	fs.Func("time", "the time's `format`, such as cuc4.2, cuc4.3+p, cds2.2 or none", func(s string) error {
		f, ok := timecode.LookupFormat(s)
		if !ok && !strings.EqualFold(s, "none") {
			return errors.New("is not a time format such as cuc4.2, cuc4.3+p, cds2.2 or none")
		}
		r.changes, r.complete = append(r.changes, func() { c.Time = f }), true
		return nil
	})
	fs.Func("epoch", "print dates from this `epoch`: ccsds, gps, unix, j2000, or one like 2000-01-01T00:00:00/utc", func(s string) (err error) {
		r.epoch, err = ParseEpoch(s)
		return err
	})
}

// ParseEpoch reads the value of a flag that names an epoch.
func ParseEpoch(s string) (*timecode.Epoch, error) {
	e, ok := timecode.LookupEpoch(s)
	if !ok {
		return nil, errors.New("is not ccsds, gps, unix, j2000, or a date and scale like 2000-01-01T00:00:00/utc")
	}
	if e == (timecode.Epoch{}) && strings.Contains(s, "/") {
		e = timecode.TAIEpoch() // the scale was asked for by name
	}
	return &e, nil
}
