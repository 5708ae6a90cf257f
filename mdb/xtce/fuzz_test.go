package xtce_test

import (
	"bytes"
	"math/rand/v2"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/mdb"
	"github.com/tmtc/tmtc/mdb/xtce"
)

// exercise reads a file, and uses all that it defines.
func exercise(t *testing.T, file, packet []byte) {
	db, err := xtce.Read(bytes.NewReader(file), "f.xml", xtce.Config{})
	if err != nil {
		testkit.Classed(t, err)
		testkit.Printable(t, err.Error())
		return
	}
	for _, p := range db.Problems {
		if testkit.Printable(t, p.Error()); p.Place.Line == 0 {
			t.Fatalf("a problem has no line: %v", p)
		}
	}
	for _, c := range db.Containers {
		d, err := mdb.NewDecoder(mdb.Source{Database: db, Root: c.Path})
		if err != nil {
			continue
		}
		r, err := d.Decode(packet)
		if err != nil {
			testkit.Classed(t, err)
			continue
		}
		for f := range r.All {
			_, _, _ = f.Value(), f.Alarm(), f.Valid()
		}
	}
	for _, c := range db.Commands {
		var args []mdb.Arg
		for _, p := range c.Inputs() {
			args = append(args, mdb.Arg{Name: p.Name, Value: mdb.Int(1)})
		}
		if _, err := new(mdb.Encoder).Append(nil, c, args...); err != nil {
			testkit.Classed(t, err)
		}
	}
}

func seeds() []string {
	return []string{
		holding("[[N]]"+entry("X", at("containerEnd", "{0}"), tag("IncludeCondition", is("N", "1"))),
			typed(`Integer baseType="u8"`, tag("IntegerDataEncoding", order("0"), tag("DefaultCalibrator", double)))),
		holding("[[X]]", typed("Aggregate", members("n", "u8", "v", "list")), tag(`ArrayParameterType name="list" arrayTypeRef="u8"`, dimension("{n}"))),
		containers(container("C", `<ContainerRefEntry containerRef="I"/>`+entry("B", at("containerEnd", "{0}"))), container("D", "[[N]]", base("C", is("A", "1"))),
			container("I", entry("A", "<RepeatEntry><Count>{2}</Count></RepeatEntry>"), "<BinaryEncoding><SizeInBits>{24}</SizeInBits></BinaryEncoding>")),
		commands("", command("B", "", "op:a8", `[[@op]]<ContainerRefEntry containerRef="Head"/>`, base("Head", is("A", "1"))),
			command("C", from("B", "op", "7"), "x:a8", `[[@x]]<FixedValueEntry binaryValue="ff"/>`, base("BBits", ""))),
	}
}

func FuzzRead(f *testing.F) {
	for _, file := range seeds() {
		f.Add([]byte(file), []byte{1, 2, 3, 4, 5})
	}
	f.Fuzz(exercise)
}

// TestDamaged changes attributes and leaves elements out. Unlike most of what a
// fuzzer tries, that keeps the XML well formed.
func TestDamaged(t *testing.T) {
	features, err := os.ReadFile("testdata/features.xml")
	if err != nil {
		t.Fatal(err)
	}
	rounds := 150
	if testing.Short() {
		rounds = 10
	}
	part := regexp.MustCompile(` \w+="[^"]*"|<\w+ [^>]*/>|<FixedValue>\d+</FixedValue>`)
	rng := rand.New(rand.NewPCG(1, 2))
	for _, file := range append(seeds(), string(features)) {
		parts, between := part.FindAllString(file, -1), part.Split(file, -1)
		for range rounds {
			var b strings.Builder
			for i, p := range parts {
				if other := parts[rng.IntN(len(parts))]; rng.IntN(20) == 0 {
					name, _, _ := strings.Cut(p, `"`)
					switch _, value, _ := strings.Cut(other, `"`); {
					case rng.IntN(3) == 0 || p[0] != other[0]:
						p = ""
					case p[0] == '<':
						p = other
					default:
						p = name + `"` + value
					}
				}
				b.WriteString(between[i] + p)
			}
			exercise(t, []byte(b.String()+between[len(parts)]), bytes.Repeat([]byte{byte(rng.IntN(4))}, 64))
		}
	}
}
