// Package mdbtest holds a reader's database to the shared cases: real
// databases, with packets and commands and what other tools make of them.
package mdbtest

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/mdb"
)

// A Case is one entry of databases/cases.json.
type Case struct {
	Name           string
	Kind           string   // xtce, mib or csv
	Dir            string   // its folder
	Definition     []string // the database's files, within Dir
	AlsoDefinition []string `json:"also_definition"` // other files that must give the same
	Root           string
	APIDs          map[uint16]string // the table for each APID
	CRC            bool
	TypeOffset     int `json:"type_offset"`
	SubtypeOffset  int `json:"subtype_offset"`

	PacketFile      string `json:"packets"`
	Prefix          int
	PacketsExpected int `json:"packets_expected"`
	Expected        string
	Records         string
	Commands        string

	// Corrections replaces the expected engineering value of a parameter, in
	// JSON's form, where the caller has found the expected file to be wrong.
	Corrections map[string]any `json:"-"`
}

// Cases returns the cases of one kind, or all if kind is empty. Without the
// shared data it skips the test.
func Cases(t testing.TB, kind string) (cases []Case) {
	t.Helper()
	var all []Case
	if err := json.Unmarshal(testkit.Shared(t, "databases/cases.json"), &all); err != nil {
		t.Fatal(err)
	}
	for _, c := range all {
		if c.Kind == kind || kind == "" {
			c.Dir = testkit.SharedPath(t, "databases/"+c.Name)
			cases = append(cases, c)
		}
	}
	if len(cases) == 0 {
		t.Fatalf("no case is of kind %q", kind)
	}
	return cases
}

// File returns a file of the case.
func (c Case) File(t testing.TB, name string) []byte {
	t.Helper()
	if strings.HasPrefix(name, "captures/") {
		return testkit.Shared(t, name)
	}
	b, err := os.ReadFile(filepath.Join(c.Dir, name))
	if err != nil {
		t.Fatal(err)
	}
	return b
}

// Packets returns all the whole packets of the case, without their prefixes.
func (c Case) Packets(t testing.TB) (packets [][]byte) {
	t.Helper()
	for b := c.File(t, c.PacketFile); len(b) >= c.Prefix+6; {
		b = b[c.Prefix:]
		n := 7 + int(binary.BigEndian.Uint16(b[4:]))
		if n > len(b) {
			break
		}
		packets, b = append(packets, b[:n:n]), b[n:]
	}
	return packets
}

// Check holds the sources to all the packets, records and commands that the
// case expects. A source with no Root takes that of the case.
func (c Case) Check(t *testing.T, sources ...mdb.Source) {
	t.Helper()
	packets, want := c.Packets(t), c.expectations(t, c.Expected)
	if len(want) != c.PacketsExpected || len(packets) < len(want) {
		t.Fatalf("%d packets and %d expectations, want %d", len(packets), len(want), c.PacketsExpected)
	}
	k := checker{t: t, corrections: c.Corrections}
	d := decoder(t, sources, c.Root)
	for i, w := range want {
		k.record("packet", d, packets[i], w)
	}
	if c.Records != "" {
		for _, w := range c.expectations(t, c.Records) {
			k.record("record", decoder(t, []mdb.Source{{Database: sources[0].Database}}, w.Root), testkit.Hex(t, w.Hex), w)
		}
	}
	commands := 0
	if c.Commands != "" {
		commands = k.commands(sources[0].Database, c.File(t, c.Commands))
	}
	t.Logf("%s: %d packets, %d values and %d commands checked; %d differences", c.Name, len(want), k.values, commands, k.failures)
}

func decoder(t *testing.T, sources []mdb.Source, root string) *mdb.Decoder {
	t.Helper()
	var rooted []mdb.Source
	for _, s := range sources {
		if s.Root == "" {
			s.Root = root
		}
		rooted = append(rooted, s)
	}
	d, err := mdb.NewDecoder(rooted...)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// An expectation is one line of an expected file.
type expectation struct {
	Index       int
	Container   string
	SPID        uint32
	Raw, Values map[string]any
	Alarms      map[string]any
	Unsure      map[string]string
	UnreadBits  *int `json:"unread_bits"`
	Error       string
	Root, Hex   string
}

func (c Case) expectations(t testing.TB, name string) (list []expectation) {
	t.Helper()
	z, err := gzip.NewReader(bytes.NewReader(c.File(t, name)))
	if err != nil {
		t.Fatal(err)
	}
	d := json.NewDecoder(z)
	d.UseNumber()
	for {
		var e expectation
		if err := d.Decode(&e); err == io.EOF {
			return list
		} else if err != nil {
			t.Fatal(err)
		}
		list = append(list, e)
	}
}
