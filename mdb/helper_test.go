package mdb_test

import (
	"strings"
	"testing"

	"github.com/tmtc/tmtc/mdb"
)

func number(form mdb.Form, bits int) *mdb.Type {
	return &mdb.Type{Encoding: mdb.Encoding{Form: form, Size: mdb.Size{N: bits}}}
}

func unsigned(bits int) *mdb.Type { return number(mdb.Unsigned, bits) }

func with(t *mdb.Type, change func(*mdb.Type)) *mdb.Type {
	change(t)
	return t
}

func text(e mdb.Encoding) *mdb.Type {
	if e.Form == mdb.Octets {
		return &mdb.Type{Class: mdb.Binary, Encoding: e}
	}
	return &mdb.Type{Class: mdb.String, Encoding: e}
}

func labelled(bits int, names ...string) *mdb.Type {
	t := unsigned(bits)
	t.Class = mdb.Enumerated
	for i, name := range names {
		t.Labels = append(t.Labels, mdb.Label{Min: int64(i), Max: int64(i), Text: name})
	}
	return t
}

func array(element *mdb.Type, dims ...mdb.Size) *mdb.Type {
	return &mdb.Type{Class: mdb.Array, Element: element, Dims: dims}
}

func between(low, high float64) []mdb.Range {
	return []mdb.Range{{Min: mdb.Float(low), Max: mdb.Float(high)}}
}

func param(name string, t *mdb.Type) *mdb.Parameter { return &mdb.Parameter{Name: name, Type: t} }

func sizeOf(p *mdb.Parameter, times float64) mdb.Size {
	return mdb.Size{Of: &mdb.Ref{Parameter: p}, Times: times}
}

func is(p *mdb.Parameter, value string) *mdb.Condition {
	return &mdb.Condition{Ref: mdb.Ref{Parameter: p}, Value: mdb.Text(value)}
}

func entries(ps ...*mdb.Parameter) (list []mdb.Entry) {
	for _, p := range ps {
		list = append(list, mdb.Entry{Parameter: p})
	}
	return list
}

func prepared(t testing.TB, db *mdb.Database) *mdb.Database {
	t.Helper()
	if err := db.Prepare(); err != nil || len(db.Problems) > 0 {
		t.Fatalf("Prepare: %v, with problems %v", err, db.Problems)
	}
	return db
}

// layout returns a database in which one container and one command have these entries.
func layout(list ...mdb.Entry) *mdb.Database {
	return &mdb.Database{
		Containers: []*mdb.Container{{Name: "packet", Entries: list}},
		Commands:   []*mdb.Command{{Name: "command", Entries: list}},
	}
}

func decoder(t testing.TB, db *mdb.Database) *mdb.Decoder {
	t.Helper()
	d, err := mdb.NewDecoder(mdb.Source{Database: db})
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// show gives the engineering values of a packet, and then any error.
func show(d *mdb.Decoder, b []byte) string {
	r, err := d.Decode(b)
	var words []string
	for f := range r.All {
		word := f.Name() + "=" + f.Value().String()
		if level := f.Alarm(); level != mdb.Unchecked {
			word += "!" + level.String()
		}
		if !f.Valid() {
			word += "?"
		}
		words = append(words, word)
	}
	if err != nil {
		words = append(words, err.Error())
	}
	return strings.Join(words, " ")
}
