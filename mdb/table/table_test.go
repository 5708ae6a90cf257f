package table_test

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/mdb"
	"github.com/tmtc/tmtc/mdb/table"
)

const (
	three = "name,data_type,bit_length\n"
	four  = "name,data_type,bit_length,bit_offset\n"
)

// result gives a table's problems, and what it reads from a data field.
func result(t testing.TB, csv string, cfg table.Config, data []byte) string {
	db, err := table.Read(strings.NewReader(csv), `dir\t.csv`, cfg)
	if testkit.Classed(t, err); err != nil {
		return err.Error()
	}
	var words []string
	for _, p := range db.Problems {
		words = append(words, p.Error())
	}
	d, err := mdb.NewDecoder(mdb.Source{Database: db})
	if err != nil {
		return strings.Join(append(words, "unusable"), " ")
	}
	r, err := d.Decode(append([]byte{8, 1, 0xc0, 0, 0, 0}, data...))
	for f := range r.All {
		if !strings.HasPrefix(f.Name(), "CCSDS_") {
			words = append(words, f.Name()+"="+f.Value().String()+f.Unit())
		}
	}
	if testkit.Classed(t, err); err != nil {
		words = append(words, err.Error())
	}
	if name := r.Container().Name; name != "t" {
		t.Errorf("the container is named %q", name)
	}
	return strings.Join(words, " ")
}

func TestTables(t *testing.T) {
	for _, c := range []struct{ csv, data, want string }{
		{four + "F,float,32,52", "03fc000000", "F=1.5"},
		{four + "U,uint,64,52", "0fffffffffffffffe0", "U=18446744073709551614"},
		{three + "H,float,16\nS,str,32", "3e00 61626300", "H=1.5 S=abc"},
		{three + "A,uint(expand),12", "001002", "A=1 A=2"},
		{three + "A,uint(expand),12\nF,uint,8\nG,int(2),4", "0010 07 f1", "A=1 F=7 G=-1 G=1"},
		{three + "A,uint(expand),8\nF,uint,16", "0007", "F=7"},
		{three + "A,uint(expand),8\nF,uint,16", "07", "mdb: A reaches past the end of the packet"},
		{three + "N,uint,8\nA,int(N),8\nF,uint,8", "01 aa bb cc", "N=1 A=-86 F=187"},
		{three + "A,\"uint(2,2)\" ,4\nB,uint(1, 2),4\nC,“uint(1, 1)”,8", "1234 56 07", "A=1 A=2 A=3 A=4 B=5 B=6 C=7"},
		{three + `A," ""uint(2"," 1)""",4`, "12", "A=1 A=2"},
		{three + "x,fill,4\nx,fill,100\nx[0],uint,8\n,fill,8", "00000000000000000000000000 09 00", "x[0]=9"},
		{three + "A,uint,8\npad,fill,8", "01", "A=1 mdb: pad reaches past the end of the packet"},
		{"name,data_type,bit_length,byte_order\nA,uint,16,little\nB,uint,16,", "0102 0102", "A=513 B=258"},
		{"sep=;\nBit Length;Name;Data-Type;Units;Description;;\n;;;\n8,0;A;UINT;V;\"a;\nb\"\n# note\n", "07", "A=7V"},
		{"# made by hand\n\nname\tdata_type\tunit\tbit_length\nA\tuint\t\t8", "07", "A=7"},
		{"Housekeeping,,\n" + three + "A,uint,8", "07", "A=7"},
		{four + "CCSDS_APID,uint,11,5\nA,uint,8,48", "07", "A=7"},

		{four + "A,uint,8,0\nB,uint,8,8", "07", `dir\t.csv:2: A lies inside the primary header, at bit 0: do the offsets count from the data field? A=8 B=1`},
		{"name,data_type,bit_length,bit_ofset\nA,uint,8,56", "0102", `dir\t.csv:1: column "bit_ofset" is ignored (did you mean bit_offset?) A=1`},
	} {
		for how := range byte(32) {
			saved := string(testkit.SaveText(c.csv, how))
			if got := result(t, saved, table.Config{}, testkit.Hex(t, c.data)); got != c.want {
				t.Errorf("%q gives %q, want %q", saved, got, c.want)
				break
			}
		}
	}
	if got := result(t, four+"A,uint,8,8", table.Config{OffsetsFromData: true}, []byte{1, 2}); got != "A=2" {
		t.Errorf("offsets from the data field give %q", got)
	}
}

func TestWrongRows(t *testing.T) {
	for csv, want := range map[string]string{
		three + "A,uint,8\n\nA,int,8":                    ":4: A: line 2 has the same name",
		three + "CCSDS_APID,uint,11":                     "belongs to the primary header",
		three + ",uint,8":                                "no name",
		three + "#A,uint,8":                              "commented out",
		three + "A,unit,8":                               `not "unit"`,
		three + "A,uint,65":                              "at most 64",
		three + "A,uint,0":                               "from 1 to",
		three + "A,uint,1.5":                             "whole number",
		three + "A,uint":                                 "whole number",
		three + "A,float,24":                             "16, 32 or 64",
		three + "A,str,12":                               "multiple of 8",
		three + "A,uint,8,48":                            "more cells",
		three + "A,uint(2,8":                             "bracket",
		three + "A,uint(B),8\nB,uint,8":                  "earlier field",
		three + "B,float,32\nA,uint(B),8":                "not a whole number",
		three + `A,"uint(9999,9999)",8`:                  "larger than any packet",
		three + "A,uint(expand),8\nB,uint(expand),8":     "fixed size",
		four + "A,uint,8,":                               "bit_offset must be",
		four + "A,uint,8,1.000":                          "bit_offset must be",
		four + "A,uint(expand),8,48\nB,uint,8,56":        "no row may follow",
		"byte_order," + three + "3412,A,uint,32":         "big or little",
		"byte_order," + three + "little,A,uint,12":       "whole bytes",
		"array_order," + three + `F,A,"uint(2,2)",8`:     "not supported",
		"unit," + three + "\"a\nb\",A,uint,8\n,B,uint,x": ":4: B:",
	} {
		if got := result(t, csv, table.Config{}, nil); !strings.Contains(got, want) || !strings.HasSuffix(got, "unusable") {
			t.Errorf("%q gives %q, want it unusable for %q", csv, got, want)
		}
	}
}

func TestNoTable(t *testing.T) {
	for _, c := range []struct {
		csv   string
		class error
	}{
		{"", tmtc.ErrSyntax},
		{three, tmtc.ErrSyntax},
		{"name,type,bits\nA,uint,8", tmtc.ErrSyntax},
		{"name," + three + "A,A,uint,8", tmtc.ErrSyntax},
		{three + "\"A,uint,8\nB,uint,8", tmtc.ErrSyntax},
		{three + "\"A,uint,8\nB,\"uint(2)\",8", tmtc.ErrSyntax},
		{strings.Repeat(",", 1<<15) + "x", tmtc.ErrLimit},
	} {
		if _, err := table.Read(strings.NewReader(c.csv), "t.csv", table.Config{}); !errors.Is(err, c.class) {
			t.Errorf("%.60q gives %v, want %v", c.csv, err, c.class)
		}
	}
	if testing.Short() {
		return
	}
	for _, csv := range []string{strings.Repeat("\n", 16<<20+1), three + strings.Repeat("#\n", 1<<17+1)} {
		if _, err := table.Read(strings.NewReader(csv), "t.csv", table.Config{}); !errors.Is(err, tmtc.ErrLimit) {
			t.Errorf("%d bytes give %v", len(csv), err)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(three+"N,uint,8\nA,uint(N),12\nB,\"int(expand)\",4\nS,str,16\n", []byte{1, 2, 3, 4, 5, 6})
	f.Add("name;data_type;bit_length;bit_offset;byte_order\nA;float(2, 1);32;48;little\n;fill;70;3\n", make([]byte, 12))
	f.Fuzz(func(t *testing.T, csv string, data []byte) {
		result(t, csv, table.Config{OffsetsFromData: len(data)%2 == 1}, data)
		db, err := table.Read(strings.NewReader(csv), "t.csv", table.Config{})
		if err != nil {
			testkit.Printable(t, err.Error())
			return
		}
		for _, p := range db.Problems {
			if testkit.Printable(t, p.Error()); p.Place.Line == 0 {
				t.Errorf("%v has no line", p)
			}
		}
	})
}

func BenchmarkRead(b *testing.B) {
	csv := []byte(four)
	for i := range 1000 {
		csv = fmt.Appendf(csv, "FIELD_%d,uint,12,%d\n", i, 48+12*i)
	}
	b.SetBytes(int64(len(csv)))
	for b.Loop() {
		if _, err := table.Read(bytes.NewReader(csv), "t.csv", table.Config{}); err != nil {
			b.Fatal(err)
		}
	}
}
