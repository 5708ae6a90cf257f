package mib_test

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/mdb"
	"github.com/tmtc/tmtc/mdb/mib"
)

// everything has a row in most tables.
var everything = tables{
	"vdf": "OLD;NEW", "pid": "3|25|1|1||7|||70|10", "pic": "3|25|9|8|-1|0", "tpcf": "7|HK",
	"pcf": "A||1|°C|3|4||||N|R|C;S||2||2|8||||S|R|T;N||||3|4;D||||11|0|||N", "plf": "S|7|9|0|1|0",
	"vpd": "70|1|N|2|0|N;70|2|N||||Y;70|3|D", "caf": "C||R|U|D", "cap": "C|0|0;C|10|5", "mcf": "M||0|1",
	"txf": "T", "txp": "T|1|1|ON", "cur": "N|1|S|1|M", "ocf": "A|1|1|U|I", "ocp": "A|1|S|0|3",
	"tcp": "H", "pcdf": pusA, "ccf": "C|||||H|17|1|100", "cdf": "C|E||8|0|1|N|R|1;C|E||8|8|0|A|E|ON;C|F||8|16|0|K|D",
	"cpc": "N||3|4|||||R;A||3|4||||T|||T;K||3|4||||C||K||E|1", "paf": "T", "pas": "T|ON|1",
	"cca": "K", "ccs": "K|0|0;K|2|4", "prf": "R", "prv": "R|1|2",
}

func TestFilesAsSaved(t *testing.T) {
	command := encode(everything.read(t, mib.Config{}).Commands[0], "")
	for how := range 256 {
		fsys := fstest.MapFS{"notes.txt": {}, "grp.dat": {}}
		for name, f := range everything.fs() {
			s := "# a heading\n" + strings.ReplaceAll(string(f.Data), "\n", "\t\t\n \n")
			if how%2 == 0 {
				name, s = strings.ToUpper(name), strings.ReplaceAll(s, "\t", " \t")+"\n"
			}
			fsys[name] = &fstest.MapFile{Data: testkit.SaveText(s, byte(how))}
		}
		db, err := mib.Read(fsys, mib.Config{})
		if err != nil {
			t.Fatal(how, err)
		}
		got := show(newDecoder(t, db), packet(t, "01 01 01 04"))
		if got != "S=ON N=1 N=1 D=2°C!warning" || db.Name != "NEW" || db.Problems != nil || encode(db.Commands[0], "") != command || command[:2] != "18" {
			t.Fatalf("saved as %d, %s gives %s and %s, with %q", how, db.Name, got, command, db.Problems)
		}
	}
}

func TestHabitsOfExports(t *testing.T) {
	for name, tt := range map[string]struct {
		change  tables
		problem string
	}{
		"texts with no txf":   {tables{"txf": ""}, ""},
		"a long row":          {tables{"plf": "S" + strings.Repeat(" ", 300) + "|7|9|0|1|0"}, ""},
		"conditions to send":  {tables{"ptv": "C|S|R|1"}, "note ptv.dat:1: the conditions for sending"},
		"verification":        {tables{"cvp": "C|C|1"}, "note cvp.dat:1: the verification"},
		"a table of displays": {tables{"grp": "\x00"}, "note grp.dat:1: the table"},
	} {
		db := everything.with(tt.change).read(t, mib.Config{})
		wantProblem(t, db, tt.problem)
		if got := show(newDecoder(t, db), packet(t, "01 01 01 04")); got != "S=ON N=1 N=1 D=2°C!warning" {
			t.Errorf("%s: %s", name, got)
		}
	}
	wantProblem(t, everything.with(tables{"pid": "3|25|1|1||7|||70|0"}).read(t, mib.Config{}), "pid.dat:1: DFHSIZE puts the fields of HK inside")
	wantProblem(t, everything.with(tables{"pic": "3|25|0|16|-1|0"}).read(t, mib.Config{}), "pic.dat:1: PI1 lies inside")
}

func TestRefusals(t *testing.T) {
	many := func(n int, format string) string {
		var s strings.Builder
		for i := range n {
			fmt.Fprintf(&s, format, i)
		}
		return s.String()
	}
	for name, tt := range map[string]struct {
		tables tables
		class  error
	}{
		"empty":     {tables{"txp": "T|1|1|ON"}, tmtc.ErrSyntax},
		"commas":    {fixed.with(tables{"plf": "A,7,9"}), tmtc.ErrSyntax},
		"two cases": {fixed.with(tables{"PCF": "A"}), tmtc.ErrSyntax},
		"not text":  {fixed.with(tables{"plf": "A|7|9\x00\x00\x00|0|1|0|0|1"}), tmtc.ErrSyntax},
		"fields":    {fixed.with(tables{"pid": many(1500, "3|25|%d|||7;"), "plf": many(1500, "A|7|%d;")}), tmtc.ErrLimit},
	} {
		if _, err := mib.Read(tt.tables.fs(), mib.Config{}); !errors.Is(err, tt.class) {
			t.Errorf("%s: error %v, want %v", name, err, tt.class)
		}
	}

	var nested string
	for i := range 40 {
		nested += fmt.Sprintf("70|%d|N|%d;", i, 39-i)
	}
	wantProblem(t, variable.with(tables{"vpd": nested}).read(t, mib.Config{}), "vpd.dat:33: groups nest more than 32 deep")

	db := variable.with(tables{"vpd": many(250, "%d|1|N|||Y;")}).read(t, mib.Config{})
	if len(db.Problems) == 0 || !strings.Contains(db.Problems[0].Text, "choices nest") {
		t.Errorf("structures that all choose each other give %d containers and no problem", len(db.Containers))
	}
}

func TestUseDoesNotAllocate(t *testing.T) {
	db := everything.read(t, mib.Config{})
	d, e, buf := newDecoder(t, db), new(mdb.Encoder), make([]byte, 0, 64)
	packets := [][]byte{packet(t, "01 01 01 04"), packet(t, "01 02 01"), packet(t, "01 01 09 04"), packet(t, "02")}
	testkit.NoAlloc(t, func() {
		for _, b := range packets {
			r, _ := d.Decode(b)
			for f := range r.All {
				f.Alarm()
			}
		}
		e.Append(buf, db.Commands[0])
		e.Append(buf, db.Commands[0], mdb.Arg{Name: "N", Value: mdb.Int(3)})
	})
}

// FuzzRead replaces one table of a MIB. Whatever is spoiled must have a listed cause.
func FuzzRead(f *testing.F) {
	names := slices.Sorted(maps.Keys(everything))
	for i, name := range names {
		f.Add(uint8(i), everything[name], []byte{1, 1, 1, 4})
	}
	f.Add(uint8(slices.Index(names, "vpd")), "70|1|N|||Y;1|1|S|1|-1;1|2|A", []byte{1, 1, 1, 4})
	f.Fuzz(func(t *testing.T, table uint8, text string, data []byte) {
		db, err := mib.Read(everything.with(tables{names[int(table)%len(names)]: text}).fs(), mib.Config{})
		if testkit.Classed(t, err); err != nil {
			return
		}
		listed := func(p *mdb.Problem) {
			if p != nil && !slices.Contains(db.Problems, *p) {
				t.Errorf("%v is not listed", p)
			}
		}
		for _, p := range db.Problems {
			if testkit.Printable(t, p.Error()); p.Place.Line == 0 {
				t.Errorf("%v has no line", p)
			}
		}
		for _, c := range db.Containers {
			listed(c.Unusable)
		}
		for _, c := range db.Commands {
			listed(c.Unusable)
			encode(c, "")
		}
		show(newDecoder(t, db), append(packet(t, ""), data...))
	})
}

// large returns a made-up MIB with as many packets and commands as Solar Orbiter's.
func large() fstest.MapFS {
	const packets, commands, parameters = 9256, 5258, 60000
	files := map[string]*strings.Builder{}
	add := func(table, format string, args ...any) {
		if files[table] == nil {
			files[table] = new(strings.Builder)
		}
		fmt.Fprintf(files[table], format+";", args...)
	}
	for i := range parameters {
		add("pcf", "NAAA%05d|A parameter with a long description|%[1]d|V|3|12|16|||N|R|C%d|F|N|||105||", i, i%2000)
		if i < 2000 {
			add("mcf", "C%d||0|0.5", i)
		}
	}
	for i := range packets {
		add("pid", "3|25|%d|%d|0|%d|A packet||%d|16|Y||Y|0|N|", i%200, i/200, i, []int{i, -1, -1, -1}[i%4])
		for k := range 20 {
			if add("plf", "NAAA%05d|%d|%d|0|1|0|0|1", (20*i+k)%parameters, i, 18+2*k); i%4 == 0 {
				add("vpd", "%d|%d|NAAA%05d|%d", i, k, (i+k)%parameters, []int{19, 0}[min(k, 1)])
			}
		}
	}
	for i := range commands {
		add("ccf", "Z%d|A command|||N|H|8|1|%d", i, i%200)
		for k := range 8 {
			add("cpc", "P%d_%d|An argument|3|12|U|D||N", i, k)
			add("cdf", "Z%d|E||16|%d|0|P%[1]d_%[3]d|R|1", i, 16*k, k)
		}
	}
	ts := tables{"tcp": "H", "pcdf": pusA, "pic": "3|25|16|16|-1|0"}
	for name, s := range files {
		ts[name] = s.String()
	}
	return ts.fs()
}

func BenchmarkRead(b *testing.B) {
	fsys, size := large(), 0
	for _, f := range fsys {
		size += len(f.Data)
	}
	b.SetBytes(int64(size))
	b.ReportAllocs()
	for b.Loop() {
		db, err := mib.Read(fsys, mib.Config{})
		if err != nil || len(db.Problems) > 0 || len(db.Containers) != 9256 || len(db.Commands) != 5258 {
			b.Fatal(err, db.Problems)
		}
	}
}
