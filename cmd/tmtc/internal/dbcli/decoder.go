package dbcli

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"slices"
	"strings"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/internal/text"
	"github.com/tmtc/tmtc/mdb"
)

// An outcome is what became of a packet. Its name is the JSON's error.
type outcome uint8

const (
	decoded outcome = iota
	unrecognized
	malformed
	unusable
)

func (o outcome) String() string {
	return [...]string{"decoded", "unrecognized", "malformed", "unusable"}[o]
}

// A decoder is what decode and stats need to read by databases.
type decoder struct {
	loader
	roots, settings []string

	databases []*database
	decoder   *mdb.Decoder

	record  *mdb.Record // of the latest input
	outcome outcome

	counts [unusable + 1]int64
	stats  mdb.Stats
	fields fields
}

func (d *decoder) flags(fs *flag.FlagSet) {
	d.loader.flags(fs)
	fs.Func("root", "the `name` of the database's container that decoding starts from; may be repeated", appendTo(&d.roots))
	fs.Func("set", "give a `NAME=VALUE` that the database depends on and the packets lack; raw:N is a raw value", appendTo(&d.settings))
}

// start loads the databases.
func (d *decoder) start(e *cli.Env) (err error) {
	if d.databases, err = d.load(e); err != nil {
		return err
	}
	warn(e, d.databases)
	sources, err := d.sources()
	if err != nil {
		return err
	}
	if d.decoder, err = mdb.NewDecoder(sources...); err != nil {
		return err
	}
	for _, s := range d.settings {
		name, value, ok := strings.Cut(s, "=")
		if !ok {
			return fmt.Errorf("-set %s is not NAME=VALUE", text.Quote(s))
		}
		v := mdb.Text(value)
		if raw, ok := strings.CutPrefix(value, "raw:"); ok {
			v = mdb.Raw(mdb.Text(raw))
		}
		if err := d.decoder.Set(name, v); err != nil {
			return fmt.Errorf("-set: %w", err)
		}
	}
	return nil
}

// sources gives each database the roots that it has. A table that no APID is
// paired with fits every packet, so it comes last.
func (d *decoder) sources() (sources []mdb.Source, err error) {
	if err := checkTables(d.databases); err != nil {
		return nil, err
	}
	var last []mdb.Source
	found := map[string]bool{}
	for _, db := range d.databases {
		s := mdb.Source{Database: db.Database}
		for _, apid := range db.apids {
			s.APIDs = append(s.APIDs, uint16(apid))
		}
		var own []mdb.Source
		for _, root := range d.roots {
			for _, c := range db.Containers { // each file of a set may have its own of that name
				if c.Name == root || c.Path == root && root != "" {
					s.Root = cmp.Or(c.Path, c.Name)
					own, found[root] = append(own, s), true
				}
			}
		}
		if s.Root = ""; own == nil && len(db.Containers) > 0 {
			own = []mdb.Source{s}
		}
		if db.takesAll() {
			last = own
		} else {
			sources = append(sources, own...)
		}
	}
	for _, root := range d.roots {
		if !found[root] {
			var names []string
			for _, db := range d.databases {
				for _, c := range db.Containers {
					names = append(names, c.Name)
				}
			}
			return nil, fmt.Errorf("-root: no container is named %s%s", text.Quote(root), text.Suggest(root, names))
		}
	}
	if sources = append(sources, last...); sources == nil {
		return nil, fmt.Errorf("%s describes no telemetry", d.databases[0].path)
	}
	return sources, nil
}

func (d *database) takesAll() bool { return d.kind == kindTable && d.apids == nil }

// checkTables refuses two tables for the same packets: the second would never be used.
func checkTables(all []*database) error {
	for i, d := range all {
		for _, other := range all[:i] {
			shared := slices.IndexFunc(d.apids, func(a ccsds.APID) bool { return slices.Contains(other.apids, a) })
			switch {
			case d.takesAll() && other.takesAll():
				return fmt.Errorf("%s and %s would both describe every packet; pair each with its APID, as in -db 100=%[1]s", other.path, d.path)
			case other.kind == kindTable && shared >= 0:
				return fmt.Errorf("APID %v is paired with both %s and %s", d.apids[shared], other.path, d.path)
			}
		}
	}
	return nil
}

// noteRoots names the trees of containers that were not searched, once some
// input has gone unrecognized.
func (d *decoder) noteRoots(e *cli.Env) {
	if d.counts[unrecognized] == 0 || len(d.roots) > 0 {
		return
	}
	for _, db := range d.databases {
		other := slices.IndexFunc(db.Containers, func(c *mdb.Container) bool {
			return c.Base == nil && c != db.Root && len(c.Children()) > 0
		})
		if other >= 0 {
			e.Note("%s was searched from %s; to search from others too, such as %s, give -root for each", db.path, db.Root.Name, db.Containers[other].Name)
		}
	}
}

// decode reads b, and returns its fault if it has one. That no container fits
// is none: a database often describes only some of a mission's packets.
func (d *decoder) decode(b []byte) (err error) {
	d.record, err = d.decoder.Decode(b)
	switch {
	case err == nil:
		d.outcome = decoded
	case err == mdb.ErrUnrecognized:
		d.outcome, err = unrecognized, nil
	case errors.Is(err, tmtc.ErrConfig):
		d.outcome = unusable
	default:
		d.outcome = malformed
	}
	return err
}

// count adds the latest input to the figures.
func (d *decoder) count(task cli.Task) {
	if d.counts[d.outcome]++; d.outcome == decoded && task == cli.TaskStats {
		d.stats.Add(d.record)
	}
}
