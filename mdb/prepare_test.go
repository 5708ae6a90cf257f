package mdb_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/mdb"
)

// doubled nests n levels, each holding the one below twice.
func doubled[T any](n int, bottom T, pair func(T) T) T {
	for range n {
		bottom = pair(bottom)
	}
	return bottom
}

func pairType(t *mdb.Type) *mdb.Type {
	return &mdb.Type{Class: mdb.Aggregate, Members: []mdb.Member{{Name: "a", Type: t}, {Name: "b", Type: t}}}
}

func pairGroup(list []mdb.Entry) []mdb.Entry { return []mdb.Entry{{Group: list}, {Group: list}} }

// Each fault is reported, and spoils one container and no other.
func TestSpoiling(t *testing.T) {
	typed := func(t *mdb.Type) func(c *mdb.Container) {
		return func(c *mdb.Container) { c.Entries = entries(param("x", t)) }
	}
	mode := func() *mdb.Parameter { return param("mode", labelled(8, "OFF")) }
	for want, spoil := range map[string]func(c *mdb.Container){
		"1 to 64 bits":    typed(unsigned(65)),
		"of 24 bits":      typed(number(mdb.IEEE754, 24)),
		"has no type":     typed(nil),
		"contains itself": typed(with(array(nil, mdb.Size{N: 1}), func(t *mdb.Type) { t.Element = t })),
		"types nest":      typed(doubled(70, unsigned(8), func(t *mdb.Type) *mdb.Type { return array(t, mdb.Size{N: 1}) })),
		"bits or element": typed(array(unsigned(8), mdb.Size{N: 1 << 20}, mdb.Size{N: 1 << 20})),
		"has no size":     typed(array(unsigned(8))),
		"has no member z": typed(array(unsigned(8), mdb.Size{Of: &mdb.Ref{Parameter: mode(), Member: "z"}})),
		"not a single":    typed(array(unsigned(8), sizeOf(param("pair", pairType(unsigned(8))), 1))),
		"includes itself": func(c *mdb.Container) { c.Entries = []mdb.Entry{{Container: c}} },
		"entries nest":    func(c *mdb.Container) { c.Entries = doubled(70, entries(mode()), pairGroup) },
		"no fixed size":   func(c *mdb.Container) { c.Entries[0].From, c.Entries[0].Repeat = mdb.End, &mdb.Size{Rest: true} },
		"with ON, which":  func(c *mdb.Container) { c.Entries[0].If = is(mode(), "ON") },
		"4096 parts": func(c *mdb.Container) {
			c.When = doubled(60, c.When, func(c *mdb.Condition) *mdb.Condition {
				return &mdb.Condition{Op: mdb.And, Terms: []*mdb.Condition{c, c}}
			})
		},
	} {
		db := kinds(2)
		bad := db.Containers[2]
		spoil(bad)
		if err := db.Prepare(); err != nil || len(db.Problems) == 0 || !strings.Contains(db.Problems[0].Text, want) {
			t.Errorf("%s: %v, with problems %v", want, err, db.Problems)
			continue
		}
		d := decoder(t, db)
		r, err := d.Decode([]byte{0, 1, 0})
		if p, ok := errors.AsType[*mdb.Problem](err); !ok || *p != db.Problems[0] || r.Container() != bad || !errors.Is(err, tmtc.ErrConfig) {
			t.Errorf("%s: Decode gives %v", want, err)
		}
		expect(t, d, "000007", "id=0 k0=7")
	}
}

// A container that includes an unusable one is unusable, whichever is listed first.
func TestSpoiledByInclusion(t *testing.T) {
	db := kinds(1)
	part := &mdb.Container{Name: "part", Unusable: db.Report(mdb.Place{File: "a\x1b.xml", Line: 7}, "not supported")}
	db.Containers[1].Entries = []mdb.Entry{{Container: part}}
	db.Commands = []*mdb.Command{{Name: "c", Entries: db.Containers[1].Entries}}
	if err := db.Prepare(); err != nil {
		t.Fatal(err)
	}
	expect(t, decoder(t, db), "0000", `id=0 a\x1b.xml:7: not supported`)
	expectCommand(t, db.Commands[0], "", "not supported")
}

func TestBadConversionKeepsRawValues(t *testing.T) {
	db := layout(mdb.Entry{Parameter: param("x", calibrated(mdb.Formula{{Op: "x"}, {Op: "+"}}))})
	if err := db.Prepare(); err != nil || len(db.Problems) != 1 {
		t.Fatal(err, db.Problems)
	}
	r, err := decoder(t, db).Decode([]byte{7})
	if f, _ := r.Lookup("x"); err != nil || !f.Raw().Equal(mdb.Int(7)) || f.Value().Kind() != mdb.KindNone {
		t.Errorf("got %v, %v, %v", f.Raw(), f.Value(), err)
	}
}

func TestInheritanceLimits(t *testing.T) {
	for _, n := range []int{1, 2, 1000} {
		for _, cycle := range []bool{true, false} {
			db := new(mdb.Database)
			for range n {
				db.Containers, db.Commands = append(db.Containers, new(mdb.Container)), append(db.Commands, new(mdb.Command))
			}
			for i := range n {
				if i+1 < n || cycle {
					db.Containers[i].Base, db.Commands[i].Base = db.Containers[(i+1)%n], db.Commands[(i+1)%n]
				}
			}
			err, spoiled := db.Prepare(), cycle || n > 65
			if err != nil || (db.Containers[0].Unusable != nil) != spoiled || (db.Commands[0].Unusable != nil) != spoiled {
				t.Errorf("%d in a chain, cycle %v: %v, with %d problems", n, cycle, err, len(db.Problems))
			}
		}
	}
}

// Small models that stand for vast ones are refused, or else read within the limit on work.
func TestExpansionIsBounded(t *testing.T) {
	db := layout(mdb.Entry{Parameter: param("x", doubled(24, unsigned(1), pairType))})
	if err := db.Prepare(); !errors.Is(err, tmtc.ErrLimit) {
		t.Errorf("2²⁴ members give %v", err)
	}
	db = prepared(t, layout(doubled(60, []mdb.Entry{{Fixed: &mdb.Bits{}}}, pairGroup)...))
	_, decoding := decoder(t, db).Decode(nil)
	if _, encoding := new(mdb.Encoder).Append(nil, db.Commands[0]); !errors.Is(decoding, tmtc.ErrLimit) || !errors.Is(encoding, tmtc.ErrLimit) {
		t.Errorf("2⁶⁰ entries give %v and %v", decoding, encoding)
	}
}

func TestOrderOfChildren(t *testing.T) {
	db := kinds(3)
	anything, unread, one := db.Containers[1], db.Containers[2], db.Containers[3]
	anything.When, unread.When, unread.Unusable = nil, nil, &mdb.Problem{Text: "its condition is not supported"}
	if got := prepared(t, db).Root.Children(); !slices.Equal(got, []*mdb.Container{one, unread, anything}) {
		t.Errorf("the children are %s, %s, %s", got[0].Name, got[1].Name, got[2].Name)
	}
	expect(t, decoder(t, db), "000207", "id=2 k2=7", "000907", "id=9 its condition is not supported")
}

func TestLookup(t *testing.T) {
	db := prepared(t, &mdb.Database{Commands: []*mdb.Command{{Name: "on", Path: "/a/on"}, {Name: "on", Path: "/b/on"}, {Name: "off", Path: "/b/off"}}})
	for name, want := range map[string]string{"/b/on": "/b/on", "off": "/b/off", "on": "such as /a/on or /b/on", "": "no command is named"} {
		c, err := db.Command(name)
		if err == nil && c.Path != want || err != nil && !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q gives %v, want %s", name, err, want)
		}
	}
	if db.Prepare() == nil {
		t.Error("a database was prepared twice")
	}
}
