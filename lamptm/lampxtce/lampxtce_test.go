package lampxtce_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
	"github.com/tmtc/tmtc/lamptm/archive"
	"github.com/tmtc/tmtc/lamptm/lampxtce"
	"github.com/tmtc/tmtc/mdb"
	"github.com/tmtc/tmtc/mdb/xtce"
)

func load(t *testing.T) (*mdb.Database, *mdb.Decoder) {
	db, err := xtce.Read(bytes.NewReader(lampxtce.Append(nil)), "lamp.xml", xtce.Config{})
	if err != nil {
		t.Fatal(err)
	}
	for _, p := range db.Problems {
		if !p.Note || !strings.Contains(p.Text, "DefaultSignificance") {
			t.Error(p)
		}
	}
	d, err := mdb.NewDecoder(mdb.Source{Database: db})
	if err != nil {
		t.Fatal(err)
	}
	return db, d
}

// conversion is what the comments of lamptm.Housekeeping give for a field.
func conversion(name string) (lamptm.Conversion, bool) {
	for suffix, c := range map[string]lamptm.Conversion{
		"Temp": lamptm.Temperature, "MirrorSet": lamptm.Temperature, "GratingSet": lamptm.Temperature, "HVSet": lamptm.HVSetPoint,
		"MCP": lamptm.MCPVoltage, "Anode": lamptm.AnodeVoltage, "_Strip": lamptm.StripCurrent, "MaxStrip": lamptm.SummedStripCurrent,
		"Discriminator": lamptm.DiscriminatorVoltage,
	} {
		if strings.Contains(name, suffix) {
			return c, true
		}
	}
	return 0, false
}

// store puts a field where its name says in h, and checks its engineering value.
func store(t *testing.T, h *lamptm.Housekeeping, f mdb.Field, index int) {
	raw, _ := f.Raw().Uint()
	v, path := reflect.ValueOf(h).Elem(), strings.Split(f.Name(), "_")
	for _, step := range path {
		if v.Kind() == reflect.Struct {
			v = v.FieldByName(step)
		} else if v.Kind() == reflect.Array {
			v = v.Index(int(step[0] - 'A'))
		}
	}
	if v.Kind() == reflect.Array {
		v = v.Index(index)
	}
	want := f.Raw()
	if set, ok := v.Addr().Interface().(*lamptm.SafetySet); ok {
		for bit := lamptm.SafetySet(1); bit != 0; bit <<= 1 {
			if raw == 1 && bit.String() == path[1] {
				*set |= bit
			}
		}
		want = mdb.Bool(raw == 1)
	} else if path[0] == "Spare" {
		h.Spare |= uint8(raw) << slices.Index([]string{"29b", "29a", "28", "13", "12", "91"}, path[1])
	} else if v.Kind() == reflect.Bool {
		v.SetBool(raw == 1)
		want = mdb.Bool(raw == 1)
	} else if v.SetUint(raw); f.Name() != "Count" && v.MethodByName("String").IsValid() {
		if want = mdb.Text(fmt.Sprint(v.Interface())); strings.Contains(want.String(), "(") {
			want = mdb.Value{}
		}
	} else if c, ok := conversion(f.Name()); ok {
		if want = mdb.Float(c.Value(uint8(raw))); f.Unit() != c.Unit() {
			t.Errorf("%s is in %s", f.Name(), f.Unit())
		}
	}
	if got := f.Value(); !got.Equal(want) && (got.Kind() != mdb.KindNone || want.Kind() != mdb.KindNone) {
		t.Errorf("%s is %v, want %v", f.Name(), got, want)
	}
}

// agree rebuilds the codec's whole struct from what the export says of a packet.
func agree(t *testing.T, d *mdb.Decoder, packet []byte) {
	t.Helper()
	var got, want lamptm.Housekeeping
	refusal := want.UnmarshalBinary(packet)
	r, err := d.Decode(packet)
	if errors.Is(refusal, tmtc.ErrUnknown) && errors.Is(err, mdb.ErrUnrecognized) {
		return
	}
	if err != nil || r.UnreadBits() != 0 || refusal != nil && !errors.Is(refusal, tmtc.ErrChecksum) {
		t.Fatalf("%x: %v with %d bits left, and the codec gives %v", packet, err, r.UnreadBits(), refusal)
	}
	seen := map[string]int{}
	for f := range r.All {
		if name := f.Name(); name == "Checksum" {
			if !f.Raw().Equal(mdb.Uint(uint64(binary.BigEndian.Uint16(packet[120:])))) {
				t.Errorf("%x: checksum %v", packet, f.Raw())
			}
		} else if !strings.HasPrefix(name, "CCSDS_") {
			store(t, &got, f, seen[name])
			seen[name]++
		}
	}
	if got != want {
		t.Fatalf("%x:\n got %+v\nwant %+v", packet, got, want)
	}
}

func TestHousekeepingBitByBit(t *testing.T) {
	_, d := load(t)
	blank, _ := new(lamptm.Housekeeping).AppendBinary(nil)
	for bit := range 8 * len(blank) {
		b := slices.Clone(blank)
		b[bit/8] ^= 0x80 >> (bit % 8)
		agree(t, d, b)
	}
	for v := range 256 { // every label, and every count of each conversion
		agree(t, d, append(blank[:6:6], bytes.Repeat([]byte{byte(v)}, len(blank)-6)...))
	}
}

func TestFlightPackets(t *testing.T) {
	_, d := load(t)
	n, s := 0, archive.NewPacketScanner(nil)
	s.ResetBytes(testkit.Shared(t, "recordings/LAMP_ENG_0268577238_02.fit"))
	for p, err := range s.All {
		if _, unknown := d.Decode(p.Bytes()); err != nil || unknown != nil {
			t.Fatal(err, unknown)
		}
		agree(t, d, p.Bytes())
		n++
	}
	if n != 57 {
		t.Errorf("%d packets", n)
	}
}

// random returns a command with arguments that the export allows, and those arguments.
func random(op lampcmd.Opcode, rng *rand.Rand) (c lampcmd.Command, args []mdb.Arg) {
	c.Op = op
	for a := range op.Args {
		n, choices := rng.Uint32()&a.Max(), 0
		if a.Name() == "parameter_index" {
			n %= lampcmd.MaxParamIndex + 1
		} else if a.Name() == "length" && op == lampcmd.OpLoadMemory {
			n = 1 + n%lampcmd.MaxLoadLen
		}
		v := mdb.Uint(uint64(n))
		for value, name := range a.Names {
			if choices++; rng.IntN(choices) == 0 {
				n, v = value, mdb.Text(name)
			}
		}
		a.Set(&c, n)
		args = append(args, mdb.Arg{Name: a.Name(), Value: v})
	}
	if op == lampcmd.OpLoadMemory {
		for i := range c.Length {
			c.Data[i] = byte(rng.Uint32())
		}
		words := (c.Length + 3) / 4
		args = append(args, mdb.Arg{Name: "words", Value: mdb.Uint(4 + uint64(words))}, mdb.Arg{Name: "data", Value: mdb.Bytes(c.Data[:4*words])})
	}
	return c, args
}

func TestCommands(t *testing.T) {
	db, _ := load(t)
	if len(db.Commands) != 25 {
		t.Errorf("%d commands", len(db.Commands))
	}
	var e mdb.Encoder
	rng := rand.New(rand.NewPCG(1, 2))
	for op := range lampcmd.Opcodes {
		command, err := db.Command(op.String())
		if err != nil {
			t.Fatal(err)
		}
		for range 200 {
			c, args := random(op, rng)
			want, _ := c.AppendBinary(nil)
			if got, err := e.Append(nil, command, args...); err != nil || !bytes.Equal(got, want) || len(command.Inputs()) != len(args) {
				t.Fatalf("%v gives %x, %v; want %x", c, got, err, want)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	db, _ := load(t)
	for line, name := range map[string]string{
		"LAHVPSACT hv_level=256":                                                  "hv_level",
		"LAHVPSACT hv_level=1 checksum=0":                                         "checksum",
		"LACRITCONF opcode=LANOOP":                                                "opcode",
		"LAPARAMSET parameter_index=255 parameter_value=0":                        "parameter_index",
		"LAMEMLD words=6 start_address=0 length=4 memory_type=data data=01020304": "data",
	} {
		words := strings.Fields(line)
		c, _ := db.Command(words[0])
		args, _ := c.ParseArgs(words[1:]...)
		_, err := new(mdb.Encoder).Append(nil, c, args...)
		if p, ok := errors.AsType[mdb.ParameterError](err); !ok || p.Parameter().Name != name {
			t.Errorf("%s: %v", line, err)
		}
	}
}

func Example() {
	db, _ := xtce.Read(bytes.NewReader(lampxtce.Append(nil)), "lamp.xml", xtce.Config{})
	c, _ := db.Command("LAHVPSACT")
	b, err := new(mdb.Encoder).Append(nil, c, mdb.Arg{Name: "hv_level", Value: mdb.Uint(150)})
	fmt.Printf("% x, %v\n", b, err)
	// Output: 66 10 00 03 96 00 00 00 f0 10 00 03, <nil>
}
