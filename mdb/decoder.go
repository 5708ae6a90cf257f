package mdb

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/internal/text"
)

var (
	errNoSource = errs.New(tmtc.ErrConfig, "mdb: decoder needs a database")
	errAPID     = errs.New(tmtc.ErrConfig, "mdb: APID is over 2047")
)

// A Source is a database, and how a [Decoder] is to use it.
type Source struct {
	Database *Database

	// Root names the container that every packet is, or descends from. If it
	// is empty, the database's Root serves.
	Root string

	// APIDs, unless empty, are the only application process identifiers for
	// which the database is used. The inputs must then be space packets.
	APIDs []uint16
}

// A Decoder reads packets by one or more databases. It holds the last record,
// so each goroutine needs its own.
type Decoder struct {
	sources []source
	record  Record
}

type source struct {
	db     *Database
	path   []*Container // from the top of the tree down to the root
	apids  *[2048 / 64]uint64
	direct bool // shortcuts apply
	memos  [64]memo
}

// NewDecoder returns a decoder that tries the sources in order, those with
// APIDs first, until one recognizes a packet.
func NewDecoder(sources ...Source) (*Decoder, error) {
	if len(sources) == 0 {
		return nil, errNoSource
	}
	d := new(Decoder)
	var general []source
	nodes := 0
	for _, s := range sources {
		src, err := s.open()
		if err != nil {
			return nil, err
		}
		if nodes = max(nodes, src.db.nodes); src.apids != nil {
			d.sources = append(d.sources, src)
		} else {
			general = append(general, src)
		}
	}
	d.sources = append(d.sources, general...)
	d.record.init(nodes)
	return d, nil
}

func (s Source) open() (src source, err error) {
	db := s.Database
	if db == nil {
		return src, errNoSource
	}
	if !db.ready {
		return src, errUnprepared
	}
	root := db.Root
	if s.Root != "" {
		if root, err = db.Container(s.Root); err != nil {
			return src, err
		}
	}
	switch {
	case root == nil:
		return src, db.noRoot()
	case root.Unusable != nil:
		return src, root.Unusable
	}
	src.db, src.direct = db, root.Base == nil && root.When == nil && root.static
	for c := root; c != nil; c = c.Base {
		src.path = append(src.path, c)
	}
	slices.Reverse(src.path)
	if len(s.APIDs) > 0 {
		src.apids = new([2048 / 64]uint64)
	}
	for _, apid := range s.APIDs {
		if apid > 2047 {
			return src, errAPID
		}
		src.apids[apid/64] |= 1 << (apid % 64)
	}
	return src, nil
}

func (db *Database) noRoot() error {
	tops := slices.DeleteFunc(slices.Clone(db.Containers), func(c *Container) bool { return c.Base != nil })
	if len(tops) == 0 {
		return errs.New(tmtc.ErrConfig, "mdb: database has no container to start from")
	}
	names := some(tops, ", ", func(c *Container) string { return c.Name })
	return errs.New(tmtc.ErrConfig, "mdb: name the root container, one of "+text.Escape(names))
}

// Set gives a value to a parameter on which layouts, calibrations or alarms
// depend, for packets that do not hold it. It is an engineering value or its
// text, unless it is marked by [Raw]. The zero Value takes a setting back.
// Set keeps a copy of v, and may allocate.
func (d *Decoder) Set(name string, v Value) (err error) {
	var found []*Parameter
	for _, aliases := range [...]bool{false, true} { // a name in one source hides an alias in another
		for i := range d.sources {
			var p *Parameter
			if p, err = d.sources[i].db.setting(name, aliases); err == nil {
				found = append(found, p)
			}
		}
		if len(found) > 0 {
			break
		}
	}
	if len(found) == 0 {
		return err
	}
	if v.kind == KindText || v.kind == KindBytes {
		kind, mark := v.kind, v.mark
		v = Text(string([]byte(v.view())))
		v.kind, v.mark = kind, mark
	}
	for _, p := range found {
		settled, ok := p.Type.settle(v)
		switch {
		case v.kind == KindNone:
			delete(d.record.settings, p)
		case !ok || v.kind == KindList:
			return blame[misfit](p)
		default:
			d.record.settings[p] = p.Type.sample(settled)
		}
	}
	return nil
}

// setting finds a parameter, or a member of one, that is a single value.
func (db *Database) setting(name string, aliases bool) (*Parameter, error) {
	p, err := named(db.Parameters, "parameter", name, aliases)
	for i := 0; err != nil && i < len(name); i++ {
		if name[i] != '.' {
			continue
		}
		if outer, _ := named(db.Parameters, "parameter", name[:i], aliases); outer != nil && outer.member(name[i+1:]) != nil {
			p, err = outer.member(name[i+1:]), nil
		}
	}
	switch {
	case err != nil:
		return nil, err
	case p.Unusable != nil:
		return nil, p.Unusable
	case p.Type.composite():
		return nil, errs.New(tmtc.ErrConfig, fmt.Sprintf("mdb: %s is not a single value", text.Quote(name)))
	}
	return p, nil
}

// Decode reads one whole packet, or any other record that the root container
// describes. The result is valid until the next call, and as long as b is
// unchanged. It is never nil. Bits that the container leaves over are no error.
//
// The error is [ErrUnrecognized] if no container fits, and a [*Problem] if the
// packet needs a part of the database that is unusable. Any other means that
// the packet is malformed, except that one matching [tmtc.ErrConfig] asks for
// a call of [Decoder.Set]. After those the record holds the container that was
// reached and the fields before the fault, or all of them if the CRC is wrong.
func (d *Decoder) Decode(b []byte) (*Record, error) {
	r := &d.record
	if len(b) > maxBits/8 {
		r.reset(nil)
		return r, errLarge
	}
	var short *source // the first that failed before it could tell the kind of packet
	for i := range d.sources {
		s := &d.sources[i]
		if s.apids != nil && !s.takes(b) {
			continue
		}
		if s.direct {
			if c := s.recognize(b); c != nil {
				r.readWhole(c, b)
				return r, r.checkCRC()
			}
		}
		switch err := r.walk(s.path, b); {
		case err == nil:
			return r, r.checkCRC()
		case err == ErrUnrecognized:
		case r.identified():
			return r, err
		case short == nil:
			short = s
		}
	}
	if short != nil {
		return r, r.walk(short.path, b)
	}
	r.reset(nil)
	return r, ErrUnrecognized
}

func (s *source) takes(b []byte) bool {
	if len(b) < 2 {
		return false
	}
	apid := binary.BigEndian.Uint16(b) & 2047
	return s.apids[apid/64]>>(apid%64)&1 != 0
}

func (r *Record) checkCRC() error {
	if r.container.CRC {
		return checkCRC(r.packet)
	}
	return nil
}

func checkCRC(b []byte) error {
	if len(b) < 2 || crc.CCITT(b) != 0 {
		return errCRC
	}
	return nil
}
